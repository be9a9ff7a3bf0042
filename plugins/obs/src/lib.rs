//! rasterchip as a video filter for OBS Studio. The built filter falls under libobs's GPL.
//!
//! Every `unsafe` here is a call to or from libobs, whose objects are valid for as long as its
//! documentation says.
#![allow(unsafe_code)]

mod libobs;
mod panel;
mod textures;

use std::ffi::c_char;
use std::sync::{Mutex, MutexGuard, PoisonError};

use rasterchip_models::device::effect::{Effect, Frame, Values, c_text, guarded};

use self::libobs::*;
use self::textures::Textures;

/// One instance. OBS changes its settings on one thread, and draws it on another.
struct Filter {
    source: Handle,
    values: Mutex<Values>,
    video: Mutex<Video>,
}

#[derive(Default)]
struct Video {
    effect: Effect,
    textures: Option<Textures>,
    /// The number of this frame, counted from the first that was drawn. Frames that OBS skips
    /// when it falls behind do not count, so that they make no more work.
    frame: Option<u64>,
    /// Whether this frame has a picture, once it has been filtered. OBS may draw it several times.
    is_shown: Option<bool>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn log(message: &str) {
    unsafe { blog(LOG_WARNING, c"[rasterchip] %s".as_ptr(), c_text(message).as_ptr()) };
}

impl Filter {
    /// Puts this frame through the effect. Returns whether that has given a picture.
    unsafe fn work(&self, Video { effect, textures, frame, .. }: &mut Video) -> bool {
        let mut info = VideoInfo::default();
        let size = unsafe {
            let target = obs_filter_get_target(self.source);
            (obs_source_get_base_width(target), obs_source_get_base_height(target))
        };
        if size.0 == 0 || size.1 == 0 || !unsafe { obs_get_video_info(&mut info) } {
            return false;
        }
        if textures.as_ref().is_none_or(|it| it.size != size) {
            *textures = unsafe { Textures::new(size) };
        }
        let Some(textures) = textures else { return false };
        let hz = f64::from(info.fps_num) / f64::from(info.fps_den);
        let (time_s, values) = (*frame.get_or_insert(0) as f64 / hz, lock(&self.values).clone());
        let size = (size.0 as usize, size.1 as usize);
        unsafe {
            textures.filter(self.source, |bytes, stride| {
                let frame = Frame::new(bytes, size, time_s, hz);
                effect.show(&values, &Frame { stride, is_premultiplied: true, ..frame }, &mut log)
            })
        }
    }
}

extern "C" fn name(_: Handle) -> *const c_char {
    c"rasterchip (CRT, VHS, viewfinder)".as_ptr()
}

unsafe extern "C" fn create(settings: Handle, source: Handle) -> Option<Box<Filter>> {
    let values = guarded(|| unsafe { panel::read(settings) })?;
    Some(Box::new(Filter { source, values: Mutex::new(values), video: Mutex::default() }))
}

unsafe extern "C" fn destroy(filter: Option<Box<Filter>>) {
    guarded(|| drop(filter));
}

unsafe extern "C" fn update(filter: &Filter, settings: Handle) {
    guarded(|| *lock(&filter.values) = unsafe { panel::read(settings) });
}

extern "C" fn tick(filter: &Filter, _seconds: f32) {
    let mut video = lock(&filter.video);
    (video.frame, video.is_shown) = (video.frame.map(|frame| frame + 1), None);
}

unsafe extern "C" fn render(filter: &Filter, _effect: Handle) {
    let mut video = lock(&filter.video);
    if video.is_shown.is_none() {
        video.is_shown = guarded(|| unsafe { filter.work(&mut video) });
    }
    match &video.textures {
        Some(textures) if video.is_shown == Some(true) => unsafe { textures.draw() },
        _ => unsafe { obs_source_skip_video_filter(filter.source) },
    }
}

/// Takes the module's own handle, which the filter has no use for.
#[unsafe(no_mangle)]
pub extern "C" fn obs_module_set_pointer(_module: Handle) {}

/// The version of libobs that the filter was written for. Later ones load it too.
#[unsafe(no_mangle)]
pub extern "C" fn obs_module_ver() -> u32 {
    API_VERSION
}

/// Registers the filter.
#[unsafe(no_mangle)]
pub extern "C" fn obs_module_load() -> bool {
    let info = SourceInfo {
        id: c"rasterchip".as_ptr(),
        kind: SOURCE_TYPE_FILTER,
        output_flags: SOURCE_VIDEO,
        get_name: name,
        create,
        destroy,
        unused_sizes: [0; 2],
        get_defaults: panel::defaults,
        get_properties: panel::properties,
        update,
        unused_events: [0; 4],
        video_tick: tick,
        video_render: render,
    };
    unsafe { obs_register_source_s((&raw const info).cast(), size_of_val(&info)) };
    true
}
