//! A device's sound alone, for a host whose pictures keep another pace.

use super::set::Set;
use crate::device::Description;
use crate::device::stepping::{self, Fields};
use crate::device::wiring::Wiring;
use crate::signal::{Picture, SOUND_RATE};
use crate::sources::Sound;

/// The controls are read once in this many samples, which is more often than the fields come.
const RUN: usize = 480;
/// A field is broadcast when the sound has come to this many fields after its start.
const AHEAD_FIELDS: f64 = 1.25;
/// The height of the frames that the standard is chosen for.
const HEIGHT: usize = 480;

/// Takes left and right sound at [`SOUND_RATE`], and gives it as the tapes play it and the chip detects it.
///
/// An aerial carries a grey picture with it, and holds back up to two fields' worth.
pub struct Soundtrack {
    wiring: Wiring,
    set: Set,
    /// The time of the next sample that it takes.
    time_s: f64,
    /// How many samples of the run-up have yet to be dropped.
    early: usize,
}

impl Soundtrack {
    /// Makes it settled, for sound that begins at a time.
    pub fn new(device: &Description, start_s: f64) -> Self {
        let wiring = device.wiring();
        let fields = Fields(wiring.raster_at(start_s, HEIGHT).field_hz());
        let field = stepping::switched_on(fields.first_at(start_s), wiring.is_cold);
        let mut set = Set::new(&wiring, field, HEIGHT);
        let is_sent = wiring.sources().any(|it| matches!(it.sound, Sound::Sends(_)));
        set.front.detected = is_sent.then(Vec::new);
        let time_s = fields.time_s(field).min(start_s);
        let early = ((start_s - time_s) * f64::from(SOUND_RATE)).round() as usize;
        let mut this = Self { wiring, set, time_s, early };
        this.pass(&vec![[0.0; 2]; early]);
        this
    }

    /// Takes the controls of a device, unless it has other units.
    pub fn follow(&mut self, device: &Description) -> bool {
        let wiring = device.wiring_for(self.wiring.route.expects);
        let units = |it: &Wiring| (it.chip.part, it.route.via.clone(), it.route.cable);
        (units(&wiring) == units(&self.wiring)).then(|| self.wiring = wiring).is_some()
    }

    /// Takes the next samples, whose keyframes are those of a time if there is one.
    pub fn pass_at(&mut self, samples: &[[f32; 2]], time_s: Option<f64>) -> Vec<[f32; 2]> {
        self.wiring.lead_s = time_s.map_or(0.0, |it| it - self.time_s);
        self.pass(samples)
    }

    fn pass(&mut self, samples: &[[f32; 2]]) -> Vec<[f32; 2]> {
        let (Self { wiring, set, time_s, .. }, mut played) = (&mut *self, samples.to_vec());
        let grey = Picture::rgb(1, 1, &[128; 3]).expect("it has its one pixel");
        for run in played.chunks_mut(RUN) {
            for (source, wired) in set.front.sources.iter_mut().zip(&wiring.route.sources) {
                if set.front.detected.is_none() {
                    source.configure(wired.unit.values.at(*time_s + wiring.lead_s));
                }
                source.hear(run);
            }
            *time_s += run.len() as f64 / f64::from(SOUND_RATE);
            while set.front.detected.is_some()
                && set.field as f64 + AHEAD_FIELDS <= *time_s * set.fields().0
            {
                set.run_field(wiring, (&grey, HEIGHT), &mut |_, _| {});
            }
        }
        if let Some(detected) = &mut set.front.detected {
            played = detected.drain(..).map(|sample| [sample; 2]).collect();
        }
        let early = self.early.min(played.len());
        self.early -= early;
        played.split_off(early)
    }
}
