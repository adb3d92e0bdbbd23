//! `import femm` on drawings that are not our exports.

use super::{Scratch, assert_keys, key, read_toml, sample};
use crate::common::{assert_close, assert_refused, json, number};
use num_complex::Complex64;
use serde_json::Value;

/// A machine of 6 slots and 4 poles as people draw one: in inches and off the origin, with one outline for the
/// stator, coils as islands in the slots, and a material for each half of a phase in place of circuits.
fn drawing(currents: [f64; 3], magnets: impl Fn(usize) -> String, sleeve: bool) -> String {
    let (mut points, mut lines, mut arcs, mut labels) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    let place = |radius: f64, degrees: f64| {
        let at = (Complex64::from_polar(radius, degrees.to_radians()) + Complex64::new(90.0, -40.0)) / 25.4;
        format!("{} {}", at.re, at.im)
    };
    let mut outline = |corners: &[(f64, f64)]| {
        let ends = |index: usize| (index % corners.len(), corners[index % corners.len()]);
        let mut point = |index: usize| {
            let text = place(ends(index).1.0, ends(index).1.1.rem_euclid(360.0));
            points.iter().position(|known| *known == text).unwrap_or_else(|| {
                points.push(text);
                points.len() - 1
            })
        };
        for index in 0..corners.len() {
            let (from, to, (a, b)) = (point(index), point(index + 1), (ends(index).1, ends(index + 1).1));
            let turn = (b.1 - a.1).rem_euclid(360.0);
            match (a.0 == b.0, turn <= 180.0) {
                (false, _) => lines.push(format!("{from} {to} -1 0 0 0")),
                (true, true) => arcs.push(format!("{from} {to} {turn} 1 0 0 0")),
                (true, false) => arcs.push(format!("{to} {from} {} 1 0 0 0", 360.0 - turn)),
            }
        }
    };
    let centres = || (0..6).map(|slot| 10.0 + 60.0 * f64::from(slot));
    let slot = |c: f64| [(24.0, c - 12.0), (36.0, c - 12.0), (36.0, c + 12.0), (24.0, c + 12.0)];
    outline(&centres().flat_map(slot).collect::<Vec<_>>());
    for radius in [42.0, 19.9].into_iter().chain(if sleeve { vec![23.2, 23.5] } else { vec![] }) {
        outline(&[(radius, 0.0), (radius, 180.0)]);
    }
    for (slot, centre) in centres().enumerate() {
        for (side, material) in [(centre - 11.0, 5 + 2 * ((slot + 2) % 3)), (centre + 1.0, 4 + 2 * (slot % 3))] {
            outline(&[(25.0, side), (35.0, side), (35.0, side + 10.0), (25.0, side + 10.0)]);
            labels.push(format!("{} {material} -1 0 0 0 1 0", place(30.0, side + 5.0)));
        }
    }
    for pole in 0..4 {
        let centre = 25.0 + 90.0 * pole as f64;
        outline(&[(20.0, centre - 35.0), (23.0, centre - 35.0), (23.0, centre + 35.0), (20.0, centre + 35.0)]);
        labels.push(format!("{} 3 -1 0 {}", place(21.5, centre), magnets(pole)));
    }
    labels.extend(
        [(39.0, 2, 0), (0.0, 2, 0), (23.8, 1, 2)]
            .map(|(r, m, flag)| format!("{} {m} -1 0 0 0 1 {flag}", place(r, 0.0))),
    );
    labels.extend(sleeve.then(|| format!("{} 2 -1 0 0 0 1 0", place(23.35, 0.0))));

    let block = |name: &str, entries: &str| format!("<BeginBlock>\n<BlockName> = \"{name}\"\n{entries}\n<EndBlock>");
    let mut blocks =
        vec![block("x", "<Mu_x> = 1"), block("y", "<Mu_x> = 900\n<Mu_y> = 900"), block("z", "<H_c> = 9e5")];
    for (phase, current) in ["U", "V", "W"].into_iter().zip(currents) {
        blocks.extend(
            [("+", 1.0), ("-", -1.0)]
                .map(|(s, sign)| block(&format!("{phase}{s}"), &format!("<J_re> = {}\n<Sigma> = 58", sign * current))),
        );
    }
    let list = |key: &str, rows: &[String]| format!("[{key}] = {}\n{}\n", rows.len(), rows.join("\n"));
    let lists = [
        ("BlockProps", blocks),
        ("NumPoints", points),
        ("NumSegments", lines),
        ("NumArcSegments", arcs),
        ("NumBlockLabels", labels),
    ];
    "[Format] = 4.0\n[Depth] = 2\n[LengthUnits] = inches\n".to_owned()
        + &lists.map(|(key, rows)| list(key, &rows)).concat()
}

fn parallel(pole: usize) -> String {
    format!("{} 0 1 0", 25 + 270 * pole)
}

fn import(scratch: &Scratch, file: &str) -> (Value, String) {
    let out = scratch.path("m.toml");
    (json(&["import", "femm", file, "--out", &out, "--force"]), out)
}

#[test]
fn works_from_shapes_wherever_and_however_they_are_drawn() {
    let scratch = Scratch::new();
    for currents in [[0.0; 3], [4.0, -1.0, -3.0], [2.0, -1.0, -1.0], [0.0, 3.0, -3.0]] {
        let (report, out) = import(&scratch, &scratch.write("m.fem", drawing(currents, parallel, false)));
        assert_eq!([&report["stator_offset_deg"], &report["position_deg"]].map(number), [10.0, 15.0]);
        let expected = [
            ("length", 50.8),
            ("poles", 4.0),
            ("stator.slots", 6.0),
            ("stator.inner_radius", 24.0),
            ("stator.outer_radius", 42.0),
            ("stator.material", 900.0),
            ("stator.slot.angle", 24.0),
            ("inner_rotor.outer_radius", 23.0),
            ("inner_rotor.magnets.thickness", 3.0),
            ("inner_rotor.magnets.arc", 70.0 / 90.0),
            ("inner_rotor.magnets.remanence", 0.36 * std::f64::consts::PI),
        ];
        assert_keys(&out, &expected, 1e-5);
        let layout = key(&read_toml(&out), "winding.layout").unwrap().to_string();
        assert!(layout.contains("C- A- B- C- A- B-") && layout.contains("A+ B+ C+ A+ B+ C+"), "{currents:?}: {layout}");
    }
}

#[test]
fn understands_formulas_and_draws_what_dimensions_cannot_describe() {
    let scratch = Scratch::new();
    let file = |magnets: &dyn Fn(usize) -> String, sleeve| scratch.write("m.fem", drawing([0.0; 3], magnets, sleeve));
    let radial = |pole| format!("0 0 1 0 \"atan2(y + 40/25.4, x - 90/25.4) * 180/pi + 180 * {pole}\"");
    let (_, out) = import(&scratch, &file(&radial, false));
    assert_eq!(key(&read_toml(&out), "inner_rotor.magnets.magnetisation").unwrap().as_str(), Some("radial"));

    let refused =
        |path: String, words: &[&str]| assert_refused(&["import", "femm", &path, "--out", &out, "--force"], words);
    let drawn = |path: String, words: &str| {
        let (report, _) = import(&scratch, &path);
        assert!(report["form"] == "exact" && report["notes"].to_string().contains(words), "{report}");
    };
    drawn(file(&parallel, true), "iron lies between");
    drawn(file(&|pole| format!("{} 0 1 0", 115 + 270 * pole), false), "spokes");
    refused(file(&|_| "0 0 1 0 \"mine(x)\"".into(), false), &["mine(x)", "arithmetic"]);
}

#[test]
#[ignore = "needs ../shared"]
fn a_model_saved_by_femm_gives_its_torque() {
    let (file, scratch) = (sample("spm_outer_12s14p.ans"), Scratch::new());
    let (_, out) = import(&scratch, &file);
    let expected =
        [("stator.outer_radius", 12.124), ("stator.slot.opening_angle", 9.68), ("outer_rotor.outer_radius", 14.975)];
    assert_keys(&out, &expected, 1e-4);
    let compared = json(&["compare", &out, &file, "--tolerance=2"]);
    assert_close(number(&compared["torque_nm"]), 0.8167, 0.01);
    assert_close(number(&compared["reference_torque_nm"]), 0.81673, 1e-3);
    // The teeth pass the end of FEMM's table. Nothing else may differ.
    let warnings = compared["files"][0]["warnings"].as_array().unwrap();
    assert!(warnings.iter().all(|warning| warning.as_str().unwrap().contains("was extended")), "{warnings:?}");
}

#[test]
#[ignore = "needs ../shared"]
fn the_other_surface_magnet_samples_import() {
    let scratch = Scratch::new();
    for (name, expected) in [
        (
            "spm_36s6p_format33.ans",
            [("stator.slots", 36.0), ("poles", 6.0), ("stator.inner_radius", 62.52), ("winding.phases", 3.0)],
        ),
        (
            "spm_outer_12s14p_n50.FEM",
            [
                ("poles", 14.0),
                ("winding.turns", 10.0),
                ("stator.slot.tooth_width", 4.0),
                ("outer_rotor.magnets.remanence", 1.435),
            ],
        ),
        (
            "xfemm_spm_6s4p.fem",
            [
                ("stator.slots", 6.0),
                ("poles", 4.0),
                ("stator.slot.angle", 24.0),
                ("inner_rotor.magnets.remanence", 1.2),
            ],
        ),
    ] {
        let file = sample(name);
        let (report, out) = import(&scratch, &file);
        assert_keys(&out, &expected, 1e-3);
        assert!(number(&report["mismatch"]["stator_iron_percent"]) < 2.0, "{report}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn buried_magnets_are_drawn_for_that_reason() {
    let scratch = Scratch::new();
    let out = scratch.path("m.toml");
    for file in ["ipm_48s8p_sector.FEM", "ipm_48s8p_sector.ans", "ipm_48s8p_oneeighth.FEM"].map(sample) {
        let report = json(&["import", "femm", &file, "--out", &out, "--force"]);
        assert!(report["form"] == "exact" && report["notes"].to_string().contains("buried"), "{report}");
    }
}
