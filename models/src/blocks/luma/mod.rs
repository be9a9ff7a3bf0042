//! Clamps, filters and sharpens the brightness signal.

mod black_stretch;
mod clamp;
mod released;
mod transient;

pub use self::black_stretch::BlackStretch;
pub use self::clamp::Clamp;
#[doc(hidden)]
pub use self::released::{LumaSpec, Peaking, Trap};
pub use self::transient::{DelayPeaking, EdgeSteepener};
