//! Shows frames on a device, at any rate and from any time.

mod camera;
mod set;

use self::camera::Camera;
use self::set::{Plan, Set};
use super::description::Description;
use super::error::DeviceError;
use crate::displays::{Shutter, Workers};
use crate::signal::{Picture, Surface};

/// After a jump, a device runs for this many fields, in which its slowest loops settle.
const SETTLING_FIELDS: u64 = 16;
/// A tube's glass has forgotten a field after this many more.
const AFTERGLOW_FIELDS: u64 = 7;
/// A frame that lasts for more fields than this is run for only the last of them.
const LONGEST_FRAME_FIELDS: u64 = 128;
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
            Self::PerSecond(hz) if !Shutter::RATES.contains(&hz) => {
                let (least, most) = Shutter::RATES.into_inner();
                let cause = format!("the frame rate cannot be {hz}; it takes {least} to {most}");
                Err(DeviceError::Request(cause))
            }
            _ => Ok(self),
        }
    }
}

/// A device at work: it takes a frame and its time, and gives a picture of the display.
///
/// Frames may come in any order. After a jump, the device settles on the new frame by itself, and
/// its subcarrier and its noise are those of that time. So the pictures of several runners join up.
///
/// With one thread, it asks for no memory while frames of one size follow each other and the
/// settings stay as they are.
pub struct Runner {
    plan: Plan,
    rate: FrameRate,
    /// The circuits, once there has been a frame, and that frame's time.
    set: Option<(Set, f64)>,
    camera: Camera,
    workers: Workers,
}

fn check_size(role: &str, (width, height): (usize, usize), most: usize) -> Result<(), DeviceError> {
    if width.max(height) > most {
        let cause = format!("{role} cannot be {width}x{height}; each side is at most {most}");
        return Err(DeviceError::Request(cause));
    }
    Ok(())
}

impl Runner {
    /// Makes a runner that draws on the caller's thread alone.
    pub fn new(device: &Description, rate: FrameRate) -> Result<Self, DeviceError> {
        let (plan, camera) = (Plan::new(device), Camera::new(device)?);
        Ok(Self { plan, rate: rate.checked()?, set: None, camera, workers: Workers::new(1) })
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
        if !self.camera.suits(device) {
            (self.camera, self.set) = (Camera::new(device)?, None);
        }
        self.plan = Plan::new(device);
        Ok(())
    }

    /// The device's fields a second: at the last frame, or before the first at time zero.
    pub fn field_hz(&self) -> f64 {
        self.set.as_ref().map_or(self.plan.raster(), |(set, _)| set.raster()).field_hz()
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
        mut output: Surface,
    ) -> Result<(), DeviceError> {
        let takes_two = self.expose(frame, frame.format().height, time_s, output.size())?;
        output.fill(self.camera.develop(takes_two, false));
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
        let takes_two = self.expose(frame, full_height, time_s, size)?;
        Ok(self.camera.develop(takes_two, true))
    }

    /// Runs the fields of a frame, for the standard that a `height` suggests. Returns whether its
    /// picture holds two of them.
    fn expose(
        &mut self,
        frame: &Picture,
        height: usize,
        time_s: f64,
        size: (usize, usize),
    ) -> Result<bool, DeviceError> {
        if !(0.0..=LATEST_S).contains(&time_s) {
            let cause = format!("the time cannot be {time_s}; it takes 0 to {LATEST_S} seconds");
            return Err(DeviceError::Request(cause));
        }
        check_size("a frame", (frame.format().width, frame.format().height), MAX_SIDES[0])?;
        check_size("the output", size, MAX_SIDES[1])?;

        self.plan.move_to(time_s, height);
        if !self.plan.can_feed() {
            let cause =
                "the chip is not set for NTSC or PAL, which is all that a console or a tape gives";
            return Err(DeviceError::Request(cause.into()));
        }
        let field_hz = self.plan.raster().field_hz();
        let frame_hz = if let FrameRate::PerSecond(hz) = self.rate { hz } else { field_hz };
        let shutter = Shutter { field_hz, frame_hz };
        let (first, end) = own_fields(shutter, time_s);

        let follows_on = |(set, last_s): &(Set, f64)| {
            set.suits(&self.plan)
                && self.camera.size() == size
                && time_s > *last_s
                && (first.saturating_sub(SETTLING_FIELDS)..=end).contains(&set.fields)
        };
        let set = self.set.take().filter(follows_on).map(|(set, _)| set).unwrap_or_else(|| {
            self.camera.restart(size);
            Set::new(&self.plan, end.saturating_sub(SETTLING_FIELDS))
        });
        let (set, _) = self.set.insert((set, time_s));

        let exposed = end.saturating_sub(1 + u64::from(shutter.takes_two()));
        let glowing = first.min(end.saturating_sub(AFTERGLOW_FIELDS));
        let mut outcome = Ok(());
        for number in set.fields..end {
            set.run_field(&mut self.plan, frame, height, &mut |field| {
                let needed_from = if field.timing.tube.is_some() { glowing } else { exposed };
                if outcome.is_ok() {
                    outcome = self.camera.take(field, number >= needed_from, &self.workers);
                }
            });
        }
        outcome?;
        Ok(shutter.takes_two())
    }
}

/// The number of the first field that belongs to the frame at a time, and of the first after it.
/// A time that is a whole number of frames but for its rounding counts as that.
fn own_fields(shutter: Shutter, time_s: f64) -> (u64, u64) {
    let frames = time_s * shutter.frame_hz;
    let is_rounded = (frames - frames.round()).abs() < 1.1 * Shutter::SLACK_S * shutter.frame_hz;
    let frames = if is_rounded { frames.round() } else { frames };
    let [first, end] =
        [frames, frames + 1.0].map(|at| shutter.fields_before(at / shutter.frame_hz));
    (first.max(end.saturating_sub(LONGEST_FRAME_FIELDS)), end)
}
