//! The elements behind a chip, which turn its output into pictures.

pub mod crttube;
pub mod display;
pub mod fieldshutter;
pub mod lcdpanel;
