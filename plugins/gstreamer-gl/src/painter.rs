//! Carries out a display's drawing calls in OpenGL.
//!
//! Every call of OpenGL is `unsafe`, since it needs its context to be current and may be given
//! memory to read. Each function here checks the first, and `load` checks the second.
#![allow(unsafe_code)]

use std::collections::HashMap;
use std::num::NonZeroU32;

use glow::HasContext;
use gst_gl::prelude::*;
use gst_gl::{GLAPI, GLContext};
use rasterchip_models::displays::Size;
use rasterchip_models::displays::gpu::{Pass, Shader, Slot, Texels};

pub struct Painter {
    context: GLContext,
    gl: glow::Context,
    /// The first line of a shader.
    version: &'static str,
    pub renderer: String,
    longest_side: usize,
    framebuffer: glow::Framebuffer,
    vertices: glow::VertexArray,
    programs: HashMap<&'static str, glow::Program>,
    textures: HashMap<Slot, (glow::Texture, Texels, Size)>,
    output: Option<glow::Texture>,
    /// The first thing that has gone wrong. Nothing is drawn after it.
    failure: Option<String>,
}

/// The sized format of some texels, their format and their type.
fn format(texels: Texels) -> (u32, u32, u32) {
    match texels {
        Texels::Word => (glow::R16UI, glow::RED_INTEGER, glow::UNSIGNED_SHORT),
        Texels::Words => (glow::RGBA16UI, glow::RGBA_INTEGER, glow::UNSIGNED_SHORT),
        Texels::Floats => (glow::RGBA32F, glow::RGBA, glow::FLOAT),
    }
}

fn check_current(context: &GLContext) -> Result<(), String> {
    let is_current = GLContext::current().as_ref() == Some(context);
    is_current.then_some(()).ok_or_else(|| "the OpenGL context has been lost".into())
}

impl Painter {
    pub fn new(context: &GLContext) -> Result<Self, String> {
        check_current(context)?;
        let version = if context.check_gl_version(GLAPI::GLES2, 3, 0) {
            Shader::VERSION
        } else if context.check_gl_version(GLAPI::OPENGL | GLAPI::OPENGL3, 3, 2) {
            "#version 150\n"
        } else {
            let (major, minor) = context.gl_version();
            return Err(format!(
                "OpenGL is at version {major}.{minor}, and has to be at 3.2 or ES 3.0"
            ));
        };
        unsafe {
            let gl =
                glow::Context::from_loader_function(|name| context.proc_address(name) as *const _);
            Ok(Self {
                context: context.clone(),
                version,
                renderer: gl.get_parameter_string(glow::RENDERER),
                longest_side: gl.get_parameter_i32(glow::MAX_TEXTURE_SIZE) as usize,
                framebuffer: gl.create_framebuffer()?,
                vertices: gl.create_vertex_array()?,
                programs: HashMap::new(),
                textures: HashMap::new(),
                output: None,
                failure: None,
                gl,
            })
        }
    }

    pub fn check_size(&self, (width, height): Size) -> Result<(), String> {
        let most = self.longest_side;
        let cause =
            || format!("it needs a texture of {width}x{height}, and no side can be over {most}");
        (width.max(height) <= most).then_some(()).ok_or_else(cause)
    }

    /// Does some work unless there has been a failure, and keeps its own.
    fn attempt(&mut self, work: impl FnOnce(&mut Self) -> Result<(), String>) {
        if self.failure.is_none() {
            self.failure = check_current(&self.context).and_then(|()| work(self)).err();
        }
    }

    /// Begins some drawing, with the texture that any picture goes into.
    pub fn begin(&mut self, output: Option<u32>) {
        self.output = output.and_then(NonZeroU32::new).map(glow::NativeTexture);
        self.attempt(|this| unsafe {
            // An error that another element has left is not ours, but a lost context is.
            match this.gl.get_error() {
                glow::CONTEXT_LOST => return Err("the OpenGL context has been lost".into()),
                _ => this.gl.disable(glow::BLEND),
            }
            this.gl.bind_framebuffer(glow::FRAMEBUFFER, Some(this.framebuffer));
            this.gl.bind_vertex_array(Some(this.vertices));
            Ok(())
        });
    }

    /// Leaves the context as other elements expect it, and says whether all has been drawn.
    pub fn end(&mut self) -> Result<(), String> {
        check_current(&self.context)?;
        let error = unsafe {
            self.gl.bind_framebuffer(glow::FRAMEBUFFER, None);
            self.gl.bind_vertex_array(None);
            self.gl.use_program(None);
            self.gl.active_texture(glow::TEXTURE0);
            self.gl.get_error()
        };
        self.attempt(|_| match error {
            glow::NO_ERROR => Ok(()),
            glow::CONTEXT_LOST => Err("the OpenGL context has been lost".into()),
            glow::OUT_OF_MEMORY => Err("its memory is full".into()),
            other => Err(format!("OpenGL has given the error {other:#06x}")),
        });
        self.failure.clone().map_or(Ok(()), Err)
    }

    /// Binds the texture of a slot, which is made anew unless it has a format and a size.
    unsafe fn texture(
        &mut self,
        slot: Slot,
        texels: Texels,
        size: Size,
    ) -> Result<glow::Texture, String> {
        self.check_size(size)?;
        let (gl, (sized, format, kind)) = (&self.gl, format(texels));
        unsafe {
            let known = self.textures.get(&slot).copied();
            let texture = known.map_or_else(|| gl.create_texture(), |it| Ok(it.0))?;
            gl.bind_texture(glow::TEXTURE_2D, Some(texture));
            if self.textures.insert(slot, (texture, texels, size)) != Some((texture, texels, size))
            {
                let (width, height, none) =
                    (size.0 as i32, size.1 as i32, glow::PixelUnpackData::Slice(None));
                gl.tex_image_2d(
                    glow::TEXTURE_2D,
                    0,
                    sized as i32,
                    width,
                    height,
                    0,
                    format,
                    kind,
                    none,
                );
                for filter in [glow::TEXTURE_MIN_FILTER, glow::TEXTURE_MAG_FILTER] {
                    gl.tex_parameter_i32(glow::TEXTURE_2D, filter, glow::NEAREST as i32);
                }
            }
            Ok(texture)
        }
    }

    pub fn load(&mut self, slot: Slot, texels: Texels, size: Size, bytes: &[u8], stride: usize) {
        let (each, (_, format, kind)) = (texels.bytes(), format(texels));
        self.attempt(|this| unsafe {
            let is_whole = stride >= size.0 * each
                && bytes.len() >= stride * size.1.saturating_sub(1) + size.0 * each;
            if !is_whole || !stride.is_multiple_of(each) {
                return Err(format!("the field's rows are {stride} bytes apart"));
            }
            this.texture(slot, texels, size)?;
            let (gl, (width, height)) = (&this.gl, (size.0 as i32, size.1 as i32));
            gl.pixel_store_i32(glow::UNPACK_ALIGNMENT, 2);
            gl.pixel_store_i32(glow::UNPACK_ROW_LENGTH, (stride / each) as i32);
            let bytes = glow::PixelUnpackData::Slice(Some(bytes));
            gl.tex_sub_image_2d(glow::TEXTURE_2D, 0, 0, 0, width, height, format, kind, bytes);
            gl.pixel_store_i32(glow::UNPACK_ROW_LENGTH, 0);
            gl.pixel_store_i32(glow::UNPACK_ALIGNMENT, 4);
            Ok(())
        });
    }

    unsafe fn program(&mut self, shader: Shader) -> Result<glow::Program, String> {
        if let Some(&program) = self.programs.get(shader.name) {
            return Ok(program);
        }
        let (gl, mut log) = (&self.gl, String::new());
        unsafe {
            let program = *self.programs.entry(shader.name).or_insert(gl.create_program()?);
            for (stage, source) in
                [(glow::VERTEX_SHADER, Shader::VERTICES), (glow::FRAGMENT_SHADER, &shader.source())]
            {
                let part = gl.create_shader(stage)?;
                gl.shader_source(part, &[self.version, source].concat());
                gl.compile_shader(part);
                log += &gl.get_shader_info_log(part);
                gl.attach_shader(program, part);
                gl.delete_shader(part);
            }
            gl.link_program(program);
            if !gl.get_program_link_status(program) {
                log += &gl.get_program_info_log(program);
                return Err(format!("the shader {} does not compile: {}", shader.name, log.trim()));
            }
            Ok(program)
        }
    }

    pub fn run(&mut self, pass: &Pass) {
        self.attempt(|this| unsafe {
            let target = match pass.target {
                Some(slot) => this.texture(slot, Texels::Words, pass.size)?,
                None => this.output.ok_or("the picture is no texture")?,
            };
            let (program, gl) = (this.program(pass.shader)?, &this.gl);
            gl.framebuffer_texture_2d(
                glow::FRAMEBUFFER,
                glow::COLOR_ATTACHMENT0,
                glow::TEXTURE_2D,
                Some(target),
                0,
            );
            gl.viewport(0, 0, pass.size.0 as i32, pass.size.1 as i32);
            gl.use_program(Some(program));
            for (unit, (name, slot)) in (0..).zip(pass.inputs) {
                gl.active_texture(glow::TEXTURE0 + unit);
                gl.bind_texture(glow::TEXTURE_2D, this.textures.get(slot).map(|it| it.0));
                gl.uniform_1_i32(gl.get_uniform_location(program, name).as_ref(), unit as i32);
            }
            for (name, value) in pass.values {
                gl.uniform_4_f32_slice(gl.get_uniform_location(program, name).as_ref(), value);
            }
            gl.draw_arrays(glow::TRIANGLES, 0, 3);
            Ok(())
        });
    }

    /// Frees all that it has made. A lost context has done that already.
    pub fn release(&mut self) {
        if check_current(&self.context).is_ok() {
            unsafe {
                self.programs.drain().for_each(|it| self.gl.delete_program(it.1));
                self.textures.drain().for_each(|it| self.gl.delete_texture(it.1.0));
                self.gl.delete_framebuffer(self.framebuffer);
                self.gl.delete_vertex_array(self.vertices);
            }
        }
    }
}
