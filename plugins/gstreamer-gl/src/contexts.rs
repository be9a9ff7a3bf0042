//! Finds an element's OpenGL context as GStreamer's own elements do: a neighbour's, or else a new
//! one on the application's display that shares the application's textures.

use std::sync::Mutex;

use gst::prelude::*;
use gst_gl::prelude::*;
use gst_gl::{GLContext, GLDisplay, functions};

const APP_CONTEXT: &str = "gst.gl.app_context";
const LOCAL_CONTEXT: &str = "gst.gl.local_context";

#[derive(Clone, Default)]
struct Known {
    display: Option<GLDisplay>,
    application: Option<GLContext>,
    own: Option<GLContext>,
}

/// The lock is never held while a query or a message is out, since the answer comes back to [`Self::set`].
#[derive(Default)]
pub struct Contexts(Mutex<Known>);

fn ask_peer(pad: &gst::Pad, kind: &str) -> Option<gst::Context> {
    let mut query = gst::query::Context::new(kind);
    pad.peer_query(&mut query).then(|| query.context_owned())?
}

impl Contexts {
    fn known(&self) -> Known {
        self.0.lock().unwrap().clone()
    }

    pub fn own(&self) -> Option<GLContext> {
        self.known().own
    }

    pub fn set(&self, element: &gst::Element, context: &gst::Context) {
        let (display, application) = functions::gl_handle_set_context(element, context);
        let known = &mut *self.0.lock().unwrap();
        known.display = display.or(known.display.take());
        known.application = application.or(known.application.take());
    }

    pub fn share(&self, element: &gst::Element, query: &mut gst::query::Context) -> bool {
        let Known { display, application, own } = self.known();
        functions::gl_handle_context_query(
            element,
            query,
            display.as_ref(),
            own.as_ref(),
            application.as_ref(),
        )
    }

    /// Gives its context, which it first asks for through a source pad.
    pub fn find(&self, element: &gst::Element, pad: &gst::Pad) -> Result<GLContext, String> {
        if let Some(own) = self.own() {
            return Ok(own);
        }
        let ask = |kind: &str| match ask_peer(pad, kind) {
            Some(context) => element.set_context(&context),
            // An element with no bus has nobody to ask.
            None => {
                _ = element
                    .post_message(gst::message::NeedContext::builder(kind).src(element).build())
            }
        };
        self.known().display.is_none().then(|| ask(gst_gl::GL_DISPLAY_CONTEXT_TYPE));
        self.known().application.is_none().then(|| ask(APP_CONTEXT));
        let Known { display, application, .. } = self.known();
        let display = display.unwrap_or_else(|| {
            let new = GLDisplay::new();
            functions::gl_element_propagate_display_context(element, &new);
            new
        });
        let local = ask_peer(pad, LOCAL_CONTEXT)
            .and_then(|it| it.structure().get::<GLContext>("context").ok());
        let own = local
            .filter(|it| it.display() == display)
            .map_or_else(|| on_display(&display, application), Ok)?;
        let known = &mut *self.0.lock().unwrap();
        (known.display, known.own) = (Some(display), Some(own.clone()));
        Ok(own)
    }

    pub fn forget(&self) {
        let own = self.0.lock().unwrap().own.take();
        drop(own);
    }
}

/// The context that a display has, or else a new one.
fn on_display(display: &GLDisplay, application: Option<GLContext>) -> Result<GLContext, String> {
    let display = display.object_lock();
    loop {
        let context = match GLDisplay::get_gl_context_for_current_thread(&display) {
            Some(context) => context,
            None => GLDisplay::create_context(&display, application.as_ref())
                .map_err(|error| format!("no OpenGL context can be had ({error})"))?,
        };
        // This fails only if another element has just added its own, which the next turn finds.
        if GLDisplay::add_context(&display, &context).is_ok() {
            return Ok(context);
        }
    }
}
