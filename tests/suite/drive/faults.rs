//! The short circuit, and the magnets' grades.

use super::{IDEAL, INSET, Linear, POLE_PAIRS, RPM, rows, servo};
use crate::common::{assert_close, assert_refused, machine, number, numbers};
use num_complex::Complex64;
use std::f64::consts::{PI, SQRT_2, TAU};

#[test]
fn a_linear_machine_settles_to_the_textbook_short_circuit() {
    for rpm in [3000.0, 150.0, -150.0] {
        let sheet = servo("analyse", &[&IDEAL, &INSET, &[&format!("--speed={rpm}")]]);
        let linear @ Linear { flux, ld, lq, resistance } = Linear::of(&sheet);
        let pulsation = POLE_PAIRS * rpm * RPM;
        let below = resistance * resistance + pulsation * pulsation * ld * lq;
        let (d, q) = (-pulsation * pulsation * lq * flux / below, -pulsation * resistance * flux / below);
        assert_close(number(&sheet["short_circuit_current_rms_a"]), d.hypot(q) / SQRT_2, 1e-3);
        assert_close(number(&sheet["short_circuit_torque_nm"]), linear.torque(d, q), 2e-3);
    }
    let still = servo("analyse", &[&IDEAL, &["--speed=0", "--short-circuit"]]);
    assert_eq!(still["short_circuit_current_rms_a"], 0.0);
    assert_close(number(&still["short_circuit_current_peak_a"]), SQRT_2 * 14.1, 1e-9);
}

#[test]
fn the_peak_of_a_machine_without_saliency_is_that_of_a_decaying_spiral() {
    for (rpm, degrees) in [(3000.0, 0.0), (600.0, 180.0), (-3000.0, 30.0_f64)] {
        let flags = [format!("--speed={rpm}"), format!("--current-angle={degrees}"), "--short-circuit".into()];
        let sheet = servo("analyse", &[&IDEAL, &["--set=permeability=1"], &flags.each_ref().map(String::as_str)]);
        let Linear { flux, ld, resistance, .. } = Linear::of(&sheet);
        let pulsation = POLE_PAIRS * rpm * RPM;
        let impedance = Complex64::new(resistance, pulsation * ld);
        let steady = -Complex64::I * pulsation * flux / impedance;
        let start = Complex64::I * Complex64::from_polar(SQRT_2 * 14.1, degrees.to_radians());
        let times = (0..2000).map(|step| TAU / pulsation.abs() * f64::from(step) / 2000.0);
        let currents: Vec<_> = times.map(|time| steady + (start - steady) * (-impedance / ld * time).exp()).collect();
        assert_close(
            number(&sheet["short_circuit_current_peak_a"]),
            currents.iter().map(|i| i.norm()).fold(0.0, f64::max),
            2e-3,
        );
        let most_q = currents.iter().map(|i| i.im.abs()).fold(0.0, f64::max);
        assert_close(number(&sheet["short_circuit_torque_peak_nm"]), 1.5 * POLE_PAIRS * flux * most_q, 2e-3);
    }
}

#[test]
fn without_resistance_saturated_iron_keeps_its_flux_through_the_fault() {
    let lossless = ["--set=resistance=0", "--set=grade=N42SH", "--set=magnets.temperature=150"];
    let sheet = servo("analyse", &[&lossless, &["--current=0", "--short-circuit"]]);
    let linked = |rms: f64| {
        let turn = servo(
            "rotate",
            &[&lossless, &[&format!("--current={rms}"), "--current-angle=90", "--to=36", "--steps=15"]],
        );
        let terms = rows(&turn, "flux_linkage_wb")
            .iter()
            .zip(0..)
            .map(|(at, step)| numbers(at)[0] * Complex64::cis(PI * f64::from(step) / 15.0));
        terms.sum::<Complex64>()
    };
    let (peak, idle) = (number(&sheet["short_circuit_current_peak_a"]) / SQRT_2, linked(0.0));
    assert!(linked(number(&sheet["short_circuit_current_rms_a"])).norm() < 0.005 * idle.norm());
    assert!((linked(peak) + idle).norm() < 0.005 * idle.norm());

    let held = servo("analyse", &[&lossless, &[&format!("--current={peak}"), "--current-angle=90"]]);
    assert!((number(&held["magnet_lowest_b_t"]) - number(&sheet["short_circuit_magnet_lowest_b_t"])).abs() < 0.01);
    assert!(
        number(&sheet["short_circuit_magnet_below_knee_percent"]) > 0.0 && sheet["magnet_below_knee_percent"] == 0.0
    );
    assert!(sheet["warnings"].to_string().contains("at the peak of a short circuit, demagnetisation"));
}

#[test]
fn a_grade_supplies_what_is_left_out_and_follows_the_temperature() {
    let graded =
        ["--set=remanence=none", "--set=permeability=none", "--set=grade=n42sh", "--set=magnets.temperature=120"];
    let remanence = |more: &[&str]| number(&servo("check", &[&graded, more])["dimensions"]["working_remanence_t"]);
    assert_close(remanence(&[]), 1.315 * 0.88, 1e-12);
    assert_close(remanence(&["--set=reference_temperature=80"]), 1.315 * 0.88, 1e-12);
    assert_close(remanence(&["--set=remanence=1.2"]), 1.2 * 0.88, 1e-12);
    let knee = |more: &[&str]| {
        number(&servo("analyse", &[&IDEAL, &graded, more, &["--outputs=magnet_knee_t"]])["magnet_knee_t"])
    };
    assert_close(knee(&[]), 1.315 * 0.88 - 4e-7 * PI * 1.05 * 0.9 * 1592e3 * 0.465, 1e-9);
    assert_close(knee(&["--set=knee=-0.5", "--set=knee_coefficient=0.007"]), 0.2, 1e-9);
    // A ferrite is harmed in the cold.
    assert!(knee(&["--set=grade=Y30BH", "--set=magnets.temperature=-40"]) > knee(&["--set=grade=Y30BH"]));
    let file = machine("servo-12s10p");
    assert_refused(&["check", &file, "--set=grade=N99"], &["N99", "N42SH"]);
    assert_refused(&["check", &file, "--set=remanence=none"], &["remanence", "grade"]);
}
