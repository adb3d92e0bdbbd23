//! Drawn machines to FEMM and back, and a model as the machine of other commands.

use super::{Scratch, case, fixture, key, read_toml};
use crate::common::{assert_close, assert_refused, json, machine, number, numbers, output};

const LOAD: [&str; 4] = ["--position=7.3", "--current=30", "--current-angle=30", "--accuracy=draft"];

fn regions(path: &str, body: &str) -> Vec<toml::Value> {
    key(&read_toml(path), &format!("{body}.regions")).unwrap().as_array().unwrap().clone()
}

#[test]
fn drawn_machines_come_back_from_their_exports() {
    let scratch = Scratch::new();
    let (fem, toml) = (scratch.path("m.fem"), scratch.path("m.toml"));
    for (name, flags) in [
        ("v-48s8p", &[][..]),
        ("spoke-12s10p", &[]),
        ("reluctance-36s4p", &[]),
        ("notched-18s12p", &["--no-symmetry"]),
        ("block-12s14p", &["--no-symmetry"]),
        ("loaf-24s8p", &[]),
    ] {
        let original = machine(name);
        output(&[&["export", "femm", &original, "--out", &fem], &LOAD[..], flags].concat());
        let import = json(&["import", "femm", &fem, "--exact", "--out", &toml, "--force"]);
        assert_eq!(import["approximations"], serde_json::json!([]), "{name}");
        let repeats = |path: &str| std::fs::read_to_string(path).unwrap().matches("repeat =").count();
        assert_eq!(repeats(&toml), repeats(&original), "{name}");
        if name == "v-48s8p" {
            assert!(regions(&toml, "inner_rotor").iter().all(|region| region.get("mirror").is_some()));
            assert_eq!([regions(&toml, "inner_rotor").len(), regions(&toml, "stator").len()], [3, 2]);
        }
        if name != "notched-18s12p" {
            assert_eq!(number(&import["position_deg"]), 7.3, "{name}");
        }
        let [before, after] = [json(&[&["solve", &original], &LOAD[..]].concat()), json(&["solve", &toml, LOAD[3]])];
        assert_close(number(&after["torque_nm"]), number(&before["torque_nm"]), 0.01);
        assert_close(numbers(&after["flux_linkage_wb"])[0], numbers(&before["flux_linkage_wb"])[0], 0.01);
    }
}

#[test]
fn a_model_stands_as_drawn_until_flags_say_otherwise() {
    let model = case("prevtype");
    let drawn = json(&["solve", &model]);
    assert_eq!(number(&drawn["position_deg"]), 10.0);
    assert_close(numbers(&drawn["phase_currents_a"])[1], -21.667, 1e-4);
    let turned = json(&["rotate", &model, "--steps=2"]);
    assert_close(numbers(&turned["torque_nm"])[0], number(&drawn["torque_nm"]), 1e-3);
    let idle = json(&["solve", &model, "--position=0", "--current=0", "--set=length=100"]);
    assert!(number(&idle["torque_nm"]).abs() < 1e-3);

    let read = fluxgap::Machine::read(&model).unwrap();
    assert_close(read.position().to_degrees(), 10.0, 1e-9);
}

#[test]
fn currents_that_are_no_balanced_set_are_kept() {
    let scratch = Scratch::new();
    let (fem, toml) = (scratch.path("m.fem"), scratch.path("m.toml"));
    output(&["export", "femm", &machine("jing-12s8p"), "--out", &fem, "--phase-currents=10,0,0"]);
    output(&["import", "femm", &fem, "--out", &toml]);
    for file in [&fem, &toml] {
        assert_eq!(numbers(&json(&["solve", file, LOAD[3]])["phase_currents_a"]), [10.0, 0.0, 0.0]);
        assert_eq!(numbers(&json(&["solve", file, LOAD[3], "--current=0"])["phase_currents_a"]), [0.0; 3]);
    }
    assert_refused(&["solve", &toml, "--set=operating_point.phase_currents=[1, 2]"], &["2 currents", "3 phases"]);
}

#[test]
fn a_solution_alone_is_its_own_machine() {
    let scratch = Scratch::new();
    let file = scratch.write("m.ans", fixture());
    let [alone, beside] = [json(&["compare", &file]), json(&["compare", &machine("lubin-24s4p"), &file])];
    assert_close(number(&alone["torque_nm"]), number(&beside["torque_nm"]), 1e-3);
    assert_eq!(alone["reference_torque_nm"], beside["reference_torque_nm"]);
    assert_refused(&["compare", &machine("lubin-24s4p")], &["nothing to compare"]);
    assert_refused(&["compare", &case("prevtype")], &["no solution"]);
}

#[test]
#[ignore = "needs femmcli"]
fn xfemm_solves_the_export_of_a_drawn_machine_to_our_result() {
    let (scratch, program) = (Scratch::new(), std::env::var("FEMMCLI").unwrap_or("femmcli".into()));
    let script = scratch.write("m.lua", "open(\"m.fem\") mi_analyze(1)");
    for name in ["v-48s8p", "loaf-24s8p"] {
        output(&[&["export", "femm", &machine(name), "--force", "--out", &scratch.path("m.fem")], &LOAD[..3]].concat());
        let mut command = std::process::Command::new(&program);
        assert!(
            command
                .current_dir(scratch.path(""))
                .arg(format!("--lua-script={script}"))
                .output()
                .unwrap()
                .status
                .success()
        );
        let compared = json(&["compare", &machine(name), &scratch.path("m.ans")]);
        assert_close(number(&compared["position_deg"]), 7.3, 1e-4);
        assert_close(number(&compared["torque_nm"]), number(&compared["reference_torque_nm"]), 0.01);
    }
}
