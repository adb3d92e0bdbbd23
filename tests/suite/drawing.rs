//! Drawn bodies as people type them: what must solve, what is refused, and what is warned of.

use crate::common::{assert_close, assert_refused, json, number, run};
use fluxgap::{Accuracy, Error, Machine, Model, Solver};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// The outline of a region that is added stands in line 37.
const MOTOR: &str = include_str!("../data/drawn/buried.toml");
const ADDED: &str = "motor.toml:37:";

fn region(keys: &str, outline: &str) -> String {
    format!("[[inner_rotor.regions]]\n{keys}\noutline = {outline}\n")
}

fn with_air(outlines: &[&str]) -> String {
    outlines.iter().fold(MOTOR.into(), |text, outline| text + &region("fill = \"air\"", outline))
}

#[track_caller]
fn edited(old: &str, new: &str) -> String {
    assert!(MOTOR.contains(old));
    MOTOR.replacen(old, new, 1)
}

fn as_file<T>(text: &str, work: impl FnOnce(&str) -> T) -> T {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("motor.toml");
    std::fs::write(&path, text).unwrap();
    work(path.to_str().unwrap())
}

#[track_caller]
fn assert_bad(text: &str, words: &[&str]) {
    as_file(text, |path| assert_refused(&["solve", path], words));
}

fn torque_at(machine: &Machine, accuracy: Accuracy) -> f64 {
    let model = Model::new(machine, accuracy).unwrap();
    Solver::new(&model).solve(&machine.drive().at(machine, 0.1)).unwrap().torque()
}

#[track_caller]
fn torque(text: &str) -> f64 {
    let machine = Machine::parse(text).unwrap();
    assert_eq!(machine.warnings(), [""; 0]);
    torque_at(&machine, Accuracy::Standard)
}

#[test]
fn rounded_coordinates_meet() {
    let rounded = edited("[[12, 10], [15, 10],", "[[12.0003, 10.0004], [14.9996, 10.0003],");
    assert_close(torque(&rounded), torque(MOTOR), 3e-4);
}

#[test]
fn overlapping_regions_are_their_union() {
    let parts = with_air(&["[[16, -3], [18, -3], [18, 1], [16, 1]]", "[[16, -1], [18, -1], [18, 4], [16, 4]]"]);
    assert_close(torque(&parts), torque(&with_air(&["[[16, -3], [18, -3], [18, 4], [16, 4]]"])), 1e-4);
}

#[test]
fn a_region_is_clipped_to_its_ring() {
    let notch = |reach: f64| with_air(&[&format!("[[19, -1], [{reach}, -1], [{reach}, 2], [19, 2]]")]);
    assert_close(torque(&notch(500.0)), torque(&notch(20.5)), 1e-4);
    assert!((torque(&notch(20.5)) / torque(MOTOR) - 1.0).abs() > 0.01);
}

#[test]
fn tangent_arcs_solve_like_those_that_just_overlap() {
    // From the magnet's face to the rotor's surface.
    let tangent = with_air(&["[[15, 0, 180], [17, 0, 180]]", "[[17, 0, 180], [20, 0, 180]]"]);
    let overlapping = with_air(&["[[14.999, 0, 180], [17.001, 0, 180]]", "[[16.999, 0, 180], [20.001, 0, 180]]"]);
    assert_close(torque(&tangent), torque(&overlapping), 0.01);
    // The overlap leaves spikes of iron on the gap. This value stands on meshes 2 and 4 times as dense, at orders 3 and 4.
    assert_close(torque(&overlapping), 1.1041, 3e-3);
}

#[test]
fn a_sliver_of_air_beside_a_magnet_takes_a_little_torque() {
    for sliver in ["[[15, -9], [15.01, -9], [15.01, 9], [15, 9]]", "[[15, -9], [15.02, 9], [15, 9]]"] {
        // It adds 0.01 mm to some 4 mm of magnet and gap.
        assert_close(torque(&with_air(&[sliver])), torque(MOTOR), 0.006);
    }
}

#[test]
fn an_outline_that_crosses_itself_is_refused_with_the_place() {
    assert_bad(
        &with_air(&["[[16, -1], [18, 1], [18, -1], [16, 1]]"]),
        &[ADDED, "crosses itself at x = 17 mm, y = 0 mm"],
    );
    assert_bad(&with_air(&["[[16, -2], [17, -2, -170], [17, 2], [16, 2]]"]), &[ADDED, "crosses itself at x = 16 mm"]);
}

#[test]
fn a_layer_without_coil_area_is_refused() {
    let outside = edited("[[20, -2], [32, -2], [32, 2], [20, 2]]", "[[50, -2], [62, -2], [62, 2], [50, 2]]");
    assert_bad(&outside, &["motor.toml:13:", "layer 1", "no coil area", "x = 50 mm, y = -2 mm"]);
    assert_bad(&edited("layers = 1", "layers = 2"), &["motor.toml:12:", "layer 2", "no coil area"]);
    assert_bad(&edited("fill = \"coil\"", "fill = \"coil\"\nrepeat = 3"), &["no coil area in slot 2"]);
    assert_bad(&edited("fill = \"coil\"", "fill = \"coil\"\nlayer = 2"), &["motor.toml:13:", "has only 1"]);
}

#[test]
fn a_faulty_formula_is_refused_at_its_line() {
    let width = |formula: &str| edited("width = 20", &format!("width = \"{formula}\""));
    let deep = format!("{}20{}", "(".repeat(64), ")".repeat(64));
    for (formula, words) in [
        ("2 * hlf", "`hlf`, which is no parameter"),
        ("width + 1", "circular"),
        ("20 / (poles - 4)", "no finite value"),
        ("min(20, sqrt(-1))", "no finite value"),
        ("20 * sinh(1)", "no such function"),
        ("20 mm", "from `mm` on"),
        ("(20", "ends too soon"),
        ("20 * cos(pi / 6)", "radians"),
        ("positive(slots - 7)", "`parameters.width` needs a value above 0, and gets -1"),
        (&deep, "nested more than 64 deep"),
        (&format!("20{}", "+0".repeat(600)), "longer than 1023"),
    ] {
        assert_bad(&width(formula), &["motor.toml:5:", words]);
    }
    let circle = edited("width = 20", "width = \"2 * half\"\nhalf = \"width / 2\"");
    assert_bad(&circle, &["`parameters.width` needs `parameters.half`"]);
    assert_bad(
        &with_air(&["[\n[16, 0],\n[17, \"sqrt(10 - width)\"],\n[17, 2]]"]),
        &["motor.toml:39:", "no finite value"],
    );
}

#[test]
fn a_faulty_point_is_refused_at_its_line() {
    for (outline, words) in [
        ("[[16, 0], [17, nan], [17, 2]]", "out of range"),
        ("[[16, 0], [17, 1e300], [17, 2]]", "(17, 1e300) is out of range"),
        ("[[16, 0, 360], [17, 2]]", "from x = 16 mm, y = 0 mm bends by 360"),
        ("[[16, 0], [17, 1, 5, 2], [17, 2]]", "has 4 numbers"),
        ("[[16, 0]]", "two points or more"),
        ("[16, 0, 17, 2]", "a list of points"),
    ] {
        assert_bad(&with_air(&[outline]), &[ADDED, words]);
    }
}

#[test]
fn keys_that_do_not_suit_a_region_are_refused() {
    let hole = "[[16, 0, 180], [17, 0, 180]]";
    for (keys, words) in [
        ("fill = \"coil\"", "a rotor cannot hold coils"),
        ("fill = \"magnet\"", "direction` is missing"),
        ("fill = \"air\"\ndirection = 0", "belongs to a region of magnet"),
        ("fill = \"copper\"", "`air`, `iron`, `magnet` or `coil`"),
        ("mirror = true", "fill` is missing"),
    ] {
        assert_bad(&(MOTOR.to_owned() + &region(keys, hole)), &["motor.toml:3", words]);
    }
    assert_bad(&edited("fill = \"coil\"", "fill = \"magnet\""), &["motor.toml:12:", "cannot hold magnets"]);
    assert_bad(&edited("remanence = 1.2", "remanence = 1.2, arc = 0.8"), &["motor.toml:19:", "drawn by its regions"]);
}

#[test]
fn the_limits_are_kept() {
    assert_bad(&with_air(&["[[16, 0, 180], [17, 0, 180]]"; 499]), &["more than 500 regions"]);
    let polygon = |count: u32| {
        let angles = (0..count).map(|corner| std::f64::consts::TAU * f64::from(corner) / f64::from(count));
        format!("{:?}", angles.map(|angle| [17.0 + angle.cos(), angle.sin()]).collect::<Vec<_>>())
    };
    assert_bad(&with_air(&[&polygon(5000)]), &[ADDED, "more than 5000 points"]);
    assert_bad(&(MOTOR.to_owned() + &region("fill = \"air\"\nrepeat = 2999", &polygon(8))), &["more than 20000 edges"]);
    let parameters: String = (0..1000).map(|number| format!("p{number} = 1\n")).collect();
    assert_bad(&edited("width = 20", &(parameters + "width = 20")), &["more than 1000 parameters"]);
}

#[test]
fn what_has_no_effect_is_warned_of_and_solves() {
    let hidden = "this region has no effect";
    for (text, line, words) in [
        (with_air(&["[[16, 0, 180], [17, 0, 180]]", "[[15.5, 0, 180], [18, 0, 180]]"]), 37, hidden),
        (with_air(&["[[26, 0, 180], [27, 0, 180]]"]), 37, hidden),
        (with_air(&["[[16, 0], [17, 0]]"]), 37, hidden),
        (with_air(&["[[30, 0, 180], [-30, 0, 180]]"]), 19, "this table has no effect"),
        (edited("width = 20", "width = 20\nspare = 3"), 6, "no formula uses `parameters.spare`"),
        (edited("layers = 1", "layers = 1\narrangement = \"stacked\""), 24, "`arrangement` has no effect"),
        (edited("fill = \"coil\"", "fill = \"coil\"\nname = \"copper\""), 13, "`name` has no effect"),
    ] {
        let done = as_file(&text, |path| run(&["solve", path, "--accuracy=draft"]));
        assert_eq!(done.status, 0, "{}", done.stderr);
        assert!(done.stderr.contains(&format!("motor.toml:{line}: {words}")), "{words}: {}", done.stderr);
    }
}

#[test]
fn set_reaches_parameters() {
    let narrow = as_file(&edited("width = 20", "width = 16"), |path| json(&["solve", path, "--position=6"]));
    let narrow = number(&narrow["torque_nm"]);
    as_file(MOTOR, |path| {
        for setting in ["parameters.width=16", "width=16", "parameters.width=4 * poles"] {
            assert_close(number(&json(&["solve", path, "--position=6", "--set", setting])["torque_nm"]), narrow, 1e-6);
        }
        assert_refused(&["solve", path, "--set", "parameters.widht=3"], &["unknown key", "`parameters.width`"]);
        assert!(narrow < 0.95 * number(&json(&["solve", path, "--position=6"])["torque_nm"]));
    });
}

#[test]
fn vary_reaches_parameters_and_a_design_that_does_not_fit_is_a_row() {
    let text = edited("\"-width / 2\"", "\"-positive(width) / 2\"");
    let rows = as_file(&text, |path| json(&["sweep", path, "--vary=parameters.width=-1,16,20", "--accuracy=draft"]));
    assert!(rows[0]["error"].as_str().unwrap().contains("do not fit"));
    let narrow = as_file(&edited("width = 20", "width = 16"), |path| json(&["analyse", path, "--accuracy=draft"]));
    assert_close(number(&rows[1]["torque_mean_nm"]), number(&narrow["torque_mean_nm"]), 1e-3);
    assert!(number(&rows[2]["torque_mean_nm"]) > 1.05 * number(&narrow["torque_mean_nm"]));
}

/// On a coarse lattice, so that edges often touch, overlap and lie on each other.
fn outline() -> impl Strategy<Value = String> {
    let bend = proptest::sample::select(&[0, 0, 0, 0, 1, 45, -90, 180, -180, 300][..]);
    let points = proptest::collection::vec((3..23, -12..13, bend).prop_map(<[i32; 3]>::from), 2..5);
    points.prop_map(|points| format!("{points:?}"))
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::with_cases(60) })]

    #[test]
    fn any_outline_crosses_itself_or_solves(outline in outline(), is_magnet: bool, mirror: bool) {
        // A magnet that overlaps its own copy across the axis leaves no drawing that repeats.
        let may_cross_axis = outline.contains("180") || outline.contains("300");
        let fill = if is_magnet && !may_cross_axis { "fill = \"magnet\"\ndirection = 30" } else { "fill = \"air\"" };
        match Machine::parse(&(MOTOR.to_owned() + &region(&format!("{fill}\nmirror = {mirror}"), &outline))) {
            Ok(machine) => prop_assert!(torque_at(&machine, Accuracy::Draft).is_finite()),
            Err(error) => prop_assert!(error.to_string().contains("crosses itself at x ="), "{error}"),
        }
    }

    #[test]
    fn any_formula_gives_a_machine_or_is_refused_at_a_line(
        formula in r"([-+*/^(), é]|[0-9]{1,2}|1e[0-9]{3}|width|poles|stator\.slots|(sqrt|min|tan|positive)\(){1,7}",
    ) {
        if let Err(error) = Machine::parse(&edited("width = 20", &format!("width = \"{formula}\""))) {
            prop_assert!(matches!(error, Error::Input { .. }) && error.to_string().contains(" | "), "{error}");
        }
    }
}
