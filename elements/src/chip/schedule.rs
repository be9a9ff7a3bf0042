//! The register writes that wait for their stream time.

use std::collections::VecDeque;

use rasterchip_models::bus::Write;
use rasterchip_models::registers::Settings;

/// A smaller step back in time is jitter, and does not start a capture again.
const JITTER_S: f64 = 0.05;

struct Log {
    writes: Vec<Write>,
    midway: bool,
    /// How many have been made, and the stream time of the last input, once it has started.
    progress: Option<(usize, f64)>,
    /// The settings when it first started.
    before: Option<Settings>,
}

#[derive(Default)]
pub struct Schedule {
    /// Those of the action signals, in the order of their times.
    timed: VecDeque<Write>,
    log: Option<Log>,
}

impl Schedule {
    pub fn add(&mut self, write: Write) {
        let place = self.timed.partition_point(|other| other.time_s <= write.time_s);
        self.timed.insert(place, write);
    }

    pub fn set_log(&mut self, writes: Option<Vec<Write>>, midway: bool) {
        self.log = writes.map(|writes| Log { writes, midway, progress: None, before: None });
    }

    /// Lets the capture start again with the next input.
    pub fn rewind(&mut self) {
        self.log.iter_mut().for_each(|log| log.progress = None);
    }

    /// If the capture has to start for input at a time, turns the settings into those that it starts from.
    pub fn restart(&mut self, time_s: Option<f64>, mut settings: Settings) -> Option<Settings> {
        let log = self.log.as_mut()?;
        if let Some((_, last_s)) = &mut log.progress
            && time_s.is_none_or(|time_s| time_s + JITTER_S > std::mem::replace(last_s, time_s))
        {
            return None;
        }
        log.progress = Some((0, time_s.unwrap_or(0.0)));
        if log.midway {
            let before = log.before.get_or_insert_with(|| settings.clone());
            log.writes
                .iter()
                .for_each(|write| settings.write(write.address, before.read(write.address)));
        } else {
            settings.reset();
        }
        Some(settings)
    }

    /// The writes up to a time, in order.
    pub fn take_until(&mut self, time_s: f64) -> Vec<Write> {
        let is_due = |write: &Write| write.time_s <= Some(time_s);
        let mut due = Vec::new();
        if let Some(Log { writes, progress: Some((done, _)), .. }) = &mut self.log {
            due.extend(writes[*done..].iter().copied().take_while(is_due));
            *done += due.len();
        }
        due.extend(self.timed.drain(..self.timed.partition_point(is_due)));
        due.sort_by(|a, b| a.time_s.unwrap_or(0.0).total_cmp(&b.time_s.unwrap_or(0.0)));
        due
    }
}
