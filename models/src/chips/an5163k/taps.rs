//! The ways to the pins that only this chip has.

use super::decoder::{BOARD_GAIN, COUPLING, STRETCH, trap};
use super::driver::LIMITER_PINS;
use super::receiver::{BLANKING_VOLTS, VIDEO_VOLTS};
use super::registers::MAP;
use super::timing::PULL_IN_HZ;
use super::video_switch::sound_trap;
use crate::circuit::Node;
use crate::dsp::{from_db, interpolate};
use crate::probe::sight::{Sight, steady};
pub use crate::probe::taps::*;
use crate::registers::Stage;
use crate::signal::{Format, Signal};

/// `GVSW`.
const SWITCH_DB: f64 = 4.6;
/// `βH`.
const AFC_HZ_PER_VOLT: f64 = 1700.0;
/// `V50H`.
const LINE_DRIVE_VOLTS: f64 = 2.7;

assumed! {
    # "Probed pins"
    const UNSTATED_VOLTS: f64 = 4.0;
        "Level at VIDEO OUT, CHROMA VCO, H AFC and H OSC" ["V"] "The datasheet gives none.";
    const LINE_OSCILLATOR: (f64, f64) = (32.0, 0.5);
        "Cycles of H OSC in a line" (LINE_OSCILLATOR.0) "A resonator of 503 kHz is usual in such a set.";
        "Peak of H OSC" (LINE_OSCILLATOR.1) ["V"];
    + "BLACK DET while it is open" ("The voltage that would give the detector's stretch");
}

fn is_tuned(format: Format) -> bool {
    [Signal::If, Signal::Detected].contains(&format.signal)
}

/// The decoder's one plane, if it is fed.
fn fed(is_fed: bool) -> Node {
    if is_fed { Node::Plane(Stage::Decoder, 0) } else { Node::None }
}

/// A level, if the stream comes from the tuner, or else another.
fn tuned_or(it: &Sight, volts: [f64; 2]) -> f64 {
    volts[usize::from(!is_tuned(it.format))]
}

pub const DETECTOR: Tap = Tap::new(|it| it.wave(tuned_or(it, [0.0, it.rest()]), 1.0))
    .on(|_, format, _| fed(is_tuned(format)));
pub const INTERNAL_VIDEO: Tap =
    Tap::new(|it| it.wave(it.rest() - tuned_or(it, [BLANKING_VOLTS / VIDEO_VOLTS, 0.0]), 1.0))
        .on(|_, format, _| fed(is_tuned(format)))
        .through(|settings, _| Some(sound_trap(settings)));
pub const EXTERNAL_VIDEO: Tap = Tap::new(|it| it.wave(it.rest(), 1.0))
    .on(|_, format, _| fed(format.signal == Signal::Composite));
/// Y/C goes to the pins behind the switch.
pub const SWITCHED_VIDEO: Tap = Tap::new(|it| it.wave(UNSTATED_VOLTS, from_db(SWITCH_DB)))
    .on(|_, format, _| if format.signal == Signal::Yc { Node::None } else { Node::Video });

pub const LUMA: Tap = Tap::new(|it| it.wave(it.rest(), BOARD_GAIN))
    .on(coupled)
    .through(|settings, format| Some(trap(settings, format.signal)));
pub const CHROMA: Tap = Tap::new(|it| it.wave(it.held(), BOARD_GAIN))
    .on(
        |_, format, _| {
            if format.signal == Signal::Yc { Node::Plane(Stage::Decoder, 1) } else { Node::Video }
        },
    )
    .through(|_, _| Some(COUPLING));
/// This input is clamped on the tips of sync.
pub const SYNC: Tap =
    Tap::new(|it| it.wave(it.rest() + BOARD_GAIN * it.raster().sync_volts, BOARD_GAIN))
        .on(|_, _, _| Node::Video);
pub const VCO: Tap = Tap::new(|it| crystal(it, UNSTATED_VOLTS)).on(|_, _, _| Node::Crystal);
pub const BLACK_DETECTOR: Tap = Tap::new(|it| {
    let by_stretch = [STRETCH[1], STRETCH[0]].map(|(volts, stretch)| (stretch, volts));
    steady(if it.held() < 0.0 { interpolate(&by_stretch, it.level()) } else { it.held() })
})
.on(|_, _, _| Node::Stretch);

pub const OVERLAY: Tap = Tap::new(|it| it.overlay(0, |pixel| OVERLAY_VOLTS * pixel[it.index]));
/// ACL with an index of 0, or ABL with 1.
pub const LIMITER: Tap = NODE.on(|_, _, pin| Node::Meter(&LIMITER_PINS[pin]));
/// One of the meters that are properties too.
pub const METER: Tap = NODE.on(|_, _, meter| Node::Meter(&MAP.meters[meter]));

pub const AFC: Tap =
    Tap::new(|it| steady(UNSTATED_VOLTS + it.count.pull * PULL_IN_HZ / AFC_HZ_PER_VOLT));
pub const LINE_OSCILLATION: Tap =
    Tap::new(|it| it.oscillator(LINE_OSCILLATOR.0, [UNSTATED_VOLTS, LINE_OSCILLATOR.1]));
pub const LINE_DRIVE: Tap = Tap::new(|it| it.logic("H_DRV", LINE_DRIVE_VOLTS));
