//! Whole pipelines, and signals from an outside encoder.

mod bus;
mod chip;
mod hacktv;
mod installed;
mod scope;
mod streams;
mod television;
mod tube;
mod viewfinders;
