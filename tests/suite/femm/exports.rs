//! `export femm`, alone and followed by `import femm`.

use super::{Scratch, as_number, key, read_toml};
use crate::common::{assert_close, assert_refused, json, machine, number, numbers, output, root};
use std::process::Command;

const LOAD: [&str; 3] = ["--position=7.3", "--current=12", "--current-angle=20"];

/// Every number and word of `original` is in `found`, but for those that have another way to be said.
#[track_caller]
fn assert_returned(original: &toml::Table, found: &toml::Table, prefix: &str) {
    for (name, value) in original {
        let path = format!("{prefix}{name}");
        let is_table_of_steel = name == "material" && value.as_str().is_some_and(|text| text != "ideal");
        match (value, key(found, &path)) {
            _ if is_table_of_steel || ["name", "operating_point"].contains(&name.as_str()) => {}
            (toml::Value::Table(table), _) => assert_returned(table, found, &format!("{path}.")),
            (_, None) if path.ends_with("magnets.angle") => {
                let [arc, poles] =
                    [&format!("{prefix}arc"), "poles"].map(|k| as_number(key(found, k).unwrap()).unwrap());
                assert_close(arc * 360.0 / poles, as_number(value).unwrap(), 1e-5);
            }
            (_, Some(other)) if as_number(value).is_some() => {
                assert_close(as_number(other).unwrap(), as_number(value).unwrap(), 1e-5);
            }
            (_, Some(other)) => assert_eq!(other, value, "{path}"),
            (_, None) => {
                assert!(!["layout", "arrangement", "turns", "depth", "segments"].contains(&name.as_str()), "{path}")
            }
        }
    }
}

#[test]
fn export_then_import_returns_every_reference_machine() {
    let scratch = Scratch::new();
    let (fem, toml) = (scratch.path("m.fem"), scratch.path("m.toml"));
    for entry in std::fs::read_dir(root().join("validation/reference")).unwrap() {
        let original = machine(entry.unwrap().path().file_stem().unwrap().to_str().unwrap());
        for whole in [&[][..], &["--no-symmetry"]] {
            output(&[&["export", "femm", &original, "--out", &fem], &LOAD[..], whole].concat());
            let import = json(&["import", "femm", &fem, "--out", &toml, "--force"]);
            assert_eq!((number(&import["position_deg"]), &import["approximations"]), (7.3, &serde_json::json!([])));
            assert_returned(&read_toml(&original), &read_toml(&toml), "");
        }
        // The steel and the operating point show only in a solve.
        let before = json(&[&["solve", &original, "--accuracy=draft"], &LOAD[..]].concat());
        let after = json(&["solve", &toml, "--accuracy=draft", LOAD[0]]);
        assert_close(number(&after["torque_nm"]), number(&before["torque_nm"]), 2e-3);
    }
}

#[test]
fn odd_machines_come_back_too() {
    let scratch = Scratch::new();
    let (fem, toml) = (scratch.path("m.fem"), scratch.path("m.toml"));
    for changes in [
        &["inner_rotor.inner_radius=0", "winding.turns=25", "winding.parallel_paths=2"][..],
        &["winding.turns=2.5", "surroundings=air", "stator.slot.opening_depth=0"],
        &["inner_rotor.magnets.segments=2", "inner_rotor.magnets.segment_gap=1", "stator.material=M270-35A"],
        &["inner_rotor.magnets.arc=1", "stator.material=500", "inner_rotor.material=ideal"],
    ] {
        let sets: Vec<&str> = changes.iter().flat_map(|change| ["--set", change]).collect();
        let original = machine("servo-12s10p-parallel");
        output(&[&["export", "femm", &original, "--out", &fem], &LOAD[..], &sets].concat());
        output(&["import", "femm", &fem, "--out", &toml, "--force"]);
        let before = json(&[&["solve", &original], &LOAD[..], &sets].concat());
        let after = json(&["solve", &toml, LOAD[0]]);
        for name in ["flux_linkage_wb", "phase_currents_a"] {
            assert_close(numbers(&after[name])[1], numbers(&before[name])[1], 1e-3);
        }
    }
}

#[test]
fn neither_command_replaces_a_users_file_unasked() {
    let scratch = Scratch::new();
    let (theirs, servo) = (scratch.write("theirs.fem", "[Format] = 4.0\n"), machine("servo-12s10p"));
    assert_refused(&["export", "femm", &servo, "--out", &theirs], &["exists", "--force"]);
    assert_refused(&["export", "femm", &servo, "--out", &servo, "--force"], &["input"]);
    assert_refused(&["export", "femm", &servo, "--mesh-scale", "nan"], &["--mesh-scale"]);
    output(&["export", "femm", &servo, "--out", &theirs, "--force"]);
    output(&["export", "femm", &servo, "--out", &theirs, "--position=3"]);
    let edited =
        scratch.write("edited.fem", std::fs::read_to_string(&theirs).unwrap().replace("[Depth] = 50", "[Depth] = 51"));
    assert_refused(&["export", "femm", &servo, "--out", &edited], &["edited since", "--force"]);
    let own = scratch.write("own.toml", "length = 1\n");
    assert_refused(&["import", "femm", &theirs, "--out", &own], &["exists", "--force"]);
    assert_eq!(std::fs::read_to_string(own).unwrap(), "length = 1\n");
}

#[test]
#[ignore = "needs femmcli"]
fn xfemm_solves_the_export_to_our_result() {
    let (scratch, program) = (Scratch::new(), std::env::var("FEMMCLI").unwrap_or("femmcli".into()));
    let (fem, ans) = (scratch.path("m.fem"), scratch.path("m.ans"));
    let script = scratch.write("m.lua", "open(\"m.fem\") mi_analyze(1)");
    for (name, flags) in [
        ("inset-36s6p", &["--set=inner_rotor.inner_radius=0"][..]),
        ("inset-36s6p", &["--no-magnets"]),
        ("jing-12s8p", &["--set=surroundings=flux-tight", "--no-symmetry"]),
    ] {
        let load = ["--position=7.3", "--current=60", "--current-angle=30", "--mesh-scale=1.5"];
        output(&[&["export", "femm", &machine(name), "--force", "--out", &fem], &load[..], flags].concat());
        let mut command = Command::new(&program);
        let done = command.current_dir(scratch.path("")).arg(format!("--lua-script={script}")).output();
        let done = done.expect("xfemm's femmcli is on PATH or in FEMMCLI");
        assert!(done.status.success());
        let compared =
            json(&["compare", &machine(name), &ans, flags[0].replace("--no-magnets", "--threads=1").as_str()]);
        assert_close(number(&compared["position_deg"]), 7.3, 1e-4);
        assert_close(number(&compared["torque_nm"]), number(&compared["reference_torque_nm"]), 0.01);
        assert_eq!(compared["files"][0]["warnings"], serde_json::json!([]));
    }
}
