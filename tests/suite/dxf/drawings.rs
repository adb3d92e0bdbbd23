//! One motor as CAD programs save it, held against its machine file; and other people's drawings.

use super::pen::{self, MOTOR, file, half_pole, half_slot, loose, moved, polar, repeated, whole};
use super::{import, path, torque};
use crate::common::{assert_close, assert_refused, json, number, numbers, run, shared};
use num_complex::Complex64 as Point;
use serde_json::Value;
use tempfile::TempDir;

fn write(folder: &TempDir, name: &str, text: &str) -> String {
    std::fs::write(folder.path().join(name), text).unwrap();
    path(folder, name)
}

/// Over a period of the ripple, so that it does not matter which pole is north.
fn mean_torque(machine: &str, flags: &[&str]) -> f64 {
    let torques = numbers(&json(&[&["rotate", machine, "--accuracy=draft"], flags].concat())["torque_nm"]);
    torques.iter().sum::<f64>() / torques.len() as f64
}

#[track_caller]
fn assert_is_the_motor(folder: &TempDir, what: &str, arguments: &[&str]) -> Value {
    static EXPECTED: std::sync::OnceLock<f64> = std::sync::OnceLock::new();
    let expected = *EXPECTED.get_or_init(|| torque(&write(folder, "motor.toml", MOTOR), "draft"));
    let found = import(folder, arguments);
    assert_eq!((&found["slots"], &found["poles"]), (&12.into(), &4.into()), "{what}");
    assert_close(number(&found["gaps_mm"][0]), 0.8, 0.01);
    let torque = torque(&path(folder, "imported.toml"), "draft");
    assert!((torque / expected - 1.0).abs() < 0.005, "{what}: {torque} for {expected}");
    found
}

#[test]
fn every_kind_of_entity_gives_the_same_motor() {
    let (slot, pole) = (loose(&half_slot(), ""), loose(&half_pole(), ""));
    let block = |name: &str, contents: &str| format!("0\nBLOCK\n2\n{name}\n{contents}0\nENDBLK\n");
    let both_halves = |name: &str| format!("0\nINSERT\n2\n{name}\n0\nINSERT\n2\n{name}\n42\n-1\n");
    let blocks =
        [block("s", &slot), block("slot", &both_halves("s")), block("p", &pole), block("pole", &both_halves("p"))];
    let around = |name: &str, count: u16| -> String {
        (0..count).map(|copy| format!("0\nINSERT\n2\n{name}\n50\n{}\n", 360 * copy / count)).collect()
    };
    let (lines, arcs): (Vec<_>, Vec<_>) = whole().into_iter().partition(|edge| edge.2 == 0.0);
    let reversed: Vec<_> = arcs.iter().map(|&(from, to, bend)| (-to.conj(), -from.conj(), bend)).collect();
    let from_below = loose(&lines, "") + &loose(&reversed, "230\n-1\n");
    let folder = TempDir::new().unwrap();
    for (what, text) in [
        ("lines and arcs", file(4, "", &loose(&whole(), ""))),
        ("bulges", file(4, "", &pen::bulged(&whole()))),
        ("facets", file(4, "", &pen::faceted(&whole()))),
        ("splines", file(4, "", &pen::splines(&whole()))),
        ("fit points", file(4, "", &pen::through_fit_points(&whole()))),
        ("blocks", file(4, &blocks.concat(), &(around("slot", 12) + &around("pole", 4)))),
        ("arcs seen from below", file(4, "", &from_below)),
    ] {
        assert_is_the_motor(&folder, what, &[&write(&folder, "motor.dxf", &text)]);
    }
}

#[test]
fn sectors_halves_and_separate_laminations_give_the_same_motor() {
    let folder = TempDir::new().unwrap();
    let drawing = |name: &str, edges: &[pen::Edge]| write(&folder, name, &file(4, "", &loose(edges, "")));
    let (stator, rotor) = (repeated(&half_slot(), 12, 12), repeated(&half_pole(), 4, 4));
    let side = |degrees: f64| (polar(8.0, degrees), polar(55.0, degrees), 0.0);
    let quarter = moved(&repeated(&half_slot(), 3, 12), |point| point * polar(1.0, -30.0));
    for (what, edges) in [
        ("a quarter with sides", [quarter, repeated(&half_pole(), 1, 4), vec![side(-45.0), side(45.0)]].concat()),
        ("one slot and one pole", [repeated(&half_slot(), 1, 12), repeated(&half_pole(), 1, 4)].concat()),
        ("half a slot and half a pole", [half_slot(), half_pole()].concat()),
        ("side by side", [stator.clone(), moved(&rotor, |point| point + 100.0)].concat()),
    ] {
        assert_is_the_motor(&folder, what, &[&drawing("motor.dxf", &edges)]);
    }
    let (stator, rotor) = (drawing("a.dxf", &stator), drawing("b.dxf", &moved(&rotor, |point| point + 70.0)));
    assert_is_the_motor(&folder, "two files", &[&rotor, &stator]);
    for alone in [&stator, &rotor] {
        assert_is_the_motor(&folder, "one lamination", &[alone, "--like", &write(&folder, "like.toml", MOTOR)]);
    }
    assert_refused(
        &["import", "dxf", &rotor, "--out", &path(&folder, "x.toml")],
        &["only a rotor of 4 poles", "--like"],
    );
}

#[test]
fn an_untidy_sheet_gives_the_same_motor_and_says_what_it_left_out() {
    let (folder, centre) = (TempDir::new().unwrap(), Point::new(140.0, 90.0));
    let mut edges = moved(&whole(), |point| point * polar(1.0, 11.0) + centre);
    edges[2].1 += 0.03;
    edges.extend_from_within(5..40);
    let corners = [(0.0, 0.0), (297.0, 0.0), (297.0, 210.0), (0.0, 210.0), (0.0, 0.0)].map(|(x, y)| Point::new(x, y));
    edges.extend(corners.windows(2).map(|pair| (pair[0], pair[1], 0.0)));
    edges.push((centre - 70.0, centre + 70.0, 0.0));
    let dashed = loose(&[(centre + polar(22.0, 0.0), centre + polar(22.0, 90.0), 90.0)], "6\nDASHED\n");
    let text = file(1, "", &(loose(&edges, "") + &dashed + "0\nTEXT\n1\nMotor\n")).replace('\n', "\r\n");
    let found = assert_is_the_motor(&folder, "untidy", &[&write(&folder, "motor.dxf", &text)]);
    assert_close(number(&found["centre"][0]), 140.0, 1e-6);
    for word in ["1 TEXT", "Dashed", "outside the machine", "joined", "Construction lines", "says in", "assumed"] {
        assert!(found.to_string().contains(word), "no `{word}` in {found}");
    }
    assert!(std::fs::read(path(&folder, "imported-dxf.png")).unwrap().starts_with(b"\x89PNG"));
}

#[test]
fn a_unit_that_is_absent_or_wrong_follows_from_the_size() {
    let folder = TempDir::new().unwrap();
    for (code, scale, unit) in
        [(0, 1.0, "mm"), (0, 1e-3, "m"), (6, 1.0, "mm"), (4, 1e-3, "m"), (1, 1.0 / 25.4, "in"), (0, 1.0 / 25.4, "in")]
    {
        let drawing = write(&folder, "m.dxf", &file(code, "", &loose(&moved(&whole(), |point| point * scale), "")));
        let found = import(&folder, &[&drawing]);
        assert_eq!((&found["unit"], &found["bodies"][1]["outer_radius_mm"]), (&unit.into(), &55.0.into()));
        assert_eq!(found["warnings"].to_string().contains("--unit"), code != 1);
    }
    assert_eq!(import(&folder, &[&path(&folder, "m.dxf"), "--unit=cm"])["unit"], "cm");
}

#[test]
fn pockets_get_magnets_and_flags_overrule_shapes() {
    let folder = TempDir::new().unwrap();
    let edges = [repeated(&half_slot(), 12, 12), repeated(half_pole().split_last().unwrap().1, 4, 4)].concat();
    let pockets = write(&folder, "pockets.dxf", &file(4, "", &loose(&edges, "")));
    assert!(assert_is_the_motor(&folder, "pockets", &[&pockets])["warnings"].to_string().contains("--no-magnets"));
    let drawn = write(&folder, "motor.dxf", &file(4, "", &loose(&whole(), "")));
    for (arguments, magnets) in
        [(&[&pockets, "--no-magnets"], 0), (&[&drawn, "--air=22,0"], 0), (&[&drawn, "--magnet=22,14"], 12)]
    {
        assert_eq!(import(&folder, arguments)["bodies"][0]["magnets"], magnets, "{arguments:?}");
    }
    // A layer's name outranks the shapes: here only the pockets' ends are magnets.
    let end = [Point::new(20.0, 13.0), Point::new(24.0, 13.0), Point::new(21.5, 18.0), Point::new(20.0, 13.0)];
    let ends = repeated(&end.windows(2).map(|pair| (pair[0], pair[1], 0.0)).collect::<Vec<_>>(), 4, 4);
    for (layer, flags) in [("Magnete", &[][..]), ("L7", &["--magnet=l7"])] {
        let named =
            write(&folder, "named.dxf", &file(4, "", &(loose(&whole(), "") + &loose(&ends, &format!("8\n{layer}\n")))));
        assert_eq!(import(&folder, &[&[&*named], flags].concat())["bodies"][0]["magnets"], 8);
    }
}

#[test]
fn what_is_no_machine_or_is_open_is_refused_with_its_place() {
    let folder = TempDir::new().unwrap();
    let mut open = whole();
    open.remove(2);
    let sound = file(4, "", &loose(&whole(), ""));
    let washer = "0\nCIRCLE\n40\n10\n0\nCIRCLE\n40\n20\n";
    let square = [0.0, 90.0, 180.0, 270.0].map(|degrees| (polar(9.0, degrees), polar(9.0, degrees + 90.0), 0.0));
    let endless = "0\nBLOCK\n2\nb\n0\nINSERT\n2\nb\n0\nENDBLK\n";
    for (text, words) in [
        (file(4, "", &loose(&open, "")), &["m.dxf:", "open at x = 32, y = 4"][..]),
        (file(4, "", washer), &["m.dxf", "no rotating machine"]),
        (file(4, "", &loose(&square, "")), &["no rotating machine"]),
        (file(4, "", ""), &["no outline"]),
        (file(4, endless, "0\nINSERT\n2\nb\n"), &["holds itself"]),
        (file(4, "", "0\nINSERT\n2\nb\n"), &["`b` is not in this file"]),
        (file(4, "", "0\nCIRCLE\n40\nnan\n"), &["m.dxf:22", "`nan`"]),
        (sound[..sound.len() / 2].into(), &["truncated"]),
        ("AC1032".into(), &["DWG"]),
        ("length = 50\npoles = 4\n".into(), &["m.dxf:1", "no DXF"]),
    ] {
        assert_refused(&["import", "dxf", &write(&folder, "m.dxf", &text), "--out", &path(&folder, "m.toml")], words);
        assert!(!folder.path().join("m.toml").exists());
    }
    let (drawing, out) = (write(&folder, "m.dxf", &sound), write(&folder, "m.toml", "# mine"));
    assert_refused(&["import", "dxf", &drawing, "--out", &out], &["exists", "--force"]);
    assert_refused(&["import", "dxf", &drawing, "--out", &out, "--ignore=dims"], &["--ignore", "`dims`"]);
}

#[test]
#[ignore = "needs ../shared"]
fn public_drawings_give_their_published_dimensions() {
    let (folder, real) = (TempDir::new().unwrap(), shared("real/dxf"));
    let like = shared("drawn/machines/v-48s8p.toml").display().to_string();
    for (name, flags, counts, radii) in [
        ("IPM-130-4", &[][..], [12, 4, 4], &[5.0, 33.5, 35.0, 65.0][..]),
        ("ipm4", &[], [36, 4, 4], &[22.25, 45.95, 47.45, 79.0]),
        ("prius_test", &["--like", &like], [48, 8, 16], &[55.32, 80.2]),
    ] {
        let found = import(&folder, &[&[real.join(format!("{name}.dxf")).to_str().unwrap()], flags].concat());
        assert_eq!(
            [&found["slots"], &found["poles"], &found["bodies"][0]["magnets"]],
            counts.map(Value::from).each_ref()
        );
        let bodies = found["bodies"].as_array().unwrap().iter();
        let found: Vec<f64> =
            bodies.flat_map(|body| ["inner_radius_mm", "outer_radius_mm"].map(|key| number(&body[key]))).collect();
        assert_eq!(found, radii, "{name}");
        assert_eq!(run(&["solve", &path(&folder, "imported.toml"), "--accuracy=draft"]).status, 0);
    }
}

#[test]
#[ignore = "needs ../shared"]
fn a_public_drawing_gives_the_mean_torque_of_its_femm_model() {
    let folder = TempDir::new().unwrap();
    let [drawing, model] = ["real/dxf/cofea.dxf", "real/femm/cofea.fem"].map(|name| shared(name).display().to_string());
    import(&folder, &[&drawing, "--like", &model]);
    let flags = ["--from=0", "--to=15", "--steps=6", "--current=10", "--current-angle=20"];
    assert_close(mean_torque(&path(&folder, "imported.toml"), &flags), mean_torque(&model, &flags), 0.02);
}
