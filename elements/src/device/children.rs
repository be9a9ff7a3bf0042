//! The children of `rasterchipbin`: an element for each unit of its device, between some that stay.

use std::sync::Arc;

use gst::prelude::*;
use gst::{PadProbeReturn, PadProbeType};
use rasterchip_models::device::stepping::{self, Fields};
use rasterchip_models::device::wiring::{CHIP, DISPLAY, Wiring};
use rasterchip_models::signal::SOUND_RATE;
use rasterchip_models::sources::{Sound, Unit};

use super::head::{self, Plan};
use super::mixing::Mixing;
use super::outlet::Outlet;
use super::{launch, shift};
use crate::filter::properties::{self, KEYFRAMES};
use crate::streams::run_up::{RunUp, seconds_between};
use crate::streams::{panel_video, sound};

pub type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

/// How many fields wait for the display while the sound is heard, which has to run ahead of its sink.
const HELD_WITH_SOUND: u32 = 8;

pub fn pad(element: &impl IsA<gst::Element>, name: &str) -> gst::Pad {
    element.static_pad(name).expect("the element has that pad")
}

fn make(kind: &str, name: &str) -> Outcome<gst::Element> {
    Ok(gst::ElementFactory::make(kind).name(name).build()?)
}

fn link(from: &gst::Pad, to: &gst::Pad) -> Outcome<()> {
    Ok(from.link_full(to, gst::PadLinkCheck::empty()).map(drop)?)
}

/// Makes one of a bin's pads stand for the pad with the same name on a child.
fn lead_out(bin: &gst::Bin, child: &gst::Element, name: &str) -> Outcome<()> {
    let ghost = pad(bin, name).downcast::<gst::GhostPad>().expect("the bin made its pads");
    Ok(ghost.set_target(Some(&pad(child, name)))?)
}

/// A queue that holds some seconds of sound, or any amount for none.
fn sound_queue(name: &str, seconds: u64) -> Outcome<gst::Element> {
    let queue = gst::ElementFactory::make("queue").name(name).property("max-size-buffers", 0u32);
    Ok(queue
        .property("max-size-bytes", 0u32)
        .property("max-size-time", seconds * 1_000_000_000)
        .build()?)
}

/// Drops what a probe holds. `PadProbeReturn::Drop` makes GStreamer 1.22 log a critical warning.
fn discard(info: &mut gst::PadProbeInfo) -> PadProbeReturn {
    (info.data, info.flow_res) = (None, Ok(gst::FlowSuccess::Ok));
    PadProbeReturn::Handled
}

/// Spares the display the fields of a run-up that it would have forgotten by the first frame.
fn drop_forgotten(pad: &gst::Pad, info: &mut gst::PadProbeInfo) -> PadProbeReturn {
    let numbers = || {
        let pts =
            info.buffer().filter(|it| it.flags().contains(gst::BufferFlags::DECODE_ONLY))?.pts()?;
        let rate = pad.current_caps()?.structure(0)?.get("framerate").ok()?;
        Some(RunUp::at(pad)?.numbers(Fields(panel_video::hertz(rate)), pts))
    };
    if numbers().is_none_or(|(field, first)| stepping::is_shown(field, first)) {
        PadProbeReturn::Ok
    } else {
        discard(info)
    }
}

/// Cuts off the sound of a run-up.
fn drop_early_sound(pad: &gst::Pad, info: &mut gst::PadProbeInfo) -> PadProbeReturn {
    let first = pad.peer().and_then(|peer| RunUp::at(&peer)).map(|it| it.first);
    let Some((first, run)) = first.zip(info.buffer_mut()) else { return PadProbeReturn::Ok };
    let Some(pts) = run.pts().filter(|&pts| pts < first) else { return PadProbeReturn::Ok };
    let channels = pad.current_caps().and_then(|it| it.structure(0)?.get::<i32>("channels").ok());
    let early = size_of::<f32>()
        * channels.unwrap_or(1) as usize
        * (seconds_between(pts, first) * f64::from(SOUND_RATE)).round() as usize;
    let rest =
        (early < run.size()).then(|| run.copy_region(gst::BufferCopyFlags::MEMORY, early..).ok());
    let Some(mut rest) = rest.flatten() else { return discard(info) };
    rest.make_mut().set_pts(first);
    rest.make_mut().set_duration(run.duration().opt_saturating_sub(first - pts));
    *run = rest;
    PadProbeReturn::Ok
}

/// The children that stay.
pub struct Frame {
    pub head: gst::Element,
    /// The queue ahead of the display, the shutter after it, and the queue that the sound leaves by.
    fields: gst::Element,
    shutter: gst::Element,
    sound: gst::Element,
    /// The filter that asks the display for HDR, and the last converter.
    light: gst::Element,
    last: gst::Element,
    mixing: Mixing,
}

impl Frame {
    /// Puts them into an empty bin, behind its ghost pads.
    pub fn new(bin: &gst::Bin) -> Outcome<Self> {
        let head = make(head::factory(), "run-up")?;
        let (before, fields) = (make("videoconvert", "in")?, make("queue", "queue")?);
        let after = [
            make("fieldshutter", "shutter")?,
            make("capsfilter", "light")?,
            make("videoscale", "scale")?,
            make("videoconvert", "out")?,
        ];
        let sound = sound_queue("sound-out", 2)?;
        bin.add_many([&before, &head, &fields, &sound].into_iter().chain(&after))?;
        link(&pad(&before, "src"), &pad(&head, "sink"))?;
        gst::Element::link_many(&after)?;
        lead_out(bin, &before, "sink")?;
        lead_out(bin, &after[3], "src")?;
        shift::inwards(&pad(&head, "sink"));
        pad(&fields, "sink").add_probe(PadProbeType::BUFFER, drop_forgotten);
        pad(&sound, "sink").add_probe(PadProbeType::BUFFER, drop_early_sound);
        [&after[1], &sound].into_iter().for_each(|element| shift::outwards(&pad(element, "sink")));
        let mixing = Mixing::between(&pad(&head, "src"), &pad(&after[0], "src"));
        let [shutter, light, _, last] = after;
        Ok(Self { head, fields, shutter, sound, light, last, mixing })
    }

    /// Takes a device, whose elements have been switched on a number of times.
    fn take_plan(&self, wiring: &Arc<Wiring>, number: u64) {
        self.mixing.follow(wiring);
        self.head.emit_by_name::<()>(head::PLAN, &[&Plan(wiring.clone(), number)]);
    }

    /// The pad that the sound leaves by.
    pub fn sound_pad(&self) -> gst::Pad {
        pad(&self.sound, "src")
    }

    /// Adds the elements that take any sound to the head. Gives them, in order.
    pub fn add_sound_input(&self, bin: &gst::Bin) -> Outcome<Vec<gst::Element>> {
        let all = vec![
            sound_queue("sound-in", 1)?,
            make("audioconvert", "sound-convert")?,
            make("audioresample", "sound-resample")?,
        ];
        bin.add_many(&all)?;
        gst::Element::link_many(&all)?;
        all[2].link_pads(None, &self.head, Some(head::SOUND_INPUT))?;
        all.iter().rev().try_for_each(gst::Element::sync_state_with_parent)?;
        Ok(all)
    }

    /// Sends on all that the device's elements hold, and waits until it has left them. Only the
    /// streaming thread can do this. A flush or a stop cuts it short.
    pub fn drain(&self) {
        let ends = [&self.fields, &self.sound].map(|queue| pad(queue, "sink"));
        let stoppers = ends.each_ref().map(|end| {
            end.add_probe(PadProbeType::EVENT_DOWNSTREAM, |_, info| {
                match info.event().map(|it| it.type_()) {
                    Some(gst::EventType::Eos) => discard(info),
                    _ => PadProbeReturn::Ok,
                }
            })
        });
        // The sound ends first, or the last fields would wait for more of it.
        for first in [sound::OUTPUT, "src"].into_iter().filter_map(|it| pad(&self.head, it).peer())
        {
            first.send_event(gst::event::Eos::new());
        }
        ends.iter()
            .zip(stoppers)
            .for_each(|(end, probe)| probe.into_iter().for_each(|it| end.remove_probe(it)));
        ends[0].query(&mut gst::query::Drain::new());
    }
}

/// The elements of a device, each with the values that it was last given.
#[derive(Default)]
pub struct Row {
    units: Vec<(Unit, gst::Element)>,
    /// The queue from the head to the first unit that takes sound, if there is one.
    sound_feed: Option<gst::Element>,
    /// Whether its sound leaves the bin.
    pub is_heard: bool,
    /// How its pictures leave, and the element that uploads them, if one does.
    pub outlet: Outlet,
    upload: Option<gst::Element>,
    /// How many times it has been linked.
    number: u64,
}

/// Gives an element those of a unit's values that it lacks, if it has had those of an `old` one.
pub fn update(element: &gst::Element, old: Option<&Unit>, new: &Unit) {
    for it @ (control, track) in new.values.iter() {
        if old.and_then(|old| old.values.get(control.name)) != Some(it) {
            properties::set(element, control, &track.at(control, 0.0));
        }
    }
    let keyframes = launch::keyframes(&new.values);
    if old.map(|old| launch::keyframes(&old.values)).unwrap_or_default() != keyframes {
        element.set_property(KEYFRAMES, keyframes);
    }
}

/// Whether one unit's element can be the other's.
fn is_alike(old: &Unit, new: &Unit) -> bool {
    let names = |unit: &Unit| unit.values.iter().map(|it| it.0.name).collect::<Vec<_>>();
    (old.role, old.element, names(old)) == (new.role, new.element, names(new))
}

impl Row {
    pub fn elements(&self) -> impl Iterator<Item = &gst::Element> {
        self.units.iter().map(|it| &it.1)
    }

    pub fn chip(&self) -> Option<&gst::Element> {
        self.units.iter().find(|it| it.0.role == CHIP).map(|it| &it.1)
    }

    /// Whether its elements and their links serve for some units, which are heard or not.
    pub fn suits(&self, units: &[Unit], is_heard: bool, outlet: Outlet) -> bool {
        (self.is_heard, self.outlet) == (is_heard, outlet)
            && self.units.len() == units.len()
            && self.units.iter().zip(units).all(|(old, new)| is_alike(&old.0, new))
    }

    /// Gives the elements the values of a wiring that it suits.
    pub fn update(&mut self, frame: &Frame, wiring: &Arc<Wiring>) {
        for ((old, element), new) in self.units.iter_mut().zip(wiring.units()) {
            update(element, Some(old), &new);
            *old = new;
        }
        frame.take_plan(wiring, self.number);
    }

    /// Links the elements of a wiring in the bin's state, in place of those that are there. If it
    /// `keeps` them, those that still serve go on with whatever has been set on them.
    pub fn rebuild(
        &mut self,
        (bin, frame): (&gst::Bin, &Frame),
        wiring: &Arc<Wiring>,
        (is_heard, outlet): (bool, Outlet),
        keeps: bool,
    ) -> Outcome<()> {
        let mut old = std::mem::take(&mut self.units);
        let (was, others) = (
            std::mem::replace(&mut self.outlet, outlet),
            [self.sound_feed.take(), self.upload.take()],
        );
        for element in others.iter().flatten().chain(old.iter().map(|it| &it.1)) {
            // A change of the bin's state may be going through its children.
            element.set_locked_state(true);
            element.set_state(gst::State::Null)?;
            bin.remove(element)?;
            element.set_locked_state(false);
        }
        old.retain(|it| it.0.role != DISPLAY || was.is_shaded == outlet.is_shaded);
        (was.is_hdr != outlet.is_hdr).then(|| frame.light.set_property("caps", outlet.caps()));
        if outlet.is_uploaded {
            let upload = self.upload.insert(make("glupload", "upload")?);
            bin.add(&*upload)?;
            lead_out(bin, upload, "src")?;
            link(&pad(&frame.last, "src"), &pad(upload, "sink"))?;
        } else if was.is_uploaded {
            lead_out(bin, &frame.last, "src")?;
        }
        for unit in wiring.units() {
            let prefix = if unit.role == DISPLAY && outlet.is_shaded { "gl" } else { "" };
            let kept = old.extract_if(.., |it| keeps && is_alike(&it.0, &unit)).next();
            let element = kept.as_ref().map_or_else(
                || make(&format!("{prefix}{}", unit.element), unit.role),
                |it| Ok(it.1.clone()),
            )?;
            update(&element, kept.as_ref().map(|it| &it.0), &unit);
            bin.add(&element)?;
            self.units.push((unit, element));
        }
        let all: Vec<_> = self.elements().cloned().collect();
        let (display, signal) = all.split_last().expect("a device has a display");
        let chain: Vec<_> = [&frame.head]
            .into_iter()
            .chain(signal)
            .chain([&frame.fields, display, &frame.shutter])
            .collect();
        chain.windows(2).try_for_each(|pair| link(&pad(pair[0], "src"), &pad(pair[1], "sink")))?;
        let sounds = self.units.iter().any(|it| it.0.sound != Sound::Untouched);
        frame.fields.set_property(
            "max-size-buffers",
            if is_heard { HELD_WITH_SOUND } else { launch::HELD[usize::from(sounds)] },
        );
        (self.is_heard, self.number) = (is_heard, self.number + 1);
        self.link_sound(bin, frame, sounds)?;
        frame.take_plan(wiring, self.number);
        Ok(all
            .iter()
            .chain(&self.upload)
            .rev()
            .chain(&self.sound_feed)
            .try_for_each(gst::Element::sync_state_with_parent)?)
    }

    /// Leads the sound through each unit that `sounds`, if it is heard.
    fn link_sound(&mut self, bin: &gst::Bin, frame: &Frame, sounds: bool) -> Outcome<()> {
        let mut last = pad(&frame.head, sound::OUTPUT);
        last.peer().map(|straight| last.unlink(&straight)).transpose()?;
        if self.is_heard && sounds {
            // The head gives a whole frame's sound at once, and a unit takes a field's at a time.
            let feed = self.sound_feed.insert(sound_queue("sound-feed", 0)?);
            bin.add(&*feed)?;
            link(&std::mem::replace(&mut last, pad(feed, "src")), &pad(feed, "sink"))?;
        }
        for (unit, element) in &self.units {
            let (Sound::Plays(name) | Sound::Sends(name)) = unit.sound else { continue };
            element.static_pad(name).inspect(|old| element.release_request_pad(old));
            if self.is_heard {
                link(&last, &element.request_pad_simple(name).ok_or("a unit takes no sound")?)?;
                let giver =
                    if unit.sound == Sound::Plays(name) { Some(element) } else { self.chip() };
                last = pad(giver.expect("a device has a chip"), sound::OUTPUT);
            }
        }
        if self.is_heard { link(&last, &pad(&frame.sound, "sink")) } else { Ok(()) }
    }
}
