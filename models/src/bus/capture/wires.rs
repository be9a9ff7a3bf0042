//! The two protocols, from the levels on their wires.

use super::Events;
use super::framing::{Framer, Place};
use super::timing::Timing;
use crate::bus::BusError;

/// Decodes a bus whose wires are some bits of each sample.
pub struct Wires {
    /// The clock, the data and, on three wires, the load line.
    channels: Vec<usize>,
    last: Option<[bool; 3]>,
    framer: Framer,
    /// Where the transfer that is under way began, if the capture holds that.
    start: Option<Place>,
    /// The bits of an I²C message so far, and the last nine.
    count: u64,
    shifted: u16,
    /// How often something happened that the protocol has no place for.
    pub faults: u64,
    /// The times of its edges, if those are wanted.
    pub timing: Option<Timing>,
}

impl Wires {
    pub fn new(channels: Vec<usize>) -> Self {
        Self {
            channels,
            last: None,
            framer: Framer::default(),
            start: None,
            count: 0,
            shifted: 0,
            faults: 0,
            timing: None,
        }
    }

    /// Takes the levels after a change.
    pub fn step(&mut self, place: Place, levels: u64, events: Events) -> Result<(), BusError> {
        let now = [0, 1, 2]
            .map(|wire| self.channels.get(wire).is_some_and(|&channel| levels >> channel & 1 == 1));
        let Some(before) = self.last.replace(now) else { return Ok(()) };
        if let Some(timing) = self.timing.as_mut().filter(|_| before != now) {
            timing.step(place, [before, now], self.channels.len() == 2);
        }
        let clocked = now[0] && !before[0];
        if self.channels.len() == 3 {
            if clocked && !now[2] {
                self.framer.shift(place, now[1].into(), 1);
                self.faults += u64::from(now[1] != before[1]);
            }
            return if now[2] && !before[2] { self.framer.end(events) } else { Ok(()) };
        }
        if now[0] && before[0] && now[1] != before[1] {
            // The clock rises once more, ahead of a stop or a repeated start.
            self.faults +=
                u64::from(self.start.is_some() && (self.count < 9 || self.count % 9 != 1));
            (self.start, self.count) = ((!now[1]).then_some(place), 0);
            return self.framer.end(events);
        }
        let Some(start) = self.start.filter(|_| clocked) else { return Ok(()) };
        (self.count, self.shifted) = (self.count + 1, self.shifted << 1 | u16::from(now[1]));
        if self.count.is_multiple_of(9) {
            let byte = (self.shifted >> 1) as u8;
            if self.count == 9 {
                self.framer.begin_message(start, byte >> 1, byte & 1 == 1, events)?;
            } else {
                self.framer.add_byte(byte);
            }
            if now[1] {
                self.framer.refuse();
            }
        }
        Ok(())
    }

    pub fn finish(&mut self, events: Events) -> Result<(), BusError> {
        self.framer.finish(events)
    }
}
