//! Plain video: its caps, and the conversions that make any frame fit for an encoder.

pub mod hdr;
pub mod orientation;
pub mod plain;
pub mod tone_map;
pub mod video;
