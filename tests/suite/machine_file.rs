//! Reading machine files: what is refused and how, what is forgiven, and what overrides do.

use crate::common::{assert_close, assert_refused, json, machine, number, root, run, run_in};
use fluxgap::Machine;
use proptest::prelude::*;
use serde_json::Value;
use std::f64::consts::PI;
use std::fs;

const SERVO: &str = "servo-12s10p-parallel";

/// The servo's text, with a steel that needs no file.
fn servo() -> String {
    fs::read_to_string(machine(SERVO)).unwrap().replace("test-steel.csv", "M270-35A")
}

fn edited(from: &str, to: &str) -> String {
    assert!(servo().contains(from), "no `{from}`");
    servo().replacen(from, to, 1)
}

/// Everything that was read, to compare two machines by.
fn contents(machine: Machine) -> String {
    format!("{machine:?}")
}

fn with(overrides: &[&str]) -> Machine {
    Machine::read_with(
        machine(SERVO),
        &[&["stator.material=M270-35A", "inner_rotor.material=M270-35A"], overrides].concat(),
    )
    .unwrap()
}

fn check(name: &str, overrides: &[&str]) -> Value {
    let path = machine(name);
    let mut arguments = vec!["check", &path, "--accuracy=draft"];
    arguments.extend(overrides.iter().flat_map(|text| ["--set", text]));
    json(&arguments)
}

#[test]
fn every_example_is_sound_and_has_an_operating_point() {
    let paths = fs::read_dir(root().join("machines")).unwrap().map(|entry| entry.unwrap().path());
    for path in paths.filter(|path| path.extension().is_some_and(|extension| extension == "toml")) {
        let machine = Machine::read(&path).unwrap();
        assert_eq!(machine.warnings(), [""; 0]);
        assert!(machine.drive().at(&machine, 0.0).currents.iter().any(|&current| current > 1.0), "{path:?}");
    }
}

#[test]
fn a_fault_is_refused_at_its_line() {
    // What is replaced and by what, the line that is blamed, and words of the message.
    let faults: &[(&str, &str, &str, &[&str])] = &[
        ("tooth_width = 7", "toth_width = 7", "toth_width", &["unknown key", "`tooth_width`"]),
        ("[stator.slot]", "[stator.slto]", "[stator.slto]", &["unknown key", "`slot`"]),
        ("turns = 30", "turns = 30\nspeed = 1", "speed = 1", &["[operating_point]"]),
        ("poles = 10", "pole_pairs = 5", "pole_pairs", &["twice"]),
        ("remanence = 1.2\n", "", "[inner_rotor.magnets]", &["inner_rotor.magnets.remanence", "missing"]),
        ("depth = 14.5\n", "", "[stator.slot]", &["stator.slot.depth", "missing"]),
        ("tooth_width = 7\n", "", "[stator.slot]", &["`tooth_width`", "`angle`", "missing"]),
        ("tooth_width = 7", "tooth_width = 7\nangle = 15", "angle = 15", &["alternatives"]),
        ("opening_width = 2\n", "", "opening_depth", &["no width"]),
        ("outer_radius = 27.5", "outer_radius = 29", "outer_radius = 29", &["29 mm", "28.5 mm", "overlap"]),
        ("outer_radius = 27.5", "outer_radius = 28.5 # touches", "touches", &["air gap"]),
        ("inner_radius = 17", "inner_radius = 28.1", "inner_radius = 28.1", &["28.1 mm", "27.5 mm"]),
        ("thickness = 3", "thickness = 10.5", "thickness", &["no yoke"]),
        ("depth = 14.5", "depth = 19", "depth = 19", &["no yoke", "21.5 mm"]),
        ("tooth_width = 7", "tooth_width = 16.1", "tooth_width", &["no slot", "16.047 mm"]),
        ("tooth_width = 7", "tooth_width = 700", "tooth_width", &["no slot"]),
        ("tooth_width = 7", "angle = 30", "angle = 30", &["no tooth"]),
        ("tooth_width = 7", "width = 700", "width = 700", &["no tooth"]),
        ("opening_width = 2", "opening_width = 10", "opening_width", &["wider than the top"]),
        ("opening_width = 2", "opening_width = 700", "opening_width", &["opening"]),
        ("taper_depth = 1.5", "taper_depth = 0.1", "taper_depth", &["so flat"]),
        ("arc = 0.86", "arc = 1.2", "arc = 1.2", &["at most 1"]),
        ("arc = 0.86", "angle = 40", "angle = 40", &["overlap", "36 degrees"]),
        ("arc = 0.86", "segments = 4\nsegment_gap = 12", "segment_gap", &["no magnet"]),
        ("\"surface\"", "\"inset\"\nrecess_arc = 0.8", "recess_arc", &["does not fit", "0.86"]),
        ("\"parallel\"", "\"halbach\"", "arc = 0.86", &["Halbach ring is full"]),
        ("\"surface\"", "\"buried\"", "buried", &["`surface` or `inset`"]),
        ("A+ A- B- B+", "A+ A- B-", "A+ A- B- C+", &["11 coil sides", "12 slots"]),
        ("\"A+ B+ B- C-", "\"A+ B+ B- D-", "D-", &["`D-` in slot 4", "A to C"]),
        ("A+ A- B- B+", "A+ A+ B- B+", "layout", &["5 sides A+ and 3 sides A-"]),
        ("phases = 3", "phases = 4", "layout", &["phase D"]),
        ("poles = 10", "poles = 5", "poles = 5", &["even", "10"]),
        ("slots = 12", "slots = 12.5", "slots = 12.5", &["whole number"]),
        ("slots = 12", "slots = 99999999999999999999999", "slots = 9", &["3000"]),
        ("length = 50", "length = nan", "length", &["above 0"]),
        ("length = 50", "length = -inf", "length", &["above 0"]),
        ("length = 50", "length = true", "length", &["boolean"]),
        ("length = 50", "length = 50 mm", "length", &["no unit"]),
        ("length = 50", "length = 50\nLength = 60", "Length", &["twice"]),
        ("depth = 14.5", "depth = 14,5", "14,5", &["with a point"]),
        ("\"surface\"", "surface", "mounting", &["in quotes"]),
        ("\"M270-35A\"", "\"M270-53A\"", "M270-53A", &["M270-35A"]),
        ("\"M270-35A\"", "\"absent.csv\"", "absent.csv", &["no B-H file"]),
        ("\"M270-35A\"", "0.5", "material = 0.5", &["from 1"]),
        ("\"M270-35A\"", "{ columns = \"b,h\" }", "columns", &["stator.material.file", "missing"]),
        ("\"M270-35A\"", "1000\niron_loss.eddy = 1e-4", "iron_loss", &["hysteresis", "missing"]),
        ("current_angle = 0", "current_density = 5", "current_density", &["alternatives"]),
        ("current_angle = 0", "harmonics = [{ order = 5, shar = 0.1 }]", "harmonics", &["`share`"]),
    ];
    let folder = tempfile::tempdir().unwrap();
    for (from, to, blamed, words) in faults {
        let text = edited(from, to);
        fs::write(folder.path().join("motor.toml"), &text).unwrap();
        let done = run_in(folder.path(), &["check", "motor.toml"]);
        let line = text.lines().position(|line| !line.starts_with('#') && line.contains(blamed)).unwrap() + 1;
        assert_eq!((done.status, done.stdout.as_str()), (2, ""), "{to}: {}", done.stderr);
        for word in words.iter().chain(&[format!("motor.toml:{line}: ").as_str(), "help: "]) {
            assert!(done.stderr.contains(word), "{to}: no `{word}` in {}", done.stderr);
        }
    }
}

#[test]
fn an_outer_rotor_that_reaches_into_the_stator_is_refused_with_both_radii() {
    let flags = ["solve", &machine("vahaj-9s8p"), "--set", "outer_rotor.inner_radius=30.5"];
    assert_refused(&flags, &["--set outer_rotor.inner_radius=30.5", "(30.5 mm)", "(31 mm)"]);
}

#[test]
fn a_fault_that_an_override_causes_is_refused_at_the_override() {
    for (text, words) in [
        ("stator.slot.dept=14", "did you mean `stator.slot.depth`"),
        ("stator.depth=14", "did you mean `stator.slot.depth`"),
        ("inner_radius=20", "`stator.inner_radius` or `inner_rotor.inner_radius`"),
        ("stator.inner_radius=27", "overlap"),
        ("stator.outer_radius=45", "no yoke"),
        ("stator.slots=15", "15 slots"),
        ("depth=14,5", "with a point"),
        ("depth=", "no value"),
        ("depth", "KEY=VALUE"),
        ("outer_rotor.inner_radius=51", "missing"),
    ] {
        assert_refused(&["check", &machine(SERVO), "--set", text], &[&format!("--set {text}: "), words]);
    }
}

#[test]
fn an_override_is_an_edit_and_replaces_its_alternatives() {
    let layout = &servo()[servo().find("layout = [").unwrap()..servo().find("\n\n[operating_point]").unwrap()];
    for (overrides, from, to) in [
        (&["stator.slot.depth=14"][..], "depth = 14.5", "depth = 14"),
        (&["depth=13", "Slot.Depth = 14"], "depth = 14.5", "depth = 14"),
        (&["stator.slot.angle=16"], "tooth_width = 7", "angle = 16"),
        (&["slot.angle=16", "width=8"], "tooth_width = 7", "width = 8"),
        (&["opening_angle=4"], "opening_width = 2", "opening_angle = 4"),
        (&["magnets.angle=30"], "arc = 0.86", "angle = 30"),
        (&["current_density=5"], "current = 15.4", "current_density = 5"),
        (&["span=1"], layout, "layers = 2"),
        (&["layers=1"], layout, "layers = 1"),
        (&["taper_depth=none"], "taper_depth = 1.5", ""),
        (&["stator.material=1000"], "\"M270-35A\"", "1000"),
        (&["harmonics=[[5, 0.1]]"], "current_angle = 0", "current_angle = 0\nharmonics = [{ order = 5, share = 0.1 }]"),
    ] {
        assert!(contents(with(overrides)) == contents(Machine::parse(&edited(from, to)).unwrap()), "{overrides:?}");
    }
    let full_pitch = "A+ A+ C- C- B+ B+ A- A- C+ C+ B- B- ".repeat(4);
    let given = Machine::read_with(machine("traction-48s8p"), &[&format!("layout={full_pitch}")]).unwrap();
    assert_close(given.winding_factor(), (PI / 12.0).cos(), 1e-12);
}

#[test]
fn files_as_people_save_them_read_like_the_clean_one() {
    let clean = edited("Servo with", "Moteur à aimants,");
    let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| -> Vec<u8> {
        format!("{mark}{clean}").replace('\n', "\r\n").encode_utf16().flat_map(bytes).collect()
    };
    let changed = |pairs: &[(&str, &str)]| {
        pairs.iter().fold(clean.clone(), |text, (from, to)| text.replace(from, to)).into_bytes()
    };
    let variants = [
        format!("\u{feff}{clean}").into_bytes(),
        utf16("\u{feff}", u16::to_le_bytes),
        utf16("\u{feff}", u16::to_be_bytes),
        utf16("", u16::to_le_bytes),
        clean.chars().map(|c| c as u8).collect(),
        changed(&[("\n", "\r")]),
        changed(&[
            ("magnetisation", "magnetization"),
            ("slots = 12", "slots = 12.0"),
            ("poles = 10", "poles = \"10\""),
        ]),
        changed(&[("[stator", "[Stator"), ("length", "LENGTH"), ("\"surface", "\"Surface"), ("M270-35A", "m270-35a")]),
        changed(&[("tooth_width", "tooth-width"), ("flux-tight", "flux_tight"), ("A+", "a+"), ("B- ", "-B, ")]),
        changed(&[("\"surface\"", "\u{201c}surface\u{201d}"), (" = ", "\u{a0}=\u{a0}"), ("C-", "C\u{2212}")]),
    ];
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("moteur électrique.toml");
    for (index, bytes) in variants.iter().enumerate() {
        fs::write(&path, bytes).unwrap();
        assert!(
            contents(Machine::read(&path).unwrap()) == contents(Machine::parse(&clean).unwrap()),
            "variant {index}"
        );
    }
}

#[test]
fn windows_paths_and_material_tables_find_the_same_curve() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("tables")).unwrap();
    fs::write(folder.path().join("tables/new.csv"), "H (A/m),B (T)\n0,0\n125,0.6\n250,1\n1000,1.5\n8000,1.75\n")
        .unwrap();
    let read = |material: &str, overrides: &[&str]| {
        fs::write(folder.path().join("motor.toml"), edited("\"M270-35A\"", material)).unwrap();
        contents(Machine::read_with(folder.path().join("motor.toml"), overrides).unwrap())
    };
    let clean = read("\"tables/new.csv\"", &[]);
    for material in [r#""tables\new.csv""#, r#""tables\\new.csv""#, r"'tables\new.csv'"] {
        assert!(read(material, &[]) == clean, "{material}");
    }
    fs::write(folder.path().join("tables/new.csv"), "0 0\n0.6 0.125\n1 0.25\n1.5 1\n1.75 8\n").unwrap();
    assert!(read(r#"{ file = "tables\new.csv", columns = "b,h", h_unit = "kA/m" }"#, &[]) == clean);
    assert!(read("\"tables/new.csv\"", &["stator.material.columns=b,h", "stator.material.h_unit=kA/m"]) == clean);
}

#[test]
fn likely_slips_are_warned_of() {
    let metres = [
        "length=0.05",
        "stator.inner_radius=0.0285",
        "stator.outer_radius=0.05",
        "depth=0.0145",
        "tooth_width=0.007",
        "opening_width=0.002",
        "opening_depth=0.001",
        "taper_depth=0.0015",
        "inner_rotor.inner_radius=0.017",
        "inner_rotor.outer_radius=0.0275",
        "thickness=0.003",
    ];
    for (overrides, words) in [
        (&metres[..], "not metres"),
        (&["length=0.05"], "not metres"),
        (&["thickness=0.003"], "not metres"),
        (&["magnets.angle=0.54"], "radians"),
        (&["slot.angle=0.27", "opening_angle=0.07"], "radians"),
        (&["current_angle=0.5236"], "30 in radians"),
        (&["poles=2", "magnets.angle=75"], "pole pairs"),
        (&["poles=2", "layout=A+ C- B+ A- C+ B- A+ C- B+ A- C+ B-"], "pole pairs"),
        (&["layout=A+ A- B- B+ C+ C- A- A+ B+ B- A- A+"], "unbalanced"),
        (&["name=Ãóïå"], "UTF-8"),
        (&["parallel_paths=3"], "4 coils"),
        (&["magnets.temperature=100"], "-0.12 %"),
    ] {
        let warnings = with(overrides).warnings().join("\n");
        assert!(warnings.contains(words), "{overrides:?}: {warnings}");
    }
    assert!(Machine::parse(&edited("\"M270-35A\"", "1010")).unwrap().warnings()[0].contains("for the steel"));
    assert!(!contents(Machine::parse(&edited("M270-35A", "1010")).unwrap()).contains("Linear"));
    let done = run(&["check", &machine(SERVO), "--set", "length=0.05", "--accuracy=draft"]);
    assert!(done.status == 0 && done.stderr.starts_with("warning: --set length=0.05: "), "{}", done.stderr);
}

#[test]
fn temperature_and_current_density_follow_their_definitions() {
    let hot = check("traction-48s8p", &[]);
    assert_close(number(&hot["dimensions"]["working_remanence_t"]), 1.25 * (1.0 - 0.0012 * 80.0), 1e-12);
    // Slots of 20 degrees between radii of 29.5 and 44 mm hold two coil sides of 30 turns.
    let point = check(SERVO, &["slot.angle=20", "taper_depth=0", "current_density=5"]);
    let area = PI * (44.0_f64.powi(2) - 29.5_f64.powi(2)) / 18.0;
    assert_close(number(&point["dimensions"]["wound_area_of_a_slot_mm2"]), area, 1e-12);
    assert_close(number(&point["operating_point"]["current_rms_a"]), 5.0 * area / 60.0, 1e-12);
}

#[test]
fn what_is_no_machine_file_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let nested = format!("name = {}", "[".repeat(100_000));
    let binary: Vec<u8> = (0..5000_u32).map(|n| (n * n % 251) as u8).collect();
    for (bytes, words) in [
        (&b""[..], "missing"),
        (b"{\"poles\": 10}", "not valid TOML"),
        (&binary, "not valid TOML"),
        (nested.as_bytes(), "not valid TOML"),
        (&vec![b'#'; 2 << 20], "limit of 1 MB"),
    ] {
        let path = folder.path().join("motor.toml");
        fs::write(&path, bytes).unwrap();
        assert_refused(&["check", path.to_str().unwrap()], &["motor.toml", words]);
    }
    assert_refused(&["check", "absent.toml"], &["absent.toml", "cannot read"]);
    assert_refused(&["check", "machines"], &["machines", "cannot read"]);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 400, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_damaged_file_is_refused_with_a_cure_or_holds_only_finite_numbers(
        edits in prop::collection::vec((0..1000_usize, 0..4_usize, "[-0-9e.,\"'\\[\\]{}=#\\\\\n é+A]{0,3}"), 1..4)
    ) {
        let mut text: Vec<char> = servo().replace("M270-35A", "ideal").chars().collect();
        for (at, length, new) in edits {
            let at = at % (text.len() - length);
            text.splice(at..at + length, new.chars());
        }
        match Machine::parse(&String::from_iter(text)) {
            Ok(machine) => prop_assert!(![": NaN", ": inf", "(NaN", "(inf"].iter().any(|bad| contents(machine.clone()).contains(bad))),
            Err(error) => prop_assert!(error.to_string().starts_with("machine text") && error.to_string().contains("help: ")),
        }
    }
}
