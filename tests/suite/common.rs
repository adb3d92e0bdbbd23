//! Running the binary and reading what it says.

use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::Command;

/// At this accuracy all studies share one grid, so that they agree to many digits.
pub const FINE: &str = "--accuracy=fine";

pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The path of an example in `machines/`.
pub fn machine(name: &str) -> String {
    root().join("machines").join(format!("{name}.toml")).display().to_string()
}

/// A path among other people's files, which may not be shipped. A test that needs one is marked as ignored.
#[track_caller]
pub fn shared(path: &str) -> PathBuf {
    let found = root().join("../shared").join(path);
    assert!(found.exists(), "../shared/{path} is absent");
    found
}

pub fn run_in(folder: &Path, arguments: &[&str]) -> Run {
    let done = Command::new(env!("CARGO_BIN_EXE_fluxgap")).current_dir(folder).args(arguments).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run {
        status: done.status.code().expect("killed by a signal"),
        stdout: text(done.stdout),
        stderr: text(done.stderr),
    }
}

pub fn run(arguments: &[&str]) -> Run {
    run_in(root(), arguments)
}

/// The standard output of a command that must succeed.
#[track_caller]
pub fn output(arguments: &[&str]) -> String {
    let done = run(arguments);
    assert_eq!(done.status, 0, "{arguments:?}: {}", done.stderr);
    done.stdout
}

/// The result of a command that must succeed, with `--json` added.
#[track_caller]
pub fn json(arguments: &[&str]) -> Value {
    serde_json::from_str(&output(&[arguments, &["--json"]].concat())).unwrap()
}

/// Asserts that a command exits with 2 and that its message holds each of `words`.
#[track_caller]
pub fn assert_refused(arguments: &[&str], words: &[&str]) {
    let done = run(arguments);
    assert_eq!(done.status, 2, "{arguments:?}: {}", done.stderr);
    for word in words {
        assert!(done.stderr.contains(word), "{arguments:?}: no `{word}` in: {}", done.stderr);
    }
}

#[track_caller]
pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is not a number"))
}

#[track_caller]
pub fn numbers(value: &Value) -> Vec<f64> {
    value.as_array().unwrap_or_else(|| panic!("{value} is not a list")).iter().map(number).collect()
}

/// Asserts a relative difference of at most `tolerance`.
#[track_caller]
pub fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance * expected.abs(), "{found} is not within {tolerance} of {expected}");
}

/// A small motor with a generated winding, whose keys `overrides` change, as `--set` does.
pub fn motor(overrides: &[&str]) -> fluxgap::Machine {
    const FILE: &str = r#"
        length = 50
        poles = 10
        stator = { slots = 12, inner_radius = 28.5, outer_radius = 50, material = "M270-35A", slot = { depth = 15, angle = 8 } }
        winding = { phases = 3, turns = 30, layers = 2 }
        [inner_rotor]
        inner_radius = 17
        outer_radius = 27.5
        material = "M270-35A"
        magnets = { mounting = "surface", thickness = 3, arc = 0.86, magnetisation = "parallel", remanence = 1.2, permeability = 1.05 }
    "#;
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("motor.toml");
    std::fs::write(&path, FILE).unwrap();
    fluxgap::Machine::read_with(path, overrides).unwrap()
}
