//! fluxgap on a reference machine, at four times its rated current and 30 degrees of advance.

use crate::peers::Rung;
use crate::{cholesky, process};
use fluxgap::study::{RotateOptions, SolveOptions, Solved, Sources, rotate, solve};
use fluxgap::{Accuracy, Context, Drive, Machine};
use serde::Deserialize;
use std::time::Instant;

/// No round angle, so that no position repeats another and each one is solved.
const STEP_DEG: f64 = 0.5003;
const POSITIONS: u32 = 120;

#[derive(Deserialize)]
struct Reference {
    points: Vec<Point>,
}

#[derive(Clone, Deserialize)]
struct Point {
    position_deg: f64,
    current_rms_a: f64,
    current_angle_deg: f64,
    magnets: bool,
    torque_nm: f64,
    flux_linkage_wb: Vec<f64>,
}

pub struct Case {
    path: String,
    machine: Machine,
    /// The reference points under load, and the one of them that is timed.
    loaded: Vec<Point>,
    point: Point,
    pub position: f64,
}

/// The least `time` of each rival. They take turns, so that a slow spell of the machine does not fall on one alone.
pub fn best_of<T, const N: usize>(rounds: usize, rivals: [T; N], time: impl Fn(&T) -> f64) -> [f64; N] {
    let mut best = [f64::INFINITY; N];
    for _ in 0..rounds {
        best.iter_mut().zip(&rivals).for_each(|(best, rival)| *best = best.min(time(rival)));
    }
    best
}

impl Point {
    fn sources(&self) -> Sources {
        let mut sources = Sources::default();
        sources.operating.current = Some(self.current_rms_a);
        sources.operating.current_angle = Some(self.current_angle_deg);
        sources.no_magnets = !self.magnets;
        sources
    }
}

impl Case {
    pub fn new(name: &str) -> Self {
        let read = |folder: &str| std::fs::read_to_string(format!("validation/{folder}/{name}.json"));
        let values = read("reference").or_else(|_| read("drawn")).expect("the reference values exist");
        let Reference { points } = serde_json::from_str(&values).expect("the reference values are sound");
        let loaded: Vec<Point> = points.into_iter().filter(|point| point.current_rms_a != 0.0).collect();
        let point = loaded[1].clone();
        let path = format!("machines/{name}.toml");
        Self {
            machine: Machine::read(&path).expect("the machine is sound"),
            path,
            position: point.position_deg,
            point,
            loaded,
        }
    }

    /// The time for each position of a rotation with torque, flux linkages and EMF. Adapting the grid counts too.
    pub fn turn(&self, accuracy: Accuracy, threads: usize) -> f64 {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().expect("threads can start");
        let mut options = RotateOptions::default();
        (options.from, options.to, options.steps) =
            (Some(0.0), Some(f64::from(POSITIONS) * STEP_DEG), POSITIONS as usize);
        (options.sources, options.settings) = (self.point.sources(), accuracy.into());
        let start = Instant::now();
        let rotation = pool.install(|| rotate(&self.machine, &options, &Context::default()));
        std::hint::black_box(rotation.expect("the rotation converges"));
        start.elapsed().as_secs_f64() / f64::from(POSITIONS)
    }

    fn solve(&self, point: &Point, accuracy: Accuracy) -> Solved {
        let mut options = SolveOptions::default();
        (options.position, options.sources, options.settings) =
            (Some(point.position_deg), point.sources(), accuracy.into());
        solve(&self.machine, &options, &Context::default()).expect("it converges")
    }

    pub fn cholesky(&self) -> (usize, [f64; 2]) {
        let drive = Drive::sinusoidal(self.point.current_rms_a, self.point.current_angle_deg.to_radians());
        cholesky::compare(&self.machine, &drive)
    }

    pub fn rung(&self, accuracy: Accuracy) -> Rung {
        let (mut torque_error, mut flux_error) = (0.0, 0.0);
        for point in &self.loaded {
            let (solution, truth) = (self.solve(point, accuracy), &point.flux_linkage_wb);
            let miss = solution.flux_linkage_wb.iter().zip(truth).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
            flux_error = f64::max(flux_error, miss / truth.iter().fold(0.0, |peak, flux| flux.abs().max(peak)));
            let scale = point.torque_nm.abs().max(self.loaded[0].torque_nm.abs());
            torque_error = f64::max(torque_error, (solution.torque_nm - point.torque_nm).abs() / scale);
        }
        let [seconds] = best_of(5, [accuracy], |&accuracy| self.turn(accuracy, 1));
        Rung {
            unknowns: self.solve(&self.point, accuracy).solver.unknowns,
            seconds,
            torque_error,
            flux_error,
            adequate: true,
        }
    }

    pub fn gain_of_two_threads(&self) -> f64 {
        let [one, two] = best_of(9, [1, 2], |&threads| self.turn(Accuracy::Standard, threads));
        one / two
    }

    pub fn gain_of_two_threads_in_a_sweep(&self) -> f64 {
        let sweep = |threads: &u8| {
            let flags = [
                "sweep",
                &self.path,
                "--vary=stator.slot.depth=13..16:24",
                "--outputs=torque_mean_nm",
                &format!("--threads={threads}"),
            ];
            process::seconds(&flags.map(String::from))
        };
        let [one, two] = best_of(5, [1, 2], sweep);
        one / two
    }

    /// A command at this operating point, on one thread.
    pub fn command(&self, name: &str, flags: &[String]) -> Vec<String> {
        let Point { current_rms_a, current_angle_deg, .. } = self.point;
        let point = [format!("--current={current_rms_a}"), format!("--current-angle={current_angle_deg}")];
        [&[name.into(), self.path.clone(), "--threads=1".into()], &point[..], flags].concat()
    }

    /// A rotation of the whole servo motor with `times` its slots and poles, each of the same size as before.
    pub fn enlarged(&self, times: u8, surroundings: &str) -> Vec<String> {
        let factor = f64::from(times);
        let radii =
            [("stator.inner", 28.5), ("stator.outer", 50.0), ("inner_rotor.inner", 17.0), ("inner_rotor.outer", 27.5)];
        let radii = radii.map(|(key, radius)| format!("{key}_radius={}", radius + 28.0 * (factor - 1.0)));
        let others = [
            format!("stator.slots={}", 12.0 * factor),
            format!("poles={}", 10.0 * factor),
            format!("stator.slot.angle={}", 17.0 / factor),
            format!("stator.slot.opening_angle={}", 4.0 / factor),
            format!("surroundings={surroundings}"),
            "winding.span=1".into(),
        ];
        let overrides = radii.into_iter().chain(others).map(|key| format!("--set={key}"));
        let turn = ["--no-symmetry".into(), "--steps=48".into(), format!("--to={}", 48.0 * STEP_DEG / factor)];
        self.command("rotate", &overrides.chain(turn).collect::<Vec<_>>())
    }
}
