//! The data sheets of saturated machines against those of `validation/oracle`.

use crate::common::{json, machine, number, root};
use serde_json::Value;

/// The promise of `standard` on torque and flux linkage.
const PROMISE: f64 = 0.003;

/// The figures that are held to that promise.
const FIGURES: [&str; 11] = [
    "flux_linkage_peak_wb",
    "flux_linkage_fundamental_peak_wb",
    "emf_phase_fundamental_rms_v",
    "emf_phase_peak_v",
    "emf_line_peak_v",
    "torque_mean_nm",
    "ld_h",
    "lq_h",
    "self_inductance_mean_h",
    "ld_incremental_h",
    "lq_incremental_h",
];

fn assert_matches(name: &str) {
    let text = std::fs::read_to_string(root().join(format!("validation/oracle/values/{name}.json"))).unwrap();
    let stored: Value = serde_json::from_str(&text).unwrap();
    let flag = |flag: &str, key: &str| format!("--{flag}={}", number(&stored[key]));
    let point =
        [flag("current", "current_rms_a"), flag("current-angle", "current_angle_deg"), flag("speed", "speed_rpm")];
    let sheet = json(&["analyse", &machine(name), &point[0], &point[1], &point[2]]);

    let truth = |key: &str| number(&stored["figures"][key]);
    // Small figures are judged against the large one of their kind, as single positions are.
    let small = [
        ("mutual_inductance_mean_h", PROMISE * truth("self_inductance_mean_h")),
        ("torque_ripple_peak_to_peak_nm", PROMISE * truth("torque_mean_nm")),
        ("cogging_peak_to_peak_nm", 0.02 * truth("cogging_peak_to_peak_nm")),
    ];
    for (key, limit) in FIGURES.map(|key| (key, PROMISE * truth(key))).into_iter().chain(small) {
        let (found, expected) = (number(&sheet[key]), truth(key));
        assert!((found - expected).abs() <= limit, "{key}: {found} is not within {limit} of {expected}");
    }
}

#[test]
fn servo_at_three_times_its_rated_current() {
    assert_matches("servo-12s10p");
}

#[test]
fn inset_motor_with_reluctance_torque() {
    assert_matches("inset-36s6p");
}

#[test]
fn outrunner_with_a_saturated_can() {
    assert_matches("outrunner-12s14p");
}
