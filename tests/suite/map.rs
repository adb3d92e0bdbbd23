//! The drive's maps, against direct solves and the closed forms of a linear machine.

use crate::common::{assert_close, assert_refused, json, machine, number, numbers, output, run};
use serde_json::Value;
use std::f64::consts::{PI, SQRT_2};
use std::sync::LazyLock;

const RPM: f64 = PI / 30.0;
const STEEL: [&str; 6] =
    ["--set", "stator.material=M270-35A", "--set", "inner_rotor.material=M270-35A", "--accuracy", "draft"];
const IDEAL: [&str; 6] =
    ["--set", "stator.material=ideal", "--set", "inner_rotor.material=ideal", "--accuracy", "draft"];

fn map(name: &str, settings: &[&str], [current, voltage, speed]: [&str; 3]) -> Value {
    let limits = ["--max-current", current, "--dc-voltage", voltage, "--max-speed", speed];
    json(&[&["map", &machine(name)], settings, &limits].concat())
}

/// Driven far into saturation, and past the current that cancels its magnets' flux.
static SERVO: LazyLock<Value> = LazyLock::new(|| map("servo-12s10p", &STEEL, ["56.4", "100", "450000"]));

fn rows<'a>(map: &'a Value, table: &str) -> &'a [Value] {
    map[table].as_array().unwrap()
}

fn column(map: &Value, table: &str, key: &str) -> Vec<f64> {
    rows(map, table).iter().map(|row| number(&row[key])).collect()
}

/// The mean torque, and the peak fundamental EMF of phase A at `speed` rpm, from `rotate` on the servo.
fn solved(current: f64, angle: f64, speed: f64) -> (f64, [f64; 2]) {
    let [current, angle, speed] = [current, angle, speed].map(|value| value.to_string());
    let point = ["--current", &current, "--current-angle", &angle, "--speed", &speed, "--to", "36", "--steps", "23"];
    let turn = json(&[&["rotate", &machine("servo-12s10p")], &STEEL[..], &point].concat());
    let emf = rows(&turn, "emf_v").iter().map(|phases| number(&phases[0]));
    let wave =
        emf.zip(0..).map(|(emf, step)| [f64::cos, f64::sin].map(|f| emf * f(PI * f64::from(step) / 23.0) * 2.0 / 23.0));
    (
        numbers(&turn["torque_nm"]).iter().sum::<f64>() / 23.0,
        wave.fold([0.0; 2], |sum, x| [sum[0] + x[0], sum[1] + x[1]]),
    )
}

#[test]
fn direct_solves_agree_with_the_map_within_half_a_per_cent() {
    let (mtpa, envelope) = (rows(&SERVO, "mtpa"), rows(&SERVO, "envelope"));
    for point in [&mtpa[0], &mtpa[8], &mtpa[19], &envelope[12], &envelope[25]] {
        let (torque, _) = solved(number(&point["current_rms_a"]), number(&point["current_angle_deg"]), 1.0);
        assert_close(number(&point["torque_nm"]), torque, 0.005);
    }
    let point = &rows(&SERVO, "flux")[7 * 21 + 13];
    let [d, q, psi_d, psi_q] =
        ["id_peak_a", "iq_peak_a", "psi_d_peak_wb", "psi_q_peak_wb"].map(|key| number(&point[key]));
    let (torque, emf) = solved(d.hypot(q) / SQRT_2, (-d).atan2(q).to_degrees(), 1000.0);
    assert_close(number(&point["torque_nm"]), torque, 0.005);
    assert_close(5.0 * 1000.0 * RPM * psi_d.hypot(psi_q), emf[0].hypot(emf[1]), 0.005);
    assert!(column(&SERVO, "spot_checks", "error_percent").iter().all(|error| error.abs() < 0.5));
}

#[test]
fn no_other_angle_gives_more_torque_than_the_mtpa_one() {
    let best = rows(&SERVO, "mtpa").last().unwrap();
    let torque = |shift: f64| solved(56.4, number(&best["current_angle_deg"]) + shift, 1.0).0;
    assert!(torque(0.0) > torque(-2.0).max(torque(2.0)));
}

#[test]
fn inductances_are_finite_everywhere_and_at_zero_current() {
    assert!(rows(&SERVO, "flux").iter().any(|row| row["id_peak_a"] == 0.0 && row["iq_peak_a"] == 0.0));
    for key in ["ld_h", "lq_h", "ld_incremental_h", "lq_incremental_h"] {
        assert!(column(&SERVO, "flux", key).iter().all(|henry| (1e-5..1e-2).contains(henry)), "{key}");
    }
}

#[test]
fn torque_falls_with_speed_within_both_limits_up_to_absurd_speeds() {
    let slow = map("servo-12s10p", &IDEAL, ["14", "48", "4500"]);
    let fast = map("servo-12s10p", &IDEAL, ["14", "48", "450000"]);
    for (map, last) in [(&*SERVO, 450_000.0), (&slow, 4500.0), (&fast, 450_000.0)] {
        let (speeds, torques) = (column(map, "envelope", "speed_rpm"), column(map, "envelope", "torque_nm"));
        assert_eq!((speeds[0], speeds[speeds.len() - 1]), (0.0, last));
        assert!(torques.windows(2).all(|pair| pair[1] <= pair[0] && pair[1] >= 0.0), "{torques:?}");
        assert!(torques[torques.len() - 1] < 0.05 * torques[0] && torques.iter().filter(|&&t| t > 0.0).count() > 20);
        for (key, limit) in
            [("current_rms_a", "max_current_rms_a"), ("phase_voltage_peak_v", "max_phase_voltage_peak_v")]
        {
            assert!(column(map, "efficiency", key).iter().all(|&value| value <= number(&map[limit]) * (1.0 + 1e-6)));
        }
    }
}

#[test]
fn losses_are_never_negative_and_vanish_at_rest() {
    let rest = &rows(&SERVO, "efficiency")[0];
    for key in ["copper_loss_w", "iron_loss_w", "efficiency_percent"] {
        assert!(column(&SERVO, "efficiency", key).iter().all(|&value| value >= 0.0) && rest[key] == 0.0, "{key}");
    }
    for row in rows(&SERVO, "efficiency").iter().filter(|row| number(&row["power_w"]) > 0.0) {
        let [power, copper, iron] = ["power_w", "copper_loss_w", "iron_loss_w"].map(|key| number(&row[key]));
        assert!(iron > 0.0);
        assert_close(number(&row["efficiency_percent"]), 100.0 * (power - iron).max(0.0) / (power + copper), 1e-9);
    }
}

#[test]
fn a_linear_salient_machine_follows_the_textbook() {
    let inset = ["--set", "inner_rotor.magnets.mounting=inset", "--set", "inner_rotor.magnets.arc=0.7"];
    let map =
        map("servo-12s10p", &[&IDEAL[..], &inset, &["--set", "winding.resistance=0"]].concat(), ["10", "100", "1e5"]);
    let origin = &rows(&map, "flux")[20 * 21];
    let [psi, ld, lq] = ["psi_d_peak_wb", "ld_h", "lq_h"].map(|key| number(&origin[key]));
    let (peak, volts) = (10.0 * SQRT_2, 100.0 / 3_f64.sqrt());
    let torque = |d: f64| 7.5 * (psi + (ld - lq) * d) * (peak * peak - d * d).sqrt();

    let d = (psi - (psi * psi + 8.0 * ((lq - ld) * peak).powi(2)).sqrt()) / (4.0 * (lq - ld));
    assert_close(number(&rows(&map, "mtpa")[19]["id_peak_a"]), d, 1e-3);
    let base = volts / 5.0 / (psi + ld * d).hypot(lq * (peak * peak - d * d).sqrt()) / RPM;
    assert_close(number(&map["base_speed_rpm"]), base, 1e-4);
    let top = volts / 5.0 / (psi - ld * peak) / RPM;
    assert_close(number(&map["top_speed_rpm"]), top, 1e-4);

    let weakened = rows(&map, "envelope").iter().filter(|row| (base..0.99 * top).contains(&number(&row["speed_rpm"])));
    assert!(weakened.clone().count() > 10);
    for row in weakened {
        // Where the circle of the current meets the ellipse of the voltage.
        let flux = volts / 5.0 / (number(&row["speed_rpm"]) * RPM);
        let (a, c) = (ld * ld - lq * lq, psi * psi + (lq * peak).powi(2) - flux * flux);
        let d = (-psi * ld + ((psi * ld).powi(2) - a * c).sqrt()) / a;
        assert_close(number(&row["torque_nm"]), torque(d), 1e-3);
    }
}

#[test]
fn beyond_the_current_that_cancels_the_magnets_the_power_levels_off() {
    let map = map("servo-12s10p", &[&IDEAL[..], &["--set", "winding.resistance=0"]].concat(), ["80", "100", "450000"]);
    let origin = &rows(&map, "flux")[20 * 21];
    let cancelling = number(&origin["psi_d_peak_wb"]) / number(&origin["ld_h"]);
    assert!(map["top_speed_rpm"].is_null());
    assert_close(column(&map, "envelope", "power_w").pop().unwrap(), 1.5 * 100.0 / 3_f64.sqrt() * cancelling, 1e-3);
}

#[test]
fn defaults_are_told_and_files_are_the_same_on_any_number_of_threads() {
    let folder = tempfile::tempdir().unwrap();
    let servo = machine("servo-12s10p");
    let written = |threads: &str| {
        let out = folder.path().join(threads);
        let text =
            output(&[&["map", &servo, "--threads", threads, "--out", out.to_str().unwrap()], &IDEAL[..]].concat());
        assert_eq!(text.matches("(default: ").count(), 3, "{text}");
        assert!(text.contains("copper loss only") && out.join("efficiency.png").exists());
        ["map.json", "flux.csv", "envelope.svg"].map(|name| std::fs::read(out.join(name)).unwrap())
    };
    assert!(written("1") == written("3"));
}

#[test]
fn impossible_limits_are_refused_or_explained() {
    let servo = machine("servo-12s10p");
    for (flag, value) in [("--max-current", "0"), ("--dc-voltage", "-48"), ("--max-speed", "nan")] {
        assert_refused(&["map", &servo, flag, value], &[flag]);
    }
    let starved = run(&[&["map", &servo, "--max-current", "50", "--dc-voltage", "1"], &IDEAL[..]].concat());
    assert!(starved.status == 0 && starved.stderr.contains("even at standstill") && !starved.stdout.contains("NaN"));
}
