//! Whole pipelines, and signals from an outside encoder.

mod bin;
mod bin_properties;
mod bin_streams;
mod bus;
mod captures;
mod chip;
mod colour;
mod embedding;
mod frames;
mod hacktv;
mod installed;
mod manners;
mod probe;
mod scope;
mod seeking;
mod sources;
mod streams;
mod television;
mod tube;
mod video;
mod viewfinders;
