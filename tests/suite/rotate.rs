//! Rotations: their agreement with single solves, the EMF, cogging and the signs of the currents.

use crate::common::{FINE, assert_close, assert_refused, json, machine, motor, number, numbers, output};
use crate::promise::peak;
use fluxgap::{Accuracy, Drive, Machine, Model, rotate};
use serde_json::Value;
use std::f64::consts::{FRAC_PI_2, TAU};

fn torques(machine: &Machine, accuracy: Accuracy, drive: &Drive, span: f64, steps: u32) -> Vec<f64> {
    let positions: Vec<f64> = (0..steps).map(|step| span * f64::from(step) / f64::from(steps)).collect();
    rotate(&Model::new(machine, accuracy).unwrap(), drive, &positions, |_, step| Ok(step.solution.torque())).unwrap()
}

#[test]
fn each_position_equals_a_cold_solve_and_the_emf_is_the_slope_of_the_flux() {
    for name in ["servo-12s10p", "outrunner-12s14p", "ladghem-12s4p-saturated", "vahaj-9s8p"] {
        let point = [&machine(name), "--current=40", "--current-angle=30", FINE];
        let turned = json(&[&["rotate", "--from=20", "--to=-10", "--steps=40", "--speed=600"], &point[..]].concat());
        let emfs = turned["emf_v"].as_array().unwrap();
        let largest = peak(emfs.iter().flat_map(numbers));
        for step in [7, 39] {
            let position = number(&turned["position_deg"][step]);
            let at = |shift: f64| json(&[&["solve", &format!("--position={}", position + shift)], &point[..]].concat());
            assert_close(number(&turned["torque_nm"][step]), number(&at(0.0)["torque_nm"]), 2e-5);
            let [before, after] = [-0.01, 0.01].map(|shift| numbers(&at(shift)["flux_linkage_wb"]));
            let differences = numbers(&emfs[step])
                .into_iter()
                .enumerate()
                .map(|(k, emf)| emf - (after[k] - before[k]) / 0.02 * 3600.0);
            assert!(peak(differences) < 3e-4 * largest, "{name} at {position}");
        }
    }
}

#[test]
fn results_do_not_depend_on_the_number_of_threads() {
    let on =
        |threads| output(&["rotate", &machine("servo-12s10p"), "--steps=24", "--to=12", "--csv", "--threads", threads]);
    assert_eq!(on("1"), on("3"));
}

#[test]
fn cogging_is_smooth_odd_periodic_and_stable_under_refinement() {
    let machine = Machine::read(machine("servo-12s10p")).unwrap();
    let over_two_periods =
        |accuracy| torques(&machine, accuracy, &Drive::sinusoidal(0.0, 0.0), 12f64.to_radians(), 120);
    let (cogging, fine) = (over_two_periods(Accuracy::Standard), over_two_periods(Accuracy::Fine));
    let size = peak(cogging.clone());
    assert!(peak((0..60).map(|i| cogging[i] - cogging[i + 60])) < 1e-3 * size);
    assert!(peak((1..60).map(|i| cogging[i] + cogging[60 - i])) < 1e-3 * size);
    assert!(cogging.iter().sum::<f64>().abs() / 120.0 < 1e-4 * size);
    // A sine of this period bends by 1.1 % of its peak in each step.
    assert!(peak(cogging.windows(3).map(|three| three[0] - 2.0 * three[1] + three[2])) < 0.025 * size);
    assert!(peak(cogging.iter().zip(&fine).map(|(a, b)| a - b)) < 0.02 * size);
}

#[test]
fn q_current_drives_forward_and_d_current_not_at_all_on_every_kind_of_rotor() {
    for (slots, poles) in [(12, 8), (24, 8), (48, 8), (12, 10), (12, 14)] {
        let counts =
            [format!("stator.slots={slots}"), format!("poles={poles}"), format!("stator.slot.angle={}", 150 / slots)];
        for name in ["lubin-24s4p", "vahaj-9s8p", "halbach-18s16p", "ladghem-12s4p-mu1000"] {
            let text = std::fs::read_to_string(machine(name)).unwrap();
            let geometry = text
                .split("[winding]")
                .next()
                .unwrap()
                .replace("\"test-steel.csv\"", "1000")
                .replace("angle = 61", "arc = 0.7");
            let folder = tempfile::tempdir().unwrap();
            let path = folder.path().join("machine.toml");
            let geometry: Vec<&str> = geometry.lines().filter(|line| !line.starts_with("opening_")).collect();
            std::fs::write(&path, geometry.join("\n") + "\n[winding]\nphases = 3\nturns = 10\nlayers = 2\n").unwrap();
            let machine = Machine::read_with(&path, &counts.each_ref().map(String::as_str)).unwrap();
            let mean = |angle| {
                torques(&machine, Accuracy::Draft, &Drive::sinusoidal(5.0, angle), TAU / f64::from(3 * poles), 8)
                    .iter()
                    .sum::<f64>()
            };
            let (q, d) = (mean(0.0), mean(FRAC_PI_2));
            assert!(q > 0.0 && d.abs() < 1e-3 * q, "{name} with {slots} slots and {poles} poles: {q} and {d}");
        }
    }
    assert!(
        torques(&motor(&["winding.phases=2", "poles=6"]), Accuracy::Draft, &Drive::sinusoidal(20.0, 0.0), 1.0, 9)
            .iter()
            .sum::<f64>()
            > 0.0
    );
}

/// Without symmetry every position is solved. Nine slots and eight poles pull the rotor aside.
#[test]
fn steps_that_symmetry_gives_equal_those_that_are_solved() {
    let (folder, servo) = (tempfile::tempdir().unwrap(), machine("servo-12s10p"));
    let lopsided = folder.path().join("lopsided.toml").display().to_string();
    output(&["new", &lopsided, "--slots=9", "--poles=8"]);
    let cases: [(&str, &[&str]); 5] = [
        (&servo, &["--steps=12"]),
        (&lopsided, &["--steps=12", "--current-angle=30"]),
        (&lopsided, &["--from=7", "--to=-128", "--steps=6", "--harmonic=5:0.2"]),
        (&lopsided, &["--to=180", "--steps=8", "--harmonic=2:0.2"]),
        (&servo, &["--to=144", "--steps=6", "--phase-currents=9,-4,-5"]),
    ];
    for (machine, flags) in cases {
        let command = [&["rotate", machine, "--order=2", "--density=0.5"], flags].concat();
        let (repeated, solved) = (json(&command), json(&[&command[..], &["--no-symmetry"]].concat()));
        for key in ["torque_nm", "force_n", "phase_currents_a", "flux_linkage_wb", "emf_v"] {
            let values = |turn: &Value| -> Vec<f64> {
                let rows = turn[key].as_array().unwrap().iter();
                rows.flat_map(|row| if row.is_array() { numbers(row) } else { vec![number(row)] }).collect()
            };
            let miss = peak(values(&repeated).iter().zip(values(&solved)).map(|(a, b)| a - b));
            assert!(miss <= 1e-3 * peak(values(&solved)), "{key} with {flags:?}: {miss}");
        }
    }
}

#[test]
fn an_empty_or_huge_rotation_is_refused() {
    let servo = machine("servo-12s10p");
    assert_refused(&["rotate", &servo, "--from=5", "--to=5"], &["--to", "--from"]);
    assert_refused(&["rotate", &servo, "--steps=0"], &["--steps"]);
    assert_refused(&["rotate", &servo, "--steps=1e9"], &["--steps", "100000"]);
}
