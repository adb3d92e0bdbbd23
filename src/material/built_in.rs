//! The built-in steels: least-squares fits to published figures.

use super::{BhCurve, Iron, Loaded, LossCoefficients, MU0, Permeability};
use std::sync::Arc;

/// A steel whose polarisation is a sum of three steps, `height / (1 + (middle / H)^steepness)`.
///
/// The first has a steepness of 1, which gives a finite initial permeability and the 1 / H approach to saturation.
pub(crate) struct Steel {
    pub name: &'static str,
    pub kind: &'static str,
    /// (height in T, middle in A/m, steepness).
    steps: [(f64, f64, f64); 3],
    /// The errors are of B in T, at the published H.
    pub curve_fit: Fit,
    /// The highest published H, in A/m.
    pub published_to: f64,
    /// The errors are shares of the published loss.
    pub losses: Option<(LossCoefficients, Fit)>,
}

/// What was fitted, and how well.
pub(crate) struct Fit {
    pub source: &'static str,
    pub rms_error: f64,
    pub largest_error: f64,
}

const fn fit(source: &'static str, rms_error: f64, largest_error: f64) -> Fit {
    Fit { source, rms_error, largest_error }
}

const fn losses(hysteresis: f64, exponent: f64, eddy: f64, excess: f64, density: f64) -> LossCoefficients {
    LossCoefficients { hysteresis, exponent, eddy, excess, density }
}

pub(crate) static STEELS: [Steel; 7] = [
    Steel {
        name: "M235-35A",
        published_to: 199e3,
        kind: "silicon steel, 0.35 mm",
        steps: [(0.5153, 274.3, 1.0), (1.065, 52.84, 2.909), (0.3871, 8880.0, 2.079)],
        curve_fit: fit("Pyleecan's M235-35A.json, up to 199 kA/m", 0.008, 0.017),
        losses: Some((
            losses(0.01152, 2.185, 2.929e-5, 9.435e-4, 7650.0),
            fit("the same file, 0.5 to 1.8 T and 50 to 1000 Hz", 0.05, 0.14),
        )),
    },
    Steel {
        name: "M270-35A",
        published_to: 11.6e3,
        kind: "silicon steel, 0.35 mm",
        steps: [(0.4569, 342.5, 1.0), (1.106, 68.54, 3.031), (0.4376, 9822.0, 1.755)],
        curve_fit: fit(
            "Cogent's typical data in Pyleecan's M270-35A.json, up to 11.6 kA/m, with saturation taken as 2.0 T",
            0.012,
            0.024,
        ),
        losses: Some((
            losses(0.01341, 2.119, 2.731e-5, 9.651e-4, 7650.0),
            fit("Cogent's typical data in gabrielfrasantos/lecture-forge, 0.5 to 1.5 T and 50 to 1000 Hz", 0.05, 0.13),
        )),
    },
    Steel {
        name: "M400-50A",
        published_to: 170e3,
        kind: "silicon steel, 0.5 mm",
        steps: [(0.7533, 377.3, 1.0), (0.7089, 108.4, 2.926), (0.6707, 10140.0, 1.0)],
        curve_fit: fit("Pyleecan's M400-50A.json, up to 170 kA/m", 0.014, 0.036),
        losses: Some((
            losses(0.02047, 2.075, 1.373e-4, 7.781e-4, 7650.0),
            fit("the same file, 0.5 to 1.8 T and 50 to 1000 Hz", 0.09, 0.23),
        )),
    },
    Steel {
        name: "M19",
        published_to: 234e3,
        kind: "silicon steel, 29 gauge",
        steps: [(0.4406, 333.2, 1.0), (1.156, 63.48, 2.487), (0.4074, 9339.0, 1.736)],
        curve_fit: fit("`M-19 Steel` in FEMM's materials library, up to 234 kA/m", 0.007, 0.016),
        losses: Some((
            losses(0.01586, 2.011, 4.304e-5, 7.236e-4, 7700.0),
            fit("Pyleecan's M19_29Ga.json, 0.5 to 1.8 T and 50 to 1000 Hz", 0.05, 0.11),
        )),
    },
    Steel {
        name: "1010",
        published_to: 317e3,
        kind: "low-carbon steel, solid",
        steps: [(0.5039, 115.8, 1.0), (1.042, 392.6, 2.352), (0.5377, 10300.0, 1.391)],
        curve_fit: fit("`1010 Steel` in FEMM's materials library, up to 317 kA/m", 0.009, 0.018),
        losses: None,
    },
    Steel {
        name: "Vacoflux-50",
        published_to: 16e3,
        kind: "cobalt iron",
        steps: [(0.699, 193.3, 1.0), (1.173, 52.54, 12.0), (0.4204, 71.72, 2.827)],
        curve_fit: fit("`VACOFLUX 50` in TUMFTM/Electric_Machine_Design, up to 16 kA/m", 0.009, 0.030),
        losses: Some((
            losses(0.01398, 1.657, 5.181e-5, 0.0, 8120.0),
            fit("the same file, 0.5 to 2.0 T and 50 to 1000 Hz", 0.12, 0.26),
        )),
    },
    Steel {
        name: "Hiperco-50",
        published_to: 62e3,
        kind: "cobalt iron",
        steps: [(0.4867, 92.4, 1.0), (1.651, 276.8, 2.296), (0.1311, 6932.0, 1.915)],
        curve_fit: fit("`Hiperco-50` in FEMM's materials library, up to 62 kA/m", 0.013, 0.031),
        losses: None,
    },
];

impl Steel {
    /// Finds a steel however its name is punctuated: `m-19 steel` is `M19`.
    pub(super) fn named(name: &str) -> Option<&'static Self> {
        STEELS.iter().find(|steel| bare(steel.name) == bare(name))
    }

    /// The polarisation at infinite H.
    pub fn saturation(&self) -> f64 {
        self.steps.iter().map(|step| step.0).sum()
    }

    fn flux_density(&self, h: f64) -> f64 {
        let step = |&(height, middle, steepness): &(f64, f64, f64)| height / (1.0 + (middle / h).powf(steepness));
        MU0 * h + self.steps.iter().map(step).sum::<f64>()
    }

    /// Samples the fit, closely where B moves fast, and so far that no machine leaves the table.
    fn curve(&self) -> BhCurve {
        let mut points = vec![(0.0, 0.0)];
        let mut h = 2.0;
        while h < 2e7 {
            let b = self.flux_density(h);
            points.push((h, b));
            let steep = self.flux_density(1.3 * h) - b - 0.3 * MU0 * h > 0.1;
            h *= if steep { 1.08 } else { 1.3 };
        }
        BhCurve::new(points)
    }

    pub fn load(&self) -> Loaded {
        let Fit { source, rms_error, largest_error } = self.curve_fit;
        let curve = format!("curve fitted to {source}: B is off by {rms_error} T rms, {largest_error} T at most");
        let losses = match &self.losses {
            Some((_, fit)) => {
                let [rms, largest] = [fit.rms_error, fit.largest_error].map(|share| 100.0 * share);
                format!("losses fitted to {}: off by {rms:.0} % rms, {largest:.0} % at most", fit.source)
            }
            None => "no loss coefficients: no published table of losses was found".into(),
        };
        let iron = Iron {
            name: self.name.into(),
            steel: Permeability::Curve(Arc::new(self.curve())),
            stacking_factor: 1.0,
            losses: self.losses.as_ref().map(|losses| losses.0),
        };
        Loaded {
            file: None,
            iron,
            notes: vec![format!("built-in {}", self.kind), curve, losses],
            is_inferred: false,
            warnings: Vec::new(),
        }
    }
}

fn bare(name: &str) -> String {
    name.to_lowercase().replace([' ', '-', '_'], "").replace("steel", "").replace("aisi", "")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sampled_curves_follow_their_formulas_and_saturate() {
        for steel in &STEELS {
            let curve = steel.curve();
            for h in (0..300).map(|i| 1.05_f64.powi(i)) {
                assert!((curve.flux_density(h) - steel.flux_density(h)).abs() < 2e-3, "{} at {h}", steel.name);
            }
            assert!((curve.response(3.5).1 - 1.0).abs() < 0.01, "{}", steel.name);
            assert!((1.9..2.4).contains(&steel.saturation()), "{}", steel.name);
        }
    }
}
