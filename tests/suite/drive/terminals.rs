//! Star and delta, the wire and the end turns.

use super::{IDEAL, POLE_PAIRS, RPM, rows, servo};
use crate::common::{assert_close, assert_refused, machine, number, numbers};
use num_complex::Complex64;
use std::f64::consts::{PI, SQRT_2, TAU};

const DELTA: &[&str] = &["--set=connection=delta"];

#[test]
fn a_delta_is_a_star_of_a_third_of_its_impedance() {
    let (star, delta) = (servo("analyse", &[&IDEAL]), servo("analyse", &[&IDEAL, DELTA]));
    let get = |key: &str| number(&star[key]);
    assert_close(get("kv_rpm_per_v"), 3000.0 / (6_f64.sqrt() * get("emf_phase_fundamental_rms_v")), 1e-6);
    assert_close(get("resistance_line_ohm"), 2.0 * get("phase_resistance_ohm"), 1e-12);
    assert_close(get("inductance_line_h"), get("ld_h") + get("lq_h") + 2.0 * get("end_turn_inductance_h"), 1e-5);
    assert_close(get("dc_voltage_needed_v"), SQRT_2 * get("voltage_line_fundamental_rms_v"), 1e-6);
    assert!(star["circulating_loss_w"].is_null());
    let root = 3_f64.sqrt();
    for (key, ratio) in [
        ("kv_rpm_per_v", root),
        ("current_line_rms_a", root),
        ("emf_line_fundamental_rms_v", 1.0 / root),
        ("dc_voltage_needed_v", 1.0 / root),
        ("resistance_line_ohm", 1.0 / 3.0),
        ("inductance_line_h", 1.0 / 3.0),
        ("torque_mean_nm", 1.0),
    ] {
        assert_close(number(&delta[key]), ratio * get(key), 1e-5);
    }
    // The third harmonic reaches the terminals of neither.
    assert_close(number(&delta["emf_line_thd_percent"]), get("emf_line_thd_percent"), 1e-6);
    let two = ["--set=phases=2", "--set=layers=2", "--set=slots=8", "--set=poles=6", DELTA[0]];
    assert_refused(&[&["check", &machine("jing-12s8p")], &two[..]].concat(), &["delta"]);
}

#[test]
fn the_third_harmonic_circulates_through_the_zero_sequence_impedance() {
    let sheet = servo("analyse", &[&IDEAL, DELTA, &["--current=0"]]);
    let get = |key: &str| number(&sheet[key]);
    let turn = servo("rotate", &[&IDEAL, &["--current=0", "--steps=45"]]);
    let terms = rows(&turn, "emf_v")
        .iter()
        .zip(0..)
        .map(|(emfs, step)| numbers(emfs)[0] * Complex64::cis(3.0 * TAU * f64::from(step) / 45.0));
    let third = terms.sum::<Complex64>().norm() * SQRT_2 / 45.0;
    let reactance =
        3.0 * POLE_PAIRS * 3000.0 * RPM * (get("self_inductance_mean_h") + 2.0 * get("mutual_inductance_mean_h"));
    let current = third / reactance.hypot(get("phase_resistance_ohm"));
    assert_close(get("current_circulating_rms_a"), current, 0.005);
    assert_close(get("circulating_loss_w"), 3.0 * get("phase_resistance_ohm") * current * current, 0.01);
    assert_close(get("power_shaft_w"), -get("circulating_loss_w"), 1e-9);

    let map = servo("map", &[&IDEAL, DELTA, &["--dc-voltage=200", "--max-speed=3000"]]);
    assert_close(number(&map["max_phase_voltage_peak_v"]), 200.0, 1e-12);
    let idle = rows(&map, "efficiency").iter().find(|row| row["speed_rpm"] == 3000.0).unwrap();
    assert_close(number(&idle["loss_total_w"]), get("circulating_loss_w"), 0.01);
}

#[test]
fn the_wire_gives_the_fill_the_density_and_the_resistance() {
    let wire = ["--set=wire_diameter=0.8", "--set=strands=3", "--set=end_turn_length=20"];
    let keys = "--outputs=fill_factor,current_density_copper_rms_a_per_mm2,phase_resistance_ohm";
    let sheet = servo("analyse", &[&wire, &[keys]]);
    let (conductor, slot) = (3.0 * PI * 0.16, 17.0 / 360.0 * PI * (45.5 * 45.5 - 30.5 * 30.5));
    assert_close(number(&sheet["fill_factor"]), 60.0 * conductor / slot, 1e-9);
    assert_close(number(&sheet["current_density_copper_rms_a_per_mm2"]), 14.1 / conductor, 1e-9);
    assert_close(number(&sheet["phase_resistance_ohm"]), 120.0 * 0.14 / (58.0 * conductor), 1e-4);
    assert!(sheet.get("torque_mean_nm").is_none());
    assert_refused(&["check", &machine("servo-12s10p"), "--set=wire_diameter=2"], &["111 %", "thinner"]);
}

#[test]
fn a_given_end_turn_inductance_adds_its_voltage_in_sheet_and_map() {
    let leaky = ["--set=end_turn_inductance=0.5", "--set=resistance=0"];
    let sheet = servo("analyse", &[&IDEAL, &leaky]);
    let get = |key: &str| number(&sheet[key]);
    let drop = POLE_PAIRS * 3000.0 * RPM * (get("lq_h") + 0.5e-3) * 14.1;
    assert_close(get("voltage_phase_fundamental_rms_v"), drop.hypot(get("emf_phase_fundamental_rms_v")), 1e-3);
    assert_close(number(&servo("map", &[&IDEAL, &leaky])["flux"][0]["lq_h"]), get("lq_h") + 0.5e-3, 1e-3);
}
