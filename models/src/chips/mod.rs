//! The chips. Each folder holds one's register table, its constants, and its wiring of the
//! shared [`blocks`](crate::blocks).

pub mod an5163k;
mod common_faults;
pub mod cxa2150aq;
pub mod cxa2543r;
pub mod cxa3272r;
pub mod cxa3503r;
mod lcx_driver;

#[doc(hidden)]
pub use crate::circuit::{Alignment, Builder, Chip, StageSpec};
use crate::circuit::{Fault, Knob, Turn};
use crate::probe::Package;

/// Lists the `CHIP`, the `KNOBS`, the pins, the faults and the steps of alignment of each module.
macro_rules! list {
    ($($part:ident),*) => {
        assumed! { mod $($part),*; }

        /// Every chip.
        pub static ALL: &[&Chip] = &[$(&$part::CHIP),*];

        /// The ways in which a chip's board fails.
        pub fn faults(chip: &Chip) -> &'static [Fault] {
            match chip.part {
                $(stringify!($part) => $part::faults::FAULTS,)*
                _ => &[],
            }
        }

        /// A chip's package and its pins.
        #[doc(hidden)]
        pub fn package(chip: &Chip) -> &'static Package {
            match chip.part {
                $(stringify!($part) => &$part::pins::PACKAGE,)*
                _ => &Package { name: "", sides: [0; 2], pins: &[], points: &[] },
            }
        }

        /// What a chip asks of its controller.
        #[cfg(feature = "bus-core")]
        pub(crate) fn serial(chip: &Chip) -> &'static crate::circuit::serial::Serial {
            use crate::circuit::serial::{AFTER_RESET, Serial};
            match chip.part {
                $(stringify!($part) => &$part::serial::SERIAL,)*
                _ => &Serial { pins: &["CLOCK", "DATA", "LOAD"], limits: &[], steps: &[AFTER_RESET] },
            }
        }

        /// The steps that align a chip, in their order.
        #[cfg(feature = "bench")]
        pub(crate) fn trims(chip: &Chip) -> &'static [crate::bench::service::Trim] {
            match chip.part {
                $(stringify!($part) => $part::characteristics::TRIMS,)*
                _ => &[],
            }
        }

        /// What the knobs turn on a chip.
        pub(crate) fn knobs(chip: &Chip) -> &'static [Turn] {
            match chip.part {
                $(stringify!($part) => $part::KNOBS,)*
                _ => &[],
            }
        }
    };
}

/// The pins that sense a tube's beam current, with their volts when there is none.
pub(crate) fn unloaded(chip: &Chip) -> &'static [(&'static str, f64)] {
    match chip.part {
        "an5163k" => &[("pin-abl", 9.0), ("pin-acl", 9.0)],
        "cxa2150aq" => &[("pin-abl-in", 5.0), ("pin-sabl-in", 0.0)],
        _ => &[],
    }
}

list!(cxa2543r, cxa3272r, cxa3503r, cxa2150aq, an5163k);

/// The names of the fields and pins that a knob turns on a chip.
pub fn turned_by(chip: &Chip, knob: Knob) -> Vec<&'static str> {
    knobs(chip).iter().filter(|turn| turn.knob == knob).map(|turn| turn.control).collect()
}

/// The chip with a part number, in either case.
pub fn find(part: &str) -> Option<&'static Chip> {
    ALL.iter().copied().find(|chip| chip.part.eq_ignore_ascii_case(part))
}

/// The device with a name, or the usual device of the chip with a part number, in either case.
pub fn find_device(name: &str) -> Option<(&'static Chip, &'static Alignment)> {
    let mut all =
        ALL.iter().flat_map(|&chip| chip.devices.iter().map(move |device| (chip, device)));
    all.find(|(chip, device)| {
        [device.name, chip.part].iter().any(|known| known.eq_ignore_ascii_case(name))
    })
}

/// Every name that [`find_device`] takes.
pub fn device_names() -> impl Iterator<Item = &'static str> {
    let devices = ALL.iter().flat_map(|chip| chip.devices).map(|device| device.name);
    ALL.iter().map(|chip| chip.part).chain(devices)
}

#[cfg(all(test, feature = "bench", feature = "bus-core"))]
#[test]
fn each_limit_of_a_bus_is_its_row_of_the_datasheet() {
    for chip in ALL {
        for &crate::circuit::serial::Limit(symbol, _, least_s) in serial(chip).limits {
            let mut rows = chip.characteristics.rows.iter().copied().flatten();
            let row = rows.find(|row| row.symbol == symbol).unwrap();
            let unit_s = if row.unit == "ns" { 1e-9 } else { 1e-6 };
            let stated_s = row.limits[0].or(row.limits[1]).unwrap() * unit_s;
            assert!((stated_s - least_s).abs() < 1e-12, "{} {symbol}", chip.part);
        }
    }
}
