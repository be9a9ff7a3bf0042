//! Packs a probed pin of a running chip into buffers.

use rasterchip_models::circuit::{Chain, Chip};
use rasterchip_models::probe::{Probe, Terminal};
use rasterchip_models::registers::Settings;
use rasterchip_models::signal::Format;

use crate::streams::analog::Collector;
use crate::streams::pin;
use crate::streams::timeline::Timeline;

/// The most samples a second for a clock. Any other pin has the rate of the chip's input.
const CLOCK_RATE: u32 = 54_000_000;

pub struct Probing {
    pub probe: Probe,
    caps: gst::Caps,
    collector: Collector,
}

impl Probing {
    pub fn new(chip: &'static Chip, pin: &'static Terminal, format: Format) -> Option<Self> {
        let probe = Probe::new(chip, pin, format, if pin.is_fast() { CLOCK_RATE } else { 0 })?;
        Some(Self {
            caps: pin::to_caps(pin.name, probe.rate()),
            probe,
            collector: Collector::default(),
        })
    }

    /// The lines that have become known, with their caps. The chain's input has a timeline.
    pub fn take(
        &mut self,
        chain: &mut Chain,
        settings: &Settings,
        timeline: &Timeline,
    ) -> Option<(gst::Caps, gst::Buffer)> {
        let mut start = None;
        self.probe.read(chain, settings, &mut |first, planes| {
            start.get_or_insert(first);
            self.collector.push(&planes);
        });
        self.collector.sent = start?;
        Some((self.caps.clone(), self.collector.take(&timeline.at_rate(self.probe.rate()))?))
    }
}
