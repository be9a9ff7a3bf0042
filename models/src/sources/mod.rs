//! What lies in front of a chip: test cards, and the path from an encoder to the chip's input.

pub mod broadcast;
pub mod cards;
mod front_end;
mod route;
#[doc(hidden)]
pub mod tape;
mod via;

// These serve the other crates of this project.
pub(crate) use self::route::Source;
#[doc(hidden)]
pub use self::{
    front_end::FrontEnd,
    route::Route,
    via::{Link, MOST_DECKS, Via},
};
