//! The machine's figures with other materials in some of its parts, against those with ideal iron.

use crate::error::Result;
use crate::field::Solver;
use crate::layout::Part;
use crate::machine::{Excitation, Operation};
use crate::material::{Iron, Permeability};
use crate::solver::Model;
use crate::study::sheet;
use rayon::prelude::*;

/// Each figure's key, name and unit. The first two are at one position; the rest are the data sheet's.
pub(crate) const FIGURES: [(&str, &str, &str); 7] = [
    ("torque_nm", "Torque", "N m"),
    ("flux_linkage_peak_wb", "Flux linkage", "Wb"),
    ("cogging_peak_to_peak_nm", "Cogging", "N m, peak to peak"),
    ("emf_phase_fundamental_rms_v", "EMF", "V rms"),
    ("ld_h", "Ld", "H"),
    ("lq_h", "Lq", "H"),
    ("torque_mean_nm", "Mean torque", "N m"),
];

/// The error of the ideal-iron model that counts as small, in per cent.
pub(crate) const SMALL_ERROR: f64 = 1.0;

/// Whatever the user asks for, the thresholds are found from these permeabilities.
const LADDER: [f64; 7] = [1.0, 10.0, 100.0, 1e3, 1e4, 1e5, 1e6];

/// `None` where a figure is zero but for rounding, as the torque is in a position of symmetry.
pub(crate) type Figures = [Option<f64>; FIGURES.len()];

pub(crate) struct Comparison {
    /// With the chosen parts ideal.
    pub ideal: Figures,
    /// With the machine's own materials.
    pub real: Figures,
    pub linear: Vec<(f64, Figures)>,
    pub steels: Vec<(String, Figures)>,
    /// The permeability above which each error stays small; `None` if there is none up to a million.
    pub thresholds: Figures,
    pub warnings: Vec<String>,
}

impl Comparison {
    /// The parts that are not `chosen` keep their materials. The chosen ones keep their stacking factors.
    pub fn new(
        model: &Model,
        (excitation, operation): (&Excitation, &Operation),
        chosen: &[Part],
        permeabilities: &[f64],
        steels: &[Iron],
    ) -> Result<Self> {
        let mut all: Vec<f64> = permeabilities.iter().chain(&LADDER).copied().collect();
        all.sort_by(f64::total_cmp);
        all.dedup();
        let others =
            steels.iter().map(|steel| steel.steel.clone()).chain(all.iter().map(|&value| Permeability::Linear(value)));
        let materials: Vec<_> = [None, Some(Permeability::Ideal)].into_iter().chain(others.map(Some)).collect();
        let solve = |material: &Option<Permeability>| {
            let changed = model.with_irons(|part, own| match material.clone().filter(|_| chosen.contains(&part)) {
                Some(steel) => Iron { steel, ..part.iron(model.machine()).clone() }.stacked(),
                None => own.clone(),
            })?;
            figures(&changed, excitation, operation)
        };
        let results: Vec<_> = materials.par_iter().with_max_len(1).map(solve).collect();
        let (found, mut warnings): (Vec<Figures>, Vec<_>) = results.into_iter().collect::<Result<_>>()?;
        let ladder: Vec<(f64, Figures)> = all.into_iter().zip(found[2 + steels.len()..].iter().copied()).collect();
        let mut comparison = Self {
            real: found[0],
            ideal: found[1],
            steels: steels.iter().map(|steel| steel.name.clone()).zip(found[2..].iter().copied()).collect(),
            linear: ladder.iter().filter(|(value, _)| permeabilities.contains(value)).copied().collect(),
            thresholds: [None; FIGURES.len()],
            warnings: warnings.swap_remove(0),
        };
        comparison.thresholds = std::array::from_fn(|figure| {
            threshold(
                &ladder
                    .iter()
                    .filter_map(|(value, found)| Some((*value, comparison.errors(found)[figure]?)))
                    .collect::<Vec<_>>(),
            )
        });
        Ok(comparison)
    }

    /// By how many per cent the ideal-iron model is above these figures.
    pub fn errors(&self, figures: &Figures) -> Figures {
        std::array::from_fn(|i| Some(100.0 * (self.ideal[i]? / figures[i]? - 1.0)).filter(|error| error.is_finite()))
    }
}

fn figures(model: &Model, excitation: &Excitation, operation: &Operation) -> Result<(Figures, Vec<String>)> {
    let solution = Solver::new(model).solve(excitation)?;
    let linkages = solution.flux_linkages();
    let amplitude =
        (2.0 * linkages.iter().map(|linkage| linkage * linkage).sum::<f64>() / linkages.len() as f64).sqrt();
    let sheet = sheet::figures(model.into(), operation, model.machine().skew, &FIGURES.map(|(key, ..)| key)[2..])?;
    // An energy is the natural scale of a torque.
    let least_torque = 1e-7 * solution.energy().total();
    let figure = |index: usize| match index {
        0 => Some(solution.torque()).filter(|torque| torque.abs() > least_torque),
        1 => Some(amplitude),
        2 | 6 => sheet.get(FIGURES[index].0).filter(|torque| torque.abs() > least_torque),
        _ => sheet.get(FIGURES[index].0),
    };
    Ok((std::array::from_fn(figure), sheet.warnings))
}

/// Where the size of (permeability, error) last falls to `SMALL_ERROR`. It falls as a power, nearly.
fn threshold(errors: &[(f64, f64)]) -> Option<f64> {
    let Some(last) = errors.iter().rposition(|(_, error)| error.abs() > SMALL_ERROR) else {
        return errors.first().map(|&(permeability, _)| permeability);
    };
    let ((low, large), (high, small)) = (errors[last], *errors.get(last + 1)?);
    let share = if large * small > 0.0 {
        (large.abs() / SMALL_ERROR).ln() / (large / small).ln()
    } else {
        (large.abs() - SMALL_ERROR) / (large - small).abs()
    };
    Some(low * (high / low).powf(share))
}

#[cfg(test)]
mod tests {
    use super::threshold;

    #[test]
    fn the_threshold_of_an_inverse_law_is_exact() {
        let errors = [10.0, 100.0, 1000.0].map(|permeability| (permeability, 350.0 / permeability));
        assert!((threshold(&errors).unwrap() - 350.0).abs() < 1e-9);
        assert_eq!(threshold(&errors[..2]), None);
    }
}
