//! The sensitivity study, from its options to its findings.

use super::derivatives::{Derivative, derivatives, of_mean_torque};
use super::findings::{ByFigure, EnergyShare, PartDerivative, Sensitivity, Trial};
use super::influence::Influence;
use super::materials::Comparison;
use crate::context::Context;
use crate::error::{Error, Place, Result};
use crate::field::Energy;
use crate::layout::{BodyKind, Part};
use crate::machine::{Machine, parse_number, quoted};
use crate::material::{self, Iron, STEELS, Source};
use crate::solver::Model;
use crate::study::options::{SolveOptions, SolvedPoint, within};
use crate::study::values;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::Path;

const MOST_PERMEABILITIES: usize = 1000;

/// The options of [`sensitivity`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct SensitivityOptions {
    /// The relative permeabilities, as `10,100`, `10..50:5` or, by default, `1..10000:log:9`.
    pub permeability: String,
    /// The parts whose iron is replaced, such as `teeth` or `rotor`; all by default.
    pub parts: Vec<String>,
    /// Steels or B-H files to put into those parts, side by side. `all` is every built-in steel.
    pub steels: Vec<String>,
    /// What is solved.
    #[serde(flatten)]
    pub solve: SolveOptions,
}

impl Default for SensitivityOptions {
    fn default() -> Self {
        let permeability = "1..10000:log:9".into();
        Self { permeability, parts: Vec::new(), steels: Vec::new(), solve: SolveOptions::default() }
    }
}

/// The error of ideal iron, the derivatives to each part's permeability, and steels side by side.
///
/// ```
/// use fluxgap::study::{SensitivityOptions, sensitivity};
/// use fluxgap::{Accuracy, Context, Machine};
///
/// let mut options = SensitivityOptions::default();
/// options.permeability = "100,1000".into();
/// options.solve.settings = Accuracy::Draft.into();
/// let found = sensitivity(&Machine::read("machines/jing-12s8p.toml")?, &options, &Context::default())?;
/// let [soft, hard] = [0, 1].map(|index| found.permeabilities[index].emf_phase_fundamental_rms_v);
/// assert!(soft < hard && hard < found.ideal.emf_phase_fundamental_rms_v);
/// # Ok::<(), fluxgap::Error>(())
/// ```
pub fn sensitivity(machine: &Machine, options: &SensitivityOptions, context: &Context) -> Result<Sensitivity> {
    let permeabilities = permeabilities(&options.permeability)?;
    let model = Model::in_context(machine, options.solve.settings, context)?;
    let parts = chosen_parts(&options.parts, &model)?;
    let mut warnings = Vec::new();
    let steels = steels(&options.steels, context, &mut warnings)?;
    let SolvedPoint { mut solver, solution, operation, warnings: of_solve } = options.solve.solve(&model)?;
    let comparison = Comparison::new(&model, (solution.excitation(), &operation), &parts, &permeabilities, &steels)?;
    for warning in of_solve.iter().chain(&comparison.warnings) {
        if !warnings.contains(warning) {
            warnings.push(warning.clone());
        }
    }
    // Without a current there is no mean torque, whatever the iron.
    let means = if operation.current > 0.0 { of_mean_torque(&model, &operation.drive())? } else { BTreeMap::new() };
    let by_part = |Derivative { part, torque, flux_linkages }| {
        let torque_mean_nm = means.get(&part).copied().unwrap_or(0.0);
        (
            part.name(machine).to_owned(),
            PartDerivative { torque_nm: torque, torque_mean_nm, flux_linkage_wb: flux_linkages },
        )
    };
    let derivatives = derivatives(&model, &mut solver, &solution)?.into_iter().map(by_part).collect();
    let energy = shares(&solution.energy(), machine);
    let (excitation, potentials) = (solution.excitation().clone(), solution.potentials.clone());
    let adjoint = solver.adjoints()?.swap_remove(0);
    drop((solver, solution));
    let trial = |figures| Trial::new(&comparison, figures);
    let linear = comparison.linear.iter();
    let named = comparison.steels.iter();
    Ok(Sensitivity {
        name: machine.name().into(),
        position_deg: options.solve.position(machine),
        derivatives,
        energy,
        parts: parts.iter().map(|part| part.name(machine).into()).collect(),
        permeabilities: linear.map(|(value, found)| Trial { permeability: Some(*value), ..trial(found) }).collect(),
        ideal: trial(&comparison.ideal),
        machine: trial(&comparison.real),
        steels: named.map(|(name, found)| Trial { name: Some(name.clone()), ..trial(found) }).collect(),
        permeability_for_1_percent: ByFigure::new(comparison.thresholds),
        notes: operation.notes().into_iter().chain(machine.slice_note()).collect(),
        warnings,
        comparison,
        influence: Influence { model, excitation, potentials, adjoint },
    })
}

fn permeabilities(text: &str) -> Result<Vec<f64>> {
    let place = Place::option("permeability");
    let texts = values::parse(text, &place)?;
    if texts.len() > MOST_PERMEABILITIES {
        let cure = format!("give a number of values from 1 to {MOST_PERMEABILITIES}");
        return Err(Error::input(place, format!("there are {} values", texts.len()), cure));
    }
    let number = |text: &String| match parse_number(text) {
        Some(value) => within("permeability", value, 1.0..=1e9),
        None => Err(Error::input(place.clone(), format!("{} is not a number", quoted(text)), values::GRAMMAR)),
    };
    texts.iter().map(number).collect()
}

fn steels(names: &[String], context: &Context, warnings: &mut Vec<String>) -> Result<Vec<Iron>> {
    let named = names.iter().flat_map(|name| match name.as_str() {
        "all" => STEELS.iter().map(|steel| steel.name).collect(),
        name => vec![name],
    });
    let mut irons = Vec::new();
    for name in named {
        let loaded = material::load(&Source { name_or_file: name.into(), ..Source::default() }, Path::new(""))?;
        loaded.file.iter().for_each(|file| context.note_input(file));
        warnings.extend(loaded.inference().into_iter().chain(loaded.warnings));
        irons.push(loaded.iron);
    }
    Ok(irons)
}

fn shares(energy: &Energy, machine: &Machine) -> Vec<(String, EnergyShare)> {
    let Energy { iron, magnets, slots, gaps } = energy;
    let parts = iron.iter().map(|&(part, energy)| (part.name(machine), energy));
    let total = energy.total().max(f64::MIN_POSITIVE);
    let all = parts.chain([("magnets", *magnets), ("slots_and_spaces", *slots), ("gaps_and_surroundings", *gaps)]);
    all.map(|(name, energy_j)| (name.into(), EnergyShare { energy_j, share_percent: 100.0 * energy_j / total }))
        .collect()
}

fn chosen_parts(names: &[String], model: &Model) -> Result<Vec<Part>> {
    let machine = model.machine();
    let present: Vec<Part> = model.layout().irons.iter().map(|&(part, _)| part).collect();
    let means = |name: &str, part: Part| {
        let turns = part.body(machine) != BodyKind::Stator;
        name == part.name(machine)
            || match name.trim().to_lowercase().replace(['-', ' '], "_").as_str() {
                "all" => true,
                "rotor" | "rotors" => turns,
                "stator" => !turns,
                "yoke" => part == Part::StatorYoke,
                name => name == part.name(machine),
            }
    };
    if let Some(name) = names.iter().find(|name| !present.iter().any(|&part| means(name, part))) {
        let known: Vec<&str> = present.iter().map(|part| part.name(machine)).collect();
        let cure = format!("choose from {}, stator and rotor", known.join(", "));
        return Err(Error::input(Place::option("parts"), format!("this machine has no part `{name}`"), cure));
    }
    Ok(present.into_iter().filter(|&part| names.is_empty() || names.iter().any(|name| means(name, part))).collect())
}
