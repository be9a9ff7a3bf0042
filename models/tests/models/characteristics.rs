//! Every chip against its datasheet's table.

use rasterchip_models::bench::{Bench, Verdict};

use crate::common::CHIPS;

#[test]
fn every_modelled_row_passes_within_a_quarter_of_its_tolerance() {
    let readings: Vec<_> = CHIPS.iter().flat_map(|chip| Bench::new(chip).measure_all()).collect();
    for reading in readings.iter().filter(|reading| reading.verdict != Verdict::NotModelled) {
        assert_eq!(reading.verdict, Verdict::Pass, "{reading:?}");
        // The CXA2150AQ's description of PIN_AMP gives the first another typical value. The second is
        // not a figure of the model's: it follows from DGP and DPP, under conditions that are assumed.
        if !["VEWp-p", "IM"].contains(&reading.row.symbol)
            && let [min, Some(typical), max] = reading.row.limits
        {
            let tolerance = min
                .into_iter()
                .chain(max)
                .map(|limit| (limit - typical).abs())
                .fold(f64::MAX, f64::min);
            assert!((reading.measured.unwrap() - typical).abs() <= tolerance / 4.0, "{reading:?}");
        }
    }
    assert!(
        readings
            .iter()
            .all(|reading| reading.verdict == Verdict::Pass || !reading.row.reason.is_empty())
    );
}

#[test]
fn every_row_passes_at_the_rate_of_the_elements_unless_it_needs_a_higher_frequency() {
    let readings = CHIPS.iter().flat_map(|chip| Bench::new(chip).at_rate(13_500_000).measure_all());
    let failed = readings.filter(|reading| reading.verdict == Verdict::Fail);
    // Two traps at over 13 MHz, and a bandwidth of 8 MHz.
    assert_eq!(failed.map(|reading| reading.row.symbol).collect::<Vec<_>>(), ["fo1", "fo2", "fpc"]);
}
