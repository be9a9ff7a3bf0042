//! The tube's plain controls, and what its supplies do to the raster.

use super::Profile;
use crate::controls::{Control, Moment, controls, turned};
use crate::displays::shutter;
use crate::displays::supply::{Mains, Supply};

/// Each is the profile's own at 0.5.
const PLAIN: &[Control] = controls! {
    "tube-mask"      "Mask"      Number(0.0, 1.0, "") = 0.5 "The depth of the phosphor mask. Above 0.5 its triads grow coarser too";
    "tube-scanlines" "Scanlines" Number(0.0, 1.0, "") = 0.5 "How thin the beam is, from top to bottom. Above 0.5 the two fields' lines pair up too";
    "tube-curvature" "Curvature" Number(0.0, 1.0, "") = 0.5 "How far the glass bulges, and how round its corners are";
    "tube-glow"      "Glow"      Number(0.0, 1.0, "") = 0.5 "The share of light that scatters in the glass";
    "tube-white"     "White"     Number(0.0, 1.0, "") = 0.5 "The colour of white, from neutral daylight at 0 to a bluish 9300 K at 1";
};

pub const CONTROLS: &[Control] =
    &[PLAIN[0], PLAIN[1], PLAIN[2], PLAIN[3], PLAIN[4], shutter::CONTROL];

/// CIE x and y of D65, and of a television's 9300 K.
const WHITES: [[f64; 2]; 2] = [[0.3127, 0.3290], [0.281, 0.311]];

assumed! {
    # "Tube's plain controls"
    const COARSEST_TRIADS: f64 = 200.0;
        "Triads across the glass, with `tube-mask` at 1";
    const THINNEST: f64 = 0.35;
        "Height of the spot, with `tube-scanlines` at 1" ["% of the profile's"];
    const ROUNDEST: [f64; 3] = [0.08, 0.11, 0.14];
        "The glass, with `tube-curvature` at 1" ("a bulge of {} across and {} down, and corners of {}") ["%"];
    const MOST_HALATION: f64 = 0.35;
        "Light that scatters, with `tube-glow` at 1" ["%"];

    # "Tube's supplies"
    const HEIGHT_S: (f64, f64) = (0.2, 0.045);
        "Time constant of the vertical sweep at the mains switch" ("on {}, off {}") ["ms"] "Its small reservoir empties first.";
    const WIDTH_S: (f64, f64) = (0.06, 0.16);
        "Time constant of the line sweep at the mains switch" ("on {}, off {}") ["ms"];
    const BEAM_S: (f64, f64) = (0.7, 0.065);
        "Time constant of the beam current at the mains switch" ("on {}, off {}") ["ms"] "A collapsed raster gathers what is left of it, and so outlasts it.";
}

/// The positions of the plain controls.
#[derive(Clone, Copy, PartialEq)]
struct Tuning([f64; 5]);

/// What differs from field to field in how the lines are drawn.
#[derive(Clone, Copy)]
pub struct Beam {
    /// The raster's width and height, and the current, against their usual sizes.
    pub size: [f32; 2],
    pub current: f32,
    /// The spot's height against the profile's, and the share of that which shows as scan lines.
    pub thickness: f32,
    pub depth: f32,
    /// How far down the lines lie, as a share of the distance between two.
    pub lowered: f32,
    /// Whether the picture has room for the peaks of the lines.
    pub is_hdr: bool,
}

impl Beam {
    pub const USUAL: Self = Self {
        size: [1.0; 2],
        current: 1.0,
        thickness: 1.0,
        depth: 1.0,
        lowered: 0.0,
        is_hdr: false,
    };
}

impl Tuning {
    const USUAL: Self = Self([0.5; 5]);

    fn of(values: Moment) -> Self {
        Self(std::array::from_fn(|at| values.get(CONTROLS[at].name).number()))
    }

    /// Whether another needs the same face.
    fn has_face_of(self, other: Self) -> bool {
        [0, 2, 3, 4].iter().all(|&at| self.0[at] == other.0[at])
    }

    /// The tube that it makes of one.
    fn apply(self, tube: &Profile) -> Profile {
        let ([mask, _, curve, glow, white], mut tuned) = (self.0, tube.clone());
        let up_to = |position, own: f32, most: f64| {
            turned(position, [0.0, own.into(), most.max(own.into())]) as f32
        };
        let triads = f64::from(tube.triads);
        tuned.triads = turned(mask, [triads, triads, triads.min(COARSEST_TRIADS)]) as f32;
        tuned.mask_depth = up_to(mask, tube.mask_depth, 1.0);
        tuned.curvature = [0, 1].map(|at| up_to(curve, tube.curvature[at], ROUNDEST[at]));
        tuned.corner_radius = up_to(curve, tube.corner_radius, ROUNDEST[2]);
        tuned.halation = up_to(glow, tube.halation, MOST_HALATION);
        let [warm, cool] = WHITES;
        tuned.white = [0, 1].map(|at| turned(white, [warm[at], tube.white[at], cool[at]]));
        tuned
    }

    fn beam(self, supply: Supply, is_odd: bool) -> Beam {
        let along = |ends| turned(self.0[1], ends) as f32;
        Beam {
            size: [WIDTH_S, HEIGHT_S].map(|times| supply.level(times)),
            current: supply.level(BEAM_S),
            thickness: along([1.0, 1.0, THINNEST]),
            depth: along([0.0, 1.0, 1.0]),
            // An even field lies half a line under an odd one.
            lowered: along([0.0, 0.0, if is_odd { 0.25 } else { -0.25 }]),
            ..Beam::USUAL
        }
    }
}

/// A tube as its controls and its supplies leave it, wherever it is drawn.
pub struct Chassis {
    /// The tube as it was made, the positions of its controls, and the tube as those leave it.
    made: Profile,
    tuning: Tuning,
    pub profile: Profile,
    mains: Mains,
    pub beam: Beam,
    pub shutter_s: f64,
    /// The time since the last field that was drawn ended.
    pub skipped_s: f64,
}

impl Chassis {
    pub fn new(profile: Profile) -> Self {
        Self {
            made: profile.clone(),
            tuning: Tuning::USUAL,
            profile,
            mains: Mains::default(),
            beam: Beam::USUAL,
            shutter_s: 0.0,
            skipped_s: 0.0,
        }
    }

    /// Takes the values for a field. Says whether they need another face.
    pub fn follow(&mut self, values: Moment, is_odd: bool) -> bool {
        let tuning = Tuning::of(values);
        self.beam =
            Beam { is_hdr: self.beam.is_hdr, ..tuning.beam(self.mains.read(values), is_odd) };
        self.shutter_s = values.get(shutter::CONTROL.name).number();
        let is_new = !std::mem::replace(&mut self.tuning, tuning).has_face_of(tuning);
        is_new.then(|| self.profile = tuning.apply(&self.made)).is_some()
    }

    /// The share of each colour's afterglow that is left after a field, and after any that were skipped.
    pub fn kept(&mut self, duration_s: f64) -> [f32; 3] {
        let elapsed_s = duration_s + std::mem::take(&mut self.skipped_s);
        let left = |ms: f64| if ms > 0.0 { (-1e3 * elapsed_s / ms).exp() as f32 } else { 0.0 };
        self.profile.persistence_ms.map(left)
    }
}
