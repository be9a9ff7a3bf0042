//! The ways to the pins that only this chip has.

use super::decoder::{BOARD_GAIN, NTSC, PAL, figures, saturation};
use super::{input, system};
use crate::blocks::{ColourSystem, DELAY_LINE_CYCLES};
use crate::circuit::Node;
use crate::displays::lcd::Profile;
use crate::dsp::Analog;
use crate::probe::sight::{Shape, Sight, steady};
pub use crate::probe::taps::*;
use crate::registers::{Settings, Stage, board};
use crate::signal::{DIFFERENCE_SPANS, Format, LOGIC_VOLTS, Signal};

/// The pin list: the burst at C OUT, and that for a delay line.
const BURST_VOLTS: [f64; 2] = [0.18, 0.54];
/// The pin list: where B-Y IN and R-Y IN rest with chroma, and with colour differences.
const DIFFERENCE_VOLTS: [f64; 2] = [1.6, 2.8];

assumed! {
    # "Probed pins"
    const UNSTATED_VOLTS: f64 = 2.0;
        "Level at TRAP and at C IN" ["V"] "The pin list gives none.";
    const APC_HZ_PER_VOLT: f64 = 1400.0;
        "Pull on the colour crystal, by the voltage on APC" ["Hz/V"];
    + "Burst at C OUT" ("The pin list's, with COLOR at its centre");
}

pub const SYNC: Tap = Tap::new(|it| it.wave(it.rest(), BOARD_GAIN)).on(|_, _, _| Node::Video);
pub const LUMA: Tap = SYNC.on(coupled);

pub const TRAP: Tap =
    Tap::new(|it| it.wave(UNSTATED_VOLTS, BOARD_GAIN)).on(coupled).through(|settings, _| {
        (input(settings) == Signal::Composite)
            .then(|| figures(&[NTSC, PAL], settings).trap(settings))
    });

pub const CHROMA_IN: Tap =
    Tap::new(|it| it.wave(UNSTATED_VOLTS, BOARD_GAIN)).on(|_, format, _| match format.signal {
        Signal::Composite => Node::Video,
        Signal::Yc => Node::Plane(Stage::Decoder, 1),
        _ => Node::None,
    });

fn band_pass(settings: &Settings, _: Format) -> Option<Analog> {
    let figures = figures(&[NTSC, PAL], settings);
    (input(settings) == Signal::Composite).then(|| figures.band_pass.level_at(figures.trap_hz))
}

/// From the chroma behind ACC to C OUT.
fn chroma_gain(it: &Sight) -> f64 {
    let burst_volts = BURST_VOLTS[usize::from(system(it.settings) == ColourSystem::DelayPal)];
    saturation(it.settings) * burst_volts / it.raster().sync_volts
}

pub const CHROMA_OUT: Tap = Tap::new(|it| it.wave(it.rest(), chroma_gain(it)))
    .on(|_, _, _| Node::Chroma)
    .through(band_pass);

/// B-Y IN with an index of 1, or R-Y IN with 2. The board's delay line takes two lines apart into U and V.
fn difference<'a>(it: &'a Sight<'a>) -> Shape<'a> {
    if input(it.settings) == Signal::Ycbcr {
        return it.wave(DIFFERENCE_VOLTS[1], BOARD_GAIN * DIFFERENCE_SPANS[it.index - 1]);
    }
    if system(it.settings) != ColourSystem::DelayPal {
        return it.wave(DIFFERENCE_VOLTS[0], chroma_gain(it));
    }
    let [late_ns, percent] =
        [board::DELAY_TIME, board::DELAY_GAIN].map(|part| it.settings.pin(&part));
    let delay = it.samples(DELAY_LINE_CYCLES / it.raster().subcarrier_hz() + 1e-9 * late_ns);
    // The board takes the larger size of C OUT back down.
    let gain = chroma_gain(it) * BURST_VOLTS[0] / BURST_VOLTS[1] / 2.0;
    let share = [-1.0, 1.0][it.index - 1] * percent / 100.0;
    Box::new(move |at| DIFFERENCE_VOLTS[0] + gain * (it.smooth(at) + share * it.smooth(at - delay)))
}

pub const DIFFERENCE: Tap = Tap::new(difference)
    .on(
        |settings, _, pin| {
            if input(settings) == Signal::Ycbcr { Node::Coupled(pin) } else { Node::Chroma }
        },
    )
    .through(band_pass);

pub const APC: Tap =
    Tap::new(|it| steady(it.rest() + it.level() / APC_HZ_PER_VOLT)).on(|_, _, _| Node::CrystalPull);
/// The board has no crystal for colour differences.
pub const VXO: Tap = Tap::new(|it| crystal(it, it.rest()))
    .on(|settings, _, _| if input(settings) == Signal::Ycbcr { Node::None } else { Node::Crystal });

/// VD IN with an index of 0, or FLD IN with 1.
pub const FIELD_PIN: Tap = Tap::new(|it| match it.format.external_sync {
    true => Box::new(|at| it.joined(at)),
    false => steady(f64::from(LOGIC_VOLTS) * it.held()),
})
.on(|_, format, pin| {
    format.field_planes().nth(pin).map_or(Node::None, |plane| Node::Plane(Stage::Decoder, plane))
});

pub const PSIG: Tap = Tap::new(|it| {
    let waveform = it.waveform("FRP");
    Box::new(|at| waveform.psig_volts(it.in_field_s(at)))
});

/// The board's trimmer, which is at the panel's best until it is set.
pub const PANEL_COM: Tap = Tap::new(|it| {
    let lcd = &it.field.timing.lcd;
    let best = || Some(lcd.center_volts - Profile::open_shipped(&lcd.panel)?.feedthrough_volts());
    steady(lcd.com_volts.or_else(best).unwrap_or(lcd.center_volts))
});
