//! Watches what comes out of a render's pipeline.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use gst::ClockTime;
use gst::prelude::*;

use super::cut::Cut;
use super::feed::Feed;
use super::gate;
use super::line::{FRAME_GATE, SIGNAL_GATE, SOUND_GATE};
use crate::pipeline::{Reach, Stopping};
use crate::{Error, meta};

/// The output may be this much shorter than the input. A capture's last field can be cut off.
const SLACK: ClockTime = ClockTime::from_mseconds(100);
/// A chip needs no more fields than this to lock to a good signal.
const FIELDS_TO_LOCK: u64 = 10;

pub struct Watch {
    cut: Cut,
    /// Whether a frame has been kept, if the output has frames.
    has_kept: Option<Arc<AtomicBool>>,
    /// How far the pictures have been drawn.
    pub drawn: Reach,
    /// How far each stream has reached the muxer, the picture first.
    muxed: Vec<Reach>,
    /// The fields that the chip has given out of lock, and in lock.
    fields: Arc<[AtomicU64; 2]>,
}

impl Watch {
    /// Follows the element called `pictures`, and any muxer, and lets only the cut of each stream go on.
    pub fn new(pipeline: &Stopping, cut: Cut, feed: &Feed) -> Self {
        let after = |name| pipeline.0.by_name(name).and_then(|element| element.static_pad("src"));
        after(SIGNAL_GATE).inspect(|pad| gate::skip_signal(pad, cut));
        after(SOUND_GATE).inspect(|pad| gate::keep_sound(pad, cut));
        let mut inputs =
            pipeline.0.by_name("mux").map(|muxer| muxer.sink_pads()).unwrap_or_default();
        inputs.sort_by_key(|pad| !pad.name().starts_with("video"));
        let watch = Self {
            cut,
            has_kept: after(FRAME_GATE)
                .map(|pad| gate::keep_frames(&pad, cut, feed.picture_end.clone())),
            drawn: Reach::default(),
            muxed: inputs.iter().map(Reach::of).collect(),
            fields: Arc::default(),
        };
        let pad =
            |name| pipeline.element("pictures").static_pad(name).expect("a filter has both pads");
        let (drawn, fields) = (watch.drawn.clone(), watch.fields.clone());
        pad("sink").add_probe(gst::PadProbeType::BUFFER, move |_, info| {
            if let Some(timing) = info.buffer().and_then(|buffer| meta::timing(buffer)) {
                fields[usize::from(timing.locked)].fetch_add(1, Ordering::Relaxed);
            }
            gst::PadProbeReturn::Ok
        });
        pad("src").add_probe(gst::PadProbeType::BUFFER, move |_, info| {
            let end = info
                .buffer()
                .and_then(|buffer| buffer.pts().opt_add(buffer.duration()))
                .unwrap_or_default();
            drawn.extend(end);
            gst::PadProbeReturn::Ok
        });
        watch
    }

    /// Whether any picture or signal has gone to the output.
    pub fn has_output(&self) -> bool {
        self.has_kept
            .as_ref()
            .map_or(!self.drawn.get().is_zero(), |kept| kept.load(Ordering::Relaxed))
    }

    /// A warning, if the chip had time to lock, and was out of lock for most of it.
    pub fn lock_warning(&self) -> Option<String> {
        let [free, locked] = self.fields.each_ref().map(|count| count.load(Ordering::Relaxed));
        let how = match locked {
            0 => "never locked to its input".into(),
            _ => {
                format!("never locked to its input for long ({locked} of {} fields)", free + locked)
            }
        };
        (free >= FIELDS_TO_LOCK && free > locked).then(|| {
            format!("the chip {how}, so the picture rolls or tears; check the input's standard and rate, and the device's settings")
        })
    }

    /// Fails if less came out than went in.
    pub fn check_lengths(&self, feed: &Feed) -> Result<(), Error> {
        let muxed = |stream: usize| self.muxed.get(stream).map(Reach::get);
        let picture = muxed(0).unwrap_or(self.drawn.get().saturating_sub(self.cut.start));
        for (name, fed, written) in
            [("picture", &feed.picture, Some(picture)), ("sound", &feed.sound, muxed(1))]
        {
            let fed = fed
                .get()
                .min(self.cut.end.unwrap_or(ClockTime::MAX))
                .saturating_sub(self.cut.start);
            if let Some(written) = written.filter(|&written| written + SLACK < fed) {
                return Err(Error::Pipeline(format!(
                    "only {:.2} s of the input's {:.2} s of {name} reached the output, so nothing was written; try another output format",
                    written.seconds_f64(),
                    fed.seconds_f64()
                )));
            }
        }
        Ok(())
    }
}
