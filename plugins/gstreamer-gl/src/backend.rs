//! OpenGL behind a display's element. All drawing is done on the context's own thread.

use std::sync::{Arc, Mutex, Weak};

use gst::prelude::*;
use gst_gl::prelude::*;
use gst_gl::{GLBufferPool, GLContext, GLSyncMeta, GLVideoFrameRef};
use gst_video::VideoInfo;
use rasterchip_elements::display_parts::Backend;
use rasterchip_models::displays::Size;
use rasterchip_models::displays::gpu::{Gpu, Pass, Slot, Texels};

use crate::contexts::Contexts;
use crate::painter::Painter;

/// What the names of renderers that are only programs have in them.
const SOFTWARE: [&str; 5] = ["llvmpipe", "softpipe", "swiftshader", "software", "basic render"];

pub fn new() -> Box<dyn Backend> {
    Box::new(OpenGl::default())
}

#[derive(Default)]
struct OpenGl {
    contexts: Contexts,
    /// That of the glass, which owns it.
    painter: Mutex<Weak<Mutex<Painter>>>,
}

/// Does some work on a context's thread, and waits for it.
fn on_thread<T: Send>(
    context: &GLContext,
    work: impl FnOnce() -> Result<T, String> + Send,
) -> Result<T, String> {
    let mut outcome = Err("the OpenGL context has been lost".into());
    context.thread_add(|_| outcome = work());
    outcome
}

/// A glass's end of a painter.
struct Handle(Arc<Mutex<Painter>>, GLContext);

impl Handle {
    fn new(context: GLContext) -> Result<Self, String> {
        let painter = on_thread(&context, || Painter::new(&context))?;
        Ok(Self(Arc::new(Mutex::new(painter)), context))
    }
}

impl Gpu for Handle {
    fn load(&mut self, slot: Slot, texels: Texels, size: Size, bytes: &[u8], stride: usize) {
        self.0.lock().unwrap().load(slot, texels, size, bytes, stride);
    }

    fn run(&mut self, pass: &Pass) {
        self.0.lock().unwrap().run(pass);
    }
}

impl Drop for Handle {
    fn drop(&mut self) {
        self.1.thread_add(|_| self.0.lock().unwrap().release());
    }
}

impl Backend for OpenGl {
    fn set_context(&self, element: &gst::Element, context: &gst::Context) {
        self.contexts.set(element, context);
    }

    fn share_context(&self, element: &gst::Element, query: &mut gst::query::Context) -> bool {
        self.contexts.share(element, query)
    }

    fn check_context(
        &self,
        element: &gst::Element,
        pad: &gst::Pad,
        needs_card: bool,
    ) -> Result<(), String> {
        let trial = Handle::new(self.contexts.find(element, pad)?)?;
        let renderer = trial.0.lock().unwrap().renderer.clone();
        if needs_card && SOFTWARE.iter().any(|it| renderer.to_lowercase().contains(it)) {
            return Err(format!("OpenGL has no graphics card, but only {renderer}"));
        }
        Ok(())
    }

    fn start(&self, element: &gst::Element, info: &VideoInfo) -> Result<(), String> {
        let trial = Handle::new(self.contexts.find(element, &element.src_pads()[0])?)?;
        trial.0.lock().unwrap().check_size((info.width() as usize, info.height() as usize))
    }

    fn propose_pool(&self, query: &mut gst::query::Allocation) -> Result<(), String> {
        let (caps, context) =
            (query.get_owned().0, self.contexts.own().ok_or("there is no context")?);
        let info = caps
            .as_ref()
            .and_then(|it| VideoInfo::from_caps(it).ok())
            .ok_or("there are no caps")?;
        let (pool, size) = (GLBufferPool::new(&context), info.size() as u32);
        let mut config = pool.config();
        config.set_params(caps.as_ref(), size, 0, 0);
        config.add_option(gst_video::BUFFER_POOL_OPTION_VIDEO_META);
        config.add_option(gst_gl::BUFFER_POOL_OPTION_GL_SYNC_META);
        pool.set_config(config).map_err(|error| error.to_string())?;
        match query.allocation_pools().count() {
            0 => query.add_allocation_pool(Some(&pool), size, 0, 0),
            _ => query.set_nth_allocation_pool(0, Some(&pool), size, 0, 0),
        }
        Ok(())
    }

    fn open(&self) -> Result<Box<dyn Gpu>, String> {
        let handle = Handle::new(self.contexts.own().ok_or("There is no OpenGL context")?)?;
        *self.painter.lock().unwrap() = Arc::downgrade(&handle.0);
        Ok(Box::new(handle))
    }

    fn work(
        &self,
        mut output: Option<(&mut gst::BufferRef, &VideoInfo)>,
        work: &mut (dyn FnMut() + Send),
    ) -> Result<(), String> {
        let both = self.contexts.own().zip(self.painter.lock().unwrap().upgrade());
        let (context, painter) = both.ok_or("There is no OpenGL context")?;
        let draw = || {
            let frame =
                output.as_mut().map(|it| GLVideoFrameRef::from_buffer_ref_writable(it.0, it.1));
            let frame = frame.transpose().map_err(|error| error.to_string())?;
            painter.lock().unwrap().begin(frame.as_ref().and_then(|it| it.texture_id(0).ok()));
            work();
            drop(frame);
            output
                .and_then(|it| it.0.meta::<GLSyncMeta>())
                .inspect(|it| it.set_sync_point(&context));
            painter.lock().unwrap().end()
        };
        on_thread(&context, draw)
            .map_err(|cause| format!("The GPU has failed to draw, because {cause}"))
    }

    fn stop(&self) {
        self.contexts.forget();
    }
}
