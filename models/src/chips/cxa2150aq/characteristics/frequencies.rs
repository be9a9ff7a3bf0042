//! Table 3, of centre frequencies.

use super::video::*;
use crate::bench::{Bench, Row, Stimulus, Wave, db, rows};

const REFERENCE: &str = "A reference value; the tolerance of 10 % is assumed";

/// Where a response peaks, from a parabola through three points about the expected place.
fn peak_mhz(near_mhz: f64, response: impl Fn(f64) -> f64) -> f64 {
    let step_mhz = (0.25 * near_mhz).min(0.8 * (f64::from(FAST) / 2e6 - near_mhz));
    let [under, at, over] = [-step_mhz, 0.0, step_mhz].map(|off| response((near_mhz + off) * 1e6));
    let bend = under - 2.0 * at + over;
    if bend < 0.0 { near_mhz + step_mhz * (under - over) / (2.0 * bend) } else { f64::NAN }
}

fn main_mhz(bench: &Bench, near_mhz: f64) -> f64 {
    peak_mhz(near_mhz, |hz| boost_db(&bench.with("sharpness=0x17"), "sharpness=0x3f", hz))
}

fn high_mhz(bench: &Bench, near_mhz: f64) -> f64 {
    peak_mhz(near_mhz, |hz| boost_db(bench, "shp-f1=3", hz))
}

fn colour_dependent_mhz(bench: &Bench, near_mhz: f64) -> f64 {
    peak_mhz(near_mhz, |hz| boost_db(&bench.with("sharpness=0x17 cd-off=off"), "shp-cd=3", hz))
}

/// Against the luma's own response, which holds the band's limit.
fn vm_mhz(bench: &Bench, near_mhz: f64) -> f64 {
    peak_mhz(near_mhz, |hz| {
        db(vm_tone(bench, 0.02, hz) / tone(&bench.with("pin-yf-off=1"), GREEN, hz, 0.0))
    })
}

/// A circuit that doubles an edge's slope takes a triangle out of the foot of a long ramp. Its
/// area is a sixth of the slope times the square of the circuit's t0, and f0 is 1 / (2 t0).
fn steepener_mhz(bench: &Bench, change: &str, stimulus: Stimulus) -> f64 {
    let bench = bench.at_rate(FAST).with("pin-yf-off=1 dc-tran=1");
    let [plain, steepened] =
        [&bench, &bench.with(change)].map(|bench| early(bench, stimulus)[BLUE].clone());
    let slope = (area(&plain, 1.5e-6, 2e-6) - area(&plain, 1e-6, 1.5e-6)) / 0.25e-12;
    let taken = area(&plain, -1e-6, 1e-6) - area(&steepened, -1e-6, 1e-6);
    0.5e-6 / (6.0 * taken / slope).sqrt()
}

const RAMP: Wave = Wave::Edge(0.35, 3e-6);

fn lti_mhz(bench: &Bench) -> f64 {
    steepener_mhz(bench, "lti-lev=strong", Stimulus::luma(RAMP))
}

fn cti_mhz(bench: &Bench) -> f64 {
    steepener_mhz(
        bench,
        "cti-lev=strong",
        Stimulus { differences: [RAMP, Wave::Flat(0.0)], ..flat(0.0) },
    )
}

#[rustfmt::skip]
pub const TABLE_3: &[Row] = rows! { stated REFERENCE:
    "SHARPNESS" "f0, NORMAL"                 [3.0, 0.3]   "MHz" "system=normal shp-f0=0" => |b| main_mhz(b, 3.0);
    "SHARPNESS" "f0, FF"                     [6.0, 0.6]   "MHz" "system=ff shp-f0=0" => |b| main_mhz(b, 6.0);
    "SHARPNESS" "f0, HD"                     [11.9, 1.19] "MHz" "system=hd shp-f0=0" => |b| main_mhz(b, 11.9);
    "SHARPNESS" "f0, DTV"                    [17.9, 1.79] "MHz" "system=dtv shp-f0=0" => |b| main_mhz(b, 17.9);
    "SHARPNESS" "f0, NORMAL, SHP_F0"         [4.0, 0.4]   "MHz" "system=normal shp-f0=1" => |b| main_mhz(b, 4.0);
    "SHARPNESS" "f0, FF, SHP_F0"             [8.1, 0.81]  "MHz" "system=ff shp-f0=1" => |b| main_mhz(b, 8.1);
    "SHARPNESS" "f0, HD, SHP_F0"             [16.1, 1.61] "MHz" "system=hd shp-f0=1" => |b| main_mhz(b, 16.1);
    "SHARPNESS" "f0, DTV, SHP_F0"            [24.2, 2.42] "MHz" "system=dtv shp-f0=1" => |b| main_mhz(b, 24.2);
    "SHP_F1"    "f0, NORMAL"                 [4.0, 0.4]   "MHz" "system=normal shp-f0=0" => |b| high_mhz(b, 4.0);
    "SHP_F1"    "f0, FF"                     [7.9, 0.79]  "MHz" "system=ff shp-f0=0" => |b| high_mhz(b, 7.9);
    "SHP_F1"    "f0, HD"                     [23.8, 2.38] "MHz" "system=hd shp-f0=0" => |b| high_mhz(b, 23.8);
    "SHP_F1"    "f0, DTV"                    [35.7, 3.57] "MHz" "system=dtv shp-f0=0" => |b| high_mhz(b, 35.7);
    "SHP_F1"    "f0, NORMAL, SHP_F0"         [5.4, 0.54]  "MHz" "system=normal shp-f0=1" => |b| high_mhz(b, 5.4);
    "SHP_F1"    "f0, FF, SHP_F0"             [10.8, 1.08] "MHz" "system=ff shp-f0=1" => |b| high_mhz(b, 10.8);
    "SHP_F1"    "f0, HD, SHP_F0"             [32.3, 3.23] "MHz" "system=hd shp-f0=1" => |b| high_mhz(b, 32.3);
    "SHP_F1"    "f0, DTV, SHP_F0"            [48.4, 4.84] "MHz" "system=dtv shp-f0=1" => |b| high_mhz(b, 48.4);
    "SHP_CD"    "f0, NORMAL"                 [1.7, 0.17]  "MHz" "system=normal shp-f0=0" => |b| colour_dependent_mhz(b, 1.7);
    "SHP_CD"    "f0, FF"                     [3.4, 0.34]  "MHz" "system=ff shp-f0=0" => |b| colour_dependent_mhz(b, 3.4);
    "SHP_CD"    "f0, HD"                     [4.8, 0.48]  "MHz" "system=hd shp-f0=0" => |b| colour_dependent_mhz(b, 4.8);
    "SHP_CD"    "f0, DTV"                    [7.1, 0.71]  "MHz" "system=dtv shp-f0=0" => |b| colour_dependent_mhz(b, 7.1);
    "SHP_CD"    "f0, NORMAL, SHP_F0"         [2.3, 0.23]  "MHz" "system=normal shp-f0=1" => |b| colour_dependent_mhz(b, 2.3);
    "SHP_CD"    "f0, FF, SHP_F0"             [4.6, 0.46]  "MHz" "system=ff shp-f0=1" => |b| colour_dependent_mhz(b, 4.6);
    "SHP_CD"    "f0, HD, SHP_F0"             [6.5, 0.65]  "MHz" "system=hd shp-f0=1" => |b| colour_dependent_mhz(b, 6.5);
    "SHP_CD"    "f0, DTV, SHP_F0"            [9.7, 0.97]  "MHz" "system=dtv shp-f0=1" => |b| colour_dependent_mhz(b, 9.7);
    "LTI_LEV"   "f0, NORMAL"                 [2.0, 0.2]   "MHz" "system=normal shp-f0=0" => lti_mhz;
    "LTI_LEV"   "f0, FF"                     [4.0, 0.4]   "MHz" "system=ff shp-f0=0" => lti_mhz;
    "LTI_LEV"   "f0, HD"                     [6.0, 0.6]   "MHz" "system=hd shp-f0=0" => lti_mhz;
    "LTI_LEV"   "f0, DTV"                    [8.9, 0.89]  "MHz" "system=dtv shp-f0=0" => lti_mhz;
    "LTI_LEV"   "f0, NORMAL, SHP_F0"         [2.7, 0.27]  "MHz" "system=normal shp-f0=1" => lti_mhz;
    "LTI_LEV"   "f0, FF, SHP_F0"             [5.4, 0.54]  "MHz" "system=ff shp-f0=1" => lti_mhz;
    "LTI_LEV"   "f0, HD, SHP_F0"             [8.1, 0.81]  "MHz" "system=hd shp-f0=1" => lti_mhz;
    "LTI_LEV"   "f0, DTV, SHP_F0"            [12.1, 1.21] "MHz" "system=dtv shp-f0=1" => lti_mhz;
    "CTI_LEV"   "f0, NORMAL"                 [0.9, 0.09]  "MHz" "system=normal shp-f0=0" => cti_mhz;
    "CTI_LEV"   "f0, FF"                     [1.7, 0.17]  "MHz" "system=ff shp-f0=0" => cti_mhz;
    "CTI_LEV"   "f0, HD"                     [3.4, 0.34]  "MHz" "system=hd shp-f0=0" => cti_mhz;
    "CTI_LEV"   "f0, DTV"                    [5.1, 0.51]  "MHz" "system=dtv shp-f0=0" => cti_mhz;
    "CTI_LEV"   "f0, NORMAL, SHP_F0"         [1.2, 0.12]  "MHz" "system=normal shp-f0=1" => cti_mhz;
    "CTI_LEV"   "f0, FF, SHP_F0"             [2.3, 0.23]  "MHz" "system=ff shp-f0=1" => cti_mhz;
    "CTI_LEV"   "f0, HD, SHP_F0"             [4.6, 0.46]  "MHz" "system=hd shp-f0=1" => cti_mhz;
    "CTI_LEV"   "f0, DTV, SHP_F0"            [6.9, 0.69]  "MHz" "system=dtv shp-f0=1" => cti_mhz;
    "VM_F0"     "f0, NORMAL, low"            [2.0, 0.2]   "MHz" "system=normal shp-f0=0 vm-f0=low" => |b| vm_mhz(b, 2.0);
    "VM_F0"     "f0, FF, low"                [4.0, 0.4]   "MHz" "system=ff shp-f0=0 vm-f0=low" => |b| vm_mhz(b, 4.0);
    "VM_F0"     "f0, HD, low"                [6.0, 0.6]   "MHz" "system=hd shp-f0=0 vm-f0=low" => |b| vm_mhz(b, 6.0);
    "VM_F0"     "f0, DTV, low"               [8.9, 0.89]  "MHz" "system=dtv shp-f0=0 vm-f0=low" => |b| vm_mhz(b, 8.9);
    "VM_F0"     "f0, NORMAL, SHP_F0, low"    [2.7, 0.27]  "MHz" "system=normal shp-f0=1 vm-f0=low" => |b| vm_mhz(b, 2.7);
    "VM_F0"     "f0, FF, SHP_F0, low"        [5.4, 0.54]  "MHz" "system=ff shp-f0=1 vm-f0=low" => |b| vm_mhz(b, 5.4);
    "VM_F0"     "f0, HD, SHP_F0, low"        [8.1, 0.81]  "MHz" "system=hd shp-f0=1 vm-f0=low" => |b| vm_mhz(b, 8.1);
    "VM_F0"     "f0, DTV, SHP_F0, low"       [12.1, 1.21] "MHz" "system=dtv shp-f0=1 vm-f0=low" => |b| vm_mhz(b, 12.1);
    "VM_F0"     "f0, NORMAL, medium"         [2.4, 0.24]  "MHz" "system=normal shp-f0=0 vm-f0=medium" => |b| vm_mhz(b, 2.4);
    "VM_F0"     "f0, FF, medium"             [4.8, 0.48]  "MHz" "system=ff shp-f0=0 vm-f0=medium" => |b| vm_mhz(b, 4.8);
    "VM_F0"     "f0, HD, medium"             [7.9, 0.79]  "MHz" "system=hd shp-f0=0 vm-f0=medium" => |b| vm_mhz(b, 7.9);
    "VM_F0"     "f0, DTV, medium"            [11.9, 1.19] "MHz" "system=dtv shp-f0=0 vm-f0=medium" => |b| vm_mhz(b, 11.9);
    "VM_F0"     "f0, NORMAL, SHP_F0, medium" [3.2, 0.32]  "MHz" "system=normal shp-f0=1 vm-f0=medium" => |b| vm_mhz(b, 3.2);
    "VM_F0"     "f0, FF, SHP_F0, medium"     [6.5, 0.65]  "MHz" "system=ff shp-f0=1 vm-f0=medium" => |b| vm_mhz(b, 6.5);
    "VM_F0"     "f0, HD, SHP_F0, medium"     [10.8, 1.08] "MHz" "system=hd shp-f0=1 vm-f0=medium" => |b| vm_mhz(b, 10.8);
    "VM_F0"     "f0, DTV, SHP_F0, medium"    [16.1, 1.61] "MHz" "system=dtv shp-f0=1 vm-f0=medium" => |b| vm_mhz(b, 16.1);
    "VM_F0"     "f0, NORMAL, high"           [3.0, 0.3]   "MHz" "system=normal shp-f0=0 vm-f0=high" => |b| vm_mhz(b, 3.0);
    "VM_F0"     "f0, FF, high"               [6.0, 0.6]   "MHz" "system=ff shp-f0=0 vm-f0=high" => |b| vm_mhz(b, 6.0);
    "VM_F0"     "f0, HD, high"               [11.9, 1.19] "MHz" "system=hd shp-f0=0 vm-f0=high" => |b| vm_mhz(b, 11.9);
    "VM_F0"     "f0, DTV, high"              [17.9, 1.79] "MHz" "system=dtv shp-f0=0 vm-f0=high" => |b| vm_mhz(b, 17.9);
    "VM_F0"     "f0, NORMAL, SHP_F0, high"   [4.0, 0.4]   "MHz" "system=normal shp-f0=1 vm-f0=high" => |b| vm_mhz(b, 4.0);
    "VM_F0"     "f0, FF, SHP_F0, high"       [8.1, 0.81]  "MHz" "system=ff shp-f0=1 vm-f0=high" => |b| vm_mhz(b, 8.1);
    "VM_F0"     "f0, HD, SHP_F0, high"       [16.1, 1.61] "MHz" "system=hd shp-f0=1 vm-f0=high" => |b| vm_mhz(b, 16.1);
    "VM_F0"     "f0, DTV, SHP_F0, high"      [24.2, 2.42] "MHz" "system=dtv shp-f0=1 vm-f0=high" => |b| vm_mhz(b, 24.2);
};
