//! Flux linkage and iron loss over the d and q currents, on a grid that is refined where the iron saturates.

use super::point::{self, Point};
use super::spline::Spline;
use crate::error::Result;
use crate::solver::Model;
use crate::study::losses::Terms;
use crate::study::repeat::Repeat;
use num_complex::Complex64;
use rayon::prelude::*;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::atomic::{AtomicUsize, Ordering};

/// Grid lines lie on whole steps, of which the largest current has this many.
const STEPS: i32 = 256;
/// How far the map reaches into positive d current.
const FORWARD: i32 = STEPS / 4;
/// An interval's halves are halved again if the map missed the flux linkage or the iron loss at its middle by these
/// shares. Halving gains about ten times.
const FLUX_TOLERANCE: f64 = 0.005;
const LOSS_TOLERANCE: f64 = 0.1;
/// Points that one solver takes in turn. It is fixed, so that the result is the same on any number of threads.
const BATCH: usize = 6;

/// Points by their d and q steps.
type Points = BTreeMap<[i32; 2], Point>;

pub(crate) struct FluxMap {
    /// The largest current.
    pub reach: f64,
    /// How many pairs of currents were solved.
    pub points: usize,
    pub(super) warnings: BTreeSet<String>,
    pub(super) pole_pairs: f64,
    phases: f64,
    flux: [Spline; 2],
    iron_loss: [Spline; 3],
}

impl FluxMap {
    /// `progress` counts the points that are done, and those that are planned.
    pub(super) fn solve(model: &Model, repeat: &Repeat, reach: f64, progress: &[AtomicUsize; 2]) -> Result<Self> {
        let mut lines = [vec![-STEPS, -STEPS / 2, 0, FORWARD], vec![0, STEPS / 2, STEPS]];
        let mut points = Points::new();
        let current = |[d, q]: [i32; 2]| Complex64::new(d.into(), q.into()) * (reach / f64::from(STEPS));
        let fill = |lines: &[Vec<i32>; 2], points: &mut Points| -> Result<()> {
            let missing: Vec<_> = winding_path(lines).filter(|steps| !points.contains_key(steps)).collect();
            progress[1].fetch_add(missing.len(), Ordering::Relaxed);
            let batch = |batch: &[[i32; 2]]| {
                let solved = point::solve(model, repeat, &batch.iter().copied().map(current).collect::<Vec<_>>());
                progress[0].fetch_add(batch.len(), Ordering::Relaxed);
                solved
            };
            let solved = missing.par_chunks(BATCH).with_max_len(1).map(batch).collect::<Result<Vec<_>>>()?;
            points.extend(missing.into_iter().zip(solved.into_iter().flatten()));
            Ok(())
        };
        fill(&lines, &mut points)?;
        let mut doubtful =
            lines.each_ref().map(|lines| lines.windows(2).map(|ends| [ends[0], ends[1]]).collect::<Vec<_>>());
        loop {
            let (map, old) = (Self::through(model, reach, &lines, &points), lines.clone());
            if doubtful.iter().all(Vec::is_empty) {
                return Ok(map);
            }
            for (lines, intervals) in lines.iter_mut().zip(&doubtful) {
                lines.extend(intervals.iter().map(|[low, high]| (low + high) / 2));
                lines.sort_unstable();
            }
            fill(&lines, &mut points)?;
            for (axis, intervals) in doubtful.iter_mut().enumerate() {
                let halves = intervals.iter().flat_map(|&[low, high]| {
                    let middle = (low + high) / 2;
                    let mut line =
                        old[1 - axis].iter().map(|&other| if axis == 0 { [middle, other] } else { [other, middle] });
                    let missed = line.any(|steps| map.misses(current(steps), &points[&steps], &points[&[0, 0]]));
                    [[low, middle], [middle, high]].into_iter().filter(move |_| missed && middle - low > 1)
                });
                *intervals = halves.collect();
            }
        }
    }

    /// Values near zero are judged against those without current.
    fn misses(&self, current: Complex64, solved: &Point, idle: &Point) -> bool {
        let flux = (self.flux(current) - solved.flux).norm() / solved.flux.norm().max(idle.flux.norm() / 2.0);
        let eddy = (self.iron_loss[1].at(current.re, current.im) - solved.iron_loss.eddy).abs();
        flux > FLUX_TOLERANCE || eddy > LOSS_TOLERANCE * solved.iron_loss.eddy.max(idle.iron_loss.eddy / 2.0)
    }

    fn through(model: &Model, reach: f64, lines: &[Vec<i32>; 2], points: &Points) -> Self {
        let axes = lines
            .each_ref()
            .map(|lines| lines.iter().map(|&line| reach * f64::from(line) / f64::from(STEPS)).collect());
        let point = |i: usize, j: usize| &points[&[lines[0][i], lines[1][j]]];
        let flux = |part: fn(Complex64) -> f64| {
            Spline::with_slopes(&axes, |i, j| {
                [point(i, j).flux, point(i, j).slopes[0], point(i, j).slopes[1]].map(part)
            })
        };
        let loss = |term: fn(Terms) -> f64| Spline::through(&axes, |i, j| term(point(i, j).iron_loss));
        Self {
            reach,
            points: points.len(),
            warnings: points.values().flat_map(|point| point.warnings.clone()).collect(),
            pole_pairs: (model.machine().poles / 2) as f64,
            phases: model.machine().winding.phases as f64,
            flux: [flux(|flux| flux.re), flux(|flux| flux.im)],
            iron_loss: [loss(|terms| terms.hysteresis), loss(|terms| terms.eddy), loss(|terms| terms.excess)],
        }
    }

    /// The largest positive d current in the map.
    pub fn forward_reach(&self) -> f64 {
        self.reach * f64::from(FORWARD) / f64::from(STEPS)
    }

    pub fn flux(&self, current: Complex64) -> Complex64 {
        Complex64::new(self.flux[0].at(current.re, current.im), self.flux[1].at(current.re, current.im))
    }

    /// The mean torque. This holds in saturation too, since the stored energy is the same after a turn.
    pub fn torque(&self, current: Complex64) -> f64 {
        self.phases / 2.0 * self.pole_pairs * (self.flux(current).conj() * current).im
    }

    /// d(psi_d)/d(id) and d(psi_q)/d(iq).
    pub fn incremental_inductances(&self, current: Complex64) -> [f64; 2] {
        [0, 1].map(|axis| self.flux[axis].slope(axis, current.re, current.im))
    }

    /// The flux linkage that each axis's current adds, per ampere, with the other current flowing.
    /// At zero current that is the incremental inductance.
    pub fn apparent_inductances(&self, current: Complex64) -> [f64; 2] {
        let Complex64 { re: d, im: q } = current;
        [(0, d, [0.0, q]), (1, q, [d, 0.0])].map(|(axis, own, [d_without, q_without])| {
            let flux = &self.flux[axis];
            if own.abs() < 1e-6 * self.reach {
                flux.slope(axis, d, q)
            } else {
                (flux.at(d, q) - flux.at(d_without, q_without)) / own
            }
        })
    }

    /// In W, at a speed in rad/s.
    pub fn iron_loss(&self, current: Complex64, speed: f64) -> f64 {
        let [hysteresis, eddy, excess] = self.iron_loss.each_ref().map(|term| term.at(current.re, current.im).max(0.0));
        Terms { hysteresis, eddy, excess }.at(speed).total()
    }
}

/// Every crossing of the lines, each beside the one before.
fn winding_path(lines: &[Vec<i32>; 2]) -> impl Iterator<Item = [i32; 2]> {
    let count = lines[1].len();
    let column = move |(index, &d): (usize, &i32)| {
        (0..count).map(move |row| [d, lines[1][if index % 2 == 0 { row } else { count - 1 - row }]])
    };
    lines[0].iter().enumerate().flat_map(column)
}
