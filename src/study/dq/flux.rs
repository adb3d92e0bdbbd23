//! Flux linkage and losses over the d and q currents, on a grid that is refined where the iron saturates.

use super::point::{Averager, Point};
use super::spline::Spline;
use crate::error::Result;
use crate::study::losses::{Eddies, Terms};
use num_complex::Complex64;
use rayon::prelude::*;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

/// Grid lines lie on whole steps, of which the largest current has this many.
const STEPS: i32 = 256;
/// An interval's halves are halved again if the map missed the flux linkage or the iron loss at its middle by these
/// shares. Halving gains about ten times.
const FLUX_TOLERANCE: f64 = 0.005;
const LOSS_TOLERANCE: f64 = 0.1;
/// Negative q currents are taken from positive ones if that misses the flux linkage by less than this share.
const MIRROR_TOLERANCE: f64 = 0.001;
/// Points that one solver takes in turn. It is fixed, so that the result is the same on any number of threads.
const BATCH: usize = 6;

/// The steps of the grid's d lines and of its q lines.
type Lines = [Vec<i32>; 2];

/// The q currents that a map must cover.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Halves {
    Positive,
    Both,
}

#[derive(Clone, Debug)]
pub(crate) struct FluxMap {
    /// The largest current.
    pub reach: f64,
    /// The largest positive d current.
    pub forward_reach: f64,
    /// How many pairs of currents were solved.
    pub points: usize,
    pub warnings: BTreeSet<String>,
    pub pole_pairs: f64,
    /// Whether negative q currents are the mirror image of positive ones.
    pub is_mirrored: bool,
    /// At the largest q current.
    pub loaded_eddies: Eddies,
    phases: f64,
    ring_order: Option<f64>,
    flux_d: Spline,
    flux_q: Spline,
    losses: LossSplines,
}

/// At 1 rad/s.
#[derive(Clone, Debug)]
struct LossSplines {
    hysteresis: Spline,
    eddy: Spline,
    excess: Spline,
    magnet: Spline,
    proximity: Spline,
    ring_flux: [Spline; 2],
    ring_inductance: Spline,
}

/// The points that are solved, by their d and q steps.
struct Grid<'a> {
    averager: &'a Averager<'a>,
    reach: f64,
    points: BTreeMap<[i32; 2], Point>,
}

impl Grid<'_> {
    fn current(&self, [d, q]: [i32; 2]) -> Complex64 {
        Complex64::new(d.into(), q.into()) * (self.reach / f64::from(STEPS))
    }

    fn idle(&self) -> &Point {
        &self.points[&[0, 0]]
    }

    fn fill(&mut self, wanted: impl IntoIterator<Item = [i32; 2]>) -> Result<()> {
        let missing: Vec<_> = wanted.into_iter().filter(|steps| !self.points.contains_key(steps)).collect();
        let batch = |batch: &[[i32; 2]]| -> Result<Vec<Point>> {
            let mut tracker = self.averager.tracker();
            batch.iter().map(|&steps| tracker.solve(self.current(steps))).collect()
        };
        let solved = missing.par_chunks(BATCH).with_max_len(1).map(batch).collect::<Result<Vec<_>>>()?;
        self.points.extend(missing.into_iter().zip(solved.into_iter().flatten()));
        Ok(())
    }

    /// By what share a flux linkage misses a solved one. Values near zero are judged against that without current.
    fn flux_error(&self, flux: Complex64, steps: [i32; 2]) -> f64 {
        let solved = self.points[&steps].flux;
        let idle = self.idle();
        let least = (idle.flux.norm() / 2.0).max(0.05 * self.reach * idle.along_d.norm().min(idle.along_q.norm()));
        (flux - solved).norm() / solved.norm().max(least)
    }

    fn is_missed(&self, map: &FluxMap, steps: [i32; 2]) -> bool {
        let (current, solved) = (self.current(steps), self.points[&steps].iron_loss.eddy);
        let eddy_error = (map.value(&map.losses.eddy, current) - solved).abs();
        let usual = self.idle().iron_loss.eddy.max(0.1 * self.points[&[0, STEPS]].iron_loss.eddy);
        self.flux_error(map.flux(current), steps) > FLUX_TOLERANCE
            || eddy_error > LOSS_TOLERANCE * solved.max(usual / 2.0)
    }

    /// The lines to begin with, whose crossings are then solved.
    fn first_lines(&mut self, halves: Halves) -> Result<Lines> {
        let mut lines = [vec![-STEPS, -STEPS / 2, 0, STEPS / 4], vec![0, STEPS / 2, STEPS]];
        self.fill(winding_path(&lines))?;
        let [d_lines, q_lines] = &mut lines;
        // Where the d axis has the higher inductance, the best currents lean toward +d.
        let idle = self.idle();
        if (idle.along_d.re - idle.along_q.im) * self.reach > 0.2 * idle.flux.norm() {
            d_lines.push(STEPS);
        }
        if halves == Halves::Both {
            let images = [[0, -STEPS], [-STEPS / 2, -STEPS / 2]];
            self.fill(images)?;
            let is_image =
                |[d, q]: [i32; 2]| self.flux_error(self.points[&[d, -q]].flux.conj(), [d, q]) < MIRROR_TOLERANCE;
            if !images.into_iter().all(is_image) {
                q_lines.splice(0..0, [-STEPS, -STEPS / 2]);
            }
        }
        self.fill(winding_path(&lines))?;
        Ok(lines)
    }

    fn map(&self, lines: &Lines) -> FluxMap {
        let amperes = |line: i32| self.reach * f64::from(line) / f64::from(STEPS);
        let axes = lines.each_ref().map(|lines| lines.iter().copied().map(amperes).collect::<Vec<_>>());
        let [d_lines, q_lines] = lines;
        let point = |i: usize, j: usize| &self.points[&[d_lines[i], q_lines[j]]];
        let flux = |part: fn(Complex64) -> f64| {
            Spline::with_slopes(&axes, |i, j| [point(i, j).flux, point(i, j).along_d, point(i, j).along_q].map(part))
        };
        let through = |value: fn(&Point) -> f64| Spline::through(&axes, |i, j| value(point(i, j)));
        FluxMap {
            reach: self.reach,
            forward_reach: amperes(d_lines[d_lines.len() - 1]),
            points: self.points.len(),
            warnings: self.points.values().flat_map(|point| point.warnings.clone()).collect(),
            pole_pairs: self.averager.pole_pairs(),
            is_mirrored: q_lines[0] == 0,
            loaded_eddies: self.points[&[0, STEPS]].eddies,
            phases: self.averager.machine().phases() as f64,
            ring_order: self.averager.ring_order(),
            flux_d: flux(|flux| flux.re),
            flux_q: flux(|flux| flux.im),
            losses: LossSplines {
                hysteresis: through(|point| point.iron_loss.hysteresis),
                eddy: through(|point| point.iron_loss.eddy),
                excess: through(|point| point.iron_loss.excess),
                magnet: through(|point| point.eddies.magnets.loss),
                proximity: through(|point| point.eddies.wires.loss),
                ring_flux: [through(|point| point.ring_flux.re), through(|point| point.ring_flux.im)],
                ring_inductance: through(|point| point.ring_inductance),
            },
        }
    }
}

impl FluxMap {
    pub fn solve(averager: &Averager, reach: f64, halves: Halves) -> Result<Self> {
        let mut grid = Grid { averager, reach, points: BTreeMap::new() };
        let mut lines = grid.first_lines(halves)?;
        let mut doubtful =
            lines.each_ref().map(|lines| lines.windows(2).map(|ends| [ends[0], ends[1]]).collect::<Vec<_>>());
        loop {
            let (map, old) = (grid.map(&lines), lines.clone());
            if doubtful.iter().all(Vec::is_empty) {
                return Ok(map);
            }
            for (lines, intervals) in lines.iter_mut().zip(&doubtful) {
                lines.extend(intervals.iter().map(|[low, high]| (low + high) / 2));
                lines.sort_unstable();
            }
            grid.fill(winding_path(&lines))?;
            for (axis, intervals) in doubtful.iter_mut().enumerate() {
                let halves = intervals.iter().flat_map(|&[low, high]| {
                    let middle = (low + high) / 2;
                    let mut line =
                        old[1 - axis].iter().map(|&other| if axis == 0 { [middle, other] } else { [other, middle] });
                    let missed = line.any(|steps| grid.is_missed(&map, steps));
                    [[low, middle], [middle, high]].into_iter().filter(move |_| missed && middle - low > 1)
                });
                *intervals = halves.collect();
            }
        }
    }

    pub fn d_range(&self) -> RangeInclusive<f64> {
        -self.reach..=self.forward_reach
    }

    /// The current at which the splines are read, and the sign that the q axis's flux linkage then takes.
    fn folded(&self, current: Complex64) -> (Complex64, f64) {
        if self.is_mirrored && current.im < 0.0 { (current.conj(), -1.0) } else { (current, 1.0) }
    }

    fn value(&self, spline: &Spline, current: Complex64) -> f64 {
        let (current, _) = self.folded(current);
        spline.at(current.re, current.im)
    }

    pub fn flux(&self, current: Complex64) -> Complex64 {
        let (current, sign) = self.folded(current);
        let place = self.flux_d.place(current.re, current.im);
        Complex64::new(self.flux_d.blend(&place), sign * self.flux_q.blend(&place))
    }

    pub fn torque(&self, current: Complex64) -> f64 {
        self.phases / 2.0 * self.pole_pairs * (self.flux(current).conj() * current).im
    }

    /// d(psi_d)/d(id) and d(psi_q)/d(iq).
    pub fn incremental_inductances(&self, current: Complex64) -> [f64; 2] {
        let (Complex64 { re: d, im: q }, _) = self.folded(current);
        [self.flux_d.slope(0, d, q), self.flux_q.slope(1, d, q)]
    }

    /// The flux linkage that each axis's current adds, per ampere, with the other current flowing.
    /// At zero current that is the incremental inductance.
    pub fn apparent_inductances(&self, current: Complex64) -> [f64; 2] {
        let Complex64 { re: d, im: q } = current;
        let [incremental_d, incremental_q] = self.incremental_inductances(current);
        let chord = |rise: f64, own: f64, slope: f64| if own.abs() < 1e-6 * self.reach { slope } else { rise / own };
        let flux = self.flux(current);
        [
            chord((flux - self.flux(Complex64::new(0.0, q))).re, d, incremental_d),
            chord((flux - self.flux(d.into())).im, q, incremental_q),
        ]
    }

    /// The current that links this flux, if the map holds one.
    pub fn current(&self, flux: Complex64) -> Option<Complex64> {
        const ITERATIONS: usize = 60;
        let within = |current: Complex64| {
            Complex64::new(current.re.clamp(-self.reach, self.forward_reach), current.im.clamp(-self.reach, self.reach))
        };
        let (nudge, size) = (1e-6 * self.reach, self.flux(Complex64::I * self.reach).norm());
        let mut current = Complex64::ZERO;
        for _ in 0..ITERATIONS {
            let miss = flux - self.flux(current);
            if miss.norm() < 1e-9 * size {
                return Some(current);
            }
            let slope = |unit: Complex64| (self.flux(current + nudge * unit) - self.flux(current)) / nudge;
            let step = undo(slope(Complex64::ONE), slope(Complex64::I), miss);
            let mut trials = (0..20).map(|halvings| within(current + step * 0.5_f64.powi(halvings)));
            current = trials.find(|&trial| (flux - self.flux(trial)).norm() < miss.norm())?;
        }
        None
    }

    /// In W, at a speed in rad/s.
    pub fn iron_loss(&self, current: Complex64, speed: f64) -> f64 {
        let term = |spline| self.value(spline, current).max(0.0);
        let LossSplines { hysteresis, eddy, excess, .. } = &self.losses;
        Terms { hysteresis: term(hysteresis), eddy: term(eddy), excess: term(excess) }.at(speed).total()
    }

    pub fn magnet_loss(&self, current: Complex64, speed: f64) -> f64 {
        self.value(&self.losses.magnet, current).max(0.0) * speed * speed
    }

    pub fn proximity_loss(&self, current: Complex64, speed: f64) -> f64 {
        self.value(&self.losses.proximity, current).max(0.0) * speed * speed
    }

    /// Of the lowest harmonic that circulates in a delta whose phases have this resistance.
    pub fn circulating_loss(&self, current: Complex64, speed: f64, resistance: f64) -> f64 {
        let Some(order) = self.ring_order.filter(|_| speed != 0.0) else { return 0.0 };
        let pulsation = order * self.pole_pairs * speed;
        let [real, imaginary] = self.losses.ring_flux.each_ref().map(|spline| self.value(spline, current));
        let impedance = resistance.hypot(pulsation * self.value(&self.losses.ring_inductance, current));
        self.phases / 2.0 * resistance * (pulsation * real.hypot(imaginary) / impedance).powi(2)
    }
}

/// The `d + i q` for which `d along_d + q along_q` is `change`.
pub(super) fn undo(along_d: Complex64, along_q: Complex64, change: Complex64) -> Complex64 {
    let cross = |a: Complex64, b: Complex64| (a.conj() * b).im;
    Complex64::new(cross(change, along_q), cross(along_d, change)) / cross(along_d, along_q)
}

/// Every crossing of the lines, each beside the one before.
fn winding_path([d_lines, q_lines]: &Lines) -> Vec<[i32; 2]> {
    let count = q_lines.len();
    let column = move |(index, &d): (usize, &i32)| {
        (0..count).map(move |row| [d, q_lines[if index % 2 == 0 { row } else { count - 1 - row }]])
    };
    d_lines.iter().enumerate().flat_map(column).collect()
}
