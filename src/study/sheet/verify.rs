//! The error of the headline figures, estimated by solving again more finely.

use super::{Figures, Sheet};
use crate::error::Result;
use crate::solver::{Accuracy, Model, Settings};

const HEADLINES: [&str; 14] = [
    "cogging_peak_to_peak_nm",
    "flux_linkage_peak_wb",
    "emf_phase_peak_v",
    "emf_phase_fundamental_rms_v",
    "emf_line_peak_v",
    "torque_mean_nm",
    "torque_ripple_peak_to_peak_nm",
    "ld_h",
    "lq_h",
    "ld_incremental_h",
    "lq_incremental_h",
    "voltage_line_fundamental_rms_v",
    "power_factor",
    "force_peak_n",
];

/// How much denser the grid is made where there is no next accuracy.
const BEYOND_FINE: f64 = 1.5;

pub(crate) struct Verification {
    /// The finer model, in words.
    pub reference: &'static str,
    /// Each figure's key, its value, and its value in the finer model.
    pub pairs: Vec<(&'static str, f64, f64)>,
}

impl Verification {
    pub fn new(model: &Model, sheet: &Sheet) -> Result<Self> {
        let own = model.settings();
        let (accuracy, denser, reference) = match own.accuracy {
            Accuracy::Draft => (Accuracy::Standard, 1.0, "standard"),
            Accuracy::Standard => (Accuracy::Fine, 1.0, "fine"),
            Accuracy::Fine => (Accuracy::Fine, BEYOND_FINE, "fine, on a grid 1.5 times as dense"),
        };
        // An expert's overrides stay only where they refine, so that the reference is the better model.
        let order = own.order.filter(|&order| order > 4);
        let settings = Settings { accuracy, order, density: own.density.max(1.0) * denser, cells: None, ..own };
        let finer = super::figures(
            &Model::in_context(sheet.machine, settings, &model.context)?,
            &sheet.operation,
            sheet.skew,
            &HEADLINES,
        )?;
        let Figures { values, .. } = sheet.figures(&HEADLINES);
        let pairs = values.into_iter().filter_map(|(key, value)| Some((key, value?, finer.get(key)?))).collect();
        Ok(Self { reference, pairs })
    }
}
