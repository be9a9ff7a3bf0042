//! The video switch, with the board's sound trap ahead of its internal input.

use super::decoder;
use super::receiver::VIDEO_VOLTS;
use super::registers::VIDEO_SW;
use crate::circuit::{Circuit, Receiver};
use crate::dsp::{Analog, BLOCK, Causal, Kernels, Row, Stepper};
use crate::registers::Settings;
use crate::signal::system_m::INTERCARRIER_HZ;
use crate::signal::{self, Format, Signal};

const STEP: usize = 16 * BLOCK;
/// Assumed: a Q of 4.5, and 50 dB deep.
const SOUND_TRAP: Analog = Analog::WIRE.tuned(INTERCARRIER_HZ, 4.5, 0.003);
/// `fVSW`.
const SWITCH_HZ: f64 = 12e6;

/// Y/C goes to the pins behind the switch.
pub fn build(kernels: Kernels, format: Format, settings: &Settings) -> Box<dyn Circuit> {
    let decoder = decoder::build(kernels, format, settings);
    if format.signal == Signal::Yc {
        return decoder;
    }
    // The board also brings the detector's output down to the socket's level.
    let trap = (format.signal == Signal::Detected).then(|| {
        let path = SOUND_TRAP.low_pass(SWITCH_HZ).amplified(VIDEO_VOLTS.recip());
        let filter = Causal::new(&path, format.rate.into());
        (Stepper::new(kernels, 1, STEP, [filter.history(), 0]), filter)
    });
    Box::new(VideoSwitch {
        kernels,
        external: settings.is_set(&VIDEO_SW),
        trap,
        scratch: Row::default(),
        video: Row::new(STEP),
        decoder,
    })
}

/// The input that the stream does not feed is silent.
struct VideoSwitch {
    kernels: Kernels,
    external: bool,
    /// The internal input, if the stream feeds that one.
    trap: Option<(Stepper, Causal)>,
    scratch: Row,
    video: Row,
    decoder: Box<dyn Circuit>,
}

impl VideoSwitch {
    fn run_internal(&mut self, output: Receiver) {
        let Some((input, filter)) = &mut self.trap else { return };
        while let Some(step) = input.next_step() {
            if self.external {
                self.video.fill(0.0);
            } else {
                let input = input.past(step, 0, filter.history());
                filter.apply(self.kernels, input, 0.0, &mut self.scratch, &mut self.video);
            }
            self.decoder.process(&[&self.video[..step.len]], output);
        }
    }
}

impl Circuit for VideoSwitch {
    fn configure(&mut self, settings: &Settings) {
        self.external = settings.is_set(&VIDEO_SW);
        self.decoder.configure(settings);
    }

    fn process(&mut self, input: &[&[f32]], output: Receiver) {
        if let Some((stepper, _)) = &mut self.trap {
            stepper.push(input);
            self.run_internal(output);
        } else if self.external {
            self.decoder.process(input, output);
        } else {
            self.video.reserve(input[0].len());
            let planes =
                [&self.video[..input[0].len()]].into_iter().chain(input[1..].iter().copied());
            signal::emit(planes, &mut |run| self.decoder.process(run, output));
        }
    }

    fn finish(&mut self, output: Receiver) {
        self.trap.iter_mut().for_each(|(input, _)| input.finish());
        self.run_internal(output);
        self.decoder.finish(output);
    }
}
