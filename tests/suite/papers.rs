//! The five papers' machines, against the printed figures and against finite elements.

use crate::common::{assert_close, json, machine, number, root};
use serde_json::Value;

/// Our data sheet of a case in `validation/oracle/values`, checked against the figures there.
fn checked(name: &str) -> Value {
    let file = root().join(format!("validation/oracle/values/{name}.json"));
    let oracle: Value = serde_json::from_str(&std::fs::read_to_string(file).unwrap()).unwrap();
    let path = root().join("machines").join(oracle["machine"].as_str().unwrap()).display().to_string();
    let mut flags = vec![format!("--current={}", oracle["current_rms_a"].as_f64().unwrap_or(0.0))];
    flags.extend(oracle["set"].as_array().unwrap().iter().map(|change| format!("--set={}", change.as_str().unwrap())));
    let flags: Vec<&str> = flags.iter().map(String::as_str).collect();
    let sheet = json(&[&["analyse", &path, "--speed=1500", "--current-angle=0"], &flags[..]].concat());
    let tolerances = [
        ("cogging_period_deg", 1e-12),
        ("cogging_peak_to_peak_nm", 0.02),
        ("flux_linkage_peak_wb", 0.003),
        ("emf_phase_peak_v", 0.003),
        ("emf_line_peak_v", 0.003),
        ("emf_phase_fundamental_rms_v", 0.003),
        ("torque_mean_nm", 0.003),
        ("torque_ripple_peak_to_peak_nm", 0.02),
        ("ld_h", 0.003),
        ("lq_h", 0.003),
        ("force_magnets_peak_n", 0.015),
        ("force_currents_peak_n", 0.015),
        ("force_peak_n", 0.015),
    ];
    for (key, tolerance) in tolerances {
        let Some(expected) = oracle["figures"][key].as_f64() else { continue };
        let found = number(&sheet[key]);
        assert!((found - expected).abs() <= tolerance * expected.abs(), "{name}, {key}: {found}, not {expected}");
    }
    sheet
}

fn cogging(sheet: &Value) -> f64 {
    number(&sheet["cogging_peak_to_peak_nm"])
}

#[test]
fn lubin() {
    let [many, narrow, few] = ["lubin-24s4p", "lubin-24s4p-slot-3", "lubin-15s4p"].map(checked);
    assert_eq!(number(&many["emf_phase_peak_v"]).round(), 9.0);
    assert_eq!(number(&few["emf_phase_peak_v"]).round(), 5.0);
    assert_eq!((50.0 * cogging(&many) / number(&many["torque_mean_nm"])).round(), 3.0);
    assert!(cogging(&narrow) < cogging(&many) && cogging(&few) < cogging(&many) / 5.0);
    assert_eq!(few["cogging_period_deg"], 6.0);
}

#[test]
fn jing() {
    let sheet = checked("jing-12s8p");
    assert_eq!(sheet["cogging_period_deg"], 15.0);
    assert_close(number(&sheet["torque_mean_nm"]), 1.12, 0.003);
}

#[test]
fn vahaj() {
    for sheet in ["vahaj-9s8p", "vahaj-9s8p-stacked"].map(checked) {
        assert!(number(&sheet["force_currents_peak_n"]) > 10.0 * number(&sheet["force_magnets_peak_n"]));
    }
}

#[test]
fn jabbari() {
    let [segmented, whole] = ["jabbari-18s6p", "jabbari-18s6p-unsegmented"].map(checked);
    assert!(cogging(&segmented) < cogging(&whole) / 5.0);
}

#[test]
fn ladghem() {
    assert_eq!(checked("ladghem-12s4p-mu1000")["cogging_period_deg"], 30.0);
}

#[test]
fn the_hybrid_papers_own_grid_comes_near_the_finite_elements_and_our_default_nearer() {
    let file = root().join("validation/reference/ladghem-12s4p-mu1000.json");
    let reference: Value = serde_json::from_str(&std::fs::read_to_string(file).unwrap()).unwrap();
    let point = &reference["points"][3];
    let at = [format!("--position={}", point["position_deg"]), format!("--current={}", point["current_rms_a"])];
    let error = |flags: &[&str]| {
        let solved = json(&[&["solve", &machine("ladghem-12s4p-mu1000"), &at[0], &at[1]], flags].concat());
        (number(&solved["torque_nm"]) / number(&point["torque_nm"]) - 1.0).abs()
    };
    let (theirs, ours) = (error(&["--order=1", "--cells=25"]), error(&[]));
    assert!(ours < theirs && theirs < 0.03, "{ours}, {theirs}");
}
