//! Properties, seeks, pads and states, all changed at once, under GStreamer's leak tracer.

use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering};

use gst::glib;
use gst::prelude::*;
use rasterchip_tests::*;

const ROUNDS: usize = 1000;
const TRACER: (&str, &str) = ("GST_TRACERS", "leaks");

/// Sets one property to a value in its range.
fn set_any(element: &gst::Element, random: &mut Random) {
    let specs = element.list_properties();
    let spec = &specs[random.below(specs.len())];
    let name = spec.name();
    if !spec.flags().contains(gst::PARAM_FLAG_CONTROLLABLE) {
        element.property_value(name);
    } else if let Some(level) = spec.downcast_ref::<glib::ParamSpecUInt>() {
        let most = if name == "n-threads" { 3 } else { level.maximum() };
        element.set_property(name, random.below(most as usize + 1) as u32);
    } else if let Some(volts) = spec.downcast_ref::<glib::ParamSpecDouble>() {
        let share = random.below(8) as f64 / 8.0;
        element.set_property(name, volts.minimum() + share * (volts.maximum() - volts.minimum()));
    } else if let Some(choice) = spec.downcast_ref::<glib::ParamSpecEnum>() {
        let class = choice.enum_class();
        element
            .set_property_from_str(name, class.values()[random.below(class.values().len())].nick());
    } else {
        element.set_property(name, random.below(2) == 1);
    }
}

/// Gives the number of pictures that came out.
fn stress(chip: &rasterchip::models::chips::Chip) -> u64 {
    let line = format!(
        "videotestsrc ! video/x-raw,width=16,height=12,framerate=60/1 ! {} name=chip ! queue max-size-buffers=1 ! {} ! fakesink name=sink",
        chip.part,
        display(chip.part, 16).replace(" !", " name=display !")
    );
    let pipeline: gst::Pipeline = gst::parse::launch(&line).unwrap().downcast().unwrap();
    let [element, glass, sink] =
        ["chip", "display", "sink"].map(|name| pipeline.by_name(name).unwrap());
    let (done, mut random, mut pictures) = (AtomicBool::new(false), Random(1), 0);
    std::thread::scope(|scope| {
        scope.spawn(|| {
            let mut random = Random(2);
            while !done.load(Ordering::Relaxed) {
                set_any([&element, &element, &glass][random.below(3)], &mut random);
                std::thread::sleep(std::time::Duration::from_micros(300));
            }
        });
        for round in 0..ROUNDS {
            let pad = element.request_pad_simple(chip.overlays[0]).unwrap();
            set_any(&element, &mut random);
            pipeline.set_state(gst::State::Playing).unwrap();
            // Every other round is cut short, before its first picture.
            if round % 2 == 0 {
                assert!(pipeline.state(gst::ClockTime::from_seconds(60)).0.is_ok());
                pictures +=
                    u64::from(sink.property::<Option<gst::Sample>>("last-sample").is_some());
            }
            // A source that is still starting may refuse.
            let _ = pipeline.seek_simple(
                gst::SeekFlags::FLUSH,
                gst::ClockTime::SECOND * random.below(99) as u64,
            );
            element.release_request_pad(&pad);
            let error = pipeline.bus().unwrap().pop_filtered(&[gst::MessageType::Error]);
            assert!(error.is_none(), "{error:?}");
            pipeline.set_state([gst::State::Null, gst::State::Ready][random.below(2)]).unwrap();
        }
        done.store(true, Ordering::Relaxed);
    });
    pipeline.set_state(gst::State::Null).unwrap();
    pictures
}

fn live_objects() -> Vec<String> {
    let tracer = gst::active_tracers().into_iter().next().expect("the leak tracer is running");
    // The report takes over a reference to each object, which their owners still need.
    let report =
        std::mem::ManuallyDrop::new(tracer.emit_by_name::<gst::Structure>("get-live-objects", &[]));
    let objects = report.get::<gst::List>("live-objects-list").unwrap();
    objects.iter().map(|object| format!("{object:?}")).collect()
}

/// The tracer is chosen as GStreamer starts, so each chip gets a process, with a deadline.
fn check(part: &str) {
    if std::env::var(TRACER.0).as_deref() != Ok(TRACER.1) {
        let mut command = Command::new("timeout");
        command.arg("900").arg(std::env::current_exe().unwrap()).args([part, "--nocapture"]);
        let output = command.envs([TRACER, ("G_DEBUG", "fatal-criticals")]).output().unwrap();
        return assert!(
            output.status.success(),
            "{}: {}",
            output.status,
            String::from_utf8_lossy(&output.stderr)
        );
    }
    rasterchip::init().unwrap();
    // A class keeps its templates' caps for good.
    let line = format!("videotestsrc ! {part} ! queue ! {} ! fakesink", display(part, 16));
    drop(gst::parse::launch(&line).unwrap());
    let before = live_objects();
    assert_eq!(stress(rasterchip::find_chip(part).unwrap()), ROUNDS as u64 / 2);
    let leaked: Vec<_> =
        live_objects().into_iter().filter(|object| !before.contains(object)).collect();
    assert!(leaked.is_empty(), "{leaked:#?}");
}

macro_rules! each {
    ($($part:ident)*) => {$(
        #[test]
        fn $part() {
            check(stringify!($part));
        }
    )*};
}
each!(cxa2543r cxa3272r cxa3503r cxa2150aq an5163k);
