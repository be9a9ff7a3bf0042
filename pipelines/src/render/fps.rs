//! The frame rate of a render.

use std::str::FromStr;

use rasterchip_models::displays::Shutter;

use super::source::Source;
use crate::Error;

/// How many frames a second a render has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fps {
    /// One for each of the device's fields.
    Field,
    /// As many as the input has. A still or a signal gets the device's frame rate, which is half
    /// of its field rate if it is interlaced.
    Source,
    /// A rate from 0.01 to 500. Under the field rate, each frame is what a camera would see.
    Fixed(gst::Fraction),
}

/// The fraction that a decimal rate stands for. Those of NTSC, such as 29.97, are over 1001.
fn fraction(hz: f64) -> gst::Fraction {
    let whole = (hz * 1.001).round();
    if whole % 6.0 == 0.0 && whole > 0.0 && (whole / 1.001 - hz).abs() < 0.005 {
        return gst::Fraction::new(1000 * whole as i32, 1001);
    }
    gst::Fraction::new((1000.0 * hz).round() as i32, 1000)
}

pub(super) fn hertz(rate: gst::Fraction) -> f64 {
    f64::from(rate.numer()) / f64::from(rate.denom())
}

fn refusal(text: &str) -> Error {
    let (least, most) = Shutter::RATES.into_inner();
    Error::Request(format!(
        "the frame rate cannot be {text:?}; it takes source, field, or {least} to {most} as in 24, 29.97 or 30000/1001"
    ))
}

impl FromStr for Fps {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let positive = |text: &str| text.trim().parse().ok().filter(|&number: &i32| number > 0);
        let rate = match (text.trim().to_lowercase().as_str(), text.split_once('/')) {
            ("field", _) => return Ok(Self::Field),
            ("source", _) => return Ok(Self::Source),
            (_, Some((numer, denom))) => positive(numer).zip(positive(denom)).map(Into::into),
            (number, None) => {
                number.parse().ok().filter(|hz| Shutter::RATES.contains(hz)).map(fraction)
            }
        };
        let rate = rate.filter(|&rate| Shutter::RATES.contains(&hertz(rate)));
        rate.map(Self::Fixed).ok_or_else(|| refusal(text))
    }
}

impl Fps {
    /// The rate for a source, unless it is the field rate. The device has `frame_rate`.
    pub(super) fn rate(
        self,
        source: &Source,
        frame_rate: gst::Fraction,
    ) -> Result<Option<gst::Fraction>, Error> {
        let rate = match (self, source) {
            (Self::Field, _) => return Ok(None),
            (Self::Fixed(rate), _) => rate,
            (Self::Source, Source::Media(media)) if !media.is_still() => {
                match media.stated_rate() {
                    Some(rate) if Shutter::RATES.contains(&hertz(rate)) => rate,
                    _ => fraction(media.usual_frame_length()?.seconds_f64().recip().min(1e6)),
                }
            }
            (Self::Source, _) => frame_rate,
        };
        if !Shutter::RATES.contains(&hertz(rate)) {
            return Err(refusal(&rate.to_string()));
        }
        Ok(Some(rate))
    }
}
