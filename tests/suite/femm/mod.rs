//! FEMM in both directions.
//!
//! `tests/fixtures/lubin-24s4p.ans` is xfemm's solution of a coarse export of that machine, at 4 degrees with
//! 300, -100 and -200 A.

mod drawings;
mod exports;
mod fields;
mod models;
mod plots;
mod public;
mod solutions;
mod tables;

use crate::common::root;
use tempfile::TempDir;

/// A folder for one test's files.
struct Scratch(TempDir);

impl Scratch {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> String {
        self.0.path().join(name).display().to_string()
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> String {
        std::fs::write(self.path(name), contents).unwrap();
        self.path(name)
    }
}

fn fixture() -> String {
    std::fs::read_to_string(root().join("tests/fixtures/lubin-24s4p.ans")).unwrap()
}

fn case(name: &str) -> String {
    root().join(format!("tests/fixtures/femm/{name}.fem")).display().to_string()
}

fn case_text(name: &str) -> String {
    std::fs::read_to_string(case(name)).unwrap().replace("\r\n", "\n")
}

/// One of other people's FEMM files.
fn sample(name: &str) -> String {
    crate::common::shared(&format!("femm/samples/{name}")).display().to_string()
}

fn read_toml(path: &str) -> toml::Table {
    std::fs::read_to_string(path).unwrap().parse().unwrap()
}

/// The value at a dotted key of a machine file.
fn key<'a>(file: &'a toml::Table, path: &str) -> Option<&'a toml::Value> {
    let mut parts = path.split('.');
    parts.next().and_then(|first| parts.try_fold(file.get(first)?, |value, part| value.get(part)))
}

fn as_number(value: &toml::Value) -> Option<f64> {
    value.as_float().or(value.as_integer().map(|whole| whole as f64))
}

#[track_caller]
fn assert_keys(path: &str, expected: &[(&str, f64)], tolerance: f64) {
    let file = read_toml(path);
    for &(name, expected) in expected {
        let found = key(&file, name).and_then(as_number).unwrap_or_else(|| panic!("no {name} in {file}"));
        assert!((found - expected).abs() <= tolerance * expected.abs(), "{name} is {found}, not {expected}");
    }
}
