//! A torque in place of a current, generating, and skew as a key.

use super::{IDEAL, INSET, Linear, RPM, rows, servo};
use crate::circuit::DRAFT;
use crate::common::{assert_close, assert_refused, machine, number, run};
use serde_json::Value;
use std::f64::consts::{PI, SQRT_2};

fn currents(sheet: &Value) -> (f64, f64) {
    let (sin, cos) = number(&sheet["current_angle_deg"]).to_radians().sin_cos();
    let peak = SQRT_2 * number(&sheet["current_rms_a"]);
    (-peak * sin, peak * cos)
}

#[test]
fn a_torque_takes_the_least_current_that_the_voltage_allows() {
    for (torque, rpm, volts) in [
        (8.0, 1000.0, 1000.0),
        (-8.0, 1000.0, 1000.0),
        (5.0, 3000.0, 150.0),
        (-5.0, 3000.0, 150.0),
        (5.0, -3000.0, 150.0),
    ] {
        let flags = [format!("--torque={torque}"), format!("--speed={rpm}"), format!("--dc-voltage={volts}")];
        let sheet = servo("analyse", &[&IDEAL, &INSET, &flags.each_ref().map(String::as_str)]);
        assert_close(number(&sheet["torque_mean_nm"]), torque, 1e-4);
        assert!(number(&sheet["dc_voltage_needed_v"]) < 1.001 * volts);
        let linear = Linear::of(&sheet);
        let choices = (0..20_000).map(|step| -0.002 * f64::from(step)).map(|d| (d, torque / linear.torque(d, 1.0)));
        let allowed = choices.filter(|&(d, q)| linear.voltage(d, q, rpm) <= volts / 3_f64.sqrt());
        let (d, q) = allowed.min_by(|a, b| a.0.hypot(a.1).total_cmp(&b.0.hypot(b.1))).unwrap();
        let (found_d, found_q) = currents(&sheet);
        assert!((found_d - d).hypot(found_q - q) < 0.005 * d.hypot(q), "{flags:?}: {found_d}, {found_q} for {d}, {q}");
    }
}

#[test]
fn a_torque_is_met_in_saturation_and_in_a_sweep() {
    let swept = servo("sweep", &[&["--torque=22", "--vary=length=50,70", "--outputs=torque_mean_nm,current_rms_a"]]);
    for row in swept.as_array().unwrap() {
        assert_close(number(&row["torque_mean_nm"]), 22.0, 1e-3);
    }
    assert!(number(&swept[0]["current_rms_a"]) > 1.4 * number(&swept[1]["current_rms_a"]));
}

#[test]
fn a_torque_out_of_reach_is_refused_with_the_most() {
    let file = machine("servo-12s10p");
    let flags = [&["analyse", &file, DRAFT, "--set=resistance=0", "--dc-voltage=100"], &IDEAL[..]].concat();
    let refused = run(&[&flags[..], &["--torque=20"]].concat());
    assert_eq!(refused.status, 2);
    let most = refused.stderr.split("the most is ").nth(1).unwrap().split(' ').next().unwrap();
    // Without saliency or resistance, all the voltage drives q current once the d current cancels the magnets.
    let linear = Linear::of(&servo("analyse", &[&IDEAL]));
    let q = 100.0 / 3_f64.sqrt() / (5.0 * 3000.0 * RPM * linear.lq);
    assert_close(most.parse().unwrap(), linear.torque(-linear.flux / linear.ld, q), 0.005);
    assert_refused(&[&flags[..], &["--torque=1", "--max-current=2"]].concat(), &["EMF alone", "--max-current"]);
    assert_refused(&[&flags[..], &["--torque=1", "--current=2"]].concat(), &["--torque", "current"]);
    assert!(run(&flags).stderr.contains("needs"));
}

#[test]
fn the_generating_envelope_follows_the_dq_equations() {
    let linear = Linear::of(&servo("analyse", &[&IDEAL, &INSET]));
    let map = servo("map", &[&IDEAL, &INSET, &["--max-current=12", "--dc-voltage=100", "--max-speed=3000"]]);
    let peak = 12.0 * SQRT_2;
    for row in rows(&map, "envelope_generating") {
        let circle =
            (0..20_000).map(|step| PI / 2.0 * f64::from(step) / 2e4).map(|x| (-peak * x.sin(), -peak * x.cos()));
        let allowed = circle.filter(|&(d, q)| linear.voltage(d, q, number(&row["speed_rpm"])) <= 100.0 / 3_f64.sqrt());
        assert_close(number(&row["torque_nm"]), allowed.map(|(d, q)| linear.torque(d, q)).fold(0.0, f64::min), 0.005);
    }
    for row in rows(&map, "efficiency_generating").iter().filter(|row| number(&row["power_electrical_w"]) < 0.0) {
        let shaft = -number(&row["torque_nm"]) * number(&row["speed_rpm"]) * RPM;
        let copper = 3.0 * linear.resistance * number(&row["current_rms_a"]).powi(2);
        assert_close(number(&row["efficiency_percent"]), 100.0 * (1.0 - copper / shaft), 1e-6);
    }
}

#[test]
fn friction_and_windage_brake_the_shaft_and_the_build_factor_scales_the_iron_loss() {
    let steel: &[&str] = &["--set=stator.material=M270-35A", "--current-angle=180"];
    let allowances = ["--set=friction=0.05", "--set=windage=2", "--set=windage_speed=1500", "--set=build_factor=1.5"];
    let (plain, sheet) = (servo("analyse", &[steel]), servo("analyse", &[steel, &allowances]));
    let get = |key: &str| number(&sheet[key]);
    let iron = 1.5 * number(&plain["iron_loss_w"]);
    assert_close(get("iron_loss_w"), iron, 1e-12);
    let shaft = get("power_electromagnetic_w") - iron - 0.05 * 3000.0 * RPM - 16.0;
    assert_close(get("power_shaft_w"), shaft, 1e-9);
    assert_close(
        get("power_electrical_w"),
        3.0 * get("voltage_phase_fundamental_rms_v") * 14.1 * get("power_factor"),
        2e-3,
    );
    assert_close(get("efficiency_percent"), 100.0 * get("power_electrical_w") / shaft, 1e-9);
}

#[test]
fn skew_is_a_key_that_a_sweep_varies_and_a_map_honours() {
    let factor = |degrees: f64| (2.5 * degrees.to_radians()).sin() / (2.5 * degrees.to_radians());
    let swept = servo("sweep", &[&IDEAL, &["--vary=skew=0,12", "--outputs=emf_phase_fundamental_rms_v"]]);
    let emf = |design: usize| number(&swept[design]["emf_phase_fundamental_rms_v"]);
    assert_close(emf(1) / emf(0), factor(12.0), 1e-9);

    let map = servo("map", &[&["--set=skew=12", "--set=skew_steps=2", "--max-current=30"]]);
    let best = rows(&map, "mtpa").last().unwrap();
    let angle = format!("--current-angle={}", best["current_angle_deg"]);
    let sheet =
        servo("analyse", &[&["--skew=12", "--skew-steps=2", "--current=30", &angle, "--outputs=torque_mean_nm"]]);
    assert_close(number(&best["torque_nm"]), number(&sheet["torque_mean_nm"]), 0.003);

    assert!(servo("solve", &[&["--set=skew=6"]])["notes"].to_string().contains("middle slice"));
    assert_refused(&["check", &machine("servo-12s10p"), "--set=skew=72"], &["skew", "two poles"]);
}
