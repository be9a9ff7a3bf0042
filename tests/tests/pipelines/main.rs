//! Whole pipelines, and signals from an outside encoder.

mod chip;
mod hacktv;
mod installed;
mod scope;
mod streams;
mod tube;
mod viewfinders;
