//! The options that choose a device and change it.

use std::path::PathBuf;

use rasterchip::Error;
use rasterchip::models::device::{Description, Look};
use rasterchip::models::plain_name;

#[derive(clap::Args)]
pub struct Choice {
    /// A name from `rasterchip looks`, such as old-tv or rented-tape, in place of a device
    #[arg(long, value_name = "NAME", conflicts_with = "device")]
    look: Option<String>,
    /// A name from `rasterchip devices`, or a part number for that chip's usual device [default: cxa2543r]
    #[arg(long)]
    pub device: Option<String>,
    /// A preset's file. With --device, it goes on top of that
    #[arg(long, value_name = "FILE")]
    pub preset: Option<PathBuf>,
    #[command(flatten)]
    pub changes: Changes,
}

#[derive(clap::Args)]
pub struct Changes {
    /// Give the board a fault from `rasterchip faults`, or take them all away with none; may be repeated
    #[arg(long, value_name = "NAME")]
    fault: Vec<String>,
    /// The panel or the tube: a name such as dot-4x3, or the file of a profile; none gives the whole picture, with no screen
    #[arg(long, value_name = "NAME")]
    display: Option<String>,
    /// Change any control: a knob, one from `rasterchip registers` or `rasterchip sources`, via, osd, fault, display, scaling, mix, power or cold; may be repeated. Keyframes, as in 20@0,48@4.5, give values at seconds
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
}

impl Changes {
    /// The names that `--set` has given.
    pub fn names(&self) -> Vec<String> {
        let given = self.set.iter().filter_map(|setting| crate::split_setting(setting).ok());
        given.map(|(name, _)| plain_name(name)).collect()
    }

    /// Makes them, with some that other flags have given as names and values. `--set` has the last word.
    pub fn apply(
        &self,
        device: &mut Description,
        flags: &[(&str, &[String])],
    ) -> Result<(), Error> {
        let own = [("fault", &self.fault[..]), ("display", self.display.as_slice())];
        let given = flags.iter().chain(&own).filter(|flag| !flag.1.is_empty());
        let given: Vec<_> = given.map(|(name, values)| (*name, values.join(","))).collect();
        let flags = given.iter().map(|(name, value)| Ok((*name, &value[..])));
        let all = flags.chain(self.set.iter().map(|setting| crate::split_setting(setting)));
        Ok(device.set_pairs(&all.collect::<Result<Vec<_>, _>>()?)?)
    }
}

impl Choice {
    /// Whether a look, a device or a preset is named.
    pub fn is_made(&self) -> bool {
        self.look.is_some() || self.device.is_some() || self.preset.is_some()
    }

    /// That device, or else the usual one, without the changes.
    pub fn open(&self) -> Result<Description, Error> {
        let look = self.look.as_deref().map(Look::find).transpose()?.map(|look| look.name);
        Ok(Description::open(look.or(self.device.as_deref()), self.preset.as_deref())?)
    }
}
