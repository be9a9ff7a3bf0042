//! A capture of the serial bus, which plays on top of a device.

use std::path::{Path, PathBuf};

use rasterchip::models::bus::capture::Options;
use rasterchip::models::bus::{Summary, Write, read_writes};
use rasterchip::{Device, Error, Replay};

/// Without a video to follow, a capture rests for this long before it plays again.
const REST_S: f64 = 1.0;

pub struct Capture {
    pub path: PathBuf,
    pub summary: Summary,
    writes: Vec<Write>,
    /// How many of them have been made, and the last that each register has had.
    made: usize,
    registers: [Option<u8>; 256],
}

impl Capture {
    pub fn open(path: &Path) -> Result<Self, Error> {
        let (summary, writes) =
            read_writes(path, &Options::default()).map_err(|error| Error::input(path, error))?;
        Ok(Self { path: path.into(), summary, writes, made: 0, registers: [None; 256] })
    }

    /// The same writes, for a render.
    pub fn replay(&self) -> Result<Replay, Error> {
        Ok(Replay::open(&self.path, &Options { midway: true, ..Options::default() })?.0)
    }

    /// The time of its last write, which is zero if it states no times.
    pub fn length_s(&self) -> f64 {
        self.writes.last().and_then(|write| write.time_s).unwrap_or(0.0)
    }

    /// Where it is after it has played over and over for a time.
    pub fn looped(&self, time_s: f64) -> f64 {
        time_s % (self.length_s() + REST_S)
    }

    /// Makes the writes up to a time, and none after it. Returns whether that has changed anything.
    pub fn move_to(&mut self, time_s: f64) -> bool {
        let due = self.writes.partition_point(|write| write.time_s.unwrap_or(0.0) <= time_s);
        let before = self.registers;
        if due < self.made {
            (self.made, self.registers) = (0, [None; 256]);
        }
        for write in &self.writes[std::mem::replace(&mut self.made, due)..due] {
            self.registers[usize::from(write.address)] = Some(write.data);
        }
        self.registers != before
    }

    /// A device of its chip, with the registers that it has written so far.
    pub fn on(&self, mut device: Device) -> Device {
        let written = self
            .registers
            .iter()
            .enumerate()
            .filter_map(|(address, data)| Some((address, (*data)?)));
        for (address, data) in written {
            // An address that the chip lacks has had its warning.
            let _ = device.set("registers", &format!("{address:02x}={data:02x}"));
        }
        device
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_write_acts_from_its_own_time_and_is_undone_by_going_back() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("capture.csv");
        let write = |time_s: f64, packet: u8, data: u8| {
            format!(
                "{time_s},{packet},0x45,0x00,Write,ACK\n{},{packet},0x45,{data:#04x},Write,ACK\n",
                time_s + 1e-4
            )
        };
        let heading = "Time [s],Packet ID,Address,Data,Read/Write,ACK/NAK\n";
        std::fs::write(&path, heading.to_owned() + &write(1.0, 0, 0x10) + &write(2.0, 1, 0x20))
            .unwrap();
        let (mut capture, device) =
            (Capture::open(&path).unwrap(), Device::find("an5163k").unwrap());
        let held = [0.5, 1.5, 9.0, 1.5, 0.5].map(|time_s| {
            capture.move_to(time_s);
            capture.on(device.clone()).settings().read(0)
        });
        let own = device.settings().read(0);
        assert_eq!(held, [own, 0x10, 0x20, 0x10, own]);
    }
}
