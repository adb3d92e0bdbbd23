//! `import dxf` and `export dxf`.

mod drawings;
mod pen;
mod round_trip;

use crate::common::{json, number};
use serde_json::Value;
use tempfile::TempDir;

fn path(folder: &TempDir, name: &str) -> String {
    folder.path().join(name).display().to_string()
}

/// What the import says, with the machine file's path under `files`.
#[track_caller]
fn import(folder: &TempDir, arguments: &[&str]) -> Value {
    json(&[&["import", "dxf", "--force", "--out", &path(folder, "imported.toml")], arguments].concat())
}

/// At one position, under a load that has both d and q current.
fn torque(machine: &str, accuracy: &str) -> f64 {
    let point = ["--position=3", "--current=20", "--current-angle=20", "--accuracy", accuracy];
    number(&json(&[&["solve", machine], &point[..]].concat())["torque_nm"])
}
