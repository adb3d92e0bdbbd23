//! Other people's models, as machines. The right values are xfemm's, on refined meshes.

use crate::common::{assert_refused, json, number, numbers, shared};
use serde_json::Value;

fn model(path: &str) -> String {
    shared(path).display().to_string()
}

#[test]
#[ignore = "needs ../shared"]
fn eight_models_agree_in_torque_and_flux_linkage() {
    let values: Value = serde_json::from_str(&std::fs::read_to_string(shared("real/values.json")).unwrap()).unwrap();
    for (path, expected) in values.as_object().unwrap() {
        let solved = json(&["solve", &model(path)]);
        let torque = number(&solved["torque_nm"]);
        assert!((torque / number(&expected["torque_nm"]) - 1.0).abs() < 0.02, "{path}: {torque}");
        let circuits = numbers(&expected["circuit_flux_mwb"]);
        let largest = circuits.iter().fold(0.0, |most, flux| flux.abs().max(most));
        for (phase, (ours, circuit)) in numbers(&solved["flux_linkage_wb"]).iter().zip(circuits).enumerate() {
            let is_reversed =
                solved["warnings"].to_string().contains(&format!("phase {} reversed", ["A", "B", "C"][phase]));
            let ours = 1e3 * ours / number(&expected["sectors"]) * if is_reversed { -1.0 } else { 1.0 };
            assert!((ours - circuit).abs() < 0.015 * largest, "{path}: {ours} for {circuit}");
        }
    }
}

#[test]
#[ignore = "needs ../shared"]
fn a_thin_yoke_solves_and_an_arc_of_stator_is_refused() {
    let solved = json(&["solve", &model("real/femm/inaoka.fem"), "--accuracy=draft"]);
    assert_eq!(numbers(&solved["phase_currents_a"]), [10.0, 0.0, 0.0]);
    let simpson = model("real/femm/simpson.fem");
    assert_refused(&["solve", &simpson], &["not a circle"]);
    assert_refused(&["import", "femm", &simpson, "--out", &super::Scratch::new().path("m.toml")], &["not a circle"]);
}

#[test]
#[ignore = "needs ../shared"]
fn a_solution_is_compared_with_no_other_file() {
    let found = json(&["compare", &model("femm/samples/ipm_48s8p_sector.ans")]);
    crate::common::assert_close(number(&found["reference_torque_nm"]), 196.04, 2e-3);
    crate::common::assert_close(number(&found["torque_nm"]), 197.55, 0.01);
    assert!(!found["warnings"].to_string().contains("not this machine"), "{}", found["warnings"]);
}
