//! The circuits of a device, from its encoder to its chip's output.

use crate::circuit::{Chain, Chip, Output};
use crate::device::description::Description;
use crate::device::keyframes::Keyframes;
use crate::dsp::Kernels;
use crate::panel_video::PanelField;
use crate::registers::Settings;
use crate::signal::{Encoder, EncoderConfig, Picture, Scaling, Sink, Standard};
use crate::sources::Source;
use crate::sources::broadcast::Reception;

/// A device's settings at one time, and how they go on from there.
pub struct Plan {
    chip: &'static Chip,
    scaling: Scaling,
    described: Settings,
    settings: Settings,
    reception: Option<Reception>,
    keyframes: (Keyframes<Settings>, Keyframes<Reception>),
}

impl Plan {
    pub fn new(device: &Description) -> Self {
        Self {
            chip: device.chip(),
            scaling: device.scaling(),
            described: device.settings().clone(),
            settings: device.settings().clone(),
            reception: device.reception().cloned(),
            keyframes: (device.chip_keyframes(), device.path_keyframes().clone()),
        }
    }

    /// Takes the values of a time, for frames of a height.
    pub fn move_to(&mut self, time_s: f64, height: usize) {
        self.settings.clone_from(&self.described);
        self.keyframes.0.apply(time_s, &mut self.settings);
        (self.chip.adapt)(&mut self.settings, Standard::for_height(height));
        self.reception.iter_mut().for_each(|path| self.keyframes.1.apply(time_s, path));
    }

    /// The signal that the chip expects.
    pub fn source(&self) -> EncoderConfig {
        EncoderConfig { scaling: self.scaling, ..(self.chip.source)(&self.settings) }
    }
}

/// A source and a chip. It stops just above each field's first line of picture, because a tube's
/// field only ends with the next one's vertical sync.
pub struct Set {
    chip: &'static Chip,
    on_aerial: bool,
    /// The signal that it was built for.
    pub config: EncoderConfig,
    source: Source,
    chain: Chain,
    settings: Settings,
    /// The number of the next field, counted from time zero.
    pub fields: u64,
    /// Whether that field's lines above the picture have been sent.
    has_begun: bool,
}

impl Set {
    /// Switches a set on at the beginning of the frame that has the field with a number.
    pub fn new(plan: &Plan, field: u64) -> Self {
        let (kernels, config, fields) = (Kernels::detect(), plan.source(), field & !1);
        let mut source = Source::new(kernels, config, plan.reception.as_ref());
        let mut chain = Chain::whole(kernels, plan.chip, source.format, &plan.settings);
        chain.start_at(source.start_at(fields));
        Self {
            chip: plan.chip,
            on_aerial: plan.reception.is_some(),
            config,
            source,
            chain,
            settings: plan.settings.clone(),
            fields,
            has_begun: false,
        }
    }

    /// Whether it has the plan's chip, path and kind of signal.
    pub fn suits(&self, plan: &Plan) -> bool {
        std::ptr::eq(self.chip, plan.chip)
            && self.on_aerial == plan.reception.is_some()
            && self.carries(plan.source())
    }

    fn carries(&self, config: EncoderConfig) -> bool {
        (self.config.format, self.config.standard) == (config.format, config.standard)
    }

    /// Puts one field of a frame through the chip, and gives `show` each field that comes out.
    pub fn run_field(
        &mut self,
        plan: &mut Plan,
        frame: &Picture,
        show: &mut dyn FnMut(&PanelField),
    ) {
        let height = frame.format().height;
        self.follow(plan, height);
        if !std::mem::replace(&mut self.has_begun, true) {
            self.send(Encoder::begin_field, show);
        }
        self.send(|encoder, sink| encoder.end_field(frame, sink), show);
        self.fields += 1;
        self.follow(plan, height);
        self.send(Encoder::begin_field, show);
    }

    /// Takes the plan's settings for the next field. Those for another kind of signal wait for
    /// the next frame, which gets a new set.
    fn follow(&mut self, plan: &mut Plan, height: usize) {
        plan.move_to(self.fields as f64 / self.config.standard.raster().field_hz(), height);
        if !self.carries(plan.source()) {
            return;
        }
        self.source.configure(plan.source(), plan.reception.as_ref());
        if self.settings != plan.settings {
            self.settings.clone_from(&plan.settings);
            self.chain.configure(&self.settings);
        }
    }

    fn send(&mut self, encode: impl FnOnce(&mut Encoder, Sink), show: &mut dyn FnMut(&PanelField)) {
        self.source.send(encode, &mut |run| {
            self.chain.process(run, &mut |output| {
                if let Output::Field(field) = output {
                    show(field);
                }
            })
        });
    }
}
