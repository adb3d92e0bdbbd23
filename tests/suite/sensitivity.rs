//! The `sensitivity` command against plain solves with other materials.

use crate::common::{FINE, assert_close, assert_refused, json, machine, number, numbers, root};
use crate::promise::peak;
use serde_json::Value;

const POINT: [&str; 4] = ["--position=10", "--current=40", "--current-angle=30", FINE];

fn solve(path: &str, keys: &[String]) -> Value {
    let overrides = keys.iter().flat_map(|key| ["--set", key]);
    json(&["solve", path].into_iter().chain(POINT).chain(overrides).collect::<Vec<_>>())
}

#[test]
fn derivatives_agree_with_finite_differences() {
    let folder = tempfile::tempdir().unwrap();
    let steel = std::fs::read_to_string(root().join("machines/test-steel.csv")).unwrap();
    let scaled = |logarithm: f64| {
        let rows = steel
            .lines()
            .filter_map(|line| line.split_once(','))
            .filter_map(|(h, b)| Some((h.parse::<f64>().ok()?, b)));
        let path = folder.path().join(format!("{logarithm}.csv"));
        let table: String = rows.map(|(h, b)| format!("{},{b}\n", h / logarithm.exp())).collect();
        std::fs::write(&path, format!("H (A/m),B (T)\n{table}")).unwrap();
        path.display().to_string()
    };
    for name in ["servo-12s10p-parallel", "outrunner-12s14p"] {
        let found = json(&[&["sensitivity", &machine(name)], &POINT[..]].concat());
        let derivatives = found["derivatives"].as_object().unwrap();
        let sizes: Vec<f64> = derivatives.values().map(|part| number(&part["torque_nm"]).abs()).collect();
        assert!(sizes.is_sorted_by(|a, b| a >= b));
        for body in ["stator", if name.starts_with("servo") { "inner_rotor" } else { "outer_rotor" }] {
            let parts = || {
                derivatives.iter().filter(|(part, _)| *part == body || (body == "stator" && !part.ends_with("rotor")))
            };
            let [less, more] =
                [-0.01, 0.01].map(|step| solve(&machine(name), &[format!("{body}.material={}", scaled(step))]));
            let torque = (number(&more["torque_nm"]) - number(&less["torque_nm"])) / 0.02;
            assert_close(parts().map(|(_, part)| number(&part["torque_nm"])).sum(), torque, 1e-3);
            let flux =
                [0, 1, 2].map(|k| (number(&more["flux_linkage_wb"][k]) - number(&less["flux_linkage_wb"][k])) / 0.02);
            let miss = |k: usize| parts().map(|(_, part)| numbers(&part["flux_linkage_wb"])[k]).sum::<f64>() - flux[k];
            assert!(peak([0, 1, 2].map(miss)) < 1e-3 * peak(flux), "{name}, {body}");
        }
    }
}

#[test]
fn rows_equal_plain_solves_and_the_threshold_gives_one_per_cent() {
    let (servo, folder) = (machine("servo-12s10p"), tempfile::tempdir().unwrap());
    let flags = ["--permeability=10..1000:log:3", "--steels=M19", "--out", folder.path().to_str().unwrap()];
    let found = json(&[&["sensitivity", &servo], &flags[..], &POINT].concat());
    let torque = |material: &str| {
        number(
            &solve(&servo, &["stator", "inner_rotor"].map(|body| format!("{body}.material={material}")))["torque_nm"],
        )
    };
    assert_eq!(number(&found["permeabilities"][1]["permeability"]), 100.0);
    assert_close(number(&found["permeabilities"][1]["torque_nm"]), torque("100"), 1e-9);
    assert_close(number(&found["steels"][0]["torque_nm"]), torque("M19"), 1e-6);
    let threshold = number(&found["permeability_for_1_percent"]["torque"]).to_string();
    assert_close(torque("ideal") / torque(&threshold) - 1.0, 0.01, 0.02);
    let shares: Vec<f64> =
        found["energy"].as_object().unwrap().values().map(|region| number(&region["share_percent"])).collect();
    assert!(shares.iter().all(|&share| share > 0.0));
    for file in ["figures.csv", "derivatives.csv", "energy.csv", "sensitivity.json", "error.svg", "torque.png"] {
        assert!(folder.path().join(file).exists(), "{file}");
    }
}

#[test]
fn the_energy_of_currents_in_linear_iron_is_half_current_times_flux() {
    let point =
        [&machine("jing-12s8p"), "--set=stator.material=500", "--phase-currents=10,-4,-6", "--no-magnets", FINE];
    let [found, solved] = ["sensitivity", "solve"].map(|command| json(&[&[command], &point[..]].concat()));
    let stored: f64 = found["energy"].as_object().unwrap().values().map(|region| number(&region["energy_j"])).sum();
    let linked: f64 =
        numbers(&solved["flux_linkage_wb"]).iter().zip([10.0, -4.0, -6.0]).map(|(flux, current)| flux * current).sum();
    assert_close(stored, linked / 2.0, 1e-9);
    assert_eq!(number(&found["derivatives"]["inner_rotor"]["torque_nm"]), 0.0);
}

#[test]
fn unknown_parts_and_bad_ranges_are_refused() {
    let servo = machine("servo-12s10p");
    assert_refused(&["sensitivity", &servo, "--parts=outer_rotor"], &["outer_rotor", "stator_yoke"]);
    assert_refused(&["sensitivity", &servo, "--permeability=0..10:log:3"], &["--permeability"]);
    assert_refused(&["sensitivity", &servo, "--permeability=2..10"], &["FROM..TO"]);
}

#[test]
fn the_density_adds_up_to_each_parts_derivative_and_the_mean_torque_has_its_own() {
    let folder = tempfile::tempdir().unwrap();
    let servo = machine("servo-12s10p");
    let with =
        |permeability: f64| ["stator", "inner_rotor"].map(|body| format!("--set={body}.material={permeability}"));
    let [stator, rotor] = with(300.0);
    let flags = [&servo, &stator, &rotor, FINE, "--current=40", "--current-angle=30"];
    let out = ["--position=10", "--permeability=270,333.333333", "--out", folder.path().to_str().unwrap()];
    let found = json(&[&["sensitivity"], &flags[..], &out].concat());
    let table = std::fs::read_to_string(folder.path().join("influence.csv")).unwrap();
    let derivatives = found["derivatives"].as_object().unwrap();
    for (part, derivative) in derivatives {
        let rows = table.lines().map(|line| line.split(',').collect::<Vec<_>>()).filter(|cells| cells[0] == part);
        let sum: f64 = rows.map(|cells| cells[3].parse::<f64>().unwrap() * cells[4].parse::<f64>().unwrap()).sum();
        assert_close(sum, number(&derivative["torque_nm"]), 1e-9);
    }
    let mean = |trial: &Value| number(&trial["torque_mean_nm"]);
    assert_close(mean(&found["machine"]), mean(&json(&[&["analyse"], &flags[..]].concat())), 1e-9);
    let slope = (mean(&found["permeabilities"][1]) - mean(&found["permeabilities"][0])) / (2.0 * (1.0_f64 / 0.9).ln());
    assert_close(derivatives.values().map(mean).sum(), slope, 0.005);
}
