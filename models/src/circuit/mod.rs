//! What a chip is: its stages, its alignments and its knobs, and the chain that runs it.
//!
//! No particular chip is known here. The five are in [`chips`](crate::chips).

mod alignment;
mod chain;
pub(crate) mod chip;
mod fault;
mod flow;
mod knob;
mod line;
mod log;
mod overlay;
mod released;
#[cfg(feature = "bus-core")]
pub(crate) mod serial;
pub(crate) mod service;
mod stage;

pub use self::alignment::Alignment;
pub use self::chain::Chain;
pub use self::chip::Chip;
pub use self::fault::Fault;
pub use self::flow::{Circuit, Exchange, Output, Receiver};
pub use self::knob::Knob;
pub(crate) use self::knob::Turn;
pub(crate) use self::line::{Cut, Edge};
pub(crate) use self::log::Count;
pub use self::overlay::Overlay;
pub use self::stage::{Builder, StageSpec};
#[doc(hidden)]
pub use self::{
    flow::Next,
    line::{Line, PulseKind, Run},
    log::{Log, Node},
};
