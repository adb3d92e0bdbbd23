//! `new`, `check`, `schema` and `completions`; the stated limits; outputs that cannot be written.

use crate::common::{FINE, assert_close, assert_refused, json, machine, number, output, root, run_in};
use serde_json::Value;
use std::fs;
use std::process::{Command, Stdio};

#[test]
fn every_template_solves_with_a_plausible_shear_stress() {
    let folder = tempfile::tempdir().unwrap();
    for template in ["surface", "inset", "halbach", "outrunner", "dual"] {
        let path = folder.path().join(format!("{template}.toml")).display().to_string();
        output(&["new", &path, "--template", template]);
        let file: toml::Table = fs::read_to_string(&path).unwrap().parse().unwrap();
        let metres = |value: &toml::Value| value.to_string().parse::<f64>().unwrap() / 1e3;
        let radius = metres(&file["stator"][if template == "outrunner" { "outer_radius" } else { "inner_radius" }]);
        let torque = number(&json(&["solve", &path, "--accuracy=draft"])["torque_nm"]);
        // Air-cooled machines work at some 5 to 30 kPa.
        let stress = torque / (std::f64::consts::TAU * radius * radius * metres(&file["length"]));
        assert!((5e3..30e3).contains(&stress), "{template}: {stress} Pa");
    }
}

#[test]
fn a_new_file_is_sound_for_any_slots_and_poles() {
    let sizes = [
        (3, 2, 3),
        (3, 4, 3),
        (6, 2, 3),
        (9, 8, 3),
        (72, 2, 3),
        (12, 46, 3),
        (2, 2, 1),
        (4, 2, 2),
        (20, 18, 5),
        (288, 80, 3),
        (3000, 2000, 3),
    ];
    for template in ["surface", "inset", "halbach", "outrunner", "dual"] {
        for (slots, poles, phases) in sizes {
            let flags = format!("new - --template={template} --slots={slots} --poles={poles} --phases={phases}");
            let machine = fluxgap::Machine::parse(&output(&flags.split(' ').collect::<Vec<_>>())).unwrap();
            assert_eq!((machine.slots(), machine.poles(), machine.phases()), (slots, poles, phases));
            assert_eq!(machine.warnings(), [""; 0], "{flags}");
        }
    }
}

#[test]
fn new_overwrites_only_when_forced_and_writes_nothing_when_refused() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("motor.toml");
    let name = path.to_str().unwrap();
    assert_refused(&["new", name, "--slots=12", "--poles=12"], &["the nearest that work"]);
    assert!(!path.exists());
    fs::write(&path, "mine").unwrap();
    assert_refused(&["new", name], &["exists", "--force"]);
    assert_eq!(fs::read_to_string(&path).unwrap(), "mine");
    output(&["new", name, "--force"]);
    assert_eq!(fluxgap::Machine::read(&path).unwrap().slots(), 12);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn check_derives_dimensions_winding_symmetry_and_size() {
    let path = machine("servo-12s10p-parallel");
    let found = json(&["check", &path]);
    for (key, expected) in [
        ("air_gap_mm", 1.0),
        ("stator_yoke_mm", 4.5),
        ("rotor_yoke_mm", 7.5),
        ("slot_opening_mm", 2.0),
        ("tooth_width_bottom_mm", 7.0),
    ] {
        assert_close(number(&found["dimensions"][key]), expected, 1e-9);
    }
    assert_close(number(&found["winding"]["winding_factor"]), 0.933013, 1e-6);
    assert_close(number(&found["winding"]["series_turns"]), 120.0, 1e-12);
    assert_eq!(found["symmetry"], serde_json::json!({"sectors": 2, "antiperiodic": true}));
    let [checked, solved] = ["check", "solve"].map(|command| json(&[command, &path, FINE]));
    assert_eq!(checked["solver"]["unknowns"], solved["solver"]["unknowns"]);
    let text = output(&["check", &path, "--set", "operating_point=none"]);
    assert!(
        text.contains("1/2 of the circle, antiperiodic") && text.contains("1000 rpm") && text.contains("no current")
    );
}

/// The dotted path of every key that a schema describes.
fn keys(schema: &Value, table: &str) -> Vec<String> {
    let forms = schema["anyOf"].as_array().into_iter().flatten().chain([schema, &schema["items"]]);
    let properties = forms.filter_map(|form| form["properties"].as_object()).flatten();
    let paths = |(name, key): (&String, &Value)| {
        [vec![format!("{table}{name}")], keys(key, &format!("{table}{name}."))].concat()
    };
    properties.flat_map(paths).collect()
}

#[test]
fn the_shipped_schema_is_current_and_the_manual_has_its_every_key() {
    let text = output(&["schema"]);
    let shipped = fs::read_to_string(root().join("docs/machine.schema.json")).unwrap();
    assert!(text == shipped.replace("\r\n", "\n"), "run: fluxgap schema > docs/machine.schema.json");
    let keys = keys(&serde_json::from_str(&text).unwrap(), "");
    assert!(keys.contains(&"outer_rotor.material.h_unit".into()));
    let manual = fs::read_to_string(root().join("docs/machine-file.md")).unwrap();
    for key in keys {
        let name = key.rsplit('.').next().unwrap();
        assert!(manual.contains(&format!("`{name}`")) || manual.contains(&format!("{name}]")), "{key}");
    }
}

#[test]
fn completions_know_the_commands_and_flags() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = output(&["completions", shell]);
        assert!(["sweep", "shard", "current-angle"].iter().all(|word| script.contains(word)), "{shell}");
    }
}

#[test]
fn sizes_beyond_the_limits_are_refused() {
    let path = machine("traction-48s8p");
    assert_refused(&["check", &path, "--set", "slots=3000000000"], &["2 to 3000"]);
    assert_refused(&["check", &path, "--set", "poles=1e9"], &["2 to 2000"]);
    assert_refused(&["check", &path, "--set", "phases=27"], &["1 to 26"]);
    assert_refused(&["check", &path, "--set", "segments=1e6"], &["1 to 64"]);
    assert_refused(&["winding", "--slots=3000000000", "--poles=2"], &["1 to 3000"]);
    for flag in [
        "--threads=0",
        "--threads=1e6",
        "--current=nan",
        "--current=-1",
        "--speed=inf",
        "--density=1e9",
        "--harmonic=1:0.1",
    ] {
        assert_refused(&["solve", &path, flag], &[flag.split('=').next().unwrap(), "give a"]);
    }
    assert_refused(&["solve", &path, "--phase-currents", "-1,1"], &["2 currents", "3 phases"]);
}

#[test]
fn a_generator_of_288_slots_solves_and_its_torque_follows_its_flux() {
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(run_in(folder.path(), &["new", "wind.toml", "--slots=288", "--poles=80"]).status, 0);
    let path = folder.path().join("wind.toml").display().to_string();
    let solve = |current| json(&["solve", &path, "--accuracy=draft", current]);
    let linkages = crate::common::numbers(&solve("--current=0")["flux_linkage_wb"]);
    let peak = (linkages.iter().map(|linkage| linkage * linkage).sum::<f64>() / 1.5).sqrt();
    assert_close(number(&solve("--current=100")["torque_nm"]), 1.5 * 40.0 * peak * 100.0 * 2.0_f64.sqrt(), 0.05);
}

/// Asserts that commands which print into `sink` exit with 1 and say why.
fn assert_cannot_print(sink: impl Fn() -> Stdio) {
    let path = machine("lubin-24s4p");
    let commands: [&[&str]; 7] = [
        &["schema"],
        &["completions", "bash"],
        &["new", "-"],
        &["winding", "--slots=12", "--poles=10"],
        &["check", &path],
        &["solve", &path, "--json"],
        &["sweep", &path, "--vary=current=1..9:100000", "--csv"],
    ];
    for arguments in commands {
        let done = Command::new(env!("CARGO_BIN_EXE_fluxgap")).args(arguments).stdout(sink()).output().unwrap();
        let said = String::from_utf8_lossy(&done.stderr);
        assert_eq!(done.status.code(), Some(1), "{arguments:?}: {said}");
        assert!(said.contains("cannot write standard output") && !said.contains("panicked"), "{said}");
    }
}

#[test]
fn a_closed_pipe_is_a_clean_error() {
    assert_cannot_print(|| std::io::pipe().unwrap().1.into());
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_a_clean_error_and_leaves_the_old_file() {
    assert_cannot_print(|| fs::File::options().write(true).open("/dev/full").unwrap().into());
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("motor.toml"), "mine").unwrap();
    let done = with_small_disk(folder.path(), &["new", "motor.toml", "--force"]);
    assert!(done.status.code() == Some(1) && String::from_utf8_lossy(&done.stderr).contains("cannot write motor.toml"));
    assert_eq!(fs::read_to_string(folder.path().join("motor.toml")).unwrap(), "mine");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn no_output_replaces_an_input() {
    let (folder, servo) = (tempfile::tempdir().unwrap(), machine("servo-12s10p"));
    let (table, steel) = (folder.path().join("energy.csv"), fs::read(root().join("machines/test-steel.csv")).unwrap());
    fs::write(&table, &steel).unwrap();
    let (material, out) = (format!("stator.material={}", table.display()), folder.path().display().to_string());
    let flags = ["--accuracy=draft", "--permeability=100", "--set", &material, "--out", &out];
    assert_refused(&[&["sensitivity", &servo], &flags[..]].concat(), &["energy.csv", "an input"]);
    assert_eq!(fs::read(&table).unwrap(), steel);
}

/// `script` lends the run a terminal. The run is far too long to end before its bar appears.
#[cfg(target_os = "linux")]
#[test]
#[ignore = "needs script"]
fn a_long_run_shows_progress_on_a_terminal() {
    use std::io::BufRead;
    let run = format!(
        "exec '{}' rotate '{}' --steps 100000 --threads 1",
        env!("CARGO_BIN_EXE_fluxgap"),
        machine("servo-12s10p")
    );
    let mut script = Command::new("script");
    script.args(["-qfc", &run, "/dev/null"]).env("TERM", "xterm").stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = script.spawn().unwrap();
    let mut pieces = std::io::BufReader::new(child.stdout.take().unwrap()).split(b',').map(Result::unwrap);
    let shown = pieces.any(|piece| piece.ends_with(b"/100000 positions"));
    child.kill().and_then(|()| child.wait()).unwrap();
    assert!(shown);
}

/// Runs a command whose writes fail, as on a full disk, beyond 512 bytes of a file.
#[cfg(target_os = "linux")]
pub fn with_small_disk(folder: &std::path::Path, arguments: &[&str]) -> std::process::Output {
    let script = ["-c", "trap '' XFSZ; ulimit -f 1; exec \"$0\" \"$@\"", env!("CARGO_BIN_EXE_fluxgap")];
    Command::new("sh").args(script).args(arguments).current_dir(folder).output().unwrap()
}
