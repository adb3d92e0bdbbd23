//! Snapshots of the work done, so that a slowdown shows without a clock.
//!
//! After a deliberate change to the grid or to Newton's method, run the benchmark and update them.

use crate::common::machine;
use fluxgap::{Accuracy, Counts, Drive, Machine, Model, Solver, rotate};

/// The unknowns; the steps and factorisations of a cold solve; then the steps, factorisations,
/// substitutions and symbolic analyses of 30 positions half a degree apart.
fn work(name: &str, current: f64) -> [usize; 7] {
    let machine = Machine::read(machine(name)).unwrap();
    let model = Model::new(&machine, Accuracy::Standard).unwrap();
    let (mut solver, drive) = (Solver::new(&model), Drive::sinusoidal(current, 30f64.to_radians()));
    solver.solve(&drive.at(&machine, 10f64.to_radians())).unwrap();
    let positions: Vec<f64> = (0..60).map(|step| (f64::from(step) / 2.0).to_radians()).collect();
    let (cold, turned): (Counts, Counts) =
        (solver.counts(), rotate(&model, &drive, &positions, |solver, _| Ok(solver.counts())).unwrap()[29]);
    [
        model.unknowns(),
        cold.newton_steps,
        cold.factorisations,
        turned.newton_steps,
        turned.factorisations,
        turned.substitutions,
        turned.analyses,
    ]
}

#[test]
fn the_work_is_as_it_was() {
    let snapshots = [
        ("servo-12s10p", 56.4, [5070, 18, 8, 75, 37, 148, 2]),
        ("servo-12s10p-parallel", 60.0, [9960, 22, 7, 77, 38, 149, 2]),
        ("inset-36s6p", 210.0, [4301, 22, 9, 101, 39, 181, 3]),
        ("outrunner-12s14p", 15.3, [10631, 19, 6, 66, 33, 140, 2]),
        ("ladghem-12s4p-saturated", 100.0, [3381, 17, 5, 79, 34, 148, 6]),
        ("lubin-24s4p", 1000.0, [660, 1, 1, 30, 30, 60, 1]),
    ];
    let found = snapshots.map(|(name, current, _)| (name, current, work(name, current)));
    // Rounding differs between instruction sets, which may move a step or an edge.
    let near = |(now, then): (&usize, &usize)| now.abs_diff(*then) <= 1 + then / 20;
    let same = found.iter().zip(&snapshots).all(|((.., now), (.., then))| now.iter().zip(then).all(near));
    assert!(same, "now {found:?}");
}
