//! The fifteen reference machines against finite elements, at each accuracy.

use crate::common::{machine, root};
use crate::promise::{Results, breaches, errors};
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

fn assert_promise_kept(accuracy: Accuracy) {
    let files = std::fs::read_dir(root().join("validation/reference")).unwrap().map(|entry| entry.unwrap().path());
    let (mut checked, mut failures) = (0, Vec::new());
    for file in files.filter(|file| file.extension().is_some_and(|extension| extension == "json")) {
        let name = file.file_stem().unwrap().to_str().unwrap();
        let Reference { points } = serde_json::from_str(&std::fs::read_to_string(&file).unwrap()).unwrap();
        let machine = Machine::read(machine(name)).unwrap();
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
    assert_eq!((checked, failures), (15, Vec::new()));
}

#[test]
fn draft_keeps_its_promise() {
    assert_promise_kept(Accuracy::Draft);
}

#[test]
fn standard_keeps_its_promise() {
    assert_promise_kept(Accuracy::Standard);
}

#[test]
fn fine_keeps_its_promise() {
    assert_promise_kept(Accuracy::Fine);
}
