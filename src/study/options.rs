//! Options that several studies share. Names and units are those of the command line's flags.

use crate::context::Context;
use crate::error::{Error, Place, Result};
use crate::field::{Solution, Solver};
use crate::files::limits::{ANGLE_DEG, CURRENT_A, CURRENT_DENSITY_A_MM2, HARMONIC_ORDER, SPEED_RPM};
use crate::machine::{Drive, Excitation, Machine, OperatingPoint, Operation, RPM, angle_in_radians};
use crate::solver::{Model, Modeller, Settings, Trial};
use serde::{Deserialize, Serialize};
use std::fmt::Display;
use std::ops::RangeInclusive;

/// Refuses the value of the option `name` unless it lies in `range`, which NaN does not.
pub(crate) fn within<T: PartialOrd + Display>(name: &str, value: T, range: RangeInclusive<T>) -> Result<T> {
    if range.contains(&value) {
        return Ok(value);
    }
    let cure = format!("give a number from {} to {}", range.start(), range.end());
    Err(Error::input(Place::option(name), format!("{value} is out of range"), cure))
}

/// The option `name`, an angle in degrees, in radians.
pub(crate) fn radians(name: &str, degrees: f64) -> Result<f64> {
    within(name, degrees, -ANGLE_DEG..=ANGLE_DEG).map(f64::to_radians)
}

/// An operating point. What it leaves open comes from the machine file, or else is 0 A and 1000 rpm.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Operating {
    /// The rms phase current, in A.
    pub current: Option<f64>,
    /// The rms current density over the whole wound area in A/mm2, in place of the current.
    pub current_density: Option<f64>,
    /// From the q axis toward -d, in electrical degrees.
    pub current_angle: Option<f64>,
    /// Harmonics of the current, each as its order, its share of the fundamental and its phase in degrees.
    pub harmonic: Vec<(u32, f64, f64)>,
    /// In rpm.
    pub speed: Option<f64>,
}

impl Operating {
    pub(crate) fn check(&self) -> Result<()> {
        if self.current.is_some() && self.current_density.is_some() {
            return Err(Error::input(Place::option("current_density"), "the current is given too", "give one of them"));
        }
        within("current", self.current.unwrap_or(0.0), 0.0..=CURRENT_A)?;
        within("current_density", self.current_density.unwrap_or(0.0), 0.0..=CURRENT_DENSITY_A_MM2)?;
        radians("current_angle", self.current_angle.unwrap_or(0.0))?;
        within("speed", self.speed.unwrap_or(0.0), -SPEED_RPM..=SPEED_RPM)?;
        for &(order, share, phase) in &self.harmonic {
            within("harmonic", order as usize, 2..=HARMONIC_ORDER)?;
            within("harmonic", share, -10.0..=10.0)?;
            radians("harmonic", phase)?;
        }
        Ok(())
    }

    /// Likely slips in these options.
    pub(crate) fn warnings(&self) -> Vec<String> {
        let slip = self.current_angle.and_then(angle_in_radians);
        Vec::from_iter(slip.map(|slip| format!("{}: {slip}", Place::option("current_angle"))))
    }

    /// What these options alone say, in SI units.
    pub(crate) fn overrides(&self, machine: &Machine) -> OperatingPoint {
        OperatingPoint {
            speed: self.speed.map(|rpm| rpm * RPM),
            current: self.current.or(self.current_density.map(|density| density * 1e6 * machine.current_per_density())),
            current_angle: self.current_angle.map(f64::to_radians),
            harmonics: self.harmonic.iter().map(|&(order, share, phase)| (order, share, phase.to_radians())).collect(),
            ..OperatingPoint::default()
        }
    }

    /// Checked, and completed from the file and the defaults.
    pub(crate) fn resolve(&self, machine: &Machine) -> Result<Operation> {
        self.check()?;
        Ok(Operation::new(machine, self.overrides(machine)))
    }
}

/// The currents and the magnets of a solve.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Sources {
    /// Currents that follow the rotor, and the speed.
    #[serde(flatten)]
    pub operating: Operating,
    /// Fixed currents in A, one for each phase, in place of those that follow the rotor.
    pub phase_currents: Option<Vec<f64>>,
    /// Sets the remanence to zero, for the field of the currents alone.
    pub no_magnets: bool,
}

impl Sources {
    /// The currents, and the operating point with its speed and its notes on what was defaulted.
    pub(crate) fn resolve(&self, machine: &Machine) -> Result<(Drive, Operation)> {
        let mut operation = self.operating.resolve(machine)?;
        let own = machine.operating_point.phase_currents.as_ref().filter(|_| !self.gives_currents());
        let drive = match self.phase_currents.as_ref().or(own) {
            Some(currents) => {
                self.check_fixed(currents, machine)?;
                operation.current_defaulted = false;
                Drive::fixed(currents.clone())
            }
            None => operation.drive(),
        };
        Ok((if self.no_magnets { drive.without_magnets() } else { drive }, operation))
    }

    pub(crate) fn gives_currents(&self) -> bool {
        self.phase_currents.is_some() || self.gives_turning_currents()
    }

    fn gives_turning_currents(&self) -> bool {
        self.operating != (Operating { speed: self.operating.speed, ..Operating::default() })
    }

    fn check_fixed(&self, currents: &[f64], machine: &Machine) -> Result<()> {
        let refuse = |problem: String, cure: &str| Err(Error::input(Place::option("phase_currents"), problem, cure));
        if self.gives_turning_currents() {
            return refuse("currents that follow the rotor are given too".into(), "give one kind of currents");
        }
        if currents.len() != machine.phases() {
            let problem = format!("{} currents are given for {} phases", currents.len(), machine.phases());
            return refuse(problem, "give one for each phase");
        }
        currents.iter().try_for_each(|&current| within("phase_currents", current, -CURRENT_A..=CURRENT_A).map(drop))
    }
}

/// One position with its sources: the options of [`solve`](super::solve()), and part of those of other studies.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct SolveOptions {
    /// The rotor's angle, in mechanical degrees; by default the machine's own, or 0.
    pub position: Option<f64>,
    /// The currents and the magnets.
    #[serde(flatten)]
    pub sources: Sources,
    /// How finely the machine is modelled.
    #[serde(flatten)]
    pub settings: Settings,
}

/// The field that [`SolveOptions`] ask for.
pub(crate) struct SolvedPoint<'m> {
    pub solver: Solver<'m>,
    pub solution: Solution<'m>,
    pub operation: Operation,
    /// Those of the machine, the options and the field.
    pub warnings: Vec<String>,
}

impl SolveOptions {
    /// In degrees.
    pub(crate) fn position(&self, machine: &Machine) -> f64 {
        self.position.unwrap_or_else(|| machine.position_in_degrees())
    }

    /// For the field of this solve at any point.
    pub(crate) fn model(&self, machine: &Machine, context: &Context) -> Result<Model> {
        Modeller::new(machine, self.settings, context)?.showing(&[self.trial(machine)?])
    }

    pub(crate) fn trial(&self, machine: &Machine) -> Result<Trial> {
        Ok(Trial::at(self.excitation(machine)?.0))
    }

    fn excitation(&self, machine: &Machine) -> Result<(Excitation, Operation)> {
        let (drive, operation) = self.sources.resolve(machine)?;
        Ok((drive.at(machine, radians("position", self.position(machine))?), operation))
    }

    pub(crate) fn solve<'m>(&self, model: &'m Model) -> Result<SolvedPoint<'m>> {
        let machine = model.machine();
        let (excitation, operation) = self.excitation(machine)?;
        let mut solver = Solver::new(model);
        solver.start_from_trial(&excitation);
        let solution = solver.solve(&excitation)?;
        let warnings = [machine.warnings().to_vec(), self.sources.operating.warnings(), solution.warnings()].concat();
        Ok(SolvedPoint { solver, solution, operation, warnings })
    }
}
