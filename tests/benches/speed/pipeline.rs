//! Times a launch line by when its buffers arrive.

use std::sync::{Arc, Mutex};
use std::time::Instant;

use gst::prelude::*;
use rasterchip_tests::resident_mb;

/// Frames at each end of a run that do not count, while pools and queues fill and drain.
const MARGIN: usize = 4;

/// A frozen test card through some elements.
#[derive(Clone)]
pub struct Line {
    pub elements: String,
    /// The format and size of the card.
    pub card: &'static str,
    pub frames: usize,
    /// How many of the pipeline run at once.
    pub copies: usize,
    /// A property of the element called `chip` that changes with every field.
    pub dragged: Option<&'static str>,
}

pub struct Run {
    /// The mean for each frame of input.
    pub frame_ms: f64,
    /// From each buffer to the next.
    pub gaps_ms: Vec<f64>,
    /// What the process had grown by, by the end.
    pub grown_mb: f64,
}

impl Line {
    pub fn new(elements: impl Into<String>) -> Self {
        Self {
            elements: elements.into(),
            card: "format=BGRx,width=720,height=480",
            frames: 16,
            copies: 1,
            dragged: None,
        }
    }

    fn start(&self, arrivals: Arc<Mutex<Vec<Instant>>>) -> gst::Pipeline {
        let line = format!(
            "videotestsrc num-buffers=1 ! video/x-raw,{} ! imagefreeze num-buffers={} ! video/x-raw,framerate=30000/1001 \
             ! {} ! fakesink name=sink enable-last-sample=false",
            self.card,
            self.frames + 2 * MARGIN,
            self.elements
        );
        let pipeline: gst::Pipeline = gst::parse::launch(&line).unwrap().downcast().unwrap();
        let dragged = self.dragged.zip(pipeline.by_name("chip").map(|chip| chip.downgrade()));
        let sink = pipeline.by_name("sink").unwrap().static_pad("sink").unwrap();
        sink.add_probe(gst::PadProbeType::BUFFER, move |_, _| {
            let mut arrivals = arrivals.lock().unwrap();
            arrivals.push(Instant::now());
            if let Some((name, chip)) = &dragged {
                chip.upgrade().unwrap().set_property(name, 20 + arrivals.len() as u32 % 20);
            }
            gst::PadProbeReturn::Ok
        });
        pipeline.set_state(gst::State::Playing).unwrap();
        pipeline
    }

    pub fn run(&self) -> Run {
        let (arrivals, before_mb) =
            (Arc::new(Mutex::new(Vec::with_capacity(1 << 12))), resident_mb());
        let pipelines: Vec<_> = (0..self.copies).map(|_| self.start(arrivals.clone())).collect();
        for pipeline in &pipelines {
            let end = pipeline
                .bus()
                .unwrap()
                .timed_pop_filtered(None, &[gst::MessageType::Eos, gst::MessageType::Error]);
            assert_eq!(end.unwrap().type_(), gst::MessageType::Eos, "{}", self.elements);
        }
        let grown_mb = resident_mb() - before_mb;
        pipelines.iter().for_each(|pipeline| _ = pipeline.set_state(gst::State::Null).unwrap());

        let arrivals = arrivals.lock().unwrap();
        let per_frame = (arrivals.len() as f64 / (self.copies * (self.frames + 2 * MARGIN)) as f64)
            .round() as usize;
        let counted =
            &arrivals[per_frame * self.copies * MARGIN..][..=per_frame * self.copies * self.frames];
        let gaps_ms: Vec<_> =
            counted.windows(2).map(|pair| (pair[1] - pair[0]).as_secs_f64() * 1e3).collect();
        Run {
            frame_ms: gaps_ms.iter().sum::<f64>() / (self.copies * self.frames) as f64,
            gaps_ms,
            grown_mb,
        }
    }
}
