//! Each field of FEMM's format is honoured, or refused, or reported.
//!
//! `tests/fixtures/femm/` holds exports with one change each. The torques are xfemm's for the same files.

use super::{Scratch, case, case_text, key, read_toml};
use crate::common::{assert_close, assert_refused, json, number, numbers, output, run};
use serde_json::Value;

const TORQUE: f64 = 11.3694;

fn torque(file: &str) -> f64 {
    number(&json(&["solve", file])["torque_nm"])
}

/// The text with the first `key` after `anchor` set to `value`.
fn with(text: &str, anchor: &str, key: &str, value: &str) -> String {
    let start = text.find(anchor).unwrap();
    let from = start + text[start..].find(&format!("<{key}> = ")).unwrap();
    let to = from + text[from..].find('\n').unwrap();
    format!("{}<{key}> = {value}{}", &text[..from], &text[to..])
}

fn servo() -> String {
    case_text("prevtype")
}

fn with_magnet_table(coercivity: f64, rows: &[(f64, f64)]) -> String {
    let table: String = rows.iter().map(|(b, h)| format!("\n{b} {h}")).collect();
    let text = with(&servo(), "\"Magnet\"", "H_c", &coercivity.to_string());
    with(&text, "\"Magnet\"", "BHPoints", &format!("{}{table}", rows.len()))
}

fn import(scratch: &Scratch, file: &str) -> (Value, String) {
    let out = scratch.path("m.toml");
    (json(&["import", "femm", file, "--out", &out, "--force"]), out)
}

#[test]
fn models_that_say_the_same_in_another_way_give_the_same_torque() {
    let scratch = Scratch::new();
    for name in ["neg-hc-south", "neg-hc-all", "j-in-circuit", "lamtype2-mu-y", "prevtype"] {
        assert_close(torque(&case(name)), TORQUE, 3e-3);
        let (report, out) = import(&scratch, &case(name));
        assert_eq!((number(&report["poles"]), &report["approximations"]), (10.0, &serde_json::json!([])), "{name}");
        assert_close(number(&json(&["solve", &out, "--position=10"])["torque_nm"]), TORQUE, 3e-3);
    }
}

#[test]
fn a_formula_may_use_complex_numbers() {
    assert_close(torque(&case("formula-arg")), 9.8817, 3e-3);
}

#[test]
fn a_model_without_a_depth_is_a_metre_long_and_says_so() {
    let solved = json(&["solve", &case("no-depth")]);
    assert_close(number(&solved["torque_nm"]), 20.0 * TORQUE, 3e-3);
    assert!(solved["warnings"].to_string().contains("1 m long, as in FEMM"));
}

#[test]
fn a_magnets_fill_weakens_it_as_in_femm() {
    let scratch = Scratch::new();
    let (_, out) = import(&scratch, &scratch.write("m.fem", with(&servo(), "\"Magnet\"", "LamFill", "0.5")));
    super::assert_keys(
        &out,
        &[("inner_rotor.magnets.permeability", 1.025), ("inner_rotor.magnets.remanence", 1.2 * 1.025 / 1.05)],
        1e-5,
    );
}

#[test]
fn what_no_machine_file_can_hold_is_refused_with_its_cause() {
    let (scratch, servo) = (Scratch::new(), servo());
    let on_edge = with(&with(&servo, "\"Linear iron\"", "LamType", "1"), "\"Linear iron\"", "LamFill", "0.9");
    let mixed = with(&servo, "\"Outside\"", "BdryType", "2");
    let point = "[PointProps] = 1\n<BeginPoint>\n<I_re> = 5\n<EndPoint>";
    let (head, points) = servo.split_at(servo.find("[NumPoints]").unwrap());
    let head = head
        .lines()
        .map(|line| if line.starts_with("[PointProps]") { point } else { line })
        .collect::<Vec<_>>()
        .join("\n");
    for (text, words) in [
        (case_text("magnet-aniso"), &["\"Magnet\" is anisotropic", "1.3"][..]),
        (on_edge, &["on edge", "anisotropic"]),
        (servo.replace("[PrevSoln] = \"\"", "[PrevSoln] = \"first.ans\""), &["earlier solution"]),
        (with(&servo, "\"Outside\"", "A_0", "0.001"), &["A is fixed at 0.001"]),
        (with(&servo, "\"Outside\"", "A_1", "0.001"), &["field from outside"]),
        (with(&mixed, "\"Outside\"", "c1", "100"), &["field from outside"]),
        (with(&servo, "\"Magnet\"", "J_re", "2"), &["carries a current"]),
        (with(&servo, "\"Air\"", "J_re", "2"), &["current in the rotor"]),
        (
            format!("{head}\n{}", points.replacen("\t0\t1\n", "\t1\t1\n", 1).replacen("\t0\t0\n", "\t1\t0\n", 1)),
            &["line current of 5 A"],
        ),
        (
            with_magnet_table(1e5, &[(0.0, 0.0), (0.3, 1e4), (0.6, 2e4), (0.8, 4e4), (0.95, 7e4), (1.0, 1e5)]),
            &["curve bends"],
        ),
    ] {
        let file = scratch.write("m.fem", text);
        assert_refused(&["solve", &file], words);
        assert_refused(&["import", "femm", &file, "--out", &scratch.path("m.toml")], words);
    }
}

#[test]
fn a_straight_table_is_the_magnet_of_its_slope_and_is_reported() {
    let scratch = Scratch::new();
    let file = scratch.write("m.fem", with_magnet_table(909_456.8, &[(0.0, 0.0), (0.6, 454_728.4), (1.2, 909_456.8)]));
    let solved = json(&["solve", &file]);
    assert_close(number(&solved["torque_nm"]), TORQUE, 3e-3);
    assert!(solved["warnings"].to_string().contains("misses it by 0.0 %"));
}

#[test]
#[ignore = "needs ../shared"]
fn the_magnets_of_femms_library_are_within_two_per_cent_or_refused() {
    let (scratch, servo) = (Scratch::new(), servo());
    let library = String::from_utf8_lossy(&std::fs::read(super::sample("matlib.dat")).unwrap()).into_owned();
    let record = |text: &str, name: &str| {
        let start = text.find(&format!("<BlockName> = \"{name}\"")).unwrap();
        text[start..start + text[start..].find("<EndBlock>").unwrap()].to_owned()
    };
    for (name, expected) in [("N52", 13.860), ("Y25", 3.0148), ("Alnico 8", 3.5691)] {
        let file = scratch.write("m.fem", servo.replace(&record(&servo, "Magnet"), &record(&library, name)));
        let done = run(&["solve", &file, "--json"]);
        if done.status == 2 && name != "N52" {
            assert!(done.stderr.contains("curve bends"), "{}", done.stderr);
        } else {
            assert_close(number(&serde_json::from_str::<Value>(&done.stdout).unwrap()["torque_nm"]), expected, 0.02);
        }
    }
}

#[test]
fn a_circuit_that_is_a_phase_reversed_is_turned_round() {
    let scratch = Scratch::new();
    let (report, out) = import(&scratch, &case("reversed_phase"));
    assert!(report["notes"].to_string().contains("is phase B reversed"), "{report}");
    assert_close(number(&json(&["analyse", &out, "--accuracy=draft"])["emf_line_fundamental_rms_v"]), 8.916, 0.01);
}

#[test]
fn materials_pair_up_by_the_case_of_their_names() {
    let scratch = Scratch::new();
    let signed = ["a", "b", "c"].iter().fold(case_text("densities_12s8p"), |text, lower| {
        let upper = lower.to_uppercase();
        let renamed = |text: String, from: &str, to: &str| {
            text.replace(&format!("<BlockName> = \"{from}\""), &format!("<BlockName> = \"{to}\""))
        };
        renamed(renamed(text, &upper, &format!("{upper}+")), lower, &format!("{upper}-"))
    });
    let windings = [case("densities_12s8p"), scratch.write("signed.fem", signed)].map(|file| {
        let (report, out) = import(&scratch, &file);
        assert!(!report.to_string().contains("balanced"), "{report}");
        (key(&read_toml(&out), "winding").unwrap().clone(), numbers(&report["phase_currents_a"]))
    });
    assert_eq!(windings[0], windings[1]);
    assert_eq!(windings[0].1.len(), 3);
}

#[test]
fn a_rotor_without_magnets_is_a_machine_without_magnets() {
    let scratch = Scratch::new();
    let (report, out) = import(&scratch, &case("no_magnets"));
    assert_eq!(["slots", "poles", "position_deg"].map(|key| number(&report[key])), [18.0, 6.0, 5.0]);
    assert!(key(&read_toml(&out), "inner_rotor.magnets").is_none());
    let magnetised = json(&["solve", &case("reversed_phase"), "--no-magnets"]);
    assert_close(
        numbers(&json(&["solve", &out])["flux_linkage_wb"])[0],
        numbers(&magnetised["flux_linkage_wb"])[0],
        4e-3,
    );
}

#[test]
fn a_whole_circle_of_900_slots_imports() {
    let scratch = Scratch::new();
    let (original, fem) = (scratch.path("large.toml"), scratch.path("m.fem"));
    output(&["new", &original, "--slots=900", "--poles=300"]);
    output(&["export", "femm", &original, "--out", &fem, "--no-symmetry"]);
    let (report, _) = import(&scratch, &fem);
    assert_eq!((number(&report["slots"]), &report["approximations"]), (900.0, &serde_json::json!([])));
}
