//! The options that choose a device and change it.

use std::path::{Path, PathBuf};

use rasterchip::models::device::{Description, Look};
use rasterchip::{Device, Error};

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
    changes: Changes,
}

#[derive(clap::Args)]
pub struct Changes {
    /// Give the board a fault from `rasterchip faults`; may be repeated
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    fault: Vec<String>,
    /// Change a knob, a field, a pin, a part of the board or the specimen, from `rasterchip registers`, or a control from `rasterchip sources`; may be repeated. Keyframes, as in 20@0,48@4.5, give values at seconds
    #[arg(long, value_name = "FIELD=VALUE")]
    set: Vec<String>,
}

/// The device with a name, or that of a preset, or the second on top of the first.
pub fn named(name: Option<&str>, preset: Option<&Path>) -> Result<Option<Device>, Error> {
    let Some(name) = name else { return preset.map(Device::open).transpose() };
    let mut device = Device::find(name)?;
    preset.map_or(Ok(()), |path| device.load(path))?;
    Ok(Some(device))
}

impl Changes {
    /// Makes them. `--set` has the last word.
    pub fn apply(&self, device: &mut Device) -> Result<(), Error> {
        self.fault.iter().try_for_each(|name| device.as_mut().add_fault(name))?;
        let changes = self.set.iter().map(|setting| crate::split_setting(setting));
        Ok(device.as_mut().set_all(&changes.collect::<Result<Vec<_>, _>>()?)?)
    }
}

impl Choice {
    /// The device that was named, if one was.
    pub fn named(&self) -> Result<Option<Device>, Error> {
        let look = self.look.as_deref().map(Look::find).transpose()?;
        named(look.map(|look| look.name).or(self.device.as_deref()), self.preset.as_deref())
    }

    /// A device, or else the usual one, with the changes.
    pub fn changed(&self, device: Option<Device>) -> Result<Device, Error> {
        let mut device = device.map_or_else(|| Device::find(Description::USUAL), Ok)?;
        self.changes.apply(&mut device)?;
        Ok(device)
    }
}
