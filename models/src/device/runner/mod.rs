//! Shows frames on a device, at any rate and from any time.

mod camera;
mod set;
mod soundtrack;

use self::camera::Camera;
pub(super) use self::set::Set;
pub use self::soundtrack::Soundtrack;
use super::description::Description;
use super::error::DeviceError;
use super::looks::Look;
use super::mixer::Mixer;
use super::stepping::{self, Fields, RATES, SETTLING_FIELDS, SLACK_S};
use super::wiring::Wiring;
use crate::displays::gpu::{Gpu, Output};
use crate::displays::{Target, Workers};
use crate::dsp::Kernels;
use crate::signal::{Picture, Scaling, Surface};

/// A frame that lasts for more fields than this is run for only the last of them.
const LONGEST_FRAME_FIELDS: i64 = 128;
/// The greatest width or height of a frame that is read, and of one that is drawn.
const MAX_SIDES: [usize; 2] = [16_384, 8192];
/// The latest time, which leaves room for the seconds since 1970.
const LATEST_S: f64 = 1e10;

/// How often a [`Runner`] is given a frame, and gives a picture.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum FrameRate {
    /// Once for each of the device's fields. [`Runner::field_hz`] says how often that is.
    Fields,
    /// This many times a second, from 0.01 to 500. Under the field rate, each picture of an
    /// interlaced display holds an odd field and an even one, as a camera's would.
    PerSecond(f64),
}

impl FrameRate {
    fn checked(self) -> Result<Self, DeviceError> {
        match self {
            Self::PerSecond(hz) if !RATES.contains(&hz) => {
                let (least, most) = RATES.into_inner();
                let cause = format!("the frame rate cannot be {hz}; it takes {least} to {most}");
                Err(DeviceError::Request(cause))
            }
            _ => Ok(self),
        }
    }
}

/// A device at work: it takes a frame and its time, and gives a picture of the display.
///
/// Frames may come in any order. On its first frame and after a jump, the device settles on that frame
/// by itself, unless it is `cold`. Its subcarrier and its noise are those of that time. So the pictures of several runners join up.
///
/// With one thread, it asks for no memory while frames of one size follow each other and the
/// settings stay as they are.
pub struct Runner {
    device: Description,
    wiring: Wiring,
    rate: FrameRate,
    /// The circuits, once there has been a frame, and that frame's time.
    set: Option<(Set, f64)>,
    camera: Camera,
    workers: Workers,
    gpu: Option<NewGpu>,
}

/// Gives the textures and the programs for a new display.
type NewGpu = fn() -> Box<dyn Gpu>;

fn check_size(role: &str, (width, height): (usize, usize), most: usize) -> Result<(), DeviceError> {
    if width.max(height) > most {
        let cause = format!("{role} cannot be {width}x{height}; each side is at most {most}");
        return Err(DeviceError::Request(cause));
    }
    Ok(())
}

fn camera(
    device: &Description,
    wiring: &Wiring,
    gpu: Option<NewGpu>,
) -> Result<Camera, DeviceError> {
    device.check_profile()?;
    let kind = wiring.display.0;
    Ok(Camera::new(match gpu.zip(kind.open_shaded).filter(|_| wiring.can_be_shaded()) {
        Some((gpu, open)) => open(gpu(), device.profile())?,
        None => (kind.open)(Kernels::detect(), device.profile())?,
    }))
}

impl Runner {
    /// Makes a runner that draws on the caller's thread alone.
    pub fn new(device: &Description, rate: FrameRate) -> Result<Self, DeviceError> {
        let wiring = device.wiring();
        let (camera, device) = (camera(device, &wiring, None)?, device.clone());
        Ok(Self {
            device,
            wiring,
            rate: rate.checked()?,
            set: None,
            camera,
            workers: Workers::new(1),
            gpu: None,
        })
    }

    /// Changes how often it is given a frame, from the next one on.
    pub fn set_rate(&mut self, rate: FrameRate) -> Result<(), DeviceError> {
        self.rate = rate.checked()?;
        Ok(())
    }

    /// Draws on `count` threads, or on all cores for zero. The pictures do not depend on it.
    pub fn set_threads(&mut self, count: usize) {
        self.workers = Workers::new(count.min(256));
    }

    /// Changes the device from the next frame on. New settings act on the running circuits, as
    /// writes to a real chip would. On an error, nothing changes.
    pub fn set_device(&mut self, device: &Description) -> Result<(), DeviceError> {
        let old = &self.wiring;
        let is_same_row = device.chip().part == old.chip.part
            && device.links() == old.route.via
            && device.cable() == self.device.cable();
        let wiring =
            if is_same_row { device.wiring_for(old.route.expects) } else { device.wiring() };
        if (wiring.display.0.element, &wiring.display.1) != (old.display.0.element, &old.display.1)
            || self.gpu.is_some() && wiring.can_be_shaded() != old.can_be_shaded()
        {
            (self.camera, self.set) = (camera(device, &wiring, self.gpu)?, None);
        }
        self.set.take_if(|_| !is_same_row);
        (self.device, self.wiring) = (device.clone(), wiring);
        Ok(())
    }

    /// The device's fields a second: at the last frame, or before the first at time zero.
    pub fn field_hz(&self) -> f64 {
        self.set.as_ref().map_or_else(|| self.device.raster().field_hz(), |(set, _)| set.fields().0)
    }

    /// Shows the frame that begins at `time_s`, and writes a picture of the display to `output`.
    /// The glass is as large as fits there, with black around it.
    ///
    /// The time is from 0 to 10¹⁰ seconds. A side of the frame is at most 16384 pixels, and a
    /// side of the output at most 8192.
    pub fn show(
        &mut self,
        frame: &Picture,
        time_s: f64,
        output: Surface,
    ) -> Result<(), DeviceError> {
        self.expose(frame, frame.format().height, time_s, output.size())?;
        self.camera.develop(
            &self.workers,
            (frame, self.wiring.mixing.at(time_s + self.wiring.lead_s)),
            output,
        );
        Ok(())
    }

    /// Shows a frame as [`Self::show`] does, and lends its picture, as RGBA that is transparent
    /// around the glass. The frame may be a small copy of one that is `full_height` high.
    #[doc(hidden)]
    pub fn lend(
        &mut self,
        frame: &Picture,
        full_height: usize,
        time_s: f64,
        size: (usize, usize),
    ) -> Result<&[[u8; 4]], DeviceError> {
        self.expose(frame, full_height, time_s, size)?;
        Ok(self
            .camera
            .lend(&self.workers, (frame, self.wiring.mixing.at(time_s + self.wiring.lead_s))))
    }

    /// Draws on a GPU from now on, whenever the device allows that, or else on the processor.
    #[doc(hidden)]
    pub fn set_gpu(&mut self, gpu: Option<NewGpu>) -> Result<(), DeviceError> {
        (self.camera, self.set, self.gpu) = (camera(&self.device, &self.wiring, gpu)?, None, gpu);
        Ok(())
    }

    /// Reads the keyframes this much later than the times of its frames, until its device is changed.
    /// A player that drops frames can then keep the signal unbroken.
    #[doc(hidden)]
    pub fn set_lead(&mut self, lead_s: f64) {
        self.wiring.lead_s = lead_s;
    }

    /// Whether its pictures have to be taken with [`Self::shade`].
    #[doc(hidden)]
    pub fn is_shaded(&self) -> bool {
        self.gpu.is_some() && self.wiring.can_be_shaded()
    }

    /// Shows a frame as [`Self::lend`] does, on its GPU's output.
    #[doc(hidden)]
    pub fn shade(
        &mut self,
        frame: &Picture,
        full_height: usize,
        time_s: f64,
        output: Output,
    ) -> Result<(), DeviceError> {
        self.expose(frame, full_height, time_s, output.size)?;
        let shot = self.camera.shot();
        self.camera.glass.draw(&self.workers, Target::Gpu(output), shot);
        Ok(())
    }

    /// Whether its picture at a time is the input alone.
    pub(super) fn is_mixed_out(&self, time_s: f64) -> bool {
        Mixer::share(self.wiring.mixing.at(time_s + self.wiring.lead_s)) == 1.0
    }

    /// Runs the fields of a frame, for the standard that a `height` suggests.
    fn expose(
        &mut self,
        frame: &Picture,
        height: usize,
        time_s: f64,
        size: (usize, usize),
    ) -> Result<(), DeviceError> {
        if !(0.0..=LATEST_S).contains(&time_s) {
            let cause = format!("the time cannot be {time_s}; it takes 0 to {LATEST_S} seconds");
            return Err(DeviceError::Request(cause));
        }
        check_size("a frame", (frame.format().width, frame.format().height), MAX_SIDES[0])?;
        check_size("the output", size, MAX_SIDES[1])?;

        let expects = self.wiring.settings_at(
            time_s + self.wiring.lead_s,
            height,
            &mut self.device.settings().clone(),
        );
        if !self.wiring.route.carries(expects) || self.set.is_none() {
            self.device.check_sources_in(expects.standard)?;
            let lead_s = self.wiring.lead_s;
            (self.wiring, self.set) = (self.device.wiring_for(expects), None);
            self.wiring.lead_s = lead_s;
        }
        let (wiring, fields) = (
            &self.wiring,
            Fields(self.wiring.raster_at(time_s + self.wiring.lead_s, height).field_hz()),
        );
        let frame_hz = if let FrameRate::PerSecond(hz) = self.rate { hz } else { fields.0 };
        let (first, end, end_s) = own_fields(fields, frame_hz, time_s);

        let follows_on = |(set, last_s): &(Set, f64)| {
            self.camera.size == size
                && time_s > *last_s
                && (first - SETTLING_FIELDS..=end).contains(&set.field)
        };
        let set = self.set.take().filter(follows_on).map(|(set, _)| set).unwrap_or_else(|| {
            self.camera.restart(size);
            Set::new(wiring, stepping::switched_on(first, wiring.is_cold), height)
        });
        let (set, _) = self.set.insert((set, time_s));

        self.camera.takes_two = fields.come_in_pairs(frame_hz);
        self.camera.frame = Some((end_s - fields.time_s(end - 1), frame_hz.recip()));
        let mut outcome = Ok(());
        for number in set.field..end {
            set.run_field(wiring, (frame, height), &mut |field, shape| {
                if outcome.is_ok() && stepping::is_shown(number, first) {
                    let values = wiring.display.2.at(fields.time_s(number) + wiring.lead_s);
                    self.camera.glass.reshape(shape);
                    outcome = self.camera.take(field, values, &self.workers);
                }
            });
        }
        Ok(outcome?)
    }
}

/// The number of the first field that belongs to the frame at a time, that of the first after it, and
/// when the frame ends. A time that is a whole number of frames but for its rounding counts as that.
fn own_fields(fields: Fields, frame_hz: f64, time_s: f64) -> (i64, i64, f64) {
    let frames = time_s * frame_hz;
    let is_rounded = (frames - frames.round()).abs() < 1.1 * SLACK_S * frame_hz;
    let frames = if is_rounded { frames.round() } else { frames };
    let [first, end] = [frames, frames + 1.0].map(|at| fields.first_at(at / frame_hz));
    (first.max(end - LONGEST_FRAME_FIELDS), end, (frames + 1.0) / frame_hz)
}

impl Look {
    /// A small picture that fills its screen, as RGBA that is transparent around the glass.
    #[doc(hidden)]
    pub fn thumbnail(&self, picture: &Picture, size: (usize, usize)) -> Vec<[u8; 4]> {
        let mut device = self.device();
        device.set_scaling(Scaling::Fill);
        let draw = |mut runner: Runner| {
            Ok(runner.lend(picture, picture.format().height, 1.0, size)?.into())
        };
        let drawn = Runner::new(&device, FrameRate::PerSecond(30.0)).and_then(draw);
        drawn.unwrap_or_else(|_| vec![[0; 4]; size.0 * size.1])
    }
}
