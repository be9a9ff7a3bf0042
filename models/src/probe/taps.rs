//! How a pin's volts follow from what is inside its chip, and the taps that several chips have.

use super::sight::{Shape, Sight, steady};
use crate::blocks::{ComponentDecoder, Inverter, rpd_volts};
use crate::circuit::Node;
use crate::dsp::Analog;
use crate::panel_video::TubeTiming;
use crate::registers::{Settings, Stage, board};
use crate::signal::{Format, LOGIC_VOLTS};

const HIGH: f64 = LOGIC_VOLTS as f64;

assumed! {
    # "Probed pins of a panel's chip"
    const CLOCK_VOLTS: [f64; 2] = [1.5, 1.4];
        "Master clock on CKI and CKO" ("a sine about {}, with a peak of {}") ["V"] "It is within their logic levels.";
    + "RPD's pulse" ("Low first, then high, and at its filter's voltage between pulses") "The scanned datasheets lack its chart. The CXA2543R's `TDSYL` times a falling edge.";

    # "Probed pins of a tube's chip"
    const FLYBACK_VOLTS: f64 = 5.0;
        "Flyback pulse at its pin" ["V"] "It is the CXA2150AQ's figure for HP_IN.";
    pub const OVERLAY_VOLTS: f64 = 0.7;
        "White at an analog RGB input" ["V"] "It is the CXA2150AQ's figure.";

    # "Probed pins of a colour decoder"
    const CRYSTAL_VOLTS: f64 = 0.25;
        "Peak of the colour crystal's oscillation" ["V"];
}

/// The way from the inside of a chip to a pin.
#[derive(Clone, Copy, Debug)]
pub struct Tap {
    /// The node that it needs with some settings, for an input in a format, and with its index.
    pub(super) node: fn(&Settings, Format, usize) -> Node,
    /// A filter between that and the pin.
    pub(super) path: fn(&Settings, Format) -> Option<Analog>,
    pub(super) shape: for<'a> fn(&'a Sight<'a>) -> Shape<'a>,
    pub(super) index: usize,
    pub(super) is_fast: bool,
}

impl Tap {
    /// A tap that needs no node.
    pub const fn new(shape: for<'a> fn(&'a Sight<'a>) -> Shape<'a>) -> Self {
        Self { node: |_, _, _| Node::None, path: |_, _| None, shape, index: 0, is_fast: false }
    }

    pub const fn on(self, node: fn(&Settings, Format, usize) -> Node) -> Self {
        Self { node, ..self }
    }

    pub const fn through(self, path: fn(&Settings, Format) -> Option<Analog>) -> Self {
        Self { path, ..self }
    }

    /// The same for one of several like pins, such as red, green and blue.
    pub const fn of(self, index: usize) -> Self {
        Self { index, ..self }
    }

    /// The same for a clock.
    pub const fn fast(self) -> Self {
        Self { is_fast: true, ..self }
    }
}

/// A pin that the board holds at a voltage, or at a logic level.
pub const HELD: Tap = Tap::new(|it| steady(it.held()));
pub const STRAPPED: Tap = Tap::new(|it| steady(HIGH * it.held()));
/// The video supply.
pub const SUPPLY: Tap = Tap::new(|it| it.supply(it.rest()));
/// A pin whose node is in volts.
pub const NODE: Tap = Tap::new(|it| Box::new(|at| it.joined(at)));
/// The colour crystal, on a level.
pub fn crystal<'a>(it: &'a Sight<'a>, volts: f64) -> Shape<'a> {
    it.wave(volts, CRYSTAL_VOLTS)
}

/// A timing pin of a panel's chip, which [`Waveform`](crate::waveform::Waveform) knows by its name.
pub const LOGIC: Tap = Tap::new(|it| it.logic(it.pin.name, HIGH));
pub const CLOCK: Tap = LOGIC.fast();
/// HCK1 at the far end of the wires to the panel.
pub const PANEL_HCK: Tap = Tap::new(|it| {
    let (late, hck) =
        (it.samples(1e-9 * it.settings.pin(&board::HCK_DELAY)), it.logic("HCK1", HIGH));
    Box::new(move |at| hck(at - late))
})
.fast();

/// CKI with an index of 0, or CKO with 1.
pub fn master_clock<'a>(it: &'a Sight<'a>) -> Shape<'a> {
    let [volts, peak] = CLOCK_VOLTS;
    it.oscillator(it.field.timing.lcd.clocks_per_line.into(), [volts, [-peak, peak][it.index]])
}

pub const MASTER_CLOCK: Tap = Tap::new(master_clock).fast();

pub const RPD: Tap = Tap::new(|it| {
    Box::new(|at| {
        let mut windows = [it.count, it.next].into_iter().filter_map(|count| count.window);
        match windows.find(|window| (window[0]..window[2]).contains(&at)) {
            Some([_, turn, _]) => {
                if at < turn {
                    0.0
                } else {
                    HIGH
                }
            }
            None => rpd_volts(it.count.pull),
        }
    })
});

/// Red, green or blue for a panel, which FRP inverts.
pub const PANEL_DRIVE: Tap = Tap::new(|it| {
    let (centre, frp) = (it.field.timing.lcd.center_volts, it.logic("FRP", 1.0));
    let Inverter { gain, offsets_volts } = Inverter::new(it.settings);
    let (gain, offset) = (f64::from(gain), f64::from(offsets_volts[it.index]));
    Box::new(move |at| match it.joined(at) {
        // An amplifier that is switched off gives 0 V in both polarities.
        volts if volts != 0.0 && frp(at) > 0.0 => centre + gain * (centre - volts) + offset,
        volts => volts,
    })
})
.on(|_, _, colour| Node::Plane(Stage::Timing, colour));

/// The common voltage, of a chip that makes one.
pub const COMMON: Tap = Tap::new(|it| steady(it.field.timing.lcd.com_volts.unwrap_or(0.0)));
/// Red, green or blue of a panel's on-screen input.
pub const CHARACTERS: Tap = Tap::new(|it| it.overlay(0, |pixel| HIGH * pixel[it.index] * pixel[3]));

/// G/Y, B/B-Y or R/R-Y, with its pedestal at some volts.
pub fn component<'a>(it: &'a Sight<'a>, volts: f64) -> Shape<'a> {
    it.wave(volts, ComponentDecoder::board_gains(it.format.signal)[it.index])
}

/// The node of that, and of any other clamped input.
pub fn coupled(_: &Settings, _: Format, pin: usize) -> Node {
    Node::Coupled(pin)
}

/// The video that goes to a component chip's sync separator.
pub const COMPONENT_SYNC: Tap = Tap::new(|it| component(it, it.rest())).on(|_, _, _| Node::Video);

/// The stream's wire of horizontal or of vertical sync, if it has that.
pub fn sync_wire(format: Format, wire: usize) -> Option<Node> {
    format.sync_planes().nth(wire).map(|plane| Node::Plane(Stage::Decoder, plane))
}

/// That wire at its pin, which is grounded without it.
pub const SYNC_WIRE: Tap = NODE.on(|_, format, wire| sync_wire(format, wire).unwrap_or_default());

/// Red, green or blue for a tube.
pub const TUBE_DRIVE: Tap = Tap::new(|it| Box::new(|at| it.drive(it.index, at)));
/// The vertical timing pulse.
pub const VERTICAL: Tap = Tap::new(|it| steady(it.sweep().vtim));
/// The switch of one of a tube's on-screen inputs.
pub const OVERLAY_SWITCH: Tap = Tap::new(|it| it.overlay(it.index, |pixel| HIGH * pixel[3]));

pub const FLYBACK: Tap = Tap::new(|it| {
    let is_driven = it.field.timing.tube.as_ref().is_some_and(|tube| tube.driven);
    let (middle, comes) =
        (f64::from(it.sweep().flyback), is_driven && it.settings.is_high(&board::FLYBACK_PULSE));
    Box::new(move |at| {
        let share = (it.column(at) - middle) / it.count.period + TubeTiming::FLYBACK_SHARE / 2.0;
        if comes && share.rem_euclid(1.0) < TubeTiming::FLYBACK_SHARE { FLYBACK_VOLTS } else { 0.0 }
    })
});
