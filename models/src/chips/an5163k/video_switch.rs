//! The video switch, with the board's sound trap ahead of its internal input.

use super::decoder;
use super::receiver::VIDEO_VOLTS;
use super::registers::VIDEO_SW;
use crate::circuit::{Circuit, Next, Receiver, Run};
use crate::dsp::{Analog, BLOCK, Causal, Designed, Kernels, Row, Stepper, Transfer};
use crate::registers::{Settings, board};
use crate::signal::system_m::INTERCARRIER_HZ;
use crate::signal::{self, Format, Signal};

const STEP: usize = 16 * BLOCK;
/// The longest that any tuning of the sound trap takes to settle.
const SETTLING_S: f64 = 8e-6;
/// `fVSW`.
const SWITCH_HZ: f64 = 12e6;
/// `CTVSW`: what is left of the input that is switched off.
const CROSSTALK: Transfer = Transfer {
    offset: 0.0,
    gain: 3.16e-4,
    knees: [0.0; 2],
    knee_gains: [0.0; 2],
    limits: [f32::MIN, f32::MAX],
};

assumed! {
    # "Sound trap"
    const SOUND_TRAP: (f64, f64) = (4.5, 0.003);
        "Q of the board's sound trap" (SOUND_TRAP.0);
        "Share of the sound carrier that the trap leaves" (SOUND_TRAP.1) ["%"];
}

/// The board's sound trap, behind which it brings the detector's video down to the socket's level.
pub fn sound_trap(settings: &Settings) -> Analog {
    let hz = INTERCARRIER_HZ * (1.0 + settings.pin(&board::SOUND_TRAP) / 100.0);
    Analog::WIRE.tuned(hz, SOUND_TRAP.0, SOUND_TRAP.1).amplified(VIDEO_VOLTS.recip())
}

/// The way from the detector, through the switch.
fn internal_path(settings: &Settings) -> Analog {
    let gain = if settings.is_set(&VIDEO_SW) { CROSSTALK.gain.into() } else { 1.0 };
    sound_trap(settings).low_pass(SWITCH_HZ).amplified(gain)
}

/// Y/C goes to the pins behind the switch.
pub fn build(kernels: Kernels, format: Format, settings: &Settings) -> Box<dyn Circuit> {
    let decoder = decoder::build(kernels, format, settings);
    if format.signal == Signal::Yc {
        return decoder;
    }
    let rate = f64::from(format.rate);
    let history = (SETTLING_S * rate) as usize + BLOCK;
    let mut switch = VideoSwitch {
        kernels,
        rate,
        external: true,
        internal: (format.signal == Signal::Detected)
            .then(|| Stepper::new(kernels, 1, STEP, [history, 0])),
        trap: Designed::default(),
        scratch: Row::default(),
        video: Row::new(STEP),
        decoder,
    };
    switch.retune(settings);
    Box::new(switch)
}

/// The input that the stream does not feed is silent.
struct VideoSwitch {
    kernels: Kernels,
    rate: f64,
    external: bool,
    /// The internal input, if the stream feeds that one.
    internal: Option<Stepper>,
    trap: Designed<Analog, Causal>,
    scratch: Row,
    video: Row,
    decoder: Box<dyn Circuit>,
}

impl VideoSwitch {
    fn retune(&mut self, settings: &Settings) {
        self.external = settings.is_set(&VIDEO_SW);
        if self.internal.is_some() {
            self.trap.update(internal_path(settings), |path| Causal::new(path, self.rate));
        }
    }

    fn run_internal(&mut self, next: &mut Next) {
        let Some(input) = &mut self.internal else { return };
        while let Some(step) = input.next_step() {
            let input = input.past(step, 0, self.trap.history());
            self.trap.apply(self.kernels, input, 0.0, &mut self.scratch, &mut self.video);
            self.decoder.pass(Run::of(&[&self.video[..step.len]]), next);
        }
    }
}

impl Circuit for VideoSwitch {
    fn configure(&mut self, settings: &Settings) {
        self.retune(settings);
        self.decoder.configure(settings);
    }

    fn start_at(&mut self, sample: u64) {
        self.decoder.start_at(sample);
    }

    fn pass(&mut self, Run { planes: input, .. }: Run, next: &mut Next) {
        if let Some(stepper) = &mut self.internal {
            stepper.push(input);
            self.run_internal(next);
        } else if self.external {
            self.decoder.pass(Run::of(input), next);
        } else {
            self.video.reserve(input[0].len());
            self.kernels.transfer(input[0], &CROSSTALK, &mut self.video[..input[0].len()]);
            let planes =
                [&self.video[..input[0].len()]].into_iter().chain(input[1..].iter().copied());
            signal::emit(planes, &mut |run| self.decoder.pass(Run::of(run), next));
        }
    }

    fn finish(&mut self, output: Receiver) {
        self.drain(&mut Next::to(output));
    }

    fn drain(&mut self, next: &mut Next) {
        self.internal.iter_mut().for_each(Stepper::finish);
        self.run_internal(next);
        self.decoder.drain(next);
    }
}
