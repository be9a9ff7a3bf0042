//! The electronics of one deck, which record a line and play it back.

use super::colour::Colour;
use super::format::TapeFormat;
use super::luma::Luma;
use super::picture::Enhancer;
use super::transport::Contact;
use super::unit::{Mode, Tape};
use super::{Socket, Wiring};
use crate::dsp::{Analog, BLOCK, Causal, Fifo, Kernels, Row};
use crate::signal::{Signal, Sink, Standard};
use crate::sources::subcarrier::oscillator;

assumed! {
    # "Deck"
    const TRAP: (f64, f64) = (1.0, 0.01);
        "Q of the trap that takes the colour out of composite video" (TRAP.0);
        "Share of the subcarrier that the trap leaves in luma" (TRAP.1) ["%"];
    const COLOUR_LAG_S: f64 = 80e-9;
        "How much later than luma the colour leaves" ["ns"];
    pub const HEAD_VOLTS: f64 = 0.25;
        "Size of the luma carrier in the RF from the heads" ["V"];
}

#[derive(Debug)]
pub struct Heads {
    kernels: Kernels,
    wiring: Wiring,
    rate: f64,
    luma_filter: Causal,
    luma: Luma,
    colour: Colour,
    enhancer: Enhancer,
    scratch: Row,
    output: [Row; 2],
}

impl Heads {
    /// Makes them for lines of up to `capacity` samples, which is whole blocks, in a stream that
    /// begins some samples after time zero.
    pub fn new(
        kernels: Kernels,
        tape: TapeFormat,
        wiring: Wiring,
        standard: Standard,
        capacity: usize,
        origin: i64,
    ) -> Self {
        let (figures, raster, rate) =
            (tape.figures(standard), standard.raster(), wiring.rate.into());
        let luma = Luma::new(kernels, figures, raster, rate, capacity);
        let enhancer = Enhancer::new(kernels, rate, capacity);
        let mut colour = Colour::new(kernels, figures, standard, rate, capacity, enhancer.lag);
        colour.start_at(origin);
        let mut path = Analog::WIRE.low_pass(figures.luma_hz.min(0.4 * rate));
        if wiring.input == Signal::Composite {
            path = path.tuned(raster.subcarrier_hz(), TRAP.0, TRAP.1);
        }
        let played_s =
            if wiring.output == Socket::Heads { 0.0 } else { luma.delays_s[1] + 1.0 / rate };
        let wanted_s = colour.delay_s() - COLOUR_LAG_S - luma.delays_s[0] - played_s;
        Self {
            kernels,
            wiring,
            rate,
            luma_filter: Causal::new(&path.delayed(path.remainder_s(wanted_s, 0.0)), rate),
            luma,
            colour,
            enhancer,
            scratch: Row::default(),
            output: [capacity; 2].map(Row::new),
        }
    }

    /// Takes a line of `len` from sample `start` of `input`, and gives it as that from sample `first`.
    pub fn pass(
        &mut self,
        input: &Fifo,
        start: i64,
        (tape, contact): (&Tape, &Contact),
        (first, len): (i64, usize),
        sink: Sink,
    ) {
        let (delay, padded) = (contact.delay_s * self.rate, len.next_multiple_of(BLOCK));
        self.colour.measure_burst(input, self.wiring.input.planes() - 1, start);
        let start = start - delay.floor() as i64;
        let past =
            |plane, history: usize| input.get(plane, start - history as i64, history + padded);
        let [y, c] = self.output.each_mut().map(|plane| &mut plane[..padded]);
        let luma = self.luma.input(padded);
        if self.wiring.input == Signal::Composite {
            let filter = Some(&self.luma_filter);
            self.colour.record(past(0, self.colour.history(filter)), start, filter, luma);
        } else {
            let history = self.luma_filter.history();
            self.luma_filter.apply(self.kernels, past(0, history), 0.0, &mut self.scratch, luma);
            self.colour.record(past(1, self.colour.history(None)), start, None, c);
        }
        self.luma.record(contact, len, padded);
        self.colour.pick_up(contact, padded);

        if self.wiring.output == Socket::Heads {
            let step = self.luma.centre_hz / self.rate;
            let (mut centre, turn) = (HEAD_VOLTS * oscillator(step, first), oscillator(step, 1));
            let [re, im] = self.luma.carrier(len);
            c.fill(0.0);
            self.colour.add_under(contact, start, &mut c[..len]);
            for ((sample, &re), &im) in c.iter_mut().zip(re).zip(im) {
                *sample =
                    HEAD_VOLTS as f32 * *sample + centre.re as f32 * re - centre.im as f32 * im;
                centre *= turn;
            }
        }

        self.luma.play(contact, len, self.enhancer.input(padded));
        self.enhancer.apply([tape.cancelled_volts, tape.sharpening], delay - delay.floor(), len, y);
        let (y, c) = (&mut y[..len], &mut c[..len]);
        if self.wiring.output == Socket::Yc {
            self.kernels.fill(0.0, c);
        }
        if tape.mode() == Mode::Stop {
            // Only the sync is left, which holds the set steady.
            y.iter_mut().for_each(|volts| *volts = volts.min(0.0));
        } else {
            self.colour.play(first, delay, if self.wiring.output == Socket::Yc { c } else { y });
        }
        match self.wiring.output {
            Socket::Composite => sink(&[y]),
            Socket::Yc => sink(&[y, c]),
            Socket::Heads | Socket::SoundHeads => sink(&[c]),
        }
    }
}
