//! `rasterchipbin`: a whole device, with video in and video out.

use std::sync::{LazyLock, Mutex};

use gst::glib;
use gst::prelude::*;
use gst::subclass::prelude::*;
use rasterchip_models::chips;

use crate::{filter, launch};

const USUAL: &str = "cxa2543r";

glib::wrapper! {
    pub struct Element(ObjectSubclass<DeviceBin>) @extends gst::Bin, gst::Element, gst::Object, @implements gst::ChildProxy;
}

#[derive(Default)]
struct State {
    device: String,
    /// Whether it is past READY, when its children stay as they are.
    is_running: bool,
    /// Whether the children are those of `device`.
    is_built: bool,
}

#[derive(Default)]
pub struct DeviceBin(Mutex<State>);

/// A launch line for each child, in the order of the signal.
fn children(name: &str) -> Result<Vec<String>, String> {
    let (chip, device) = chips::find_device(name).ok_or_else(|| {
        let choices: Vec<_> = chips::device_names().collect();
        format!("unknown device {name:?}; the choices are {}", choices.join(", "))
    })?;
    let (settings, reception) = (device.settings(chip.map), device.reception());
    let mut lines = vec!["videoconvert name=in".to_owned()];
    if let Some(reception) = &reception {
        lines.extend(["analogenc name=encoder", "rfmod name=transmitter"].map(String::from));
        lines.push(launch::path(reception) + " name=channel");
    }
    lines.push(launch::chip(chip, &settings, reception.is_some()) + " name=chip");
    lines.push("queue name=queue max-size-buffers=2".into());
    lines.push(launch::display(chip, device.profile) + " name=display");
    lines.extend(["videoscale name=scale", "videoconvert name=out"].map(String::from));
    Ok(lines)
}

impl DeviceBin {
    fn build(&self, name: &str) -> Result<(), Box<dyn std::error::Error>> {
        let (bin, lines) = (self.obj(), children(name)?);
        let elements: Vec<_> =
            lines.iter().map(|line| gst::parse::launch(line)).collect::<Result<_, _>>()?;
        for old in bin.children() {
            old.set_state(gst::State::Null)?;
            bin.remove(&old)?;
        }
        bin.add_many(&elements)?;
        gst::Element::link_many(&elements)?;
        for (name, end) in [("sink", elements.first()), ("src", elements.last())] {
            let ghost =
                bin.static_pad(name).and_downcast::<gst::GhostPad>().expect("it has both pads");
            ghost.set_target(end.and_then(|element| element.static_pad(name)).as_ref())?;
        }
        Ok(())
    }

    /// Makes the children match the property, unless they are running.
    fn update(&self) -> Result<(), String> {
        let device = match &*self.0.lock().unwrap() {
            State { is_running: false, is_built: false, device } => device.clone(),
            _ => return Ok(()),
        };
        self.build(&device).map_err(|error| error.to_string())?;
        let state = &mut *self.0.lock().unwrap();
        state.is_built = state.device == device;
        Ok(())
    }
}

#[glib::object_subclass]
impl ObjectSubclass for DeviceBin {
    const NAME: &'static str = "GstRasterchipBin";
    type Type = Element;
    type ParentType = gst::Bin;
}

impl ObjectImpl for DeviceBin {
    fn properties() -> &'static [glib::ParamSpec] {
        static ALL: LazyLock<[glib::ParamSpec; 1]> = LazyLock::new(|| {
            [glib::ParamSpecString::builder("device")
                .nick("Device")
                .blurb("A name from `rasterchip devices`, or a part number")
                .default_value(USUAL)
                .mutable_ready()
                .build()]
        });
        &*ALL
    }

    fn set_property(&self, _: usize, value: &glib::Value, _: &glib::ParamSpec) {
        {
            let state = &mut *self.0.lock().unwrap();
            state.device = crate::text_of(value).unwrap_or(USUAL.into());
            state.is_built = false;
        }
        // A failure comes again as the bin starts, when it can be posted.
        let _ = self.update();
    }

    fn property(&self, _: usize, _: &glib::ParamSpec) -> glib::Value {
        self.0.lock().unwrap().device.to_value()
    }

    fn constructed(&self) {
        self.parent_constructed();
        for template in Self::pad_templates() {
            self.obj()
                .add_pad(&gst::GhostPad::from_template(template))
                .expect("the pads have different names");
        }
        self.obj().set_property("device", USUAL);
    }
}

impl GstObjectImpl for DeviceBin {}

impl ElementImpl for DeviceBin {
    fn metadata() -> Option<&'static gst::subclass::ElementMetadata> {
        static METADATA: LazyLock<gst::subclass::ElementMetadata> = LazyLock::new(|| {
            gst::subclass::ElementMetadata::new(
                "Analog video device",
                "Filter/Effect/Video",
                "Shows video on a simulated viewfinder or television",
                crate::AUTHOR,
            )
        });
        Some(&METADATA)
    }

    fn pad_templates() -> &'static [gst::PadTemplate] {
        static ALL: LazyLock<Vec<gst::PadTemplate>> = LazyLock::new(|| {
            let video = gst::Caps::new_empty_simple("video/x-raw");
            filter::templates(&video, &video)
        });
        &ALL
    }

    fn change_state(
        &self,
        transition: gst::StateChange,
    ) -> Result<gst::StateChangeSuccess, gst::StateChangeError> {
        if transition == gst::StateChange::ReadyToPaused {
            self.update().map_err(|cause| {
                gst::element_imp_error!(self, gst::LibraryError::Settings, ("{cause}"));
                gst::StateChangeError
            })?;
            self.0.lock().unwrap().is_running = true;
        }
        let success = self.parent_change_state(transition);
        if transition.next() <= gst::State::Ready {
            self.0.lock().unwrap().is_running = false;
        }
        success
    }
}

impl BinImpl for DeviceBin {}
