//! The device that the page shows, and the requests that change it.

use std::error::Error;

use rasterchip_models::device::preset::Preset;
use rasterchip_models::device::{Description, DeviceError, FrameRate, Look, Runner, Soundtrack};
use rasterchip_models::displays::gpu::Output;
use rasterchip_models::signal::Picture;
use rasterchip_models::sources::KINDS;
use serde::Deserialize;

use crate::webgl::WebGl;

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
    /// Changes any control or row of the panel, or without a value resets it.
    Set { name: String, value: Option<String> },
    /// Chooses another device, behind the same sources.
    Device { name: String },
    /// Chooses the source of one kind, or none.
    Source { of: String, name: Option<String> },
}

/// When a frame is shown.
pub enum Time {
    /// The signal runs on by the frames' numbers, whichever are dropped, and the keyframes go by the time.
    Live {
        number: f64,
        time_s: f64,
    },
    Filmed {
        hz: f64,
        time_s: f64,
    },
}

pub struct Session {
    pub device: Description,
    runner: Runner,
    soundtrack: Option<Soundtrack>,
}

impl Default for Session {
    fn default() -> Self {
        let device = Look::ALL[0].device();
        let runner = Runner::new(&device, FrameRate::PerSecond(FRAME_HZ));
        Self { device, runner: runner.expect("a look's display is built in"), soundtrack: None }
    }
}

impl Session {
    /// Gives anything that the user should know of the change. On an error, nothing changes.
    pub fn follow(&mut self, request: Request) -> Result<Option<String>, Box<dyn Error>> {
        let (mut device, mut notice) = (self.device.clone(), None);
        match request {
            Request::Open { pairs } => {
                let pairs = pairs.iter().map(|(name, value)| (&name[..], &value[..]));
                let (named, changes): (Vec<_>, Vec<_>) =
                    pairs.partition(|it| ["look", "device"].contains(&it.0));
                device = match named.last() {
                    Some(("device", name)) => Description::find(name)?,
                    Some((_, name)) => Look::find(name)?.device(),
                    None => Look::ALL[0].device(),
                };
                device.set_pairs(&changes)?;
            }
            Request::Preset { text } => {
                let preset = Preset::parse(&text)?;
                device = Description::from_preset(&preset);
                // The page's own scaling stays, unless the preset has one.
                device.set_scaling(self.device.scaling());
                device.load(&preset)?;
            }
            Request::Set { name, value } => device.adjust(&name, value.as_deref())?,
            Request::Device { name } => {
                device = Description::find(&name)?;
                let left_out = device.take_sources(&self.device).join(" and the ");
                notice = (!left_out.is_empty()).then(|| {
                    format!("{name} cannot be fed by the {left_out}, so that is taken away")
                });
            }
            Request::Source { of, name } => {
                let kind = KINDS
                    .iter()
                    .find(|kind| kind.name == of)
                    .ok_or("there is no such kind of source")?;
                device.choose_source(kind, name.as_deref())?;
            }
        }
        device.check_sources()?;
        self.runner.set_device(&device)?;
        self.soundtrack.take_if(|it| !it.follow(&device));
        self.device = device;
        Ok(notice)
    }

    pub fn use_gpu(&mut self, is_used: bool) -> Result<(), DeviceError> {
        self.runner.set_gpu(is_used.then_some(|| Box::new(WebGl::default())))
    }

    /// The picture of a frame, which is empty if the GPU has it.
    pub fn show(
        &mut self,
        frame: &Picture,
        time: Time,
        size: (usize, usize),
    ) -> Result<&[[u8; 4]], String> {
        let (hz, time_s, lead_s) = match time {
            Time::Live { number, time_s } if self.device.has_keyframes() => {
                (FRAME_HZ, number / FRAME_HZ, time_s - number / FRAME_HZ)
            }
            Time::Live { number, .. } => (FRAME_HZ, number / FRAME_HZ, 0.0),
            Time::Filmed { hz, time_s } => (hz, time_s, 0.0),
        };
        let (runner, height) = (&mut self.runner, frame.format().height);
        runner.set_rate(FrameRate::PerSecond(hz)).map_err(|error| error.to_string())?;
        runner.set_lead(lead_s);
        let shown = if runner.is_shaded() {
            let output = Output { size, is_upside_down: true, is_cut_out: false };
            runner.shade(frame, height, time_s, output).map(|()| &[][..])
        } else {
            runner.lend(frame, height, time_s, size)
        };
        shown.map_err(|error| error.to_string())
    }

    /// What the device makes of the next samples of sound, whose keyframes are those of a time.
    pub fn hear(&mut self, samples: &[[f32; 2]], time_s: f64) -> Vec<[f32; 2]> {
        let soundtrack =
            self.soundtrack.get_or_insert_with(|| Soundtrack::new(&self.device, time_s));
        soundtrack.pass_at(samples, self.device.has_keyframes().then_some(time_s))
    }
}
