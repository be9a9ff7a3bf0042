//! The elements for ld-decode's `.tbc` files, and the properties that they share.

pub mod sink;
pub mod src;

use std::path::{Path, PathBuf};

use gst::glib;
use gst::prelude::*;
use rasterchip_models::signal::tbc::TbcFiles;

const PROPERTIES: [(&str, &str); 3] = [
    ("location", "The .tbc file"),
    ("json-location", "Its side file, if not NAME.tbc.json"),
    ("chroma-location", "Its separate chroma, if not NAME_chroma.tbc. Empty for none"),
];

/// The value of each of [`PROPERTIES`].
#[derive(Default)]
struct Locations([Option<String>; 3]);

impl Locations {
    fn properties() -> Vec<glib::ParamSpec> {
        PROPERTIES
            .map(|(name, blurb)| {
                glib::ParamSpecString::builder(name).blurb(blurb).mutable_ready().build()
            })
            .into()
    }

    /// The value of the property with an ID, which counts from one.
    fn get(&self, id: usize) -> glib::Value {
        self.0[id - 1].to_value()
    }

    fn set(&mut self, id: usize, value: &glib::Value) {
        self.0[id - 1] = value.get().expect("type checked upstream");
    }

    /// The files, where `usual` gives those that have not been named.
    fn files(&self, usual: fn(&Path) -> TbcFiles) -> Result<TbcFiles, gst::ErrorMessage> {
        let [Some(samples), side, chroma] = self.0.clone().map(|path| path.map(PathBuf::from))
        else {
            return Err(gst::error_msg!(
                gst::ResourceError::NotFound,
                ("Set location to a .tbc file")
            ));
        };
        let usual = usual(&samples);
        let chroma = chroma.or(usual.chroma).filter(|chroma| !chroma.as_os_str().is_empty());
        Ok(TbcFiles { samples, side: side.unwrap_or(usual.side), chroma })
    }
}
