//! What the sensitivity study returns.

use super::influence::Influence;
use super::materials::{Comparison, Figures};
use serde::{Serialize, Serializer};

/// How much the iron matters.
#[derive(Serialize)]
#[non_exhaustive]
pub struct Sensitivity {
    #[serde(skip)]
    pub(crate) name: String,
    /// The rotor's angle.
    pub position_deg: f64,
    /// By iron part, that with the largest effect on the torque first.
    #[serde(serialize_with = "as_map")]
    pub derivatives: Vec<(String, PartDerivative)>,
    /// By region, with the machine's own iron.
    #[serde(serialize_with = "as_map")]
    pub energy: Vec<(String, EnergyShare)>,
    /// The parts whose iron is replaced.
    pub parts: Vec<String>,
    /// With linear iron in those parts.
    pub permeabilities: Vec<Trial>,
    /// With ideal iron in them.
    pub ideal: Trial,
    /// With the machine's own.
    pub machine: Trial,
    /// With each steel in them.
    pub steels: Vec<Trial>,
    /// The relative permeability above which ideal iron is within 1 %.
    pub permeability_for_1_percent: ByFigure,
    /// What was assumed.
    pub notes: Vec<String>,
    /// What may be wrong.
    pub warnings: Vec<String>,
    #[serde(skip)]
    pub(crate) comparison: Comparison,
    #[serde(skip)]
    pub(crate) influence: Influence,
}

/// Derivatives to the logarithm of one part's permeability.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct PartDerivative {
    /// Of the torque at the position.
    pub torque_nm: f64,
    /// Of the mean torque at the operating point.
    pub torque_mean_nm: f64,
    /// Of each phase's flux linkage.
    pub flux_linkage_wb: Vec<f64>,
}

/// The magnetic energy of a region.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct EnergyShare {
    /// In the whole machine.
    pub energy_j: f64,
    /// Of the total.
    pub share_percent: f64,
}

/// The figures with one iron in the chosen parts. A figure is `None` where it is zero but for rounding.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Trial {
    /// Of linear iron.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub permeability: Option<f64>,
    /// Of a steel.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// At the position.
    pub torque_nm: Option<f64>,
    /// At the position.
    pub flux_linkage_peak_wb: Option<f64>,
    /// As in the data sheet.
    pub cogging_peak_to_peak_nm: Option<f64>,
    /// As in the data sheet.
    pub emf_phase_fundamental_rms_v: Option<f64>,
    /// As in the data sheet.
    pub ld_h: Option<f64>,
    /// As in the data sheet.
    pub lq_h: Option<f64>,
    /// As in the data sheet.
    pub torque_mean_nm: Option<f64>,
    /// By how much ideal iron is above these figures.
    pub ideal_iron_error_percent: ByFigure,
}

/// One number for each figure of a [`Trial`].
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each field is named after its figure")]
pub struct ByFigure {
    pub torque: Option<f64>,
    pub flux_linkage: Option<f64>,
    pub cogging: Option<f64>,
    pub emf: Option<f64>,
    pub ld: Option<f64>,
    pub lq: Option<f64>,
    pub torque_mean: Option<f64>,
}

impl ByFigure {
    pub(super) fn new([torque, flux_linkage, cogging, emf, ld, lq, torque_mean]: Figures) -> Self {
        Self { torque, flux_linkage, cogging, emf, ld, lq, torque_mean }
    }
}

impl Trial {
    pub(super) fn new(comparison: &Comparison, figures: &Figures) -> Self {
        let own = ByFigure::new(*figures);
        Self {
            permeability: None,
            name: None,
            torque_nm: own.torque,
            flux_linkage_peak_wb: own.flux_linkage,
            cogging_peak_to_peak_nm: own.cogging,
            emf_phase_fundamental_rms_v: own.emf,
            ld_h: own.ld,
            lq_h: own.lq,
            torque_mean_nm: own.torque_mean,
            ideal_iron_error_percent: ByFigure::new(comparison.errors(figures)),
        }
    }
}

fn as_map<S: Serializer>(entries: &[(String, impl Serialize)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(entries.iter().map(|(name, value)| (name, value)))
}
