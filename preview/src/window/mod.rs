//! The window, which keeps the sources, the engine and the controls in step with one device.

mod actions;
mod export;
mod files;
mod looks;
mod pins;
mod refresh;
mod replay;
mod via;

use std::cell::{Cell, RefCell};
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Instant;

use gtk::glib;
use gtk::prelude::*;
use rasterchip::Device;

use self::export::Export;
use crate::capture::Capture;
use crate::controls::{self, OnChange, Panel};
use crate::engine::{self, Engine, Outputs};
use crate::history::History;
use crate::sources::{Source, Sources};
use crate::views::{Screen, View, chart};

const SCOPE_MODES: [&str; 3] = ["waveform", "vector", "raster"];

pub struct Window {
    builder: gtk::Builder,
    history: RefCell<History<Device>>,
    sources: RefCell<Sources>,
    /// The sources that the menu lists.
    listed: RefCell<Vec<Source>>,
    engine: RefCell<Option<Engine>>,
    outputs: Arc<Outputs>,
    panel: RefCell<Option<Panel>>,
    /// The places that the scope's menu lists.
    points: RefCell<Vec<&'static str>>,
    /// The name of the package whose pins its other menu lists.
    pinned: Cell<&'static str>,
    /// The capture that is playing, and when it began.
    capture: RefCell<Option<(Capture, Instant)>>,
    export: RefCell<Option<Export>>,
    view: Cell<View>,
    /// Whether the widgets are being set by the program, and not by the user.
    is_updating: Cell<bool>,
}

impl Window {
    pub fn open(app: &gtk::Application, device: Device, files: &[PathBuf], test_card: bool) {
        Screen::ensure_type();
        let builder = gtk::Builder::from_string(include_str!("side.ui"));
        builder.add_from_string(include_str!("window.ui")).expect("window.ui is valid");
        let this = Rc::new(Self {
            builder,
            history: RefCell::new(History::new(device)),
            sources: RefCell::new(Sources::with_cameras()),
            listed: RefCell::default(),
            engine: RefCell::default(),
            outputs: Arc::default(),
            panel: RefCell::default(),
            points: RefCell::default(),
            pinned: Cell::default(),
            capture: RefCell::default(),
            export: RefCell::default(),
            view: Cell::default(),
            is_updating: Cell::default(),
        });
        let (window, style) = (this.window(), gtk::CssProvider::new());
        style.load_from_data(include_str!("style.css"));
        let priority = gtk::STYLE_PROVIDER_PRIORITY_APPLICATION;
        gtk::style_context_add_provider_for_display(&RootExt::display(&window), &style, priority);
        window.settings().set_gtk_application_prefer_dark_theme(true);
        window.set_application(Some(app));

        this.fill("device", Device::all().map(|device| device.name().into()));
        this.fill("scope-mode", SCOPE_MODES.map(controls::capitalised));
        this.fill("span", chart::SPANS.map(|span| span.0.into()));
        this.connect();
        this.connect_via();
        this.connect_pins();
        this.add_looks();
        this.add_actions(app);
        this.accept_drops();
        this.update();
        this.sources.borrow_mut().choose(Source::Card);
        files.iter().for_each(|path| this.open_any(path));
        if !test_card && !files.iter().any(|path| files::is_media(path)) {
            this.sources.borrow_mut().choose_camera();
        }
        this.keep_fresh();
        window.present();
        this.get::<Screen>("screen").grab_focus();
    }

    fn get<T: IsA<glib::Object>>(&self, id: &str) -> T {
        self.builder.object(id).expect("window.ui or side.ui has it")
    }

    fn window(&self) -> gtk::ApplicationWindow {
        self.get("window")
    }

    fn menu(&self, id: &str) -> gtk::DropDown {
        self.get(id)
    }

    fn device(&self) -> Device {
        self.history.borrow().present().clone()
    }

    fn quietly(&self, update: impl FnOnce()) {
        let was = self.is_updating.replace(true);
        update();
        self.is_updating.set(was);
    }

    fn fill(&self, menu: &str, items: impl IntoIterator<Item = String>) {
        self.quietly(|| self.menu(menu).set_model(Some(&gtk::StringList::from_iter(items))));
    }

    fn say(&self, notice: impl std::fmt::Display) {
        self.get::<gtk::Label>("notice").set_label(&controls::capitalised(&notice.to_string()));
        self.get::<gtk::Widget>("notice-bar").set_visible(true);
    }

    fn dismiss(&self) {
        self.get::<gtk::Widget>("notice-bar").set_visible(false);
    }

    /// Calls `act` when the user changes a property of a widget.
    fn on(self: &Rc<Self>, id: &str, property: &str, act: impl Fn(&Rc<Self>) + 'static) {
        let this = self.clone();
        self.get::<glib::Object>(id).connect_notify_local(Some(property), move |_, _| {
            if !this.is_updating.get() {
                act(&this);
            }
        });
    }

    fn connect(self: &Rc<Self>) {
        self.on("device", "selected", |this| {
            Device::all()
                .nth(this.menu("device").selected() as usize)
                .into_iter()
                .for_each(|device| this.change_device(device));
        });
        self.on("source", "selected", |this| {
            let source = this.listed.borrow().get(this.menu("source").selected() as usize).cloned();
            source.into_iter().for_each(|source| this.play(source));
        });
        self.on("scope-point", "selected", Self::update);
        self.on("scope-mode", "selected", Self::update);
        self.on("search", "text", Self::update);
        self.on("pause", "active", |this| {
            this.sources.borrow().set_paused(this.get::<gtk::ToggleButton>("pause").is_active());
        });
        self.on("mute", "active", |this| {
            let button = this.get::<gtk::ToggleButton>("mute");
            let level = if button.is_active() { "muted" } else { "high" };
            button.set_icon_name(&format!("audio-volume-{level}-symbolic"));
            this.sources.borrow_mut().set_muted(button.is_active());
        });
        let [searched, scrubbed, charted, closed] = [(); 4].map(|()| self.clone());
        self.get::<gtk::SearchEntry>("search").connect_activate(move |entry| {
            searched.panel.borrow().iter().for_each(|panel| panel.focus(&entry.text()));
        });
        self.get::<gtk::Scale>("position").connect_change_value(move |scale, _, seconds| {
            let seconds = seconds.clamp(0.0, scale.adjustment().upper());
            scrubbed.sources.borrow().seek(gst::ClockTime::from_seconds_f64(seconds));
            glib::Propagation::Proceed
        });
        self.get::<gtk::DrawingArea>("chart").set_draw_func(move |_, cr, width, height| {
            let (timing, span) =
                (charted.outputs.timing(), charted.menu("span").selected() as usize);
            chart::draw(cr, (width.into(), height.into()), timing.as_ref(), span)
                .unwrap_or_else(|error| charted.say(error));
        });
        self.window().connect_close_request(move |_| {
            if !closed.stop_recording() {
                return glib::Propagation::Stop;
            }
            closed.cancel_export();
            closed.finish_export();
            closed.engine.take();
            glib::Propagation::Proceed
        });
    }

    fn play(&self, source: Source) {
        self.dismiss();
        self.quietly(|| self.get::<gtk::ToggleButton>("pause").set_active(false));
        self.sources.borrow_mut().choose(source);
    }

    fn change(self: &Rc<Self>, device: Device, control: Option<&str>) {
        self.history.borrow_mut().push(device, control, Instant::now());
        self.update();
    }

    fn set(self: &Rc<Self>, control: &str, value: Option<String>) {
        let (mut device, gesture) = (self.device(), value.as_ref().map(|_| control));
        match device.as_mut().adjust(control, value.as_deref()) {
            Ok(()) => self.change(device, gesture),
            Err(error) => {
                self.say(error);
                self.quietly(|| self.update_panel(&self.shown_device()));
            }
        }
    }

    /// Brings the widgets and the engine up to the present device and view.
    fn update(self: &Rc<Self>) {
        let device = self.shown_device();
        self.mark_look(&device);
        self.quietly(|| {
            self.update_panel(&device);
            self.show_via(&device);
            let index = Device::all().position(|known| known.name() == device.name());
            self.menu("device").set_selected(index.unwrap_or(0) as u32);
            self.get::<gtk::Label>("description").set_label(device.description());
        });
        self.enable_history();
        let view = self.view.get();
        for (name, other) in &View::NAMED[1..] {
            self.get::<gtk::Widget>(&format!("{name}-bar")).set_visible(view == *other);
        }
        self.get::<gtk::Widget>("chart").set_visible(view == View::Timing);
        self.get::<gtk::Widget>("screen").set_visible(view != View::Timing);
        self.get::<gtk::Widget>("package").set_visible(view == View::Scope);
        self.show_pins();

        let scope = (view == View::Scope).then(|| self.menu("scope-point").selected() as usize);
        let mut engine = self.engine.borrow_mut();
        engine.take_if(|engine| !engine.suits(&device, scope));
        if engine.is_none() {
            let made = Engine::new(&device, scope, &self.sources.borrow(), &self.outputs);
            *engine = made.map_err(|error| self.say(error)).ok();
        }
        if let Some(engine) = &mut *engine {
            engine.apply(&device, self.position_s());
            if view == View::Timing {
                engine.set_height(engine::USUAL_HEIGHT);
            }
            self.chosen_pin().inspect(|pin| engine.set_pin(pin.name));
            engine.set_scope_mode(SCOPE_MODES[self.menu("scope-mode").selected() as usize]);
        }
    }

    /// The time in the video, if one is playing.
    fn position_s(&self) -> Option<f64> {
        self.sources.borrow().progress().map(|(position, _)| position.seconds_f64())
    }

    /// Shows the device's menus and its registers.
    fn open_inside(&self) {
        self.get::<gtk::Expander>("inside").set_expanded(true);
    }

    fn update_panel(self: &Rc<Self>, device: &Device) {
        let (mut panel, controls) = (self.panel.borrow_mut(), device.as_ref().panel());
        let points: Vec<_> =
            engine::probe_points(device).into_iter().map(|point| point.0).collect();
        if self.points.replace(points.clone()) != points {
            self.fill("scope-point", points.into_iter().map(String::from));
        }
        panel.take_if(|panel| !panel.suits(&controls));
        let panel = panel.get_or_insert_with(|| {
            let this = self.clone();
            let on_change: OnChange = Rc::new(move |control, value| {
                if !this.is_updating.get() {
                    this.set(control, value);
                }
            });
            Panel::new(&["front", "controls"].map(|id| self.get(id)), &controls, &on_change)
        });
        panel.show(&controls);
        let search = self.get::<gtk::SearchEntry>("search").text();
        panel.filter(&search);
        self.get::<gtk::Widget>("looks").set_visible(search.is_empty());
        if !search.is_empty() {
            self.open_inside();
        }
    }
}
