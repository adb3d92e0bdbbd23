//! The error of the headline figures, estimated by solving again more finely.

use super::figures::{Figures, figures_by};
use super::gather::Sheet;
use crate::error::Result;
use crate::solver::{Accuracy, Modeller, Settings};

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
    /// Of the headline figures among `own_figures`.
    pub fn new(modeller: &Modeller, sheet: &Sheet, own_figures: &Figures) -> Result<Self> {
        let own = modeller.settings();
        let (accuracy, denser, reference) = match own.accuracy {
            Accuracy::Draft => (Accuracy::Standard, 1.0, "standard"),
            Accuracy::Standard => (Accuracy::Fine, 1.0, "fine"),
            Accuracy::Fine => (Accuracy::Fine, BEYOND_FINE, "fine, on a grid 1.5 times as dense"),
        };
        // An expert's overrides stay only where they refine, so that the reference is the better model.
        let order = own.order.filter(|&order| order > 4);
        let settings = Settings { accuracy, order, density: own.density.max(1.0) * denser, cells: None, ..own };
        let headlines: Vec<&str> = HEADLINES.into_iter().filter(|key| own_figures.get(key).is_some()).collect();
        let finer = Modeller::new(&sheet.machine, settings, &modeller.context)?;
        let finer = figures_by(&finer, &sheet.operation, sheet.skew, &headlines)?;
        let pairs = finer.iter().filter_map(|(key, finer)| Some((key, own_figures.get(key)?, finer?))).collect();
        Ok(Self { reference, pairs })
    }

    pub fn errors(&self) -> Figures {
        let values = self.pairs.iter().map(|&(key, value, finer)| (key, Some(value - finer))).collect();
        Figures { values, warnings: Vec::new() }
    }
}
