//! Watches what comes out of a render's pipeline.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use gst::ClockTime;
use gst::prelude::*;

use super::SETTLING;
use super::feed::Feed;
use super::source::Source;
use crate::pipeline::{Reach, Stopping};
use crate::{Error, meta};

/// The output may be this much shorter than the input. A capture's last field can be cut off.
const SLACK: ClockTime = ClockTime::from_mseconds(100);
/// A chip needs no more fields than this to lock to a good signal.
const FIELDS_TO_LOCK: u64 = 10;

/// When a picture is taken, and when the stream may end.
#[derive(Clone, Copy)]
pub struct Still {
    moment: ClockTime,
    end: Option<ClockTime>,
}

impl Still {
    pub fn of(source: &Source, frozen: Option<ClockTime>) -> Self {
        let length = source
            .capture()
            .and_then(|capture| capture.duration)
            .map_or(SETTLING, |all| all.min(SETTLING));
        // This lies inside a field of either standard, and leaves one more to follow.
        let moment = length.saturating_sub(ClockTime::from_mseconds(25));
        Self { moment, end: frozen.filter(|_| source.capture().is_some()) }
    }
}

pub struct Watch {
    /// How far the pictures have been drawn.
    pub drawn: Reach,
    /// How far each stream has reached the muxer, the picture first.
    muxed: Vec<Reach>,
    /// The fields that the chip has given out of lock, and in lock.
    fields: Arc<[AtomicU64; 2]>,
}

impl Watch {
    /// Follows the element called `pictures`, and any muxer. For a still, it lets only one picture go on.
    pub fn new(pipeline: &Stopping, still: Option<Still>) -> Self {
        let mut inputs =
            pipeline.0.by_name("mux").map(|muxer| muxer.sink_pads()).unwrap_or_default();
        inputs.sort_by_key(|pad| !pad.name().starts_with("video"));
        let watch = Self {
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
            let previous = drawn.extend(end);
            match still {
                Some(still) if still.end.is_some_and(|end| previous > end) => {
                    info.flow_res = Err(gst::FlowError::Eos);
                    info.take_buffer();
                    gst::PadProbeReturn::Handled
                }
                Some(still) if !(previous..end).contains(&still.moment) => {
                    gst::PadProbeReturn::Drop
                }
                _ => gst::PadProbeReturn::Ok,
            }
        });
        watch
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
        let picture = self.muxed.first().unwrap_or(&self.drawn);
        let streams =
            [("picture", &feed.picture, Some(picture)), ("sound", &feed.sound, self.muxed.get(1))];
        for (name, fed, written) in streams {
            if let Some(written) =
                written.map(Reach::get).filter(|&written| written + SLACK < fed.get())
            {
                return Err(Error::Pipeline(format!(
                    "only {:.2} s of the input's {:.2} s of {name} reached the output, so nothing was written; try another output format",
                    written.seconds_f64(),
                    fed.get().seconds_f64()
                )));
            }
        }
        Ok(())
    }
}
