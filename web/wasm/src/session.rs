//! The device that the page shows, and the requests that change it.

use std::error::Error;

use rasterchip_models::device::controls::Control;
use rasterchip_models::device::preset::Preset;
use rasterchip_models::device::{Description, FrameRate, Look, Runner};
use rasterchip_models::signal::Picture;
use serde::Deserialize;

/// The page's frames a second.
pub const FRAME_HZ: f64 = 30.0 / 1.001;

/// What the page may ask. `protocol.ts` has the same.
#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub enum Request {
    /// Starts again from the names and values of an address.
    Open { pairs: Vec<(String, String)> },
    /// Starts again from a preset's text.
    Preset { text: String },
    /// Changes `via`, `scaling` or anything else that has a name.
    Set { name: String, value: String },
    /// Changes a control, or without a value resets it.
    Control { group: String, name: String, value: Option<String> },
}

pub struct Session {
    /// The look or the device that it started from.
    pub base: &'static str,
    pub device: Description,
    runner: Runner,
}

impl Default for Session {
    fn default() -> Self {
        let (base, device) = (Look::ALL[0].name, Look::ALL[0].device());
        let runner = Runner::new(&device, FrameRate::PerSecond(FRAME_HZ));
        Self { base, device, runner: runner.expect("a look's display is built in") }
    }
}

/// The value that a control has in the look or the device that a session starts from.
pub fn usual(control: &Control, start: &Description) -> String {
    control.get(start).unwrap_or_else(|| control.usual(start))
}

impl Session {
    /// The device as it started.
    pub fn start(&self) -> Description {
        Description::find(self.base).expect("it has been found before")
    }

    /// On an error, nothing changes.
    pub fn follow(&mut self, request: Request) -> Result<(), String> {
        self.try_to_follow(request).map_err(|error| error.to_string())
    }

    fn try_to_follow(&mut self, request: Request) -> Result<(), Box<dyn Error>> {
        let (mut base, mut device) = (self.base, self.device.clone());
        match request {
            Request::Open { pairs } => {
                let pairs = pairs.iter().map(|(name, value)| (&name[..], &value[..]));
                let (named, changes): (Vec<_>, Vec<_>) =
                    pairs.partition(|it| ["look", "device"].contains(&it.0));
                base = match named.last() {
                    Some(("device", name)) if Look::find(name).is_err() => {
                        Description::find(name)?.name()
                    }
                    Some((_, name)) => Look::find(name)?.name,
                    None => Look::ALL[0].name,
                };
                device = Description::find(base)?;
                device.set_pairs(&changes)?;
            }
            Request::Preset { text } => {
                device = Description::from_preset(&Preset::parse(&text)?);
                device.set_scaling(self.device.scaling());
                base = device.name();
            }
            Request::Set { name, value } => device.set_pairs(&[(&name, &value)])?,
            Request::Control { group, name, value } => {
                let found = Control::all(&device)
                    .into_iter()
                    .find(|it| it.group == group && it.name == name);
                let control = found.ok_or(format!("this device has no {name}"))?;
                let value = value.unwrap_or_else(|| usual(&control, &self.start()));
                control.set(&mut device, &value)?;
            }
        }
        device.check_sources()?;
        // The page's controls and its address hold one value each.
        device.hold(0.0);
        self.runner.set_device(&device)?;
        (self.base, self.device) = (base, device);
        Ok(())
    }

    /// The picture for the frame with a number.
    pub fn show(
        &mut self,
        frame: &Picture,
        number: f64,
        size: (usize, usize),
    ) -> Result<&[[u8; 4]], String> {
        let shown = self.runner.lend(frame, frame.format().height, number / FRAME_HZ, size);
        shown.map_err(|error| error.to_string())
    }
}
