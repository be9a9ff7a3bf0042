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

impl Settings {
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
        let Bus::ThreeWire { address_bits } = bus else { return None };
        let (count, shifted) = bits
            .into_iter()
            .fold((0, 0u16), |(count, word), bit| (16.min(count + 1), word << 1 | u16::from(bit)));
        let word = if order == BitOrder::MsbFirst { shifted } else { shifted.reverse_bits() };
        let [address, data] = word.to_be_bytes();
        let address = address & u8::MAX >> (8 - address_bits);
        let known = self.map().addresses(|_| true).any(|known| known == address);
        (count == 16 && known).then(|| {
            self.write(address, data);
            (address, data)
        })
    }
}
