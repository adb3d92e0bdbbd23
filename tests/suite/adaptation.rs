//! Grids that follow from an estimate of their error: what they report, and what they must not disturb.

use crate::common::{FINE, assert_close, json, machine, number, numbers};
use crate::promise::peak;
use serde_json::Value;

fn solve(name: &str, flags: &[&str]) -> Value {
    json(&[&["solve", &machine(name), "--position=4", "--current-angle=30"], flags].concat())
}

#[test]
fn a_sheet_states_errors_that_cover_its_distance_from_fine() {
    let outputs = "--outputs=cogging_peak_to_peak_nm,emf_phase_fundamental_rms_v,torque_mean_nm,torque_ripple_peak_to_peak_nm,ld_h";
    let sheet =
        |accuracy| json(&["analyse", &machine("servo-12s10p"), "--current=30", outputs, "--accuracy", accuracy]);
    let (standard, fine) = (sheet("standard"), sheet("fine"));
    let estimates = standard["estimated_errors"].as_object().unwrap();
    assert_eq!(estimates.len(), 5);
    for (key, estimate) in estimates {
        let (value, estimate) = (number(&fine[key]), number(estimate));
        assert!((number(&standard[key]) - value).abs() < 3.0 * estimate && estimate < 0.05 * value, "{key}");
    }
}

/// A smooth figure has tiny second differences at such steps, so theirs are the jumps from one grid to the next.
#[test]
fn a_change_of_grid_moves_no_figure_by_a_third_of_its_promise() {
    let vary = "--vary=stator.slot.opening_angle=3..6:40";
    let outputs = "--outputs=torque_mean_nm,flux_linkage_peak_wb,cogging_peak_to_peak_nm";
    let sweep = json(&["sweep", &machine("servo-12s10p"), "--current=40", vary, outputs]);
    for (key, promise) in
        [("torque_mean_nm", 0.003), ("flux_linkage_peak_wb", 0.003), ("cogging_peak_to_peak_nm", 0.02)]
    {
        let values: Vec<f64> = sweep.as_array().unwrap().iter().map(|row| number(&row[key])).collect();
        let jumps = values.windows(4).map(|run| (run[2] - run[1]) - (run[1] - run[0] + run[3] - run[2]) / 2.0);
        let jump = peak(jumps) / peak(values);
        assert!(jump < promise / 3.0, "{key} jumps by {jump}");
    }
}

#[test]
fn a_saturated_yoke_leaks_into_the_air_as_it_does_at_fine() {
    let thin = ["--current=8", "--set=outer_rotor.outer_radius=16.7"];
    let linkage = |flags: &[&str]| number(&solve("outrunner-12s14p", &[&thin, flags].concat())["flux_linkage_wb"][1]);
    let (open, tight) = (linkage(&["--set=surroundings=air"]), linkage(&["--set=surroundings=flux-tight"]));
    assert!((open / tight - 1.0).abs() > 0.01);
    assert_close(open, linkage(&["--set=surroundings=air", FINE]), 0.003);
}

#[test]
fn so_does_a_bridge_that_saturates_in_one_spot() {
    let linkages = |flags: &[&str]| {
        numbers(
            &json(&[&["solve", "tests/data/hard/leaking-bore.toml", "--position=15"], flags].concat())["flux_linkage_wb"],
        )
    };
    let fine = linkages(&[FINE]);
    let miss = |found: Vec<f64>| peak(found.iter().zip(&fine).map(|(a, b)| a - b)) / peak(fine.clone());
    assert!(miss(linkages(&[])) < 0.003 && miss(linkages(&["--set=surroundings=flux-tight"])) > 0.01);
}

#[test]
fn a_rotation_at_fixed_currents_keeps_the_promise_where_they_add_to_the_magnets() {
    let flags = ["--phase-currents=25,-12.5,-12.5", "--set=outer_rotor.outer_radius=17.6", "--steps=8"];
    let turn = |accuracy| json(&[&["rotate", &machine("outrunner-12s14p"), accuracy], &flags[..]].concat());
    let [found, fine] = ["--accuracy=standard", FINE].map(|accuracy| numbers(&turn(accuracy)["torque_nm"]));
    assert!(peak(found.iter().zip(&fine).map(|(a, b)| a - b)) < 0.003 * peak(fine));
}

/// With one slot for each pole and phase, the torque of this inset rotor swings through zero.
#[test]
fn a_rotation_keeps_the_promise_between_its_trials() {
    let torques = |flags: &[&str]| {
        numbers(
            &json(&[&["rotate", &machine("jabbari-18s6p"), "--to=20.7", "--steps=17"], flags].concat())["torque_nm"],
        )
    };
    let (rated, overload) = (peak(torques(&[])), ["--current=64", "--current-angle=30"]);
    for (found, fine) in torques(&overload).into_iter().zip(torques(&[&overload[..], &[FINE]].concat())) {
        assert!((found - fine).abs() < 0.003 * rated.max(fine.abs()), "{found} against {fine}");
    }
}

#[test]
fn a_greater_density_gives_more_unknowns_and_a_smaller_estimate() {
    let at = |density| solve("servo-12s10p", &["--current=40", "--density", density]);
    for pair in ["0.5", "1", "2"].map(at).windows(2) {
        assert!(number(&pair[0]["solver"]["unknowns"]) < number(&pair[1]["solver"]["unknowns"]));
        assert!(
            number(&pair[0]["estimated_errors"]["flux_linkage_wb"])
                > number(&pair[1]["estimated_errors"]["flux_linkage_wb"])
        );
    }
    assert!(solve("servo-12s10p", &["--current=40", "--order=1"])["estimated_errors"].is_null());
}

/// Linear iron that touches at a point carries flux through it, and no mesh resolves that.
#[test]
fn a_promise_that_cannot_be_kept_is_a_warning() {
    let solved =
        json(&["solve", "tests/data/hard/point-contact.toml", "--current=100", "--current-angle=45", "--position=4"]);
    assert!(solved["warnings"].to_string().contains("times what the accuracy promises"), "{solved}");
}
