//! The models, against the standards and the datasheets.

mod allocation;
mod an5163k;
mod broadcast;
mod bus;
mod bus_forms;
mod bus_scripts;
mod capture;
mod characteristics;
mod common;
mod controls;
mod cxa2150aq;
mod cxa2543r;
mod cxa3272r;
mod cxa3503r;
mod encoder;
mod geometry;
mod lcd;
mod presets;
mod rasters;
mod registers;
mod streams;
mod sync_faults;
mod tube;
mod viewfinders;
