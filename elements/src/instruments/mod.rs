//! The elements that look at a signal, or record it.

pub mod analogpack;
pub mod analogscope;
pub mod tbcsink;
