//! Clamps, filters and sharpens the brightness signal.

mod black_stretch;
mod clamp;
mod response;
mod transient;

pub use self::black_stretch::BlackStretch;
pub use self::clamp::Clamp;
pub use self::response::{LumaSpec, Peaking, Trap};
pub use self::transient::{DelayPeaking, EdgeSteepener};
