//! What the window reads from the running pipelines.

use std::rc::Rc;
use std::sync::atomic::Ordering;
use std::time::Duration;

use gtk::glib;
use gtk::prelude::*;

use super::Window;
use crate::engine::Engine;
use crate::sources::Source;
use crate::views::{Look, Screen, View};

const STATUS_EVERY: Duration = Duration::from_millis(150);

fn clock(time: gst::ClockTime) -> String {
    format!("{}:{:02}", time.minutes(), time.seconds() % 60)
}

impl Window {
    pub(super) fn keep_fresh(self: &Rc<Self>) {
        let (drawn, polled) = (self.clone(), self.clone());
        self.get::<Screen>("screen").add_tick_callback(move |screen, _| {
            drawn.follow_capture();
            drawn.show_picture(screen);
            glib::ControlFlow::Continue
        });
        glib::timeout_add_local(STATUS_EVERY, move || {
            polled.show_sources();
            polled.show_status();
            polled.show_export();
            // The screen has no ticks while the timing chart is in its place.
            polled.follow_capture();
            if crate::INTERRUPTED.swap(false, Ordering::Relaxed) {
                polled.window().close();
            }
            glib::ControlFlow::Continue
        });
    }

    fn show_picture(&self, screen: &Screen) {
        let value = |id| self.get::<gtk::Scale>(id).value() as f32;
        let look = match self.view.get() {
            View::Split => Look::Split(value("split")),
            View::Magnifier => Look::Magnified(value("zoom")),
            _ => Look::Whole,
        };
        let picture = self.outputs.picture.lock().unwrap().clone();
        let source = self.sources.borrow().frame.lock().unwrap().clone();
        screen.show(look, picture.as_ref(), source.as_ref());
        self.engine
            .borrow_mut()
            .iter_mut()
            .for_each(|engine| engine.set_height(screen.wanted_height()));
    }

    fn show_sources(&self) {
        let mut sources = self.sources.borrow_mut();
        sources.poll().inspect(|notice| self.say(notice));
        let all = sources.all();
        if self.listed.replace(all.clone()) != all {
            self.fill("source", all.iter().map(Source::name));
        }
        let index = all.iter().position(|source| source == sources.chosen());
        self.quietly(|| self.menu("source").set_selected(index.unwrap_or(0) as u32));

        let progress = sources.progress();
        self.get::<gtk::Widget>("transport").set_visible(progress.is_some());
        if let Some((position, length)) = progress {
            let pause = self.get::<gtk::ToggleButton>("pause");
            pause.set_icon_name(if pause.is_active() {
                "media-playback-start-symbolic"
            } else {
                "media-playback-pause-symbolic"
            });
            let scale = self.get::<gtk::Scale>("position");
            scale.set_range(0.0, length.seconds_f64());
            scale.set_value(position.seconds_f64());
            self.get::<gtk::Label>("time").set_label(&format!(
                "{} / {}",
                clock(position),
                clock(length)
            ));
        }
    }

    fn show_status(&self) {
        let error = self.engine.borrow().as_ref().and_then(Engine::error);
        if let Some(error) = error {
            // The next change starts another.
            self.engine.take();
            self.outputs.clear();
            self.say(error);
        }
        if matches!(*self.outputs.recording.lock().unwrap(), Some(Err(_))) {
            self.stop_recording();
        }
        let label = |id| self.get::<gtk::Label>(id);
        let Some(timing) = self.outputs.timing() else {
            ["rates", "dropped"].into_iter().for_each(|id| label(id).set_label(""));
            label("lock").set_css_classes(&["unlocked"]);
            return label("lock").set_label("○ Stopped");
        };
        label("lock").set_label(if timing.locked { "● Locked" } else { "○ Not locked" });
        label("lock").set_css_classes(&[if timing.locked { "locked" } else { "unlocked" }]);
        let field_hz = self.outputs.field_hz().unwrap_or_default();
        label("rates")
            .set_label(&format!("{field_hz:.2} fields and {:.0} lines a second", timing.line_hz));
        label("dropped")
            .set_label(&format!("{} dropped", self.outputs.dropped.load(Ordering::Relaxed)));
        self.get::<gtk::Widget>("chart").queue_draw();
    }
}
