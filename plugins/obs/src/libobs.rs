//! The part of libobs 29's interface that the filter uses.
//!
//! The functions are found in OBS when it loads the filter, so building needs neither its headers
//! nor its library. The crates that bind it need both, and libclang.

use std::ffi::{c_char, c_int, c_void};

/// Any of libobs's own objects.
pub type Handle = *mut c_void;

pub const API_VERSION: u32 = 29 << 24;
pub const LOG_WARNING: c_int = 200;
pub const SOURCE_TYPE_FILTER: c_int = 1;
pub const SOURCE_VIDEO: u32 = 1;
pub const SOURCE_ASYNC: u32 = 4;
pub const SOURCE_CUSTOM_DRAW: u32 = 8;
pub const COMBO_TYPE_EDITABLE: c_int = 1;
pub const COMBO_TYPE_LIST: c_int = 2;
pub const COMBO_FORMAT_STRING: c_int = 3;
pub const PATH_FILE: c_int = 0;
pub const TEXT_DEFAULT: c_int = 0;
pub const EFFECT_DEFAULT: c_int = 0;
pub const GS_RGBA: c_int = 3;
pub const GS_ZS_NONE: c_int = 0;
pub const GS_DYNAMIC: u32 = 2;
pub const GS_CLEAR_COLOR: u32 = 1;
pub const GS_BLEND_ONE: c_int = 1;
pub const GS_BLEND_SRCALPHA: c_int = 4;
pub const GS_BLEND_INVSRCALPHA: c_int = 5;

/// The beginning of `obs_source_info`. libobs takes its size, and clears the rest.
#[repr(C)]
pub struct SourceInfo<T> {
    pub id: *const c_char,
    pub kind: c_int,
    pub output_flags: u32,
    pub get_name: extern "C" fn(Handle) -> *const c_char,
    pub create: unsafe extern "C" fn(Handle, Handle) -> Option<Box<T>>,
    pub destroy: unsafe extern "C" fn(Option<Box<T>>),
    /// `get_width` and `get_height`.
    pub unused_sizes: [usize; 2],
    pub get_defaults: unsafe extern "C" fn(Handle),
    pub get_properties: unsafe extern "C" fn(Handle) -> Handle,
    pub update: unsafe extern "C" fn(&T, Handle),
    /// `activate`, `deactivate`, `show` and `hide`.
    pub unused_events: [usize; 4],
    pub video_tick: extern "C" fn(&T, f32),
    pub video_render: unsafe extern "C" fn(&T, Handle),
}

/// `obs_video_info`, with room to spare for the members that the filter does not read.
#[derive(Default)]
#[repr(C)]
pub struct VideoInfo {
    graphics_module: usize,
    pub fps_num: u32,
    pub fps_den: u32,
    rest: [u64; 32],
}

/// `vec4`.
#[repr(C, align(16))]
pub struct Vec4(pub [f32; 4]);

type Text = *const c_char;

#[cfg_attr(windows, link(name = "obs", kind = "raw-dylib"))]
#[rustfmt::skip]
unsafe extern "C" {
    pub fn blog(level: c_int, format: Text, ...);
    pub fn obs_register_source_s(info: *const c_void, size: usize);
    pub fn obs_get_video_info(info: &mut VideoInfo) -> bool;
    pub fn obs_enter_graphics();
    pub fn obs_leave_graphics();
    pub fn obs_get_base_effect(effect: c_int) -> Handle;

    pub fn obs_data_get_string(data: Handle, name: Text) -> Text;
    pub fn obs_data_get_double(data: Handle, name: Text) -> f64;
    pub fn obs_data_set_default_string(data: Handle, name: Text, value: Text);
    pub fn obs_data_set_default_double(data: Handle, name: Text, value: f64);

    pub fn obs_properties_create() -> Handle;
    pub fn obs_properties_add_list(all: Handle, name: Text, label: Text, kind: c_int, format: c_int) -> Handle;
    pub fn obs_properties_add_path(all: Handle, name: Text, label: Text, kind: c_int, filter: Text, start: Text) -> Handle;
    pub fn obs_properties_add_text(all: Handle, name: Text, label: Text, kind: c_int) -> Handle;
    pub fn obs_properties_add_float_slider(all: Handle, name: Text, label: Text, least: f64, most: f64, step: f64) -> Handle;
    pub fn obs_property_list_add_string(list: Handle, label: Text, value: Text) -> usize;
    pub fn obs_property_float_set_suffix(slider: Handle, suffix: Text);
    pub fn obs_property_set_long_description(property: Handle, text: Text);

    pub fn obs_filter_get_target(filter: Handle) -> Handle;
    pub fn obs_filter_get_parent(filter: Handle) -> Handle;
    pub fn obs_source_get_output_flags(source: Handle) -> u32;
    pub fn obs_source_default_render(source: Handle);
    pub fn obs_source_video_render(source: Handle);
    pub fn obs_source_get_base_width(source: Handle) -> u32;
    pub fn obs_source_get_base_height(source: Handle) -> u32;
    pub fn obs_source_skip_video_filter(filter: Handle);

    pub fn gs_texrender_create(format: c_int, depth: c_int) -> Handle;
    pub fn gs_texrender_destroy(render: Handle);
    pub fn gs_texrender_reset(render: Handle);
    pub fn gs_texrender_begin(render: Handle, width: u32, height: u32) -> bool;
    pub fn gs_texrender_end(render: Handle);
    pub fn gs_texrender_get_texture(render: Handle) -> Handle;
    pub fn gs_stagesurface_create(width: u32, height: u32, format: c_int) -> Handle;
    pub fn gs_stagesurface_destroy(stage: Handle);
    pub fn gs_stage_texture(stage: Handle, texture: Handle);
    pub fn gs_stagesurface_map(stage: Handle, data: &mut *const u8, stride: &mut u32) -> bool;
    pub fn gs_stagesurface_unmap(stage: Handle);
    pub fn gs_texture_create(width: u32, height: u32, format: c_int, levels: u32, data: *const *const u8, flags: u32) -> Handle;
    pub fn gs_texture_destroy(texture: Handle);
    pub fn gs_texture_set_image(texture: Handle, data: *const u8, stride: u32, flip: bool);
    pub fn gs_clear(flags: u32, colour: &Vec4, depth: f32, stencil: u8);
    pub fn gs_ortho(left: f32, right: f32, top: f32, bottom: f32, near: f32, far: f32);
    pub fn gs_blend_state_push();
    pub fn gs_blend_state_pop();
    pub fn gs_blend_function_separate(source: c_int, target: c_int, source_alpha: c_int, target_alpha: c_int);
    pub fn gs_set_linear_srgb(is_linear: bool) -> bool;
    pub fn gs_effect_loop(effect: Handle, technique: Text) -> bool;
    pub fn obs_source_draw(texture: Handle, x: c_int, y: c_int, width: u32, height: u32, flip: bool);
}
