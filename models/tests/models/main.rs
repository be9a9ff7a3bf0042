//! The models, against the standards and the datasheets.

mod capture;
mod common;
mod cxa2543r;
mod encoder;
mod lcd;
mod registers;
mod streams;
