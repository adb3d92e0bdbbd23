//! The reference machines against finite elements: fifteen polar ones as they are and in regions, and nine drawn ones.

use crate::common::{machine, root};
use crate::promise::{Results, assert_estimates_hold, breaches, errors, shares_of_estimates, solve_alone};
use fluxgap::exchange::export_regions;
use fluxgap::{Accuracy, Drive, Excitation, Machine, Model, Solver};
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

impl Point {
    fn excitation(&self, machine: &Machine) -> Excitation {
        let drive = Drive::sinusoidal(self.current_rms_a, self.current_angle_deg.to_radians());
        let drive = if self.magnets { drive } else { drive.without_magnets() };
        drive.at(machine, self.position_deg.to_radians())
    }
}

/// Each with its machine's name.
fn references((folder, count): Values) -> impl Iterator<Item = (String, Reference)> {
    let files = std::fs::read_dir(root().join("validation").join(folder)).unwrap().map(|entry| entry.unwrap().path());
    let files: Vec<_> = files.filter(|file| file.extension().is_some_and(|extension| extension == "json")).collect();
    assert_eq!(files.len(), count);
    files.into_iter().map(|file| {
        let reference = serde_json::from_str(&std::fs::read_to_string(&file).unwrap()).unwrap();
        (file.file_stem().unwrap().to_str().unwrap().into(), reference)
    })
}

fn assert_promise_kept(values: Values, accuracy: Accuracy, read: fn(&str) -> Machine) {
    let mut failures = Vec::new();
    for (name, Reference { points }) in references(values) {
        let machine = read(&name);
        let model = Model::new(&machine, accuracy).unwrap();
        let mut solver = Solver::new(&model);
        let solve = |point: &Point| Results::from(&solver.solve(&point.excitation(&machine)).unwrap());
        let found: Vec<Results> = points.iter().map(solve).collect();
        let truth: Vec<Results> = points.into_iter().map(|point| point.results).collect();
        let errors = errors(&truth, &found, 0.0, 20.0);
        println!("{name} at {accuracy:?}: {errors:.3?}");
        failures.extend(breaches(errors, accuracy).iter().map(|breach| format!("{name}: {breach}")));
    }
    assert_eq!(failures, [""; 0]);
}

#[test]
fn solve_keeps_the_promise_on_its_own_grid_and_knows_its_error() {
    let mut shares = Vec::new();
    for (name, Reference { points }) in references(POLAR).chain(references(DRAWN)) {
        let machine = read(&name);
        let solved: Vec<_> =
            points.iter().map(|point| solve_alone(&machine, &point.excitation(&machine)).unwrap()).collect();
        let found: Vec<Results> = serde_json::from_value(serde_json::to_value(&solved).unwrap()).unwrap();
        let truth: Vec<Results> = points.into_iter().map(|point| point.results).collect();
        let errors = errors(&truth, &found, 0.0, 20.0);
        println!("{name} by `solve`: {errors:.3?}");
        assert_eq!(breaches(errors, Accuracy::Standard), [""; 0], "{name}");
        shares.extend(truth.iter().zip(&solved).flat_map(|(truth, solved)| shares_of_estimates(truth, solved)));
    }
    assert_estimates_hold(shares);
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
