//! The options that choose a device and change it.

use std::path::PathBuf;

use rasterchip::models::device::Description;
use rasterchip::{Device, Error};

#[derive(clap::Args)]
pub struct Choice {
    /// A name from `rasterchip devices`, or a part number for that chip's usual device [default: cxa2543r]
    #[arg(long)]
    pub device: Option<String>,
    /// A preset's file. With --device, it goes on top of that
    #[arg(long, value_name = "FILE")]
    pub preset: Option<PathBuf>,
    /// Change a knob, a field or a pin from `rasterchip registers`; may be repeated. Keyframes, as in 20@0,48@4.5, give values at seconds
    #[arg(long, value_name = "FIELD=VALUE")]
    set: Vec<String>,
}

impl Choice {
    /// The device that was named, if one was.
    pub fn named(&self) -> Result<Option<Device>, Error> {
        let Some(name) = &self.device else {
            return self.preset.as_deref().map(Device::open).transpose();
        };
        let mut device = Device::find(name)?;
        self.preset.as_deref().map_or(Ok(()), |path| device.load(path))?;
        Ok(Some(device))
    }

    /// A device, or else the usual one, with the changes.
    pub fn changed(&self, device: Option<Device>) -> Result<Device, Error> {
        let mut device = device.map_or_else(|| Device::find(Description::USUAL), Ok)?;
        let changes = self.set.iter().map(|setting| crate::split_setting(setting));
        device.as_mut().set_all(&changes.collect::<Result<Vec<_>, _>>()?)?;
        Ok(device)
    }
}
