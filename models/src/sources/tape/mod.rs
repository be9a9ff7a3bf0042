//! A videotape deck, which records a signal and plays it back.

mod carriers;
mod colour;
mod compander;
mod format;
mod generation;
mod heads;
mod linear;
mod luma;
mod picture;
mod sound;
mod transport;
mod unit;

use self::carriers::Carriers;
pub use self::format::TapeFormat;
use self::generation::Generation;
use self::sound::Track;
pub use self::unit::KIND;
use self::unit::Tape;
use crate::controls::Stopwatch;
use crate::dsp::{Kernels, Noise};
use crate::signal::{SOUND_RATE, Signal, Sink, Standard};

assumed! { mod unit, format, generation, transport, heads, luma, picture, colour, linear, sound, compander; }

/// What a deck gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Socket {
    /// Composite video.
    Composite,
    /// Y/C.
    Yc,
    /// The RF from its heads, in one plane. It needs [`Deck::HEADS_RATE`].
    Heads,
    /// The RF of the sound alone, in one plane.
    SoundHeads,
}

impl Socket {
    /// The socket for Y/C, or for any other signal that for composite video.
    pub fn of(signal: Signal) -> Self {
        if signal == Signal::Yc { Self::Yc } else { Self::Composite }
    }
}

/// How a deck is wired.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Wiring {
    /// Composite video or Y/C, at standard levels.
    pub input: Signal,
    /// What it gives.
    pub output: Socket,
    /// Samples a second, of both.
    pub rate: u32,
}

/// A deck, and any others that the tape was copied on. It gives as many samples as it takes.
#[derive(Debug)]
pub struct Deck {
    kernels: Kernels,
    format: TapeFormat,
    wiring: Wiring,
    tape: Tape,
    /// From the one that plays back to the first that was recorded.
    generations: Vec<Generation>,
    tracks: Vec<Track>,
    carriers: Option<Carriers>,
    /// The standard that the sound is recorded for.
    standard: Standard,
    mode: Stopwatch,
    /// The number of the next sample of sound.
    heard: i64,
}

/// The settings and the noise of the generation that lies some copies back. Only the last is mistracked.
fn copy(tape: &Tape, back: usize) -> (Tape, Noise) {
    let played = if back == 0 { *tape } else { tape.played_well() };
    (played, Noise::new(tape.seed).branch(Deck::NOISE).branch(back as u64))
}

/// Puts a run through some generations, from the last in the list.
fn relay(generations: &mut [Generation], tape: &Tape, input: &[&[f32]], sink: Sink) {
    let Some((earliest, later)) = generations.split_last_mut() else { return sink(input) };
    let (own, noise) = copy(tape, later.len());
    earliest.process(&own, noise, input, &mut |run| relay(later, tape, run, sink));
}

impl Deck {
    /// The least sample rate that holds the RF of every format.
    pub const HEADS_RATE: u32 = 27_000_000;
    /// The seed's branch, which no aerial uses.
    const NOISE: u64 = 100;

    /// Makes a deck whose stream begins some samples after time zero. It starts in a `standard`,
    /// and changes to the other one if the length of the input's fields says so.
    pub fn new(
        kernels: Kernels,
        format: TapeFormat,
        wiring: Wiring,
        standard: Standard,
        origin: i64,
    ) -> Self {
        Self {
            kernels,
            format,
            wiring,
            tape: Tape::default(),
            generations: vec![Generation::new(kernels, format, wiring, standard, origin)],
            tracks: Vec::new(),
            carriers: (wiring.output == Socket::SoundHeads)
                .then(|| Carriers::new(&format.figures(standard).sound, wiring.rate.into())),
            standard,
            mode: Stopwatch::default(),
            heard: (origin as f64 / f64::from(wiring.rate) * f64::from(SOUND_RATE)) as i64,
        }
    }

    /// Takes any number of samples.
    pub fn process(&mut self, input: &[&[f32]], sink: Sink) {
        if let Some(carriers) = &mut self.carriers {
            return carriers.give(input[0].len(), sink);
        }
        self.shorten(self.tape.generations as usize, sink);
        while self.generations.len() < self.tape.generations as usize {
            let (next, wiring) = (&self.generations[self.generations.len() - 1], self.wiring);
            let wiring = Wiring { output: Socket::of(wiring.input), ..wiring };
            let (standard, origin) = (next.standard(), next.received());
            self.generations.push(Generation::new(
                self.kernels,
                self.format,
                wiring,
                standard,
                origin,
            ));
        }
        relay(&mut self.generations, &self.tape, input, sink);
    }

    /// Records and plays the next samples of left and right sound, in place.
    pub fn pass_sound(&mut self, samples: &mut [[f32; 2]]) {
        let (figures, raster) = (&self.format.figures(self.standard).sound, self.standard.raster());
        let new = || Track::new(figures, raster.field_hz(), self.heard);
        self.tracks.resize_with(self.tape.generations as usize, new);
        for x in samples.as_flattened_mut() {
            *x = if x.is_nan() { 0.0 } else { x.clamp(-4.0, 4.0) };
        }
        for (back, track) in self.tracks.iter_mut().enumerate().rev() {
            let (mut tape, noise) = copy(&self.tape, back);
            let mut carriers = self.carriers.as_mut().filter(|_| back == 0);
            tape.is_hifi |= carriers.is_some();
            track.pass((&tape, noise), samples, &mut |both| {
                carriers.iter_mut().for_each(|it| it.push(both))
            });
        }
        self.heard += samples.len() as i64;
    }

    /// Ends the stream, and gives what was held back.
    pub fn finish(mut self, sink: Sink) {
        self.shorten(0, sink);
    }

    /// Empties the earliest generations into the others, and drops them, until `count` are left.
    fn shorten(&mut self, count: usize, sink: Sink) {
        while self.generations.len() > count
            && let Some(earliest) = self.generations.pop()
        {
            let (own, noise) = copy(&self.tape, self.generations.len());
            earliest.finish(&own, noise, &mut |run| {
                relay(&mut self.generations, &self.tape, run, sink)
            });
        }
    }
}

/// The controls of a deck that act on the sound alone.
pub(crate) const OF_SOUND: [&str; 2] = ["tape-hiss", "hifi"];
