//! Carries a source's picture from the graphics card, and the effect's picture back to it.
//! All of it needs OBS's graphics context.

use std::ptr::null;

use crate::libobs::*;

/// The card's memory for pictures of one size.
pub struct Textures {
    pub size: (u32, u32),
    render: Handle,
    stage: Handle,
    shown: Handle,
}

impl Textures {
    pub unsafe fn new((width, height): (u32, u32)) -> Option<Self> {
        let made = unsafe {
            Self {
                size: (width, height),
                render: gs_texrender_create(GS_RGBA, GS_ZS_NONE),
                stage: gs_stagesurface_create(width, height, GS_RGBA),
                shown: gs_texture_create(width, height, GS_RGBA, 1, null(), GS_DYNAMIC),
            }
        };
        (![made.render, made.stage, made.shown].iter().any(|it| it.is_null())).then_some(made)
    }

    /// Draws what lies under a filter, over black.
    unsafe fn capture(&self, filter: Handle) -> bool {
        let (width, height) = self.size;
        unsafe {
            gs_texrender_reset(self.render);
            if !gs_texrender_begin(self.render, width, height) {
                return false;
            }
            gs_clear(GS_CLEAR_COLOR, &Vec4([0.0; 4]), 0.0, 0);
            gs_ortho(0.0, width as f32, 0.0, height as f32, -100.0, 100.0);
            gs_blend_state_push();
            let rest = GS_BLEND_INVSRCALPHA;
            gs_blend_function_separate(GS_BLEND_SRCALPHA, rest, GS_BLEND_ONE, rest);
            // libobs's own calls for filters would copy the picture once more.
            let target = obs_filter_get_target(filter);
            let draws_itself =
                obs_source_get_output_flags(target) & (SOURCE_ASYNC | SOURCE_CUSTOM_DRAW) != 0;
            if target == obs_filter_get_parent(filter) && !draws_itself {
                obs_source_default_render(target);
            } else {
                obs_source_video_render(target);
            }
            gs_blend_state_pop();
            gs_texrender_end(self.render);
        }
        true
    }

    /// Gives `work` the bytes and the stride of what lies under a filter, and keeps the picture
    /// that it makes, which has the same size. Returns whether there is one.
    pub unsafe fn filter<'a>(
        &self,
        filter: Handle,
        work: impl FnOnce(&[u8], usize) -> Option<&'a [[u8; 4]]>,
    ) -> bool {
        let (mut data, mut stride) = (null(), 0);
        unsafe {
            if !self.capture(filter) {
                return false;
            }
            gs_stage_texture(self.stage, gs_texrender_get_texture(self.render));
            if !gs_stagesurface_map(self.stage, &mut data, &mut stride) {
                return false;
            }
            let (stride, (width, height)) = (stride as usize, self.size);
            let len = stride * (height as usize - 1) + 4 * width as usize;
            let made = work(std::slice::from_raw_parts(data, len), stride);
            gs_stagesurface_unmap(self.stage);
            made.inspect(|it| {
                gs_texture_set_image(self.shown, it.as_ptr().cast(), 4 * width, false)
            })
            .is_some()
        }
    }

    /// Draws the picture that it has kept.
    pub unsafe fn draw(&self) {
        unsafe {
            let was_linear = gs_set_linear_srgb(false);
            while gs_effect_loop(obs_get_base_effect(EFFECT_DEFAULT), c"Draw".as_ptr()) {
                obs_source_draw(self.shown, 0, 0, 0, 0, false);
            }
            gs_set_linear_srgb(was_linear);
        }
    }
}

impl Drop for Textures {
    fn drop(&mut self) {
        unsafe {
            obs_enter_graphics();
            gs_texrender_destroy(self.render);
            gs_stagesurface_destroy(self.stage);
            gs_texture_destroy(self.shown);
            obs_leave_graphics();
        }
    }
}
