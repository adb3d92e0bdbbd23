//! The reference machines against finite elements: fifteen polar ones as they are and in regions, and nine drawn ones.

use crate::common::{machine, root};
use crate::promise::{Results, breaches, errors};
use fluxgap::exchange::export_regions;
use fluxgap::{Accuracy, Drive, Machine, Model, Solver};
use serde::Deserialize;

#[derive(Deserialize)]
struct Reference {
    points: Vec<Point>,
}

#[derive(Deserialize)]
struct Point {
    position_deg: f64,
    current_rms_a: f64,
    current_angle_deg: f64,
    magnets: bool,
    #[serde(flatten)]
    results: Results,
}

/// A folder of `validation/`, and the number of its machines.
type Values = (&'static str, usize);

const POLAR: Values = ("reference", 15);
const DRAWN: Values = ("drawn", 9);

fn read(name: &str) -> Machine {
    Machine::read(machine(name)).unwrap()
}

fn in_regions(name: &str) -> Machine {
    Machine::parse(&export_regions(&read(name), &Default::default(), &Default::default()).unwrap().toml).unwrap()
}

fn assert_promise_kept((folder, count): Values, accuracy: Accuracy, read: fn(&str) -> Machine) {
    let files = std::fs::read_dir(root().join("validation").join(folder)).unwrap().map(|entry| entry.unwrap().path());
    let (mut checked, mut failures) = (0, Vec::new());
    for file in files.filter(|file| file.extension().is_some_and(|extension| extension == "json")) {
        let name = file.file_stem().unwrap().to_str().unwrap();
        let Reference { points } = serde_json::from_str(&std::fs::read_to_string(&file).unwrap()).unwrap();
        let machine = read(name);
        let model = Model::new(&machine, accuracy).unwrap();
        let mut solver = Solver::new(&model);
        let solve = |point: &Point| {
            let drive = Drive::sinusoidal(point.current_rms_a, point.current_angle_deg.to_radians());
            let drive = if point.magnets { drive } else { drive.without_magnets() };
            Results::from(&solver.solve(&drive.at(&machine, point.position_deg.to_radians())).unwrap())
        };
        let found: Vec<Results> = points.iter().map(solve).collect();
        let truth: Vec<Results> = points.into_iter().map(|point| point.results).collect();
        let errors = errors(&truth, &found, 0.0, 20.0);
        println!("{name} at {accuracy:?}: {errors:.3?}");
        failures.extend(breaches(errors, accuracy).iter().map(|breach| format!("{name}: {breach}")));
        checked += 1;
    }
    assert_eq!((checked, failures), (count, Vec::new()));
}

#[test]
fn draft_keeps_its_promise() {
    assert_promise_kept(POLAR, Accuracy::Draft, read);
}

#[test]
fn standard_keeps_its_promise() {
    assert_promise_kept(POLAR, Accuracy::Standard, read);
}

#[test]
fn fine_keeps_its_promise() {
    assert_promise_kept(POLAR, Accuracy::Fine, read);
}

#[test]
fn draft_keeps_its_promise_on_drawn_machines() {
    assert_promise_kept(DRAWN, Accuracy::Draft, read);
}

#[test]
fn standard_keeps_its_promise_on_drawn_machines() {
    assert_promise_kept(DRAWN, Accuracy::Standard, read);
}

#[test]
fn draft_keeps_its_promise_after_export_regions() {
    assert_promise_kept(POLAR, Accuracy::Draft, in_regions);
}

#[test]
fn standard_keeps_its_promise_after_export_regions() {
    assert_promise_kept(POLAR, Accuracy::Standard, in_regions);
}

#[test]
fn fine_keeps_its_promise_after_export_regions() {
    assert_promise_kept(POLAR, Accuracy::Fine, in_regions);
}
