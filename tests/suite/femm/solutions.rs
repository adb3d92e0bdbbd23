//! `compare` on `.ans` files.

use super::{Scratch, fixture, sample};
use crate::common::{assert_close, assert_refused, json, machine, number, numbers, output, run};

/// What xfemm's post-processor reports for the fixture.
const TORQUE: f64 = -27.115_697;
const FLUX_LINKAGES: [f64; 3] = [0.000_308_163, 0.027_970_708, -0.026_868_441];

#[test]
fn derives_what_femm_reports_and_finds_the_operating_point() {
    let scratch = Scratch::new();
    let (file, lubin) = (scratch.write("m.ANS", fixture().replace('\n', "\r\n")), machine("lubin-24s4p"));
    let found = json(&["compare", &lubin, &file, "--out", &scratch.path("plots")]);
    assert_close(number(&found["reference_torque_nm"]), TORQUE, 5e-3);
    for (found, expected) in numbers(&found["reference_flux_linkage_wb"]).into_iter().zip(FLUX_LINKAGES) {
        assert_close(found, expected, 1e-5);
    }
    assert_eq!([&found["position_deg"], &found["stator_offset_deg"]].map(number), [4.0, 0.0]);
    assert_close(numbers(&found["phase_currents_a"])[2], -200.0, 1e-9);
    assert!(number(&found["gap_br_rms_difference_t"]) < 0.03);
    assert!(std::fs::read_to_string(scratch.path("plots/m-gap_br.svg")).unwrap().contains("m.ANS"));
}

#[test]
fn the_length_unit_scales_the_drawing_but_not_the_potential() {
    let scratch = Scratch::new();
    let file = scratch.write("m.ans", fixture().replace("millimeters", "centimeters"));
    let done = run(&["compare", &machine("lubin-24s4p"), &file, "--json"]);
    // Ten times the size at the same potential: a tenth of B, and ten times the torque.
    assert_close(
        number(&serde_json::from_str::<serde_json::Value>(&done.stdout).unwrap()["reference_torque_nm"]),
        10.0 * TORQUE,
        5e-3,
    );
    assert!(done.stderr.contains("not this machine's") && done.stderr.contains("1000 mm long"), "{}", done.stderr);
}

#[test]
fn flags_override_the_file_and_the_tolerance_sets_the_status() {
    let scratch = Scratch::new();
    let (file, lubin) = (scratch.write("m.ans", fixture()), machine("lubin-24s4p"));
    let compare = |flags: &[&str]| run(&[&["compare", &lubin, &file, "--tolerance=8%"], flags].concat());
    assert_eq!((compare(&[]).status, compare(&[]).stderr.as_str()), (0, ""));
    for flag in ["--position=20", "--phase-currents=0,0,0", "--no-magnets", "--stator-offset=7"] {
        assert_eq!(compare(&[flag]).status, 1, "{flag}");
    }
    for (change, words) in [
        ("inner_rotor.magnets.remanence=1.1", "magnetisation differs"),
        ("inner_rotor.magnets.arc=0.75", "magnets differs"),
        ("stator.slot.depth=20", "stator iron differs"),
        ("stator.material=M270-35A", "other iron"),
        ("stator.inner_radius=41.5", "air gap lies"),
    ] {
        assert!(compare(&["--set", change]).stderr.contains(words), "{change}");
    }
}

#[test]
fn unsound_files_are_refused_with_the_reason() {
    let (scratch, whole) = (Scratch::new(), fixture());
    for (text, words) in [
        (whole.replace("[Frequency]   =  0", "[Frequency] = 50"), &["m.ans:2", "AC problem"][..]),
        (whole.replace("planar", "axisymmetric"), &["axisymmetric"]),
        (whole.replace("[Solution]\n1560", "[Solution]\n4000000000"), &["4000000000 nodes cannot fit"]),
        (whole.replace("[NumPoints] = ", "[NumPoints] = 99999"), &["cannot fit"]),
        (whole[..whole[..whole.len() / 2].rfind('\n').unwrap()].into(), &["truncated"]),
        (whole[..whole.find("[NumHoles]").unwrap()].into(), &["truncated"]),
        (whole.replace("millimeters", "furlongs"), &["unit of length"]),
    ] {
        let file = scratch.write("m.ans", text);
        assert_refused(&["compare", &machine("lubin-24s4p"), &file], words);
        assert_refused(&["import", "femm", &file, "--out", &scratch.path("m.toml")], words);
    }
    let unsolved = scratch.write("m.fem", whole.split("[Solution]").next().unwrap());
    assert_refused(&["compare", &machine("lubin-24s4p"), &unsolved], &["no solution"]);
}

#[test]
#[ignore = "needs ../shared"]
fn reads_the_solutions_of_every_version() {
    let (scratch, buried) = (Scratch::new(), sample("ipm_48s8p_sector.ans"));
    let found = json(&["compare", &machine("servo-12s10p"), &buried]);
    assert_close(number(&found["reference_torque_nm"]), 196.04, 2e-3);
    assert!(found["files"][0]["warnings"].to_string().contains("48 slots, not 12"));

    let against_own_import = |name: &str| {
        let (file, out) = (sample(name), scratch.path("m.toml"));
        output(&["import", "femm", &file, "--out", &out, "--force"]);
        json(&["compare", &out, &file])
    };
    // Its one circuit is no phase of any balanced winding.
    let found = against_own_import("xfemm_spm_6s4p.ans");
    assert_close(number(&found["reference_torque_nm"]), -0.77295, 2e-3);
    assert_close(number(&found["torque_nm"]), -0.77295, 0.01);
    let found = against_own_import("spm_36s6p_format33.ans");
    assert!(number(&found["gap_br_rms_difference_t"]) < 0.01);
    assert_close(numbers(&found["flux_linkage_wb"])[1], numbers(&found["reference_flux_linkage_wb"])[1], 5e-3);
}
