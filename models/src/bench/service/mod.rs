//! The service bench: it aligns a whole device on a test card, as a factory or a technician did.
//!
//! A chip lists its [`Trim`]s. Each turns some controls until the errors of one [`Aim`] are least.

mod aims;
mod card;
mod checks;
mod probe;
mod trimmer;

pub use self::probe::{Glass, Rig};
pub use self::trimmer::{is_at_end, trim};
pub use crate::circuit::service::{Aim, Check};

/// An aim, and the names of the fields and the parts that are turned for it.
#[derive(Clone, Copy, Debug)]
pub struct Trim(pub Aim, pub &'static [&'static str]);
