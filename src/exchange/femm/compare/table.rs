//! Tables of torque, flux linkage or EMF against position.

use super::columns::{Column, Role};
use super::differences::listed;
use super::differences::{Comparison, Title, Wave, rms};
use super::headers::{self, NAME_THEM, Series};
use super::plot::{Axis, Plot};
use super::request::{Hints, Request};
use super::rows::Rows;
use crate::error::{Error, Place, Result};
use crate::exchange::section::degrees;
use crate::field::Solver;
use crate::files::limits;
use crate::machine::{RPM, phase_name};
use rayon::prelude::*;
use std::f64::consts::TAU;

pub(in crate::exchange::femm) struct Table {
    series: Vec<Series>,
    /// The columns that are not used.
    skipped: Vec<String>,
    /// How the file was read, and what was left out.
    notes: Vec<String>,
    warnings: Vec<String>,
}

/// Our results at one position.
struct Step {
    torque: f64,
    flux_linkages: Vec<f64>,
    emfs: Vec<f64>,
    warnings: Vec<String>,
}

impl Table {
    pub(super) fn new(mut rows: Rows, place: &Place, hints: &Hints) -> Result<Self> {
        let (series, skipped) = headers::read(&mut rows, hints.columns.as_deref(), place)?;
        Ok(Self { series, skipped, notes: rows.notes, warnings: rows.warnings })
    }

    /// Its columns of Br and Bt, where its angle runs along the gap.
    pub(super) fn plots(&self, place: &Place) -> Result<Vec<Plot>> {
        let Some(angles) = self.first(Role::Position { electrical: false }) else {
            return Ok(Vec::new());
        };
        let angles: Vec<f64> = angles.values.iter().map(|angle| angle.to_degrees()).collect();
        let mut plots = Vec::new();
        for series in &self.series {
            if let Role::Field(quantity) = series.column.role {
                let plot = Plot::new(Axis::Angle, Some(quantity), &angles, &series.values, place)?;
                let notes = [self.notes.clone(), vec![series.describe(quantity.name())], self.skipped.clone()].concat();
                plots.push(Plot { notes, warnings: self.warnings.clone(), ..plot });
            }
        }
        Ok(plots)
    }

    fn first(&self, role: Role) -> Option<&Series> {
        self.series.iter().find(|series| series.column.role == role)
    }

    pub(super) fn compare(&self, place: &Place, request: &Request) -> Result<Comparison> {
        let (machine, mut result) = (request.model.machine(), Comparison::new("table"));
        let refuse = |problem: String| Error::input(place.clone(), problem, NAME_THEM);
        let lacks_phase = |column: &&Column| {
            matches!(column.role, Role::FluxLinkage | Role::Emf | Role::Current)
                && column.phase.is_some_and(|phase| phase >= machine.phases())
        };
        if let Some(column) = self.series.iter().map(|series| &series.column).find(lacks_phase) {
            return Err(refuse(format!("the machine has no phase for the column `{}`", column.name)));
        }
        result.find("Read", self.notes.join("; "));
        result.warnings.clone_from(&self.warnings);
        let positions = self.positions(request, &mut result);
        if positions.iter().any(|position| position.to_degrees().abs() > limits::ANGLE_DEG) {
            return Err(refuse("the positions are far too large for angles".into()));
        }
        let currents = self.currents(request, &mut result, positions[0]);
        if currents.iter().flatten().flat_map(|column| column.iter()).any(|current| current.abs() > limits::CURRENT_A) {
            return Err(refuse("the currents are far too large".into()));
        }
        let with_emf = self.first(Role::Unknown).or(self.first(Role::Emf)).is_some();
        let steps = solve(request, &positions, currents.as_deref(), with_emf)?;
        for warning in steps.iter().flat_map(|step| &step.warnings) {
            result.warnings.extend((!result.warnings.contains(warning)).then(|| warning.clone()));
        }

        let (scale, pole) = (request.hints.scale.unwrap_or(1.0), TAU / machine.poles as f64);
        let wave = |role: Role, phase: usize, values: &[f64]| {
            let (name, key) = (phase_name(phase), phase_name(phase).to_ascii_lowercase());
            let (title, ours): (_, fn(&Step, usize) -> f64) = match role {
                Role::Torque => (Title::new("Torque", "torque", "N m"), |step, _| step.torque),
                Role::FluxLinkage => {
                    (Title::new(format!("Flux linkage {name}"), format!("flux_linkage_{key}"), "Wb"), |step, phase| {
                        step.flux_linkages[phase]
                    })
                }
                Role::Emf => {
                    (Title::new(format!("EMF {name}"), format!("emf_{key}"), "V"), |step, phase| step.emfs[phase])
                }
                _ => return None,
            };
            let pair =
                [steps.iter().map(|step| ours(step, phase)).collect(), values.iter().map(|v| scale * v).collect()];
            Some((role, Wave::new(title, "Position", positions.clone(), pair)))
        };
        let mut read = Vec::new();
        for series in &self.series {
            let Series { column, values, .. } = series;
            let found = if column.role != Role::Unknown {
                wave(column.role, column.phase.unwrap_or(0), values)
            } else {
                let phases = (0..machine.phases()).flat_map(|phase| [(Role::FluxLinkage, phase), (Role::Emf, phase)]);
                let guesses = phases.chain([(Role::Torque, 0)]).filter_map(|(role, phase)| wave(role, phase, values));
                let misfit =
                    |(_, wave): &(Role, Wave)| wave.rms_difference() / rms(wave.pair[1].iter().copied()).max(1e-30);
                let best = guesses.min_by(|a, b| misfit(a).total_cmp(&misfit(b))).filter(|best| misfit(best) < 0.3);
                Some(best.ok_or_else(|| {
                    let problem = format!("no heading names a result, and `{}` resembles none of ours", column.name);
                    Error::input(
                        place.clone(),
                        problem,
                        format!("{NAME_THEM}; for a plot along the gap, give option `quantity`"),
                    )
                })?)
            };
            let Some((role, wave)) = found else { continue };
            read.push(series.describe(&wave.title.name));
            result.warnings.extend(scale_hint(&wave, scale));
            let ripple = TAU / num_integer::lcm(machine.poles, machine.stator.slots) as f64;
            let wave = if role == Role::Torque {
                wave.with_harmonics(pole / machine.phases() as f64, false)
            } else {
                wave.with_harmonics(pole, true)
            };
            result.waves.push(if wave.harmonics.is_empty() && role == Role::Torque {
                wave.with_harmonics(ripple, false)
            } else {
                wave
            });
        }
        if result.waves.is_empty() {
            return Err(refuse("no column holds torque, flux linkage or EMF".into()));
        }
        result.find("Columns", [read, self.skipped.clone()].concat().join(", "));
        if result.waves.iter().any(|wave| wave.title.unit == "V") {
            result
                .find("Speed", format!("{} rpm", listed(&[request.speed / RPM])))
                .fact("speed_rpm", request.speed / RPM);
        }
        Ok(result)
    }

    fn positions(&self, request: &Request, result: &mut Comparison) -> Vec<f64> {
        let pairs = (request.model.machine().poles / 2) as f64;
        let roles = [
            (Role::Position { electrical: false }, 1.0, ""),
            (Role::Position { electrical: true }, 1.0 / pairs, ", from electrical angles"),
            (Role::Time, request.speed, ", from the times and the speed"),
        ];
        let found = roles.into_iter().find_map(|(wanted, factor, how)| Some((self.first(wanted)?, factor, how)));
        let (series, factor, how) = found.unwrap_or((&self.series[0], 1.0, ""));
        let start = request.hints.position.unwrap_or(0.0);
        let positions: Vec<f64> = series.values.iter().map(|value| start + factor * value).collect();
        let [first, last] = [0, positions.len() - 1].map(|index| degrees(positions[index]));
        let column = series.describe(if series.column.role == Role::Time { "the time" } else { "the angle" });
        result.find("Table", format!("{} positions from {first} to {last} degrees{how}: {column}", positions.len()));
        if series.column.role == Role::Time {
            result.fact("speed_rpm", request.speed / RPM);
        }
        positions
    }

    /// The table's own currents, phase by phase, where it has them all and no flag outranks them.
    fn currents(&self, request: &Request, result: &mut Comparison, first: f64) -> Option<Vec<&[f64]>> {
        let machine = request.model.machine();
        let of = |phase| {
            let is_its = |series: &&Series| series.column.role == Role::Current && series.column.phase == Some(phase);
            self.series.iter().find(is_its).map(|series| &series.values[..])
        };
        let currents: Option<Vec<_>> =
            (0..machine.phases()).map(of).collect::<Option<_>>().filter(|_| !request.currents_given);
        let own = listed(&request.drive.at(machine, first).currents);
        let own = format!("{own} A at the first, from the flags and the machine file");
        result.find("Phase currents", if currents.is_some() { "from the table".into() } else { own });
        result.has_own_currents = currents.is_some();
        if currents.is_none() && !request.currents_given && self.first(Role::Current).is_some() {
            result.warnings.push("the table's currents are not used, since it lacks those of some phase".into());
        }
        currents
    }
}

fn solve(request: &Request, positions: &[f64], currents: Option<&[&[f64]]>, with_emf: bool) -> Result<Vec<Step>> {
    /// Each run of rows starts cold, and warms up as it goes.
    const RUN: usize = 24;
    let machine = request.model.machine();
    let step = |solver: &mut Solver, row: usize| {
        let mut excitation = request.drive.at(machine, positions[row]);
        let mut rates = request.drive.slopes(machine, positions[row]);
        if let Some(columns) = currents {
            let (before, after) = (row.saturating_sub(1), (row + 1).min(positions.len() - 1));
            let rate = |column: &&[f64]| (column[after] - column[before]) / (positions[after] - positions[before]);
            excitation.currents = columns.iter().map(|column| column[row]).collect();
            rates = columns.iter().map(rate).map(|rate| if rate.is_finite() { rate } else { 0.0 }).collect();
        }
        let solution = solver.solve(&excitation)?;
        let slopes = if with_emf { solver.flux_slopes(1.0, &rates)? } else { Vec::new() };
        let emfs = slopes.iter().map(|slope| slope * request.speed).collect();
        Ok(Step {
            torque: solution.torque(),
            flux_linkages: solution.flux_linkages(),
            emfs,
            warnings: solution.warnings(),
        })
    };
    let run = |first: usize| {
        let mut solver = Solver::new(request.model);
        (first..positions.len().min(first + RUN)).map(|row| step(&mut solver, row)).collect::<Result<Vec<_>>>()
    };
    let runs: Vec<Vec<Step>> =
        (0..positions.len().div_ceil(RUN)).into_par_iter().map(|i| run(i * RUN)).collect::<Result<_>>()?;
    Ok(runs.into_iter().flatten().collect())
}

/// A table from a sector, or with the opposite sign, is ours times a constant.
fn scale_hint(wave: &Wave, scale: f64) -> Option<String> {
    let [ours, theirs] = &wave.pair;
    let factor = ours.iter().zip(theirs).map(|(a, b)| a * b).sum::<f64>() / theirs.iter().map(|b| b * b).sum::<f64>();
    let left = rms(ours.iter().zip(theirs).map(|(a, b)| a - factor.round() * b));
    (factor.round() != 1.0 && left < 0.1 * rms(ours.iter().copied())).then(|| {
        let (name, flag) = (&wave.title.name, scale * factor.round());
        format!(
            "{name} is {factor:.2} times the file's: if that is a sector's, or the stator's, give option `scale`={flag}"
        )
    })
}
