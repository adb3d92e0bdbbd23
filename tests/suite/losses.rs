//! Losses and demagnetisation in the data sheet, against closed forms.

use crate::common::{assert_close, json, machine, number, run};
use serde_json::Value;
use std::f64::consts::PI;

/// A ring magnetised straight across, with nothing but permeability 1 around it. Outside it the field is a dipole's.
const RING: &str = r#"
length = 50
poles = 2
[stator]
slots = 6
inner_radius = 21
outer_radius = 40
material = 1
stacking_factor = 0.9
iron_loss = { hysteresis = 0.02, exponent = 1.8, eddy = 5e-5, excess = 8e-4, density = 7600 }
slot = { depth = 9, angle = 20 }
[inner_rotor]
inner_radius = 12
outer_radius = 20
material = 1
iron_loss = { hysteresis = 0.02, eddy = 5e-5 }
[inner_rotor.magnets]
mounting = "surface"
thickness = 4
arc = 1
magnetisation = "parallel"
remanence = 1.25
permeability = 1
temperature = 120
remanence_coefficient = -0.2
knee = -0.2
knee_coefficient = 0.006
[winding]
phases = 3
turns = 10
layers = 1
"#;
/// At 120 degrees.
const REMANENCE: f64 = 1.0;
const KNEE: f64 = 0.4;

fn ring() -> Value {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("ring.toml");
    std::fs::write(&path, RING).unwrap();
    json(&["analyse", path.to_str().unwrap(), "--speed", "12000", "--accuracy", "draft"])
}

fn servo(settings: &[&str], flags: &[&str]) -> Vec<String> {
    let sets = settings.iter().flat_map(|setting| ["--set", setting]);
    let words = ["--accuracy", "draft"].into_iter().chain(sets).chain(flags.iter().copied());
    ["analyse".into(), machine("servo-12s10p")].into_iter().chain(words.map(String::from)).collect()
}

fn borrowed(words: &[String]) -> Vec<&str> {
    words.iter().map(String::as_str).collect()
}

#[test]
fn iron_loss_in_a_turning_dipole_field_matches_its_closed_form() {
    let sheet = ring();
    // In the steel, |B| is this over r^2, and B turns at 200 Hz.
    let strength = REMANENCE * (0.020_f64.powi(2) - 0.016_f64.powi(2)) / 2.0 / 0.9;
    let terms = |[inner, outer]: [f64; 2], share: f64| {
        let over_mass = |power: f64| {
            let rise = 2.0 - 2.0 * power;
            share * 0.05 * 0.9 * 7600.0 * 2.0 * PI * strength.powf(power) * (outer.powf(rise) - inner.powf(rise)) / rise
        };
        // A turning field has two axes, and its rate of change is steady where a sine's is |cos|.
        [
            2.0 * 0.02 * 200.0 * over_mass(1.8),
            2.0 * 5e-5 * 4e4 * over_mass(2.0),
            8e-4 * 200_f64.powf(1.5) / 0.55642 * over_mass(1.5),
        ]
    };
    let (teeth, yoke) = (terms([0.021, 0.030], 2.0 / 3.0), terms([0.030, 0.040], 1.0));
    let found = |name: &str| number(&sheet[format!("iron_loss_{name}_w")]);
    for (index, term) in ["hysteresis", "eddy", "excess"].into_iter().enumerate() {
        assert_close(found(term), teeth[index] + yoke[index], 0.005);
    }
    assert_close(found("teeth"), teeth.iter().sum(), 0.005);
    assert_close(found("stator_yoke"), yoke.iter().sum(), 0.005);
    // The rotor turns with its field.
    assert!(found("inner_rotor") < 1e-4 * found("teeth"));
}

#[test]
fn the_field_in_a_hot_ring_magnet_matches_its_closed_form() {
    let sheet = ring();
    let along = |radius: f64, angle: f64| REMANENCE / 2.0 * (1.0 - (16.0 / radius).powi(2) * (2.0 * angle).cos());
    assert!((number(&sheet["magnet_lowest_b_t"]) - along(16.0, 0.0)).abs() < 0.01);
    assert_close(number(&sheet["magnet_knee_t"]), KNEE, 1e-9);
    // The angle on each side of a pole's centre within which B is below the knee.
    let reach = |radius: f64| ((1.0 - 2.0 * KNEE / REMANENCE) * (radius / 16.0).powi(2)).acos() / 2.0;
    let radii = (0..100).map(|step| 16.02 + 0.04 * f64::from(step));
    let share = radii.map(|radius| radius * reach(radius) / (PI / 2.0)).sum::<f64>() / 1800.0;
    assert!((number(&sheet["magnet_below_knee_percent"]) - 100.0 * share).abs() < 2.5);
}

#[test]
fn a_large_negative_d_current_on_hot_magnets_earns_a_warning() {
    let warned = |temperature: &str, current: &str| {
        let magnets = ["remanence_coefficient=-0.12", "knee=-0.4", "knee_coefficient=0.006", temperature];
        let settings = magnets.map(|setting| format!("inner_rotor.magnets.{setting}"));
        let done = run(&borrowed(&servo(&borrowed(&settings), &["--current", current, "--current-angle", "90"])));
        assert_eq!(done.status, 0, "{}", done.stderr);
        (done.stdout + &done.stderr).contains("demagnetisation: B along the magnetisation falls")
    };
    assert!(warned("temperature=150", "50") && !warned("temperature=20", "20"));
}

#[test]
fn copper_loss_follows_from_the_wire_or_from_a_given_resistance() {
    let ideal = ["stator.material=ideal", "inner_rotor.material=ideal"];
    let sheet = |settings: &[&str]| json(&borrowed(&servo(&[&ideal, settings].concat(), &["--current", "10"])));
    let wound = ["winding.fill_factor=0.5", "winding.end_turn_length=20", "winding.temperature=100"];
    // Four coils of 30 turns, each turn 2 x (50 + 20) mm long, and 60 wires in a slot.
    let wire_mm2 = 0.5 * 17.0 / 360.0 * PI * (45.5 * 45.5 - 30.5 * 30.5) / 60.0;
    let ohms = 120.0 * 0.14 / (58.0 * wire_mm2) * (1.0 + 0.00393 * 80.0);
    assert_close(number(&sheet(&wound)["copper_loss_w"]), 300.0 * ohms, 1e-4);
    let two_paths = sheet(&[&wound[..], &["winding.parallel_paths=2"]].concat());
    assert_close(number(&two_paths["phase_resistance_ohm"]), ohms / 4.0, 1e-4);
    assert_close(number(&sheet(&["winding.resistance=0.25"])["copper_loss_w"]), 75.0, 1e-9);
}
