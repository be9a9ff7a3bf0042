//! Each fault shows the symptom that it is listed with, and the healthy device does not.

use rasterchip_models::chips;
use rasterchip_models::circuit::Fault;
use rasterchip_models::device::{Description, FrameRate, Runner};
use rasterchip_models::signal::{Picture, Surface};

use crate::common::*;

const SIZE: (usize, usize) = (320, 240);
/// The rows that are measured.
const ROWS: std::ops::Range<usize> = 40..200;
const GREEN: usize = 1;

/// What a display shows, as sRGB codes.
struct Look(Vec<u8>);

impl Look {
    /// Three fields in a row.
    fn three(device: &Description, frame: &Picture) -> [Self; 3] {
        let mut runner = Runner::new(device, FrameRate::Fields).unwrap();
        [30.5, 31.5, 32.5].map(|field| {
            let mut shown = vec![0; 3 * SIZE.0 * SIZE.1];
            let surface = Surface::rgb(SIZE.0, SIZE.1, &mut shown).unwrap();
            runner.show(frame, field / runner.field_hz(), surface).unwrap();
            Self(shown)
        })
    }

    fn of(device: &Description, frame: &Picture) -> Self {
        let [.., last] = Self::three(device, frame);
        last
    }

    fn at(&self, x: usize, y: usize, colour: usize) -> f64 {
        self.0[3 * (y * SIZE.0 + x) + colour].into()
    }

    /// The mean of a colour in each row, between two columns.
    fn rows(&self, [from, to]: [usize; 2], colour: usize) -> Vec<f64> {
        ROWS.map(|y| mean((from..to).map(|x| self.at(x, y, colour)))).collect()
    }

    fn mean(&self, columns: [usize; 2], colour: usize) -> f64 {
        mean(self.rows(columns, colour))
    }

    fn middle(&self) -> [f64; 3] {
        [0, 1, 2].map(|colour| self.mean([80, 240], colour))
    }

    /// How far a colour's pixels are from those of another look.
    fn apart(&self, other: &Self, colour: usize) -> f64 {
        let pixels = ROWS.flat_map(|y| (80..240).map(move |x| (x, y)));
        mean(pixels.map(|(x, y)| (self.at(x, y, colour) - other.at(x, y, colour)).abs()))
    }
}

fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let values: Vec<_> = values.into_iter().collect();
    values.iter().sum::<f64>() / values.len() as f64
}

fn range(values: impl Iterator<Item = f64> + Clone) -> f64 {
    values.clone().fold(f64::MIN, f64::max) - values.fold(f64::MAX, f64::min)
}

/// White at the left and black at the right.
fn edge() -> Picture<'static> {
    picture(640, 480, |x, _| [if x < 320 { 200 } else { 0 }; 3])
}

/// The number of columns over which that edge is spread, where the lines do not lie in one place.
fn raggedness(device: &Description) -> f64 {
    let look = Look::of(device, &edge());
    let (white, black) = (look.mean([80, 110], GREEN), look.mean([210, 240], GREEN));
    let share =
        |x: usize| ((look.mean([x, x + 1], GREEN) - black) / (white - black)).clamp(0.0, 1.0);
    (130..190).map(|x| 4.0 * share(x) * (1.0 - share(x))).sum()
}

/// The size of a fault's symptom in a device, and how much it must exceed a healthy device's.
fn symptom(name: &str, device: &Description) -> (f64, f64) {
    let look = |colour| Look::of(device, &flat(colour));
    let (grey, red) = ([110; 3], [200, 40, 40]);
    let flicker = |colour| {
        let [_, first, second] = Look::three(device, &flat(grey));
        first.apart(&second, colour)
    };
    match name {
        "clamp-capacitor-dry" => {
            let look = look([200; 3]);
            (look.mean([40, 80], GREEN) - look.mean([240, 280], GREEN), 15.0)
        }
        "supply-ripple" => (
            range(look(grey).rows([80, 240], GREEN).chunks(16).map(|rows| mean(rows.to_vec()))),
            10.0,
        ),
        "pll-filter-dry" => (raggedness(device), 1.0),
        "hck-late" => {
            let stripes = Look::of(
                device,
                &picture(640, 480, |x, _| [if x / 8 % 2 == 0 { 200 } else { 40 }; 3]),
            );
            let fringe = |x: usize| range((0..3).map(|colour| stripes.mean([x, x + 1], colour)));
            (mean((80..240).map(fringe)), 5.0)
        }
        "trap-open" => {
            // The subcarrier is finer than a small picture, and is inverted after a frame.
            let changes =
                format!("{} board-trap={}", device.chip().part, device.get("board-trap").unwrap());
            let fields =
                run(&changes, source(&changes).format, &encode(source(&changes), &flat(red), 10));
            let [first, second] = [6, 8].map(|at| {
                fields[at].codes.as_chunks().0.iter().map(|&code| u16::from_le_bytes(code))
            });
            (mean(first.zip(second).map(|(a, b)| a.abs_diff(b).into())) / 5.0, 50.0)
        }
        "crystal-off-frequency" => (-range(look(red).middle().into_iter()), 80.0),
        "pll-detuned" => {
            let look = Look::of(device, &edge());
            (80.0 * look.mean([120, 200], GREEN) / look.mean([80, 110], GREEN), 3.0)
        }
        "varicap-bias-lost" | "line-resonator-off-frequency" | "hold-down" => {
            let look = Look::of(device, &edge());
            (look.mean([200, 280], GREEN) - look.mean([40, 120], GREEN), 80.0)
        }
        "feedback-capacitor-leaky" => (flicker(0) - flicker(GREEN), 3.0),
        "com-capacitor-leaky" | "com-misadjusted" => (flicker(GREEN), 3.0),
        "delay-line-mistimed" => {
            let rows = look([60, 60, 200]).rows([80, 240], 0);
            (mean(rows.windows(2).map(|pair| (pair[0] - pair[1]).abs())), 3.0)
        }
        "psig-overloaded" => (look(grey).middle()[GREEN], 5.0),
        "ik-line-open" | "screen-too-high" | "blanking-lost" => {
            (look([0; 3]).middle()[GREEN], 40.0)
        }
        "red-gun-worn" => (look(grey).middle()[GREEN] - look(grey).middle()[0], 25.0),
        "green-gun-worn" => (look(grey).middle()[0] - look(grey).middle()[GREEN], 25.0),
        "vertical-feedback-lost" => (-look([255; 3]).middle()[GREEN], 120.0),
        _ => panic!("{name} needs a test of its symptom"),
    }
}

/// A chip's usual device with a fault, and without it but in the same modes.
fn with_and_without(part: &str, fault: &Fault) -> [Description; 2] {
    let (mut broken, mut healthy) = (device(part), device(part));
    broken.add_fault(fault.name).unwrap();
    let modes = fault.values.iter().filter(|value| ["system", "pin-slvco"].contains(&value.0));
    healthy.set_all(&modes.copied().collect::<Vec<_>>()).unwrap();
    [broken, healthy]
}

#[test]
fn each_fault_has_its_symptom() {
    let mut unseen = Vec::new();
    for chip in CHIPS {
        assert!(chips::faults(chip).len() >= 6);
        for fault in chips::faults(chip) {
            let [(broken, margin), (healthy, _)] =
                with_and_without(chip.part, fault).map(|device| symptom(fault.name, &device));
            if (broken - healthy).total_cmp(&margin).is_lt() || broken.is_nan() {
                unseen.push((chip.part, fault.name));
            }
        }
    }
    assert!(unseen.is_empty(), "{unseen:?}");
}

#[test]
fn an_unknown_fault_is_refused_with_the_names_of_the_others() {
    for chip in CHIPS {
        let error = device(chip.part).add_fault("gremlins").unwrap_err().to_string();
        assert!(error.contains("gremlins") && error.contains("supply-ripple"), "{error}");
    }
}
