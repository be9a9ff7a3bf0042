//! A whole device from its description: as a launch line, and as a bin.

pub mod bin;
mod children;
pub mod launch;
mod request;
