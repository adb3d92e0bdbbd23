//! What the plots must show, read from their SVG text.

use crate::circuit::{DRAFT, drive};
use crate::common::{machine, output};
use tempfile::TempDir;

fn written(arguments: &[&str]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    output(&[arguments, &["--out", folder.path().to_str().unwrap()]].concat());
    folder
}

/// Every piece of text in a plot.
fn texts(folder: &TempDir, name: &str) -> Vec<String> {
    let svg = std::fs::read_to_string(folder.path().join(format!("{name}.svg"))).unwrap();
    svg.split("</text>").filter_map(|piece| Some(piece.rsplit_once('>')?.1.trim().to_owned())).collect()
}

fn shows(folder: &TempDir, name: &str, words: &str) -> bool {
    texts(folder, name).iter().any(|text| text.contains(words))
}

fn highest_number(folder: &TempDir, name: &str) -> f64 {
    texts(folder, name).iter().filter_map(|text| text.parse().ok()).fold(0.0, f64::max)
}

#[test]
fn a_large_generator_is_readable() {
    let file = drive("wind");
    let folder = written(&["analyse", &file, DRAFT]);
    assert!(
        shows(&folder, "section", "A+") && texts(&folder, "section").len() > 15,
        "coil sides are named in their slots"
    );
    assert!(highest_number(&folder, "gap_br_spectrum") >= 204.0);
    assert!(
        shows(&folder, "torque_against_angle", "operating point")
            && highest_number(&folder, "torque_against_angle") >= 250.0
    );
    assert!(shows(&folder, "torque", "kN m") && !folder.path().join("force.svg").exists());
    assert!(shows(&folder, "magnets_short_circuit", "Lowest B"));
    let page = std::fs::read_to_string(folder.path().join("report.html")).unwrap();
    assert!(["M400-50A", "Air gap", "outer_radius = 1640", "Turns in series"].iter().all(|words| page.contains(words)));

    let whole = written(&["draw", &file, "--no-field", "--poles=120"]);
    assert!(shows(&whole, "section", "200 mm") && texts(&whole, "section").len() < 15);
}

#[test]
fn a_map_labels_its_contours_its_best_point_and_its_angles() {
    let folder = written(&["map", &drive("hot-servo"), DRAFT]);
    let levels: Vec<f64> = texts(&folder, "efficiency").iter().filter_map(|text| text.parse().ok()).collect();
    let near_top = levels.iter().filter(|level| (95.0..98.0).contains(*level)).count();
    assert!(near_top >= 6 && shows(&folder, "efficiency", "best 9"), "{levels:?}");
    assert!(shows(&folder, "mtpa", "°") && shows(&folder, "ld", "mH") && shows(&folder, "envelope", "generating"));
}

#[test]
fn parts_are_named_and_only_a_real_table_has_dots() {
    let folder = written(&[
        "sensitivity",
        &machine("jing-12s8p"),
        DRAFT,
        "--set=stator.material=500",
        "--permeability=100,1000",
    ]);
    assert!(shows(&folder, "derivatives", "teeth") && !shows(&folder, "derivatives", "Rank"));
    assert!(!shows(&written(&["material", "M270-35A"]), "bh_curve", "table"));

    let scratch = tempfile::tempdir().unwrap();
    let fields = (1..=9000).map(|step| 10.0 * f64::from(step));
    let rows: String = fields.map(|h| format!("{h},{}\n", 1.9 * h / (h + 300.0) + 1.2566e-6 * h)).collect();
    let path = scratch.path().join("long.csv");
    std::fs::write(&path, format!("H (A/m),B (T)\n{rows}")).unwrap();
    let folder = written(&["material", path.to_str().unwrap()]);
    assert!(shows(&folder, "bh_curve", "table"));
    assert!(std::fs::metadata(folder.path().join("bh_curve.svg")).unwrap().len() < 200_000);
}
