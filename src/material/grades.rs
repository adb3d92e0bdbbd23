//! The built-in magnet grades. docs/materials.md gives their sources.

use super::MU0;

/// Where a grade's figures hold, in degrees Celsius.
pub(crate) const GRADE_TEMPERATURE: f64 = 20.0;
/// The share of the intrinsic coercivity at which the curve is taken to leave its straight line.
const SQUARENESS: f64 = 0.9;

/// A magnet material. Coefficients are in per cent per kelvin, and the rest is in SI units.
#[derive(Clone, Debug)]
pub(crate) struct Grade {
    pub name: String,
    pub remanence: f64,
    pub remanence_coefficient: f64,
    pub permeability: f64,
    /// The intrinsic coercivity HcJ.
    pub coercivity: f64,
    pub coercivity_coefficient: f64,
    pub conductivity: f64,
    pub density: f64,
}

/// Sintered NdFeB: the number in a grade's name, and its typical remanence.
const ENERGY_CLASSES: [(u32, f64); 9] =
    [(30, 1.105), (33, 1.175), (35, 1.21), (38, 1.26), (40, 1.285), (42, 1.315), (45, 1.35), (48, 1.39), (50, 1.415)];

/// Its letters, the highest number that is listed with them, the least coercivity, and that coercivity's coefficient.
const HEAT_CLASSES: [(&str, u32, f64, f64); 5] = [
    ("", 50, 955e3, -0.75),
    ("M", 50, 1114e3, -0.675),
    ("H", 48, 1353e3, -0.605),
    ("SH", 48, 1592e3, -0.535),
    ("UH", 45, 1990e3, -0.465),
];

impl Grade {
    pub fn all() -> Vec<Self> {
        let neodymium = |name: String, remanence: f64, coercivity: f64, coercivity_coefficient: f64| Self {
            name,
            remanence,
            remanence_coefficient: -0.12,
            permeability: 1.05,
            coercivity,
            coercivity_coefficient,
            conductivity: 1.0 / 1.5e-6,
            density: 7500.0,
        };
        let mut grades = Vec::new();
        for (letters, highest, coercivity, coefficient) in HEAT_CLASSES {
            for (number, remanence) in ENERGY_CLASSES.into_iter().filter(|&(number, _)| number <= highest) {
                grades.push(neodymium(format!("N{number}{letters}"), remanence, coercivity, coefficient));
            }
            if letters.is_empty() {
                grades.push(neodymium("N52".into(), 1.45, 876e3, coefficient));
            }
        }
        grades.push(Self {
            name: "SmCo28".into(),
            remanence: 1.07,
            remanence_coefficient: -0.03,
            permeability: 1.05,
            coercivity: 1432e3,
            coercivity_coefficient: -0.2,
            conductivity: 1.16e6,
            density: 8400.0,
        });
        grades.push(Self {
            name: "Y30BH".into(),
            remanence: 0.39,
            remanence_coefficient: -0.2,
            permeability: 1.05,
            coercivity: 231e3,
            coercivity_coefficient: 0.35,
            conductivity: 1e-4,
            density: 4850.0,
        });
        grades
    }

    /// Letter case, spaces and hyphens make no difference.
    pub fn find(name: &str) -> Option<Self> {
        let name = name.replace([' ', '-', '_'], "");
        Self::all().into_iter().find(|grade| grade.name.eq_ignore_ascii_case(&name))
    }

    /// How far the knee lies below the remanence at a temperature, in T, on a recoil line of this permeability.
    pub fn knee_depth(&self, temperature: f64, permeability: f64) -> f64 {
        let kept = 1.0 + self.coercivity_coefficient / 100.0 * (temperature - GRADE_TEMPERATURE);
        MU0 * permeability * SQUARENESS * self.coercivity * kept.max(0.0)
    }
}
