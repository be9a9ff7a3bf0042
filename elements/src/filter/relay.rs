//! The stream of an element that turns one signal into another, sample for sample.

use rasterchip_models::signal::{Format, Sink};

use crate::filter::{Flow, Pads};
use crate::streams::analog::{self, Collector};
use crate::streams::timeline::Timeline;

/// A model, and the times of what goes through it.
pub struct Relay<M> {
    pub model: M,
    pub format: Format,
    pub timeline: Timeline,
    received: u64,
    caps: gst::Caps,
    collector: Collector,
}

impl<M> Relay<M> {
    /// Starts a stream that comes in `format`, and leaves with `caps`.
    pub fn new(model: M, format: Format, caps: gst::Caps) -> Self {
        Self {
            model,
            format,
            timeline: Timeline::new(format.rate),
            received: 0,
            caps,
            collector: Collector::default(),
        }
    }

    /// Notes the time of the next buffer, and gives the seconds into the stream at which it ends.
    pub fn expect(&mut self, buffer: &gst::Buffer) -> f64 {
        self.timeline.align(self.received, buffer.pts());
        self.received as f64 / f64::from(self.format.rate) + analog::seconds(buffer, self.format)
    }

    /// Lets `work` put a buffer through the model, and pushes what comes of it.
    pub fn pass(
        &mut self,
        pads: &Pads,
        buffer: &gst::Buffer,
        work: impl Fn(&mut M, &[&[f32]], Sink),
    ) -> Flow {
        analog::read_planes(buffer, self.format, &mut |planes| {
            self.received += planes[0].len() as u64;
            work(&mut self.model, planes, &mut |run| self.collector.push(run));
        })
        .map_err(|error| pads.fail(error))?;
        self.collector
            .take(&self.timeline)
            .map_or(Ok(gst::FlowSuccess::Ok), |buffer| pads.push(&self.caps, buffer))
    }

    /// Lets `finish` empty the model, and pushes that.
    pub fn finish(mut self, pads: &Pads, finish: impl FnOnce(M, Sink)) -> Flow {
        finish(self.model, &mut |run| self.collector.push(run));
        self.collector
            .take(&self.timeline)
            .map_or(Ok(gst::FlowSuccess::Ok), |buffer| pads.push(&self.caps, buffer))
    }
}
