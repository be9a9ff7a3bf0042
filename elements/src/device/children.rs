//! The children of `rasterchipbin`: those of its device, between converters that stay.

use gst::prelude::*;
use rasterchip_models::device::Description;

use super::launch;

type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

/// The names and the kinds of the children that stay: one before the device, and the rest after it.
const ENDS: [(&str, &str); 4] = [
    ("in", "videoconvert"),
    ("shutter", "fieldshutter"),
    ("scale", "videoscale"),
    ("out", "videoconvert"),
];

pub fn pad(element: &impl IsA<gst::Element>, name: &str) -> gst::Pad {
    element.static_pad(name).expect("every child has both pads")
}

/// The children on each side of the device.
pub struct Ends {
    pub before: gst::Element,
    after: gst::Element,
}

impl Ends {
    /// Puts them into an empty bin, behind its ghost pads.
    pub fn new(bin: &gst::Bin) -> Outcome<Self> {
        let make = |(name, kind)| gst::ElementFactory::make(kind).name(name).build();
        let all: Vec<_> = ENDS.into_iter().map(make).collect::<Result<_, _>>()?;
        bin.add_many(&all)?;
        gst::Element::link_many(&all[1..])?;
        for (name, end) in [("sink", &all[0]), ("src", &all[ENDS.len() - 1])] {
            let ghost: gst::GhostPad = pad(bin, name).downcast().expect("the bin made its pads");
            ghost.set_target(Some(&pad(end, name)))?;
        }
        Ok(Self { before: all[0].clone(), after: all[1].clone() })
    }

    /// Puts new elements between the ends, in the bin's state, in place of those that are there.
    pub fn replace(&self, bin: &gst::Bin, new: &[gst::Element]) -> Outcome<()> {
        let is_end = |child: &gst::Element| ENDS.iter().any(|end| child.name() == end.0);
        for old in bin.children().into_iter().filter(|child| !is_end(child)) {
            // A change of the bin's state may be going through its children.
            old.set_locked_state(true);
            old.set_state(gst::State::Null)?;
            bin.remove(&old)?;
        }
        bin.add_many(new)?;
        let chain: Vec<_> = [&self.before].into_iter().chain(new).chain([&self.after]).collect();
        for pair in chain.windows(2) {
            pad(pair[0], "src").link_full(&pad(pair[1], "sink"), gst::PadLinkCheck::empty())?;
        }
        Ok(new.iter().rev().try_for_each(gst::Element::sync_state_with_parent)?)
    }

    /// Sends on all that the device's elements hold, and waits until it has left them. Only the
    /// streaming thread can do this. A flush or a stop cuts it short.
    pub fn drain(&self, bin: &gst::Bin) {
        let first = pad(&self.before, "src").peer();
        let Some((first, queue)) = first.zip(bin.by_name(launch::QUEUE)) else { return };
        let queue = pad(&queue, "sink");
        let stopper = queue.add_probe(gst::PadProbeType::EVENT_DOWNSTREAM, |_, info| {
            match info.event().map(|event| event.type_()) {
                Some(gst::EventType::Eos) => {
                    info.take_event();
                    gst::PadProbeReturn::Handled
                }
                _ => gst::PadProbeReturn::Ok,
            }
        });
        first.send_event(gst::event::Eos::new());
        stopper.into_iter().for_each(|probe| queue.remove_probe(probe));
        queue.query(&mut gst::query::Drain::new());
    }
}

/// The elements of a device, each named for its role.
pub fn of_device(device: &Description) -> Outcome<Vec<gst::Element>> {
    let make = |part: launch::Part| Ok(gst::parse::launch(&format!("{part} name={}", part.role))?);
    launch::parts(device).into_iter().map(make).collect()
}
