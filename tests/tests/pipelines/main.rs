//! Whole pipelines, and signals from an outside encoder.

mod chip;
mod hacktv;
mod installed;
mod scope;
mod streams;
mod television;
mod tube;
mod viewfinders;
