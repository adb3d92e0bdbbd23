//! Phases, stars and paths, and the figures at their edges.

use crate::common::{assert_close, assert_refused, json, machine, number, numbers, output, root, run};
use serde_json::Value;
use std::f64::consts::{PI, SQRT_2};

pub const DRAFT: &str = "--accuracy=draft";

/// The path of a machine in `tests/data/drives`.
pub fn drive(name: &str) -> String {
    root().join(format!("tests/data/drives/{name}.toml")).display().to_string()
}

/// Each phase's voltage less its resistive drop, at even steps through an electrical period.
fn rotated_voltages(flags: &[&str], steps: usize) -> Vec<Vec<f64>> {
    let turn = json(&[&["rotate", &format!("--steps={steps}")], flags].concat());
    turn["emf_v"].as_array().unwrap().iter().map(numbers).collect()
}

fn peak(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |peak, value| value.abs().max(peak))
}

fn fundamental_rms(values: &[f64]) -> f64 {
    let angle = |step: usize| 2.0 * PI * step as f64 / values.len() as f64;
    let part = |wave: fn(f64) -> f64| values.iter().enumerate().map(|(i, v)| v * wave(angle(i))).sum::<f64>();
    part(f64::cos).hypot(part(f64::sin)) * SQRT_2 / values.len() as f64
}

/// The voltage between the terminals that a sheet names. A star's description marks the phases that it reverses.
fn between_terminals(sheet: &Value, voltages: &[Vec<f64>]) -> Option<Vec<f64>> {
    let (first, second) = sheet["line_terminals"].as_str()?.split_once('-')?;
    let potential = |name: &str, phases: &[f64]| {
        let reversed = sheet["connection"].as_str().unwrap().contains(&format!("-{name}"));
        phases[usize::from(name.as_bytes()[0] - b'A')] * if reversed { -1.0 } else { 1.0 }
    };
    Some(voltages.iter().map(|phases| potential(first, phases) - potential(second, phases)).collect())
}

#[test]
fn every_count_of_phases_agrees_with_a_rotation_and_with_its_inverter() {
    let chord = |degrees: f64| 2.0 * (degrees / 2.0).to_radians().sin();
    // Phases, slots and poles; the angle between the line's phases, and the widest in a star.
    let cases = [
        (1, 8, 8, 0.0, 0.0),
        (2, 8, 6, 90.0, 90.0),
        (3, 12, 10, 120.0, 120.0),
        (4, 8, 6, 90.0, 90.0),
        (4, 12, 6, 90.0, 180.0),
        (5, 10, 8, 72.0, 144.0),
        (6, 12, 10, 120.0, 120.0),
        (6, 12, 4, 120.0, 120.0),
        (7, 14, 12, 360.0 / 7.0, 1080.0 / 7.0),
        (8, 16, 14, 90.0, 90.0),
        (9, 18, 16, 120.0, 120.0),
        (12, 24, 22, 120.0, 120.0),
    ];
    let file = machine("jing-12s8p");
    for (phases, slots, poles, line_angle, widest) in cases {
        let counts = [format!("--set=phases={phases}"), format!("--set=slots={slots}"), format!("--set=poles={poles}")];
        let shape = ["--set=layers=2", "--set=slot.angle=6", "--set=resistance=0", DRAFT];
        let flags = [&[file.as_str(), &counts[0], &counts[1], &counts[2]], &shape[..]].concat();
        let sheet = json(&[&["analyse"], &flags[..]].concat());
        let get = |key: &str| number(&sheet[key]);
        assert_eq!(sheet["warnings"], serde_json::json!([]), "{phases} phases");
        for (kind, current) in [("emf", &["--current=0"][..]), ("voltage", &[])] {
            let voltages = rotated_voltages(&[&flags[..], current].concat(), 181);
            assert_close(get(&format!("{kind}_phase_peak_v")), peak(&voltages.concat()), 0.005);
            let Some(line) = between_terminals(&sheet, &voltages) else {
                assert!(phases == 1 && sheet[format!("{kind}_line_peak_v")].is_null());
                continue;
            };
            assert_close(get(&format!("{kind}_line_peak_v")), peak(&line), 0.005);
            assert_close(get(&format!("{kind}_line_fundamental_rms_v")), fundamental_rms(&line), 1e-3);
        }
        let map = [&["map", "--dc-voltage=100"], &flags[..]].concat();
        if phases == 1 {
            assert_refused(&map, &["no rotating field"]);
            continue;
        }
        assert_close(get("emf_line_fundamental_rms_v"), chord(line_angle) * get("emf_phase_fundamental_rms_v"), 1e-3);
        assert_close(number(&json(&map)["max_phase_voltage_peak_v"]), 100.0 / chord(widest), 1e-9);
    }
}

#[test]
fn six_saturated_phases_are_two_stars_and_their_peak_voltage_is_found() {
    let file = drive("six-phase");
    let sheet = json(&["analyse", &file]);
    assert!(sheet["connection"].as_str().unwrap().starts_with("2 stars"));
    assert_close(number(&sheet["emf_line_fundamental_rms_v"]), 3_f64.sqrt() * 34.14, 1e-3);
    assert_close(number(&sheet["voltage_phase_peak_v"]), 52.86, 2.5e-3);
}

#[test]
fn a_reversed_phase_is_named_and_the_line_is_that_of_a_sound_star() {
    let file = drive("reversed-phase");
    let checked = run(&["check", &file, DRAFT]);
    assert!(checked.stderr.contains("phase B is reversed") && !checked.stdout.contains("sound"), "{}", checked.stderr);
    let sheet = json(&["analyse", &file, DRAFT]);
    let ratio = number(&sheet["emf_line_fundamental_rms_v"]) / number(&sheet["emf_phase_fundamental_rms_v"]);
    assert_close(ratio, 3_f64.sqrt(), 1e-4);
    let first = run(&["check", &file, DRAFT, "--set=layout=A- C- B+ A+ C+ B-"]);
    assert!(first.stderr.contains("phase A is reversed") && first.stderr.lines().count() == 1, "{}", first.stderr);
}

#[test]
fn parallel_paths_must_have_equal_emfs() {
    let checked = run(&["check", &machine("servo-12s10p"), "--set=parallel_paths=4", DRAFT]);
    assert!(checked.stderr.contains("EMFs") && checked.stderr.contains("allows 1 or 2"), "{}", checked.stderr);
    // Two layers allow the divisors of gcd(slots, poles), and one layer of full-pitch coils those of the pole pairs.
    for (slots, poles, layers, allowed) in [
        ("9", "8", "2", "1"),
        ("12", "8", "2", "1, 2 or 4"),
        ("36", "6", "2", "1, 2, 3 or 6"),
        ("36", "6", "1", "1 or 3"),
        ("12", "10", "1", "1 or 2"),
    ] {
        let text = output(&["winding", "--slots", slots, "--poles", poles, "--layers", layers]);
        let line = text.lines().find(|line| line.contains("parallel paths")).unwrap();
        assert!(line.ends_with(&format!("  {allowed}")), "{slots}/{poles}: {line}");
    }
}

#[test]
fn an_unbalanced_winding_has_no_map() {
    assert_refused(&["map", &drive("unbalanced"), DRAFT], &["unbalanced", "analyse"]);
    // Equal phases whose axes are 0, 30 and 60 degrees.
    let uneven = ["--set=poles=2", "--set=layout=A+ A+ B+ C+ B+ C+ A- A- B- C- B- C-"];
    assert_refused(&[&["map", &drive("unbalanced"), DRAFT], &uneven[..]].concat(), &["unbalanced"]);
}

#[test]
fn efficiency_is_zero_without_output_and_the_same_ratio_when_generating() {
    let at = |flags: &[&str]| json(&[&["analyse", &machine("jing-12s8p"), DRAFT], flags].concat());
    assert_eq!(at(&["--speed=0"])["efficiency_percent"], 0.0);
    assert_eq!(at(&["--speed=0", "--set=resistance=0"])["efficiency_percent"], 0.0);
    assert_eq!(at(&["--current-angle=180", "--speed=0.01"])["efficiency_percent"], 0.0);
    let idle = at(&["--current=0"]);
    assert!(["efficiency_percent", "power_factor", "torque_ripple_percent"].iter().all(|key| idle[key].is_null()));
    for flag in ["--current-angle=180", "--speed=-3000"] {
        let sheet = at(&[flag]);
        let (shaft, loss) = (-number(&sheet["power_electromagnetic_w"]), number(&sheet["copper_loss_w"]));
        assert_close(number(&sheet["efficiency_percent"]), 100.0 * (shaft - loss) / shaft, 1e-9);
    }
}

#[test]
fn what_cancels_is_zero_and_frozen_figures_say_so() {
    let sheet = json(&["analyse", &drive("hot-servo"), "--skew=6", "--current=0", DRAFT]);
    assert_eq!(sheet["cogging_peak_to_peak_nm"], 0.0);
    let text = output(&["analyse", &drive("drone"), DRAFT]);
    for label in ["Its parts", "Ld", "Lq"] {
        let line = text.lines().find(|line| line.trim_start().starts_with(label)).unwrap();
        assert!(line.contains("frozen permeability") && !line.contains("cogging"), "{line}");
    }
}

#[test]
fn the_map_finds_the_worst_harm_to_the_magnets_on_its_envelope() {
    let file = drive("hot-servo");
    let hot = [&file, "--set=magnets.temperature=140", DRAFT];
    let map = json(&[&["map", "--max-current=45", "--dc-voltage=560", "--max-speed=6000"], &hot[..]].concat());
    let angle = format!("--current-angle={}", map["envelope"][0]["current_angle_deg"]);
    let stall = json(&[&["analyse", "--current=45", &angle], &hot[..]].concat());
    let warnings = map["warnings"].to_string();
    let share = warnings.split(" % of the magnet").next().unwrap().rsplit(' ').next().unwrap();
    assert!(share.parse::<f64>().unwrap() > number(&stall["magnet_below_knee_percent"]) - 0.5, "{warnings}");
    assert!(number(&stall["magnet_below_knee_percent"]) > 10.0);
}
