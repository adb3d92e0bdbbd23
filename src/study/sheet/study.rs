//! The data sheet's options and its result.

use super::curves::Curves;
use super::estimates::estimated_errors;
use super::figures::{Figures, figures_by, keys, named_keys, needs, usual_keys};
use super::gather::Sheet;
use super::magnet_field::MagnetField;
use super::models::OwnModels;
use super::need::Need;
use super::verify::Verification;
use crate::context::Context;
use crate::error::{Error, Place, Result};
use crate::layout::Part;
use crate::machine::{Drive, Machine, Operation, Skew, brief};
use crate::solver::{Model, Modeller, Settings, Trial};
use crate::study::dq::{Averager, Demand, Detail, check_winding, polar};
use crate::study::duty::{Inverter, Skewing};
use crate::study::losses::Coils;
use crate::study::options::{Operating, radians, within};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// What a machine is asked to do: a current, or a torque for which the least current is found.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Duty {
    /// The speed, and the currents unless there is a `torque`.
    #[serde(flatten)]
    pub operating: Operating,
    /// The mean torque across the gap, in N m. It is negative for a generator at a positive speed.
    pub torque: Option<f64>,
    /// With a `torque` the current stays within these. Without one, exceeding them earns a warning.
    #[serde(flatten)]
    pub inverter: Inverter,
    /// In place of the file's skew.
    #[serde(flatten)]
    pub skewing: Skewing,
}

/// The options of [`analyse`].
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct AnalyseOptions {
    /// The operating point.
    #[serde(flatten)]
    pub duty: Duty,
    /// The keys of the figures to compute; all by default. Fewer can be much faster.
    pub outputs: Vec<String>,
    /// Also follows a short circuit through its first period, and checks the magnets at its peak.
    pub short_circuit: bool,
    /// Solves again at the next accuracy, for each headline figure's error.
    pub verify: bool,
    /// Also solves what the plots need, the short circuit's peak among it.
    pub plots: bool,
    /// The rotor's angle in the pictures of the field, in mechanical degrees. By default it is the file's, or 0.
    pub position: Option<f64>,
    /// How finely the machine is modelled.
    #[serde(flatten)]
    pub settings: Settings,
}

/// A machine's figures at one operating point.
#[derive(Serialize)]
#[non_exhaustive]
pub struct DataSheet {
    /// The machine's.
    pub name: String,
    /// In the JSON, these are keys of the sheet itself.
    #[serde(flatten)]
    pub figures: Figures,
    /// The drawn iron parts that have names.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub parts: BTreeMap<String, PartFigures>,
    /// The stars or deltas that the phases form.
    pub connection: String,
    /// The terminals between which the line values hold. One phase has none.
    pub line_terminals: Option<String>,
    /// Of the rotor.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub skew: Option<Twist>,
    /// The finer model of [`AnalyseOptions::verify`], in words.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub verified_against: Option<&'static str>,
    /// The size of the error that the grid leaves in each headline figure. With [`AnalyseOptions::verify`], each figure
    /// less its value in the finer model.
    pub estimated_errors: Figures,
    /// What was assumed.
    pub notes: Vec<String>,
    /// What may be wrong.
    pub warnings: Vec<String>,
    #[serde(skip)]
    pub(crate) sheet: Sheet,
    #[serde(skip)]
    pub(crate) options: AnalyseOptions,
    #[serde(skip)]
    pub(crate) verification: Option<Verification>,
    #[serde(skip)]
    pub(crate) plotted: Option<Plotted>,
}

/// The figures of one named part. Each is absent where it was not asked for or has no meaning.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct PartFigures {
    /// The highest mean over a section.
    pub b_peak_t: Option<f64>,
    /// With the build factor.
    pub iron_loss_w: Option<f64>,
}

/// The skew that a sheet holds for.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Twist {
    /// From end to end, in mechanical degrees.
    pub angle_deg: f64,
    /// Absent where it is continuous.
    pub steps: Option<usize>,
}

/// What only the plots need.
pub(crate) struct Plotted {
    pub model: Model,
    /// All of them, whichever were asked for.
    pub figures: Figures,
    pub curves: Curves,
    pub magnets: Vec<MagnetField>,
    pub magnets_in_surge: Vec<MagnetField>,
}

impl DataSheet {
    /// The figure with this JSON key, unless it has no meaning here or was not asked for.
    pub fn get(&self, key: &str) -> Option<f64> {
        self.figures.get(key)
    }
}

impl std::fmt::Debug for DataSheet {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("DataSheet").field("name", &self.name).field("figures", &self.figures).finish_non_exhaustive()
    }
}

impl Duty {
    pub(crate) fn check(&self) -> Result<()> {
        const LARGEST_TORQUE: f64 = 1e12;
        self.operating.check()?;
        self.inverter.check()?;
        radians("skew", self.skewing.skew.unwrap_or(0.0))?;
        within("torque", self.torque.unwrap_or(0.0), -LARGEST_TORQUE..=LARGEST_TORQUE)?;
        let Operating { current, current_density, current_angle, .. } = self.operating;
        if self.torque.is_some() && current.or(current_density).or(current_angle).is_some() {
            let cure = "give either the torque, or the current and its angle";
            return Err(Error::input(Place::option("torque"), "the torque decides the current and its angle", cure));
        }
        Ok(())
    }

    /// The operating point and the skew. For a torque, that takes a flux map.
    fn resolve(&self, modeller: &Modeller) -> Result<(Operation, Option<Skew>)> {
        let machine = modeller.machine();
        let (operation, skew) = (self.operating.resolve(machine)?, self.skewing.resolve(machine)?);
        let Some(torque) = self.torque else { return Ok((operation, skew)) };
        check_winding(&machine.circuit())?;
        let carrying = |current| {
            let (current, current_angle) = polar(current);
            Operation { current, current_angle, current_defaulted: false, ..operation.clone() }
        };
        let Inverter { max_current, dc_voltage } = self.inverter;
        let resistance = Coils::of(machine, modeller.layout()).ohms;
        let demand = Demand { torque, speed: operation.speed, resistance, dc_voltage, max_current };
        let model = modeller.serving(&Trial::under_load(machine, modeller.layout()))?;
        let current = demand.current(&Averager::new(&model, skew, Detail::Flux), |current| {
            Ok(figures_by(modeller, &carrying(current), skew, &["torque_mean_nm"])?
                .get("torque_mean_nm")
                .unwrap_or(torque))
        })?;
        Ok((carrying(current), skew))
    }

    fn needs(&self, wanted: &[&str]) -> Vec<Need> {
        [needs(wanted), Vec::from_iter(self.inverter.dc_voltage.map(|_| Need::Load))].concat()
    }

    /// The figures with the `wanted` keys, and their warnings.
    pub(crate) fn figures(&self, modeller: &Modeller, wanted: &[&str]) -> Result<Figures> {
        let ((operation, skew), needs) = (self.resolve(modeller)?, self.needs(wanted));
        let sheet = Sheet::new(OwnModels::new(modeller, &operation, &needs)?.models(), &operation, skew, &needs)?;
        let mut figures = sheet.figures(wanted);
        figures.warnings.extend(self.warnings(&sheet));
        Ok(figures)
    }

    /// Where the operating point exceeds the inverter.
    fn warnings(&self, sheet: &Sheet) -> Vec<String> {
        /// The flux map that finds a torque's current keeps the voltage to this share.
        const SLACK: f64 = 1.005;
        let mut warnings = Vec::new();
        let needed = sheet.figures(&[DC_VOLTAGE]).get(DC_VOLTAGE);
        match (self.inverter.dc_voltage, needed) {
            (Some(given), Some(needed)) if needed > SLACK * given => {
                warnings.push(format!("the operating point needs {} V DC, and has {}", brief(needed), brief(given)));
            }
            (Some(_), None) => warnings.push("option `dc_voltage` is not checked for an unbalanced winding".into()),
            _ => {}
        }
        let current = sheet.operation.current;
        if let Some(limit) = self.inverter.max_current.filter(|limit| current > SLACK * limit) {
            warnings.push(format!("the current of {} A exceeds the largest, {} A", brief(current), brief(limit)));
        }
        warnings
    }
}

const DC_VOLTAGE: &str = "dc_voltage_needed_v";

/// The figures of a machine at an operating point: EMF, torque, inductance, losses, mass and short circuit.
///
/// ```
/// use fluxgap::study::{AnalyseOptions, analyse};
/// use fluxgap::{Context, Machine};
///
/// let mut options = AnalyseOptions::default();
/// options.duty.operating.current = Some(14.1);
/// options.outputs = vec!["torque_mean_nm".into()];
/// let sheet = analyse(&Machine::read("machines/servo-12s10p.toml")?, &options, &Context::default())?;
/// assert!(sheet.get("torque_mean_nm").is_some_and(|torque| (torque - 9.04).abs() < 0.03));
/// # Ok::<(), fluxgap::Error>(())
/// ```
///
/// # Errors
/// For an option out of range, for a torque beyond the inverter's limits, and where a solve fails.
pub fn analyse(machine: &Machine, options: &AnalyseOptions, context: &Context) -> Result<DataSheet> {
    options.duty.check()?;
    radians("position", options.position.unwrap_or(0.0))?;
    let with_surge = options.short_circuit || options.plots;
    let named = named_keys(&options.outputs)?;
    let solved: Vec<&str> = if with_surge { keys().collect() } else { usual_keys().collect() };
    let mut wanted = if named.is_empty() { solved.clone() } else { named.clone() };
    if options.short_circuit {
        let asked: Vec<_> = keys().filter(|key| key.starts_with("short_circuit") && !wanted.contains(key)).collect();
        wanted.extend(asked);
    }
    let mut needs = options.duty.needs(if options.plots { &solved } else { &wanted });
    needs.extend(options.plots.then_some(Need::Pressure));

    let modeller = Modeller::new(machine, options.settings, context)?;
    let (operation, skew) = options.duty.resolve(&modeller)?;
    let own = OwnModels::new(&modeller, &operation, &needs)?;
    let sheet = Sheet::new(own.models(), &operation, skew, &needs)?;
    let figures = sheet.figures(&wanted);
    let verification = options.verify.then(|| Verification::new(&modeller, &sheet, &figures)).transpose()?;
    let errors = verification.as_ref().map_or_else(|| estimated_errors(own.models(), &figures), Verification::errors);
    let mut warnings = [
        machine.warnings().to_vec(),
        options.duty.operating.warnings(),
        options.duty.warnings(&sheet),
        sheet.warnings.clone(),
    ]
    .concat();
    let model = own.into_loaded().filter(|_| options.plots);
    let plotted = model.map(|model| Plotted::new(model, &sheet, &solved)).transpose()?;
    let further =
        plotted.iter().flat_map(|plotted| &plotted.curves.warnings).filter(|text| !sheet.warnings.contains(text));
    warnings.extend(further.map(|text| format!("in the torque curves, {text}")));
    Ok(DataSheet {
        name: machine.name.clone(),
        figures,
        parts: named_parts(&sheet),
        connection: sheet.circuit.connection_name(),
        line_terminals: sheet.circuit.line_name(),
        skew: skew.map(|skew| Twist { angle_deg: skew.angle.to_degrees(), steps: skew.steps }),
        verified_against: verification.as_ref().map(|checked| checked.reference),
        estimated_errors: errors,
        notes: [operation.notes(), sheet.assumptions()].concat(),
        warnings,
        sheet,
        options: options.clone(),
        verification,
        plotted,
    })
}

fn named_parts(sheet: &Sheet) -> BTreeMap<String, PartFigures> {
    let figures = |part: Part| {
        let name = part.name(&sheet.machine).to_owned();
        (name, PartFigures { b_peak_t: sheet.flux_density(part), iron_loss_w: sheet.iron_loss_in(part) })
    };
    (0..sheet.machine.named_parts.len()).map(Part::Named).map(figures).collect()
}

impl Plotted {
    fn new(model: Model, sheet: &Sheet, keys: &[&str]) -> Result<Self> {
        let in_surge = sheet.surge.as_ref().map(|surge| {
            let (rms, angle) = polar(surge.current);
            MagnetField::of(&model, &Drive::sinusoidal(rms, angle))
        });
        Ok(Self {
            figures: sheet.figures(keys),
            curves: Curves::new(&model, &sheet.operation, sheet.skew)?,
            magnets: MagnetField::of(&model, &sheet.operation.drive())?,
            magnets_in_surge: in_surge.transpose()?.unwrap_or_default(),
            model,
        })
    }
}
