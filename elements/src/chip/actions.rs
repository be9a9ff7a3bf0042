//! The action signals: what a board does to a chip, other than setting one field.

use gst::glib::subclass::Signal;
use gst::glib::{self, Value};
use gst::prelude::*;
use gst::subclass::prelude::*;
use rasterchip_models::registers::{self, Settings};

use super::{ChipFilter, Controls};
use crate::filter::Host;

/// Which end of a serial word comes first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, glib::Enum)]
#[enum_type(name = "GstRasterchipBitOrder")]
pub enum BitOrder {
    #[default]
    #[enum_value(name = "The address's highest bit first", nick = "msb-first")]
    MsbFirst,
    #[enum_value(name = "The data's lowest bit first", nick = "lsb-first")]
    LsbFirst,
}

impl BitOrder {
    pub fn property() -> glib::ParamSpec {
        glib::ParamSpecEnum::builder::<Self>("bit-order")
            .nick("Bit order")
            .blurb("Which end of a serial word the chip takes first")
            .mutable_playing()
            .build()
    }
}

impl From<BitOrder> for registers::BitOrder {
    fn from(order: BitOrder) -> Self {
        match order {
            BitOrder::MsbFirst => Self::MsbFirst,
            BitOrder::LsbFirst => Self::LsbFirst,
        }
    }
}

/// Changes the controls of the element that emitted a signal.
fn change<H: Host<Filter = ChipFilter>>(
    args: &[Value],
    change: impl FnOnce(&ChipFilter, &mut Controls),
) {
    let element = args[0]
        .get::<gst::Element>()
        .ok()
        .and_then(|element| element.dynamic_cast::<H::Type>().ok());
    let element = element.expect("the signal is one of this type's");
    let filter = H::from_obj(&element).filter();
    filter.change("", |controls| change(filter, controls));
}

pub fn signals<H: Host<Filter = ChipFilter>>() -> Vec<Signal> {
    let reset = Signal::builder("reset").action().class_handler(|args| {
        change::<H>(args, |filter, controls| {
            controls.write(filter.class.chip.switches, Settings::reset)
        });
        None
    });
    let write_word = Signal::builder("write-word")
        .param_types([u64::static_type(), u32::static_type()])
        .return_type::<bool>()
        .action()
        .class_handler(|args| {
            let word: u64 = args[1].get().expect("type checked upstream");
            let count = args[2].get::<u32>().expect("type checked upstream").min(u64::BITS);
            let mut written = None;
            change::<H>(args, |filter, controls| {
                let bits = (0..count).rev().map(|bit| word >> bit & 1 == 1);
                written = controls.settings.shift_in(
                    filter.class.chip.bus,
                    controls.bit_order.into(),
                    bits,
                );
            });
            Some(written.is_some().to_value())
        });
    vec![reset.build(), write_word.build()]
}
