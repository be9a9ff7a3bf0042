//! The serial ports that write the registers.

use super::Settings;

/// A chip's serial port.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bus {
    /// Clock, data and load lines, with 16-bit words: the address in the high byte, and the data
    /// in the low one.
    ThreeWire {
        /// How many of the high byte's bits the chip reads.
        address_bits: u8,
    },
    /// I²C, with a sub-address ahead of the data.
    I2c {
        /// The 7-bit slave address.
        address: u8,
        /// The bits that are always set in its status byte, if it can be read.
        status: Option<u8>,
    },
}

/// Which end of a three-wire word is sent first. The datasheets' text does not say.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum BitOrder {
    /// D15.
    #[default]
    MsbFirst,
    /// D0.
    LsbFirst,
}

impl Bus {
    /// The address and the data in a three-wire word, whose first bit is the highest of `shifted`.
    pub fn split_word(self, order: BitOrder, shifted: u16) -> Option<(u8, u8)> {
        let Self::ThreeWire { address_bits } = self else { return None };
        let word = if order == BitOrder::MsbFirst { shifted } else { shifted.reverse_bits() };
        let [address, data] = word.to_be_bytes();
        Some((address & u8::MAX >> (8 - address_bits), data))
    }

    /// Whether an I²C chip answers to an address, in its 7-bit form or in either 8-bit one.
    pub fn answers_to(self, wanted: u8) -> bool {
        matches!(self, Self::I2c { address, .. } if wanted == address || wanted >> 1 == address)
    }

    /// The addresses and the data in the bytes of an I²C write. The sub-address counts up.
    pub fn split_bytes(bytes: &[u8]) -> impl Iterator<Item = (u8, u8)> {
        (bytes.first().copied().unwrap_or(0)..=u8::MAX).zip(bytes.iter().skip(1).copied())
    }

    /// What an I²C read gives, for the chip's bits of status.
    pub fn status_byte(self, bits: u8) -> Option<u8> {
        let Self::I2c { status, .. } = self else { return None };
        status.map(|fixed| fixed | bits)
    }
}

impl Settings {
    /// Writes a register, if the chip has it. Returns whether it has.
    pub fn receive(&mut self, address: u8, data: u8) -> bool {
        let known = self.map().has_address(address);
        if known {
            self.write(address, data);
        }
        known
    }

    /// Takes the bits that were clocked in, the first one first, while the load line was low.
    ///
    /// Fewer than 16 are ignored, and of more only the last 16 count. Returns the address and
    /// the data, if they reached a register, which they never do on I²C.
    pub fn shift_in(
        &mut self,
        bus: Bus,
        order: BitOrder,
        bits: impl IntoIterator<Item = bool>,
    ) -> Option<(u8, u8)> {
        let (count, shifted) = bits
            .into_iter()
            .fold((0, 0u16), |(count, word), bit| (16.min(count + 1), word << 1 | u16::from(bit)));
        bus.split_word(order, shifted)
            .filter(|&(address, data)| count == 16 && self.receive(address, data))
    }
}
