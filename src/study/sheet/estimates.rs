//! The errors of the headline figures, from what the models' trials estimated.

use super::figures::Figures;
use super::models::Models;
use crate::solver::{Errors, Model};

/// Of those among `figures` that have an estimate.
pub(super) fn estimated_errors(models: Models, figures: &Figures) -> Figures {
    let (idle, loaded) = (models.idle.and_then(Model::errors), models.loaded.and_then(Model::errors));
    let share = |errors: Errors| errors.flux_share;
    let estimate = |key: &str, value: f64| match key {
        "cogging_peak_to_peak_nm" => Some(2.0 * idle?.torque),
        "flux_linkage_peak_wb" | "emf_phase_fundamental_rms_v" => Some(share(idle?) * value),
        "torque_mean_nm" => Some(loaded?.torque),
        "torque_ripple_peak_to_peak_nm" => Some(2.0 * loaded?.torque),
        "ld_h" | "lq_h" => Some(loaded?.inductance_share? * value),
        "voltage_line_fundamental_rms_v" => Some(share(loaded?) * value),
        _ => None,
    };
    let values = figures.iter().filter_map(|(key, value)| Some((key, Some(estimate(key, value?.abs())?))));
    Figures { values: values.collect(), warnings: Vec::new() }
}
