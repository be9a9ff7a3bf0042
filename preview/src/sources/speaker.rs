//! Plays a file's sound on a thread of its own, which follows the picture.

use std::sync::{Mutex, Weak};

use anyhow::{Context, Result, bail};
use gst::ClockTime;
use rasterchip::media::{Media, retimed, span};

use super::Running;
use super::state::{POLL, State};

/// The sound is sent this far ahead of the picture, which lasts it through a late frame and the sink's buffer.
const LEAD: ClockTime = ClockTime::from_mseconds(120);

/// Sends a file's sound to some elements, until the player has gone. A sink takes it at its own pace.
pub fn play(media: &Media, state: &Weak<Mutex<State>>, sink: &str) -> Result<()> {
    let Some(mut runs) = media.sound_from(ClockTime::ZERO)? else { return Ok(()) };
    let line = format!(
        "appsrc name=in format=time max-bytes=0 max-time={} leaky-type=downstream ! audioconvert ! audioresample ! {sink}",
        (3 * LEAD).nseconds()
    );
    let pipeline = Running::launch(&line)?;
    let input: gst_app::AppSrc = pipeline.get("in").context("no appsrc")?;
    pipeline.set_state(gst::State::Playing);
    let (mut followed, mut waiting, mut sent) = (0, None, ClockTime::ZERO);
    while let Some(state) = state.upgrade() {
        let State { position, starts, is_paused, is_muted, .. } = *state.lock().unwrap();
        drop(state);
        if let Some(error) = pipeline.error() {
            bail!(error);
        }
        if std::mem::replace(&mut followed, starts) != starts {
            (runs, waiting) = (media.sound_from(position)?.context("its sound has gone")?, None);
        }
        waiting = waiting.map(Ok).or_else(|| runs.next()).transpose()?;
        let Some(run) =
            waiting.take_if(|run| starts > 0 && !is_paused && span(run).0 < position + LEAD)
        else {
            std::thread::sleep(POLL);
            continue;
        };
        let (from, to) = span(&run);
        if !is_muted && to > position {
            // The sink must see no gap, or it would wait for that long.
            let _ = input.push_sample(&retimed(&run, sent, sent + (to - from)));
            sent += to - from;
        }
    }
    Ok(())
}
