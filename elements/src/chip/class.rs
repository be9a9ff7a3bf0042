//! What an element's type is: which stages of which chip, and the pads and properties that follow.

use gst::prelude::*;
use rasterchip_models::chips;
use rasterchip_models::circuit::{Chip, StageSpec};
use rasterchip_models::controls::Control;
use rasterchip_models::panel_video::ScreenKind;
use rasterchip_models::registers::{Bus, Stage};
use rasterchip_models::signal::{EncoderConfig, Signal};
use rasterchip_models::sources::encoder;

use super::actions::BitOrder;
use super::osd::Osd;
use crate::filter::sound_input::SoundInput;
use crate::filter::{self, properties};
use crate::frames::video;
use crate::streams::{analog, panel_video, pin};

#[derive(Clone, Copy)]
pub struct Class {
    pub chip: &'static Chip,
    /// One stage, or none for the whole chip.
    pub stage: Option<Stage>,
}

impl Class {
    pub fn has(self, stage: Stage) -> bool {
        self.stage.is_none_or(|only| only == stage) && (stage != Stage::If || self.chip.has_tuner())
    }

    fn stages(self) -> impl DoubleEndedIterator<Item = &'static StageSpec> {
        self.chip.stages.iter().filter(move |spec| self.has(spec.stage))
    }

    pub fn first(self) -> &'static StageSpec {
        self.stages().next().expect("the chip has the stage")
    }

    pub fn last(self) -> &'static StageSpec {
        self.stages().next_back().expect("the chip has the stage")
    }

    /// The signals that it takes. A whole chip with a tuner also takes those of its decoder.
    fn inputs(self) -> Vec<Signal> {
        self.stages()
            .take_while(|spec| spec.stage <= Stage::Decoder.max(self.first().stage))
            .flat_map(|spec| spec.inputs)
            .copied()
            .collect()
    }

    pub fn metadata(self) -> gst::subclass::ElementMetadata {
        let chip = format!("{} {}", self.chip.maker, self.chip.part.to_uppercase());
        let (name, description) = match self.stage {
            Some(stage) => (
                format!("{chip} {}", stage.name()),
                format!("Models the {} of the {chip}", stage.name()),
            ),
            None => (
                chip.clone(),
                format!(
                    "Models the whole {chip}, from a signal or plain video to its display's pins"
                ),
            ),
        };
        gst::subclass::ElementMetadata::new(
            &name,
            "Filter/Effect/Video",
            &description,
            crate::AUTHOR,
        )
    }

    /// What to change if its input, or its output, is refused.
    pub fn advice(self) -> [&'static str; 2] {
        let output = match self.chip.screen_kind() {
            _ if !self.has(Stage::Timing) => filter::GIVES_SIGNAL,
            ScreenKind::Lcd => "Put lcdpanel after it, or videoconvert to see its pin voltages",
            ScreenKind::Tube => "Put crttube after it, or videoconvert to see its pin voltages",
        };
        [if self.stage.is_none() { filter::NEEDS_VIDEO } else { filter::NEEDS_SIGNAL }, output]
    }

    pub fn pad_templates(self) -> Vec<gst::PadTemplate> {
        let mut sink = gst::Caps::from(analog::structure(&self.inputs()));
        if self.stage.is_none() {
            sink.merge(video::encoder_caps());
        }
        let src = self.last().output.map_or_else(
            || panel_video::caps(self.chip.screen_kind()),
            |signal| analog::structure(&[signal]).into(),
        );
        let mut templates = filter::templates(&sink, &src);
        let overlays = self.chip.overlays.iter().filter(|_| self.has(Stage::Driver));
        templates.extend(overlays.map(|name| Osd::template(name)));
        if self.stage.is_none() {
            let (direction, presence) = (gst::PadDirection::Src, gst::PadPresence::Request);
            templates.push(filter::template(pin::OUTPUT, direction, presence, &pin::caps()));
        }
        if self.has(Stage::If) {
            templates.extend([
                filter::sound_template(&crate::streams::sound::in_channels(1)),
                SoundInput::template("ext-audio"),
            ]);
        }
        templates
    }

    /// The signals that the element takes, from the one that matches `expected` in every way to
    /// those that match it in none.
    pub fn preferred_caps(
        self,
        expected: EncoderConfig,
        aspect: Option<gst::Fraction>,
    ) -> gst::Caps {
        let wishes = [
            ("sync-polarity", analog::polarity_name(expected.positive_sync)),
            ("sync", expected.format.sync.name()),
            ("signal", expected.format.signal.name()),
            ("standard", expected.standard.raster().name),
        ];
        let wishes = if self.has(Stage::Decoder) { &wishes[..] } else { &[] };
        let mut caps = gst::Caps::new_empty();
        for granted in (0..1 << wishes.len()).rev() {
            let mut structure = analog::structure(&self.inputs());
            for (index, (name, value)) in wishes.iter().enumerate() {
                structure.set_if(*name, *value, granted >> index & 1 == 1);
            }
            structure.set_if_some("aspect", aspect);
            caps.merge_structure(structure);
        }
        caps
    }

    pub fn properties(self) -> Vec<glib::ParamSpec> {
        let map = self.chip.map;
        let spec = |control: Control, place: String| {
            properties::spec(self.chip.part, &control, &format!("{} ({place})", control.meaning))
        };
        let fields = map
            .fields
            .iter()
            .filter(|it| self.has(it.stage))
            .map(|it| spec(it.control(), it.location()));
        let pins = map
            .pins
            .iter()
            .filter(|it| self.has(it.stage))
            .map(|it| spec(it.control(), it.location()));
        let status = map.status.iter().filter(|bit| self.has(bit.stage)).map(|bit| {
            glib::ParamSpecBoolean::builder(bit.name).blurb(bit.meaning).read_only().build()
        });
        let meters = map.meters.iter().filter(|meter| self.has(meter.stage)).map(|meter| {
            let blurb = format!("{} (pin {})", meter.meaning, meter.number);
            glib::ParamSpecDouble::builder(meter.name).blurb(&blurb).read_only().build()
        });
        // A driver alone has characters, but no encoder and no keyframes.
        let mut of_pictures = properties::specs("", encoder::CONTROLS);
        of_pictures
            .retain(|it| self.stage.is_none() || it.name() == "osd" && self.has(Stage::Driver));
        let registers = glib::ParamSpecString::builder("registers")
            .nick("Registers")
            .blurb("Hexadecimal address=data pairs to write, such as 10=90,11=a0. Read, the whole register file")
            .mutable_playing();
        let post_messages = glib::ParamSpecBoolean::builder("post-messages")
            .nick("Post messages")
            .blurb("Post each field's timing on the bus")
            .mutable_playing();
        let file = |name, nick, blurb| {
            glib::ParamSpecString::builder(name).nick(nick).blurb(blurb).mutable_playing().build()
        };
        let probe_pin = glib::ParamSpecString::builder("probe-pin")
            .nick("Probed pin")
            .blurb("The name or the number of the pin that the probe pad gives")
            .default_value(chips::package(self.chip).usual_pin().map(|pin| pin.name))
            .mutable_playing();
        let files = [
            file("preset-file", "Preset file", "A preset, whose fields and pins are set at once"),
            file(
                "bus-log",
                "Bus log",
                "A capture of the serial bus, to play against the stream's time",
            ),
            glib::ParamSpecBoolean::builder("bus-midway")
                .nick("Bus log begins midway")
                .blurb("Play the capture on top of the present settings, and not from power-on")
                .mutable_playing()
                .build(),
        ];
        fields
            .chain(pins)
            .chain(status)
            .chain(meters)
            .chain([registers.build()])
            .chain(files)
            .chain(matches!(self.chip.bus, Bus::ThreeWire { .. }).then(BitOrder::property))
            .chain(self.has(Stage::Timing).then(|| post_messages.build()))
            .chain(self.stage.is_none().then(|| probe_pin.build()))
            .chain(of_pictures)
            .collect()
    }
}
