//! The models as a WebAssembly module. It imports one function, for WebGL.
//!
//! The page asks for room with [`input`], writes a request or a frame there, and calls a function.
//! That returns the length of its answer, and [`output`] says where the answer is. The names have
//! to be exported as they are, which Rust counts as `unsafe`.
#![allow(unsafe_code)]

mod session;
mod state;
mod webgl;

use std::cell::RefCell;

use rasterchip_models::device::Look;
use rasterchip_models::device::effect::Frame;
use rasterchip_models::signal::i420::{Matrix, to_i420};
use rasterchip_models::signal::{Layout, Picture, PictureFormat, YuvCoding};

use self::session::{Session, Time};

#[derive(Default)]
struct Module {
    session: Session,
    input: Vec<u8>,
    /// The layout of that and the shape of its pixels, if it is a frame in planes.
    planar: Option<(Layout, f64)>,
    /// The last answer, unless the runner holds it, and its address.
    output: Vec<u8>,
    address: usize,
}

thread_local! {
    static MODULE: RefCell<Module> = RefCell::default();
}

impl Module {
    fn answer(&mut self, bytes: Vec<u8>) -> isize {
        self.output = bytes;
        self.address = self.output.as_ptr().addr();
        self.output.len() as isize
    }

    /// An error's answer is its text, and has a negative length.
    fn refuse(&mut self, cause: String) -> isize {
        -self.answer(cause.into_bytes())
    }
}

fn picture(
    bytes: &[u8],
    planar: Option<(Layout, f64)>,
    width: usize,
    height: usize,
) -> Result<Picture<'_>, String> {
    let Some((layout, pixel_aspect)) = planar else {
        return Frame::new(bytes, (width, height), 0.0, 0.0)
            .picture()
            .map_err(|error| error.to_string());
    };
    let (half, from) = (width.div_ceil(2), |at: usize| bytes.get(at..).unwrap_or_default());
    let (luma, colour) = ((bytes, width), width * height);
    let planes: &[_] = match layout {
        Layout::Nv12(_) => &[luma, (from(colour), 2 * half)],
        _ => &[luma, (from(colour), half), (from(colour + half * height.div_ceil(2)), half)],
    };
    Picture::new(PictureFormat { width, height, pixel_aspect, layout }, planes)
        .map_err(|error| error.to_string())
}

/// Says that the input is no RGBA but I420 or NV12, with no padding and with the luma weights of red and blue.
#[unsafe(no_mangle)]
pub extern "C" fn planar(is_nv12: bool, kr: f32, kb: f32, full_range: bool, pixel_aspect: f64) {
    let layout = if is_nv12 { Layout::Nv12 } else { Layout::I420 };
    let coding = YuvCoding { kr, kb, full_range, cosited: true };
    MODULE.with_borrow_mut(|module| module.planar = Some((layout(coding), pixel_aspect)));
}

/// Makes room for some bytes of input, and says where it is.
#[unsafe(no_mangle)]
pub extern "C" fn input(len: usize) -> *mut u8 {
    MODULE.with_borrow_mut(|module| {
        module.input.resize(len, 0);
        module.planar = None;
        module.input.as_mut_ptr()
    })
}

/// Where the last answer is.
#[unsafe(no_mangle)]
pub extern "C" fn output() -> usize {
    MODULE.with_borrow(|module| module.address)
}

/// Takes a request in JSON, and answers with the state that follows from it.
#[unsafe(no_mangle)]
pub extern "C" fn request() -> isize {
    MODULE.with_borrow_mut(|module| {
        let request = serde_json::from_slice(&module.input).map_err(Into::into);
        match request.and_then(|request| module.session.follow(request)) {
            Ok(notice) => {
                module.answer(state::of(&module.session.device, notice).to_string().into())
            }
            Err(cause) => module.refuse(cause.to_string()),
        }
    })
}

/// Answers with the looks, the devices and the sources, in JSON.
#[unsafe(no_mangle)]
pub extern "C" fn catalogue() -> isize {
    MODULE.with_borrow_mut(|module| module.answer(state::catalogue().to_string().into()))
}

/// Draws screens with WebGL from now on, or else not.
#[unsafe(no_mangle)]
pub extern "C" fn use_gpu(is_used: bool) -> isize {
    MODULE.with_borrow_mut(|module| match module.session.use_gpu(is_used) {
        Ok(()) => 0,
        Err(cause) => module.refuse(cause.to_string()),
    })
}

/// Takes the RGBA frame with a number, whose keyframes are those of a time. It answers with the
/// display's picture, or with nothing if it has drawn that with WebGL.
#[unsafe(no_mangle)]
pub extern "C" fn show(
    width: usize,
    height: usize,
    number: f64,
    time_s: f64,
    shown_width: usize,
    shown_height: usize,
) -> isize {
    MODULE.with_borrow_mut(|module| {
        let (time, size) = (Time::Live { number, time_s }, (shown_width, shown_height));
        match picture(&module.input, module.planar, width, height)
            .and_then(|it| module.session.show(&it, time, size))
        {
            Ok(pixels) => {
                module.address = pixels.as_ptr().addr();
                size_of_val(pixels) as isize
            }
            Err(cause) => module.refuse(cause),
        }
    })
}

/// Takes an RGBA frame of a video with its rate and its time. It answers with the display's picture
/// of an even size, as BT.709 in 4:2:0.
#[unsafe(no_mangle)]
pub extern "C" fn film(
    width: usize,
    height: usize,
    hz: f64,
    time_s: f64,
    shown_width: usize,
    shown_height: usize,
) -> isize {
    MODULE.with_borrow_mut(|module| {
        let (time, size) = (Time::Filmed { hz, time_s }, (shown_width & !1, shown_height & !1));
        let mut planes = std::mem::take(&mut module.output);
        match picture(&module.input, module.planar, width, height)
            .and_then(|it| module.session.show(&it, time, size))
        {
            Ok(pixels) => {
                to_i420(pixels, size.0, Matrix::BT709, &mut planes);
                module.answer(planes)
            }
            Err(cause) => module.refuse(cause),
        }
    })
}

/// Takes left and right floats at 48 kHz that begin at a time, and answers with what the device has made of them.
#[unsafe(no_mangle)]
pub extern "C" fn hear(time_s: f64) -> isize {
    MODULE.with_borrow_mut(|module| {
        let samples: Vec<_> =
            module.input.as_chunks::<8>().0.iter().map(|&it| bytemuck::cast(it)).collect();
        let heard = module.session.hear(&samples, time_s);
        module.answer(bytemuck::cast_slice(&heard).into())
    })
}

/// Takes an RGBA frame, and answers with a small picture of it in the look with an index.
#[unsafe(no_mangle)]
pub extern "C" fn thumbnail(
    width: usize,
    height: usize,
    look: usize,
    shown_width: usize,
    shown_height: usize,
) -> isize {
    MODULE.with_borrow_mut(|module| {
        let look = Look::ALL.get(look).ok_or("there is no such look");
        let draw = |frame| Ok(look?.thumbnail(&frame, (shown_width, shown_height)));
        match picture(&module.input, module.planar, width, height).and_then(draw) {
            Ok(pixels) => module.answer(pixels.into_flattened()),
            Err(cause) => module.refuse(cause),
        }
    })
}
