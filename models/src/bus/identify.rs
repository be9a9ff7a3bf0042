//! Finds which chip some transfers are for.

use std::collections::BTreeMap;

use super::{BusError, Event, Transfer};
use crate::chips::{self, Chip};
use crate::registers::{BitOrder, Bus, Effect, RegisterMap};

const ORDERS: [BitOrder; 2] = [BitOrder::MsbFirst, BitOrder::LsbFirst];

/// The fewest registers whose words can tell a chip on three wires from all the others in the world.
const FEWEST_REGISTERS: usize = 3;

/// The bits of a write that lie outside every field, and are not as the datasheet has them.
pub fn wrong_reserved_bits(map: &RegisterMap, address: u8, data: u8) -> u8 {
    let used = map.fields_at(address).fold(0, |bits, field| bits | field.max() << field.bits.1);
    let wanted =
        map.spares.iter().find(|spare| spare.address == address).map_or(0, |spare| spare.wanted);
    (data ^ wanted) & !used
}

/// How well a transfer suits a chip. An address counts for more than tidy data.
fn fit(chip: &Chip, order: BitOrder, transfer: &Transfer) -> u64 {
    match *transfer {
        Transfer::I2c { address, .. } => 3 * u64::from(chip.bus.answers_to(address)),
        Transfer::Word { bits, count: 16.. } => {
            let Some((address, data)) =
                chip.bus.split_word(order, bits).filter(|word| chip.map.has_address(word.0))
            else {
                return 0;
            };
            let is_whole =
                Bus::ThreeWire { address_bits: 8 }.split_word(order, bits) == Some((address, data));
            let tests = chip
                .map
                .fields_at(address)
                .any(|field| field.effect == Effect::Test && field.within(data) != field.default);
            1 + u64::from(is_whole)
                + u64::from(wrong_reserved_bits(chip.map, address, data) == 0 && !tests)
        }
        _ => 0,
    }
}

/// How well a transfer suits the chip that it suits best.
pub fn best_fit(transfer: &Transfer) -> u64 {
    chips::ALL
        .iter()
        .flat_map(|chip| ORDERS.map(|order| fit(chip, order, transfer)))
        .max()
        .unwrap_or(0)
}

/// Whether some transfers show a chip beyond chance. Nothing on three wires names the chip, and any
/// 16 bits are some word of it. So nearly all have to be words that its datasheet allows.
fn is_convincing(events: &[Event], chip: &Chip, order: BitOrder) -> bool {
    let transfers = events.iter().map(|event| &event.transfer);
    if let Bus::I2c { .. } = chip.bus {
        // Other chips have these addresses too, and other protocols can pass for I²C by chance.
        let (mut all, mut ours, mut known) = (0, 0, 0);
        for transfer in transfers {
            let Transfer::I2c { address, read, bytes, .. } = transfer else { continue };
            let is_ours = chip.bus.answers_to(*address);
            (all, ours) = (all + 1, ours + usize::from(is_ours));
            if let Some(&register) = bytes.first().filter(|_| is_ours && !read) {
                known += if chip.map.has_address(register) { 1 } else { -1 };
            }
        }
        return known > 0 || known == 0 && 4 * ours >= all;
    }
    let (mut words, mut tidy, mut registers) = (0, 0, BTreeMap::<u8, bool>::new());
    for transfer in transfers {
        let Transfer::Word { bits, count } = *transfer else { continue };
        let is_tidy = count == 16 && fit(chip, order, transfer) == 3;
        (words, tidy) = (words + 1, tidy + usize::from(is_tidy));
        if let Some((address, _)) = chip.bus.split_word(order, bits).filter(|_| count == 16) {
            *registers.entry(address).or_insert(true) &= is_tidy;
        }
    }
    let tidy_registers = registers.values().filter(|&&is_tidy| is_tidy).count();
    4 * tidy >= 3 * words
        && tidy_registers >= FEWEST_REGISTERS
        && registers.len() - tidy_registers <= tidy_registers / 16
}

/// The chip and the bit order that some events suit best, within what is given, if they suit any.
/// Between equal orders, the usual one wins.
pub fn identify(
    events: &[Event],
    chip: Option<&'static Chip>,
    order: Option<BitOrder>,
) -> Result<Option<(&'static Chip, BitOrder)>, BusError> {
    let is_named = chip.is_some();
    let chips =
        chips::ALL.iter().copied().filter(|known| chip.is_none_or(|chip| chip.part == known.part));
    let mut scores: Vec<_> = chips
        .filter_map(|chip| {
            let orders =
                ORDERS.into_iter().rev().filter(|&known| order.is_none_or(|order| order == known));
            let scored = orders.map(|order| {
                (
                    events.iter().map(|event| fit(chip, order, &event.transfer)).sum::<u64>(),
                    chip,
                    order,
                )
            });
            scored
                .max_by_key(|scored| scored.0)
                .filter(|best| best.0 > 0 && (is_named || is_convincing(events, chip, best.2)))
        })
        .collect();
    scores.sort_by_key(|scored| std::cmp::Reverse(scored.0));
    match scores[..] {
        [best, next, ..]
            if best.0 == next.0
                || matches!((best.1.bus, next.1.bus), (Bus::I2c { .. }, Bus::I2c { .. })) =>
        {
            Err(BusError::Unclear(format!(
                "its writes suit both the {} and the {}; choose one with --chip",
                best.1.part, next.1.part
            )))
        }
        _ => Ok(scores.first().map(|best| (best.1, best.2))),
    }
}
