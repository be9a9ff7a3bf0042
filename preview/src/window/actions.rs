//! The commands of the menu and the keyboard.

use std::rc::Rc;

use gtk::prelude::*;
use gtk::{gio, glib};
use rasterchip::Device;

use super::Window;
use crate::views::View;

type Action = (&'static str, &'static str, fn(&Rc<Window>));

/// Each one's name, its keys, and what it does.
const ACTIONS: &[Action] = &[
    ("open", "<Control>o", Window::ask_for_video),
    ("open-preset", "<Control>p", Window::ask_for_preset),
    ("open-capture", "<Control>b", Window::ask_for_capture),
    ("save", "<Control>s", Window::save_preset),
    ("snapshot", "<Control>t", Window::take_snapshot),
    ("record", "<Control>r", Window::toggle_recording),
    ("export", "<Control><Shift>e", Window::ask_to_export),
    ("cancel-export", "<Control>period", |this| this.cancel_export()),
    ("stop-capture", "<Control><Shift>b", Window::stop_capture),
    ("looks", "<Control>k", |this| {
        this.get::<gtk::SearchEntry>("search").set_text("");
        this.get::<gtk::Grid>("looks").first_child().inspect(|look| _ = look.grab_focus());
    }),
    ("mute", "<Control>m", |this| _ = this.get::<gtk::Widget>("mute").activate()),
    ("copy", "<Control><Shift>c", |this| this.copy_line()),
    ("undo", "<Control>z", |this| {
        this.history.borrow_mut().undo();
        this.update();
    }),
    ("redo", "<Control><Shift>z", |this| {
        this.history.borrow_mut().redo();
        this.update();
    }),
    ("reset", "<Control>0", |this| this.change(this.device().as_ref().origin().into(), None)),
    ("align", "<Control>l", Window::align),
    ("next-device", "<Control>Page_Down", |this| this.step_device(1)),
    ("previous-device", "<Control>Page_Up", |this| this.step_device(-1)),
    ("devices", "<Control>d", |this| this.drop_down("device")),
    ("consoles", "<Control>g", |this| this.drop_down("console")),
    ("camcorders", "<Control>j", |this| this.drop_down("camera")),
    ("tapes", "<Control>e", |this| this.drop_down("tape")),
    ("sources", "<Control>i", |this| _ = this.menu("source").activate()),
    ("search", "<Control>f", |this| {
        let search = this.get::<gtk::SearchEntry>("search");
        search.grab_focus();
        search.select_region(0, -1);
    }),
    ("pause", "<Control>space", |this| {
        let button = this.get::<gtk::ToggleButton>("pause");
        button.set_active(button.is_visible() && !button.is_active());
    }),
    ("dismiss", "<Control>Escape", |this| this.dismiss()),
    ("quit", "<Control>q", |this| this.window().close()),
];

impl Window {
    pub(super) fn add_actions(self: &Rc<Self>, app: &gtk::Application) {
        for &(name, keys, act) in ACTIONS {
            let (action, this) = (gio::SimpleAction::new(name, None), self.clone());
            action.connect_activate(move |_, _| act(&this));
            self.window().add_action(&action);
            app.set_accels_for_action(&format!("win.{name}"), &[keys]);
        }
        let first = View::NAMED[0].0.to_variant();
        let (views, this) = (
            gio::SimpleAction::new_stateful("view", Some(glib::VariantTy::STRING), &first),
            self.clone(),
        );
        views.connect_state_notify(move |action| {
            let name = action.state().and_then(|state| state.get::<String>()).unwrap_or_default();
            this.view.set(
                View::NAMED.iter().find(|view| view.0 == name).map_or(View::Display, |view| view.1),
            );
            this.update();
        });
        self.window().add_action(&views);
        for ((name, _), number) in View::NAMED.iter().zip(1..) {
            app.set_accels_for_action(&format!("win.view::{name}"), &[&format!("<Alt>{number}")]);
        }
    }

    pub(super) fn enable_history(&self) {
        for (name, has_step) in ["undo", "redo"].into_iter().zip(self.history.borrow().has_steps())
        {
            self.window()
                .lookup_action(name)
                .inspect(|action| action.set_property("enabled", has_step));
        }
    }

    /// Opens a menu that lies among the registers, once they have been laid out.
    fn drop_down(&self, id: &str) {
        let menu = self.menu(id);
        self.open_inside();
        menu.add_tick_callback(|menu, _| {
            if menu.width() == 0 {
                return glib::ControlFlow::Continue;
            }
            menu.grab_focus();
            menu.activate();
            glib::ControlFlow::Break
        });
    }

    fn step_device(self: &Rc<Self>, step: i32) {
        let mut all: Vec<_> = Device::all().collect();
        let index = (self.menu("device").selected() as i32 + step).rem_euclid(all.len() as i32);
        self.change_device(all.swap_remove(index as usize));
    }

    /// Aligns the device on another thread, and takes the result unless it has been changed meanwhile.
    fn align(self: &Rc<Self>) {
        let (this, before) = (self.clone(), self.device());
        let mut device = before.clone();
        self.say("Aligning…");
        let work = gio::spawn_blocking(move || {
            let mut failed = Vec::new();
            let outcome =
                device.as_mut().align(|step| failed.extend((!step.is_met).then_some(step.name)));
            outcome.map(|()| (device, failed))
        });
        glib::spawn_future_local(async move {
            match work.await.expect("an alignment does not panic") {
                Err(error) => this.say(error),
                Ok(_)
                    if this.device().to_preset().to_string() != before.to_preset().to_string() =>
                {
                    this.say("The device was changed meanwhile, so it has not been aligned.");
                }
                Ok((device, failed)) => {
                    this.change(device, None);
                    if failed.is_empty() {
                        this.say("Aligned.");
                    } else {
                        this.say(format!(
                            "The board needs repair. These steps failed: {}.",
                            failed.join("; ")
                        ));
                    }
                }
            }
        });
    }

    fn copy_line(&self) {
        let (source, device) = (self.sources.borrow().launch_line(), self.device().launch_line());
        let line = format!(
            "gst-launch-1.0 {source} ! videoconvert ! {device} ! videoconvert ! autovideosink"
        );
        self.window().clipboard().set_text(&line);
        self.say(format!("Copied: {line}"));
    }
}
