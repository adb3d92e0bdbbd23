//! `export regions`: the drawn form is the same machine.

use crate::common::{assert_close, assert_refused, json, machine, number, output, root};
use serde_json::Value;
use std::fs;
use std::path::Path;

fn export(folder: &Path, arguments: &[&str]) -> String {
    let out = folder.join("sub/drawn.toml").display().to_string();
    output(&[&["export", "regions", "--force", "--out", &out], arguments].concat());
    out
}

fn solved(arguments: &[&str]) -> Value {
    json(&[&["solve", "--position=3", "--accuracy=draft"], arguments].concat())
}

#[test]
fn a_drawn_machine_keeps_its_shape_and_loses_its_formulas() {
    let folder = tempfile::tempdir().unwrap();
    let template = folder.path().join("spoke.toml").display().to_string();
    output(&["new", &template, "--template=spoke"]);
    for source in [&[&template, "--set=magnet_width=10"][..], &[&machine("flat-9s6p")], &[&machine("loaf-24s8p")]] {
        let drawn = export(folder.path(), source);
        let text = fs::read_to_string(&drawn).unwrap();
        assert!(!text.contains("parameters") && !text.contains("[\"") && text.contains("layout = ["), "{text}");
        assert_close(number(&solved(&[&drawn])["torque_nm"]), number(&solved(source)["torque_nm"]), 1e-6);
    }
}

#[test]
fn every_key_but_those_of_shape_is_kept() {
    let folder = tempfile::tempdir().unwrap();
    let steel = root().join("machines/test-steel.csv");
    fs::copy(steel, folder.path().join("steel.csv")).unwrap();
    let kept = r#"
        name = "A \"quoted\" name"
        length = 50
        poles = 10
        surroundings = "flux-tight"
        skew = 3
        skew_steps = 2
        losses = { friction = 0.1, build_factor = 1.5 }
        operating_point = { speed = 2000, current_density = 3, harmonics = [[5, 0.1, 30]] }
        winding = { phases = 3, turns = 30, connection = "delta", temperature = 90, WINDING }
        [stator]
        slots = 12
        inner_radius = 28.5
        outer_radius = 50
        material = { file = "STEEL", columns = "h,b" }
        iron_loss = { hysteresis = 0.02, eddy = 5e-5 }
        SLOT
        [inner_rotor]
        inner_radius = 17
        outer_radius = 27.5
        material = "M270-35A"
        stacking_factor = 0.9
        [inner_rotor.magnets]
        grade = "N42SH"
        temperature = 100
    "#;
    let shape = "mounting = \"surface\"\nthickness = 3\narc = 0.8\nmagnetisation = \"radial\"\n";
    let polar = kept.replace("WINDING", "layers = 2, arrangement = \"stacked\"").replace("STEEL", "steel.csv");
    let source = folder.path().join("polar.toml");
    fs::write(&source, polar.replace("SLOT", "slot = { depth = 15, width = 6 }") + shape).unwrap();

    let drawn = export(folder.path(), &[source.to_str().unwrap()]);
    assert_eq!(fluxgap::Machine::read(&drawn).unwrap().warnings(), [""; 0]);
    let mut found: toml::Table = fs::read_to_string(&drawn).unwrap().parse().unwrap();
    for (table, key) in [("stator", "regions"), ("inner_rotor", "regions"), ("winding", "layout")] {
        found[table].as_table_mut().unwrap().remove(key).unwrap();
    }
    let expected = kept.replace("WINDING", "span = 1").replace("STEEL", "../steel.csv").replace("SLOT", "");
    assert_eq!(found, expected.parse().unwrap());
}

#[test]
fn a_femm_model_takes_its_curves_along() {
    let folder = tempfile::tempdir().unwrap();
    let model = folder.path().join("servo.fem").display().to_string();
    output(&["export", "femm", &machine("servo-12s10p"), "--out", &model]);
    let drawn = export(folder.path(), &[&model]);
    assert_close(number(&solved(&[&drawn])["torque_nm"]), number(&solved(&[&model])["torque_nm"]), 0.015);
}

#[test]
fn neither_the_source_nor_an_edited_file_is_lost() {
    let folder = tempfile::tempdir().unwrap();
    let source = machine("jing-12s8p");
    let drawn = export(folder.path(), &[&source]);
    assert_refused(&["export", "regions", &drawn, "--out", &drawn, "--force"], &["an input"]);
    fs::write(&drawn, "mine").unwrap();
    assert_refused(&["export", "regions", &source, "--out", &drawn], &["exists", "--force"]);
    assert_eq!(fs::read_to_string(&drawn).unwrap(), "mine");
}
