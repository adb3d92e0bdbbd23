//! A steel's curve as it is read, and the list of the built-in ones.

use super::options::within;
use crate::context::Context;
use crate::error::{Error, Place, Result};
use crate::machine::brief;
use crate::material::{self, BhCurve, Loaded, LossCoefficients, Permeability, STEELS, Source};
use serde::{Deserialize, Serialize};
use std::path::Path;
use std::sync::Arc;

/// The field strengths that are shown unless others are asked for, in A/m.
const USUAL_H: [f64; 8] = [50.0, 100.0, 250.0, 1000.0, 2500.0, 5000.0, 10_000.0, 100_000.0];

/// The options of [`material`](material()).
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct MaterialOptions {
    /// A built-in steel, a B-H table, or a FEMM library, model or solution.
    pub material: String,
    /// What each column holds, as `b,h`: h, b, j for the polarisation, or _ to skip it.
    pub columns: Option<String>,
    /// The file's unit of H.
    pub h_unit: Option<String>,
    /// The file's unit of B or J.
    pub b_unit: Option<String>,
    /// Which material of a FEMM file, or which of several tables.
    pub name: Option<String>,
    /// The field strengths at which B is wanted, in A/m whatever the file's unit.
    pub at_h: Vec<f64>,
}

/// A steel's curve at some field strengths.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Magnetisation {
    /// Of the steel, or else of its file.
    pub name: String,
    /// The field strengths.
    pub h_a_per_m: Vec<f64>,
    /// The flux density at each.
    pub b_t: Vec<f64>,
    /// B / (mu0 H).
    pub relative_permeability: Vec<f64>,
    /// dB / (mu0 dH).
    pub incremental_permeability: Vec<f64>,
    /// Whether each lies beyond the table.
    pub extended: Vec<bool>,
    /// How the file was read, or where a built-in steel comes from.
    pub notes: Vec<String>,
    /// What may be wrong with the file.
    pub warnings: Vec<String>,
    /// Where the steel has them.
    pub losses: Option<SteelLosses>,
    /// The points that the curve passes through.
    pub table: Vec<TablePoint>,
    #[serde(skip)]
    pub(crate) curve: Arc<BhCurve>,
    /// Whether the field strengths were asked for.
    #[serde(skip)]
    pub(crate) is_chosen: bool,
    /// The warnings, and in words what `extended` says.
    #[serde(skip)]
    pub(crate) all_warnings: Vec<String>,
}

/// The loss for a sine of peak B and frequency f: `hysteresis f B^exponent + eddy (f B)^2 + excess (f B)^1.5`.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct SteelLosses {
    /// At 1 T and 1 Hz.
    pub hysteresis_w_per_kg: f64,
    /// Of B in the hysteresis term.
    pub exponent: f64,
    /// At 1 T and 1 Hz.
    pub eddy_w_per_kg: f64,
    /// At 1 T and 1 Hz.
    pub excess_w_per_kg: f64,
    /// Of the steel itself.
    pub density_kg_per_m3: f64,
}

/// A point of a B-H table.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct TablePoint {
    /// The field strength.
    pub h_a_per_m: f64,
    /// The flux density.
    pub b_t: f64,
}

/// The built-in steels.
#[derive(Clone, Debug, Serialize)]
pub struct Steels(pub Vec<BuiltInSteel>);

/// A built-in steel in a few figures.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct BuiltInSteel {
    /// What a machine file calls it.
    pub name: &'static str,
    /// In words.
    pub kind: &'static str,
    /// The polarisation that it tends to.
    pub saturation_t: f64,
    /// The flux density at 2500 A/m.
    pub b_at_2500_a_per_m_t: f64,
    /// Where it is known.
    pub loss_at_1_5_t_50_hz_w_per_kg: Option<f64>,
    /// Where its figures come from.
    pub notes: Vec<String>,
    #[serde(skip)]
    pub(crate) curve: Arc<BhCurve>,
}

/// Reads a steel as a machine file would, and evaluates its curve.
///
/// ```
/// use fluxgap::study::{MaterialOptions, material, steels};
///
/// let mut options = MaterialOptions::default();
/// options.material = steels().0[0].name.into();
/// options.at_h = vec![2500.0];
/// let curve = material(&options, &fluxgap::Context::default())?;
/// assert_eq!(curve.b_t, [steels().0[0].b_at_2500_a_per_m_t]);
/// # Ok::<(), fluxgap::Error>(())
/// ```
pub fn material(options: &MaterialOptions, context: &Context) -> Result<Magnetisation> {
    let MaterialOptions { material: name_or_file, columns, h_unit, b_unit, name, at_h } = options.clone();
    at_h.iter().try_for_each(|&h| within("at_h", h, -1e9..=1e9).map(drop))?;
    let loaded = material::load(&Source { name_or_file, columns, h_unit, b_unit, name }, Path::new(""))?;
    loaded.file.iter().for_each(|file| context.note_input(file));
    let curve = curve(&loaded)?;
    let last_h = curve.points()[curve.points().len() - 1].0;
    let mut all_warnings = loaded.warnings.clone();
    if at_h.iter().any(|h| h.abs() > last_h) {
        all_warnings.push(format!("the table ends at {} A/m and was extended beyond that", brief(last_h)));
    }
    let is_chosen = !at_h.is_empty();
    let h_a_per_m = if is_chosen { at_h } else { USUAL_H.into() };
    let b_t: Vec<f64> = h_a_per_m.iter().map(|h| curve.flux_density(h.abs()).copysign(*h)).collect();
    let losses = |LossCoefficients { hysteresis, exponent, eddy, excess, density }| SteelLosses {
        hysteresis_w_per_kg: hysteresis,
        exponent,
        eddy_w_per_kg: eddy,
        excess_w_per_kg: excess,
        density_kg_per_m3: density,
    };
    Ok(Magnetisation {
        name: loaded.iron.name,
        relative_permeability: b_t.iter().map(|b| relative_permeability(&curve, b.abs())).collect(),
        incremental_permeability: b_t.iter().map(|b| incremental_permeability(&curve, b.abs())).collect(),
        extended: h_a_per_m.iter().map(|h| h.abs() > last_h).collect(),
        h_a_per_m,
        b_t,
        notes: loaded.notes,
        warnings: loaded.warnings,
        losses: loaded.iron.losses.map(losses),
        table: curve.points().iter().map(|&(h_a_per_m, b_t)| TablePoint { h_a_per_m, b_t }).collect(),
        curve,
        is_chosen,
        all_warnings,
    })
}

/// Lists the built-in steels.
pub fn steels() -> Steels {
    let loss = |c: LossCoefficients| {
        c.hysteresis * 50.0 * 1.5_f64.powf(c.exponent) + c.eddy * 75.0 * 75.0 + c.excess * 75_f64.powf(1.5)
    };
    let mut list = Vec::new();
    for steel in &STEELS {
        let loaded = steel.load();
        let curve = curve(&loaded).expect("a built-in steel has a curve");
        list.push(BuiltInSteel {
            name: steel.name,
            kind: steel.kind,
            saturation_t: steel.saturation(),
            b_at_2500_a_per_m_t: curve.flux_density(2500.0),
            loss_at_1_5_t_50_hz_w_per_kg: loaded.iron.losses.map(loss),
            notes: loaded.notes,
            curve,
        });
    }
    Steels(list)
}

fn curve(loaded: &Loaded) -> Result<Arc<BhCurve>> {
    let problem = match &loaded.iron.steel {
        Permeability::Curve(curve) => return Ok(curve.clone()),
        Permeability::Linear(relative) => format!("has a constant relative permeability of {relative}"),
        Permeability::Ideal => "has an infinite permeability".into(),
    };
    let problem = format!("`{}` {problem}, and no B-H curve to show", loaded.iron.name);
    Err(Error::input(Place::default(), problem, "a machine file can use it as it is"))
}

/// B / (mu0 H).
pub(crate) fn relative_permeability(curve: &BhCurve, b: f64) -> f64 {
    if b > 1e-9 { b / curve.response(b).0 } else { incremental_permeability(curve, b) }
}

pub(crate) fn incremental_permeability(curve: &BhCurve, b: f64) -> f64 {
    1.0 / curve.response(b).1
}
