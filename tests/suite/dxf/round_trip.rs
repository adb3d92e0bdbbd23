//! Machines that are exported and imported again.

use super::pen::MOTOR;
use super::{import, path, torque};
use crate::common::{assert_close, assert_refused, json, machine, output};
use std::f64::consts::PI;
use tempfile::TempDir;

#[test]
fn exports_import_back_to_the_same_torque() {
    let folder = TempDir::new().unwrap();
    let (drawing, drawn) = (path(&folder, "m.dxf"), path(&folder, "drawn.toml"));
    let shaft = "{ fill = \"iron\", name = \"shaft\", material = 1, repeat = 1, outline = [[12, 0, 180], [-12, 0, 180]] },\n  { fill = \"magnet\", remanence = 0.4, direction = 20, outline = [[15, -5], [17, -5], [17, 5], [15, 5]] },\n  { fill = \"air\", mirror";
    std::fs::write(&drawn, MOTOR.replace("{ fill = \"air\", mirror", shaft)).unwrap();
    let examples = ["servo-12s10p", "vahaj-9s8p-stacked", "halbach-18s16p", "ladghem-12s4p-saturated"].map(machine);
    for original in examples.iter().chain([&drawn]) {
        output(&["export", "dxf", original, "--out", &drawing]);
        import(&folder, &[&drawing]);
        // Each of the two may be off by 0.3 %.
        assert_close(torque(&path(&folder, "imported.toml"), "standard"), torque(original, "standard"), 0.006);
    }
}

#[test]
fn outlines_alone_hold_no_machine_file_and_import_with_one() {
    let (folder, servo) = (TempDir::new().unwrap(), machine("servo-12s10p"));
    let drawing = path(&folder, "m.dxf");
    output(&["export", "dxf", &servo, "--outlines-only", "--out", &drawing]);
    assert!(!std::fs::read_to_string(&drawing).unwrap().contains("turns"));
    import(&folder, &[&drawing, "--like", &servo]);
    assert_close(torque(&path(&folder, "imported.toml"), "standard"), torque(&servo, "standard"), 0.006);
}

#[test]
fn the_outlines_are_closed_and_enclose_the_right_areas() {
    let folder = TempDir::new().unwrap();
    let drawing = path(&folder, "m.dxf");
    let export = json(&["export", "dxf", &machine("servo-12s10p"), "--out", &drawing]);
    assert_eq!([&export["layers"]["STATOR_IRON"], &export["layers"]["COIL_B_MINUS"]], [2, 4]);
    let text = std::fs::read_to_string(&drawing).unwrap();
    let mut magnets = 0.0;
    for entity in text.split("LWPOLYLINE\r\n").skip(1) {
        let lines: Vec<&str> = entity.lines().map(str::trim).collect();
        let groups: Vec<&[&str]> = lines.chunks_exact(2).take_while(|group| group[0] != "0").collect();
        assert!(groups.contains(&&["70", "1"][..]));
        let mut corners: Vec<[f64; 3]> = Vec::new();
        for group in groups.iter().filter(|_| groups.contains(&&["8", "MAGNETS"][..])) {
            corners.extend((group[0] == "10").then_some([0.0; 3]));
            if let Some(index) = ["10", "20", "42"].iter().position(|code| *code == group[0]) {
                corners.last_mut().unwrap()[index] = group[1].parse().unwrap();
            }
        }
        for (&[x, y, bulge], &[next_x, next_y, _]) in corners.iter().zip(corners.iter().cycle().skip(1)) {
            let (bend, chord) = (4.0 * bulge.atan(), (next_x - x).hypot(next_y - y));
            let segment =
                if bulge == 0.0 { 0.0 } else { (bend - bend.sin()) / 2.0 * (chord / 2.0 / (bend / 2.0).sin()).powi(2) };
            magnets += (x * next_y - y * next_x) / 2.0 + segment;
        }
    }
    assert_close(magnets, 0.86 * PI * (27.5 * 27.5 - 24.5 * 24.5), 1e-9);

    std::fs::write(&drawing, text.replace("MAGNETS", "MINE")).unwrap();
    assert_refused(&["export", "dxf", &machine("servo-12s10p"), "--out", &drawing], &["exists", "--force"]);
}
