//! A chip's serial port, for testing a firmware driver against the model.

use embedded_hal::{i2c, spi};

use crate::chips::Chip;
use crate::circuit::Chain;
use crate::registers::{BitOrder, Bus, Settings};

/// A chip at the far end of a bus. It is an [`i2c::I2c`] and an [`spi::SpiDevice`], whose chip
/// select is the load line.
pub struct Port {
    bus: Bus,
    /// The registers, which start as they are after power-on.
    pub settings: Settings,
    /// The circuits that follow them and give the status, if any are attached.
    pub chain: Option<Chain>,
    /// The sample of their input at which writes act. Without one, they act at once.
    pub at_sample: Option<u64>,
    /// Which end of a three-wire word comes first.
    pub bit_order: BitOrder,
}

/// Why a [`Port`] refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum PortError {
    /// The address is another chip's, or this one cannot be read.
    #[error("the chip did not acknowledge its address")]
    NoAcknowledge,
    /// The chip is on I²C.
    #[error("the chip has no three-wire port")]
    WrongBus,
}

impl Port {
    /// Powers a chip on.
    pub fn new(chip: &Chip) -> Self {
        let mut settings = Settings::new(chip.map);
        settings.reset();
        Self {
            bus: chip.bus,
            settings,
            chain: None,
            at_sample: None,
            bit_order: BitOrder::default(),
        }
    }

    fn pass_on(&mut self) {
        match (&mut self.chain, self.at_sample) {
            (Some(chain), Some(sample)) => chain.configure_at(sample, &self.settings),
            (Some(chain), None) => chain.configure(&self.settings),
            (None, _) => {}
        }
    }
}

impl i2c::Error for PortError {
    fn kind(&self) -> i2c::ErrorKind {
        i2c::ErrorKind::NoAcknowledge(i2c::NoAcknowledgeSource::Address)
    }
}

impl i2c::ErrorType for Port {
    type Error = PortError;
}

impl i2c::I2c for Port {
    fn transaction(
        &mut self,
        address: u8,
        operations: &mut [i2c::Operation],
    ) -> Result<(), PortError> {
        if address > 0x7f || !self.bus.answers_to(address) {
            return Err(PortError::NoAcknowledge);
        }
        // Neighbouring writes are one message on the wire.
        let is_write = |operation: &i2c::Operation| matches!(operation, i2c::Operation::Write(_));
        for message in operations.chunk_by_mut(|a, b| is_write(a) == is_write(b)) {
            let mut bytes = Vec::new();
            for operation in message {
                match operation {
                    i2c::Operation::Write(part) => bytes.extend_from_slice(part),
                    i2c::Operation::Read(part) => {
                        let status =
                            self.bus.status_byte(self.chain.as_ref().map_or(0, Chain::status));
                        part.fill(status.ok_or(PortError::NoAcknowledge)?);
                    }
                }
            }
            Bus::split_bytes(&bytes)
                .for_each(|(address, data)| _ = self.settings.receive(address, data));
            self.pass_on();
        }
        Ok(())
    }
}

impl spi::Error for PortError {
    fn kind(&self) -> spi::ErrorKind {
        spi::ErrorKind::Other
    }
}

impl spi::ErrorType for Port {
    type Error = PortError;
}

/// The chip has no output, so all that is read is zero. Zeros are sent meanwhile.
impl spi::SpiDevice for Port {
    fn transaction(&mut self, operations: &mut [spi::Operation<u8>]) -> Result<(), PortError> {
        if !matches!(self.bus, Bus::ThreeWire { .. }) {
            return Err(PortError::WrongBus);
        }
        let mut bytes = Vec::new();
        for operation in operations {
            let start = bytes.len();
            let (sent, read): (&[u8], &mut [u8]) = match operation {
                spi::Operation::Write(sent) => (sent, &mut []),
                spi::Operation::Read(read) => (&[], read),
                spi::Operation::Transfer(read, sent) => (sent, read),
                spi::Operation::TransferInPlace(both) => {
                    bytes.extend_from_slice(both);
                    (&[], both)
                }
                spi::Operation::DelayNs(_) => continue,
            };
            bytes.extend_from_slice(sent);
            bytes.resize(bytes.len().max(start + read.len()), 0);
            read.fill(0);
        }
        let bits =
            bytes.into_iter().flat_map(|byte| (0..8).rev().map(move |bit| byte >> bit & 1 == 1));
        self.settings.shift_in(self.bus, self.bit_order, bits);
        self.pass_on();
        Ok(())
    }
}
