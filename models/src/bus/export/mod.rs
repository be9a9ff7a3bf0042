//! Settings as the writes that put them into a real chip, and as programs that make those writes.

mod c;
mod dump;
mod micropython;
mod shell;

pub use self::c::{write_arduino, write_c, write_c_in};
pub use self::dump::write_vcd;
pub use self::micropython::write_micropython;
pub use self::shell::write_shell;
use crate::chips::{self, Chip};
use crate::circuit::serial::Poll;
use crate::registers::{Effect, Settings};

/// A status bit is read this often, in milliseconds, and this many times. Assumed.
const POLL_MS: u32 = 100;
const POLLS: u32 = 300;
/// A program waits this many microseconds after each edge on three wires, which is twice the longest limit.
const EDGE_US: u32 = 2;
/// The I²C clock that a program asks for, which is half of what the AN5163K is stated for.
const I2C_HZ: u32 = 50_000;

/// Every register's address and data, in steps: first with the chip asleep, and then for each
/// step of its wake-up. Test bits are left off, and test registers left out.
pub fn steps(chip: &Chip, settings: &Settings) -> Vec<Vec<(u8, u8)>> {
    let (mut state, later) = (Settings::new(chip.map), &chips::serial(chip).steps[1..]);
    for field in chip.map.fields.iter().filter(|field| field.effect != Effect::Test) {
        let wakes = later.iter().any(|step| step.fields.contains(field));
        state.set(field, if wakes { field.power_on } else { settings.get(field) });
    }
    let addresses = chip.map.addresses(|field| field.effect != Effect::Test);
    let mut steps = vec![addresses.map(|address| (address, state.read(address))).collect()];
    for step in later {
        step.fields.iter().for_each(|field| state.set(field, settings.get(field)));
        let mut writes: Vec<_> =
            step.fields.iter().map(|field| (field.address, state.read(field.address))).collect();
        writes.dedup();
        steps.push(writes);
    }
    steps
}

/// One of those steps, with all that a program does ahead of its writes.
struct Action {
    wait: Option<(u32, &'static str)>,
    poll: Option<Poll>,
    title: String,
    writes: Vec<(u8, u8)>,
}

fn actions(chip: &Chip, settings: &Settings) -> Vec<Action> {
    let all = chips::serial(chip).steps.iter().zip(steps(chip, settings));
    all.map(|(step, writes)| {
        let names: Vec<_> = step.fields.iter().map(|field| field.name).collect();
        let title = if names.is_empty() {
            "Every register".into()
        } else {
            format!("Wake-up: {}", names.join(", "))
        };
        Action {
            wait: step.wait,
            poll: step.poll.filter(|it| (it.can_be_set)(settings)),
            title,
            writes,
        }
    })
    .collect()
}

/// The bytes of the I²C messages for some writes, after the slave address.
fn messages(writes: &[(u8, u8)]) -> impl Iterator<Item = Vec<u8>> {
    let runs = writes.chunk_by(|a, b| a.0.checked_add(1) == Some(b.0));
    runs.map(|run| [run[0].0].into_iter().chain(run.iter().map(|write| write.1)).collect())
}

fn title(chip: &Chip) -> String {
    format!("Settings for the {} {}", chip.maker, chip.part.to_uppercase())
}

/// The names of the fields in a register.
fn names_at(chip: &Chip, address: u8) -> String {
    let names: Vec<_> = chip.map.fields_at(address).map(|field| field.name).collect();
    if names.is_empty() { "unused".into() } else { names.join(", ") }
}

/// What a program says as it stops, for a chip that is silent and for a bit that stays clear.
fn nack(chip: &Chip) -> String {
    format!(
        "NACK: the {} did not acknowledge; check its supply, its address and the wires",
        chip.part.to_uppercase()
    )
}

fn time_out(poll: &Poll) -> String {
    format!(
        "Time-out: {} is still 0 after {} s, and {}",
        poll.bit.name.to_uppercase(),
        POLL_MS * POLLS / 1000,
        poll.failure
    )
}

/// A wire's name, and the number of the chip's pin that it goes to.
fn wires(chip: &Chip) -> impl Iterator<Item = (&'static str, u8)> {
    let number = |name| chips::package(chip).find(name).map_or(0, |pin| pin.number);
    chips::serial(chip).pins.iter().map(move |&name| (name, number(name)))
}
