//! The data sheet and the map of drawn machines, against the polar servo and against plain rotations.

use super::rows;
use crate::circuit::DRAFT;
use crate::common::{assert_close, json, machine, number, numbers, output};
use serde_json::Value;

fn span(values: &[f64]) -> f64 {
    values.iter().copied().fold(f64::MIN, f64::max) - values.iter().copied().fold(f64::MAX, f64::min)
}

fn torques(flags: &[&str], degrees: f64, steps: usize) -> Vec<f64> {
    numbers(&json(&[&["rotate", &format!("--to={degrees}"), &format!("--steps={steps}")], flags].concat())["torque_nm"])
}

/// A copy of a machine with more regions, and the folder that holds it.
fn with_regions(name: &str, regions: &str) -> (tempfile::TempDir, String) {
    let folder = tempfile::tempdir().unwrap();
    let text = std::fs::read_to_string(machine(name)).unwrap().replace("test-steel.csv", "M270-35A");
    let path = folder.path().join("changed.toml");
    std::fs::write(&path, format!("{text}\n{regions}")).unwrap();
    (folder, path.display().to_string())
}

#[test]
fn the_drawn_servo_has_the_polar_servos_sheet() {
    let flags = [
        "--set=stator.material=M270-35A",
        "--set=inner_rotor.material=M270-35A",
        "--set=conductivity=0.667",
        "--set=wire_diameter=1.2",
        "--set=knee=0.8",
        "--set=surroundings=air",
        "--current=14.1",
        "--speed=3000",
    ];
    let sheet = |file: &str| json(&[&["analyse", file], &flags[..]].concat());
    let (polar, drawn) = (sheet(&machine("servo-12s10p")), sheet(&machine("servo-12s10p-drawn")));
    let mut faults = Vec::new();
    for (key, value) in polar.as_object().unwrap().iter().filter(|(_, value)| value.is_number()) {
        let has = |words: &[&str]| words.iter().any(|word| key.contains(word));
        // Sections and the magnets' points lie in other places, and some figures are small differences.
        let tolerance = match () {
            () if has(&["torque_reluctance", "inner_rotor_w", "knee_percent"]) => 0.25,
            () if has(&["b_", "lowest_b", "ripple", "cogging", "thd", "tips"]) => 0.05,
            () if has(&["loss", "mutual"]) => 0.02,
            () => 0.005,
        };
        if drawn[key].as_f64().is_none_or(|own| (own - number(value)).abs() > tolerance * number(value).abs() + 1e-12) {
            faults.push(format!("{key}: {} for {value}", drawn[key]));
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

/// Holds a sheet's cogging and loaded torque against rotations through `degrees`.
fn assert_agrees_with_rotations(file: &str, cogging_degrees: f64, degrees: f64, steps: usize) -> Value {
    let sheet = json(&["analyse", file, DRAFT]);
    assert_close(number(&sheet["cogging_period_deg"]), cogging_degrees, 1e-12);
    let cogging = torques(&[file, DRAFT, "--current=0"], cogging_degrees, steps);
    assert_close(number(&sheet["cogging_peak_to_peak_nm"]), span(&cogging), 0.04);
    let loaded = torques(&[file, DRAFT], degrees, steps);
    assert_close(number(&sheet["torque_mean_nm"]), loaded.iter().sum::<f64>() / steps as f64, 2e-3);
    assert_close(number(&sheet["torque_ripple_peak_to_peak_nm"]), span(&loaded), 0.04);
    sheet
}

#[test]
fn a_machine_without_a_mirror_has_cogging_that_is_not_odd() {
    assert_agrees_with_rotations(&machine("notched-18s12p"), 10.0, 20.0, 48);
}

#[test]
fn flats_on_a_stator_lengthen_its_period() {
    assert_agrees_with_rotations(&machine("loaf-24s8p"), 45.0, 45.0, 90);
}

#[test]
fn a_rotor_whose_pole_pairs_differ_is_turned_through_its_whole_period() {
    let notch =
        "[[inner_rotor.regions]]\nfill = \"air\"\nrepeat = 2\noutline = [[48, -6], [51, -6], [51, -2], [48, -2]]";
    let (_folder, file) = with_regions("notched-18s12p", notch);
    let sheet = assert_agrees_with_rotations(&file, 20.0, 60.0, 91);
    let slope = number(&sheet["torque_constant_nm_per_rms_a"]) * number(&sheet["current_rms_a"]);
    assert_close(number(&sheet["torque_mean_nm"]), slope, 0.1);
}

#[test]
fn a_named_part_takes_its_share_of_the_loss_and_has_its_own_flux_density() {
    let back = "[[stator.regions]]\nfill = \"iron\"\nname = \"back\"\nrepeat = 18\noutline = [[69.5, -20], [80, -20], [80, 20], [69.5, 20]]";
    let keys = "--outputs=iron_loss_w,iron_loss_stator_yoke_w,b_stator_yoke_peak_t,mass_kg";
    let sheet = |regions: &str| json(&["analyse", &with_regions("notched-18s12p", regions).1, keys]);
    let (plain, named) = (sheet(""), sheet(back));
    assert_close(number(&named["iron_loss_w"]), number(&plain["iron_loss_w"]), 0.02);
    let part = &named["parts"]["back"];
    assert_close(
        number(&part["iron_loss_w"]) + number(&named["iron_loss_stator_yoke_w"]),
        number(&plain["iron_loss_stator_yoke_w"]),
        0.02,
    );
    assert_close(number(&part["b_peak_t"]), number(&plain["b_stator_yoke_peak_t"]), 0.15);
    assert_close(number(&named["mass_kg"]), number(&plain["mass_kg"]), 1e-6);
}

#[test]
fn a_rotor_without_magnets_has_only_reluctance_torque() {
    let linear = [DRAFT, "--set=stator.material=1000", "--set=inner_rotor.material=1000"];
    let file = machine("reluctance-36s4p");
    let sheet = json(&[&["analyse", &file, "--torque=0.5"], &linear[..]].concat());
    let get = |key: &str| number(&sheet[key]);
    assert_close(get("current_angle_deg"), 45.0, 0.01);
    assert_close(3.0 * (get("lq_h") - get("ld_h")) * get("current_rms_a").powi(2), 0.5, 0.005);
    for key in ["cogging_peak_to_peak_nm", "emf_phase_peak_v", "short_circuit_current_rms_a", "mass_magnets_kg"] {
        assert_eq!(sheet[key], 0.0, "{key}");
    }
    assert!(["kv_rpm_per_v", "magnet_lowest_b_t", "emf_phase_thd_percent"].iter().all(|key| sheet[key].is_null()));
    assert!(!output(&[&["analyse", &file], &linear[..]].concat()).contains("EMF"));

    let map = json(&[&["map", &file], &linear[..]].concat());
    assert!(rows(&map, "mtpa").iter().all(|row| (number(&row["current_angle_deg"]) - 45.0).abs() < 0.5));
    assert!(rows(&map, "envelope").iter().all(|row| number(&row["torque_nm"]) > 0.0));
}
