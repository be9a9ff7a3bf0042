//! A whole device from its description: as a launch line, and as a bin.

pub mod bin;
pub mod children;
mod head;
pub mod launch;
mod mixing;
mod outlet;
mod request;
mod shift;
