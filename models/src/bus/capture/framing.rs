//! Puts the parts of transfers together.

use super::Events;
use crate::bus::{BusError, Event, Transfer};

/// Of a longer I²C message, the rest is dropped. No chip has as many registers.
const MAX_BYTES: usize = 300;

/// Where something is in a capture: its time and its line.
pub type Place = (Option<f64>, Option<u64>);

/// The transfer that is under way, if the capture holds its beginning.
#[derive(Default)]
pub struct Framer {
    open: Option<Event>,
}

impl Framer {
    /// Ends the transfer.
    pub fn end(&mut self, events: Events) -> Result<(), BusError> {
        self.open
            .take()
            .filter(|event| !matches!(event.transfer, Transfer::Word { count: 0, .. }))
            .map_or(Ok(()), events)
    }

    /// Ends the capture. The bytes of a cut message did arrive, but a word needs its load pulse.
    pub fn finish(&mut self, events: Events) -> Result<(), BusError> {
        self.open.take_if(|event| matches!(event.transfer, Transfer::Word { .. }));
        self.end(events)
    }

    pub fn begin_message(
        &mut self,
        (time_s, line): Place,
        address: u8,
        read: bool,
        events: Events,
    ) -> Result<(), BusError> {
        self.end(events)?;
        self.open = Some(Event {
            time_s,
            line,
            transfer: Transfer::I2c { address, read, bytes: Vec::new(), refused: None },
        });
        Ok(())
    }

    pub fn add_byte(&mut self, byte: u8) {
        if let Some(Event { transfer: Transfer::I2c { bytes, .. }, .. }) = &mut self.open
            && bytes.len() < MAX_BYTES
        {
            bytes.push(byte);
        }
    }

    /// Notes that the last byte was not acknowledged.
    pub fn refuse(&mut self) {
        if let Some(Event { transfer: Transfer::I2c { bytes, refused, .. }, .. }) = &mut self.open {
            refused.get_or_insert(bytes.len());
        }
    }

    /// Shifts up to 16 bits into a word, and gives how many that now has.
    pub fn shift(&mut self, (time_s, line): Place, value: u16, width: u32) -> u32 {
        let event = self.open.get_or_insert(Event {
            time_s,
            line,
            transfer: Transfer::Word { bits: 0, count: 0 },
        });
        let Transfer::Word { bits, count } = &mut event.transfer else { return 0 };
        (*bits, *count) = (bits.unbounded_shl(width) | value, count.saturating_add(width));
        *count
    }
}
