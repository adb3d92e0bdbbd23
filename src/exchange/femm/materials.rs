//! What FEMM's solver makes of a material.

use super::notes::Notes;
use super::spline;
use crate::exchange::section::{Law, Steel, brief};
use crate::material::MU0;
use crate::material::femm_records::Material;

/// In A/m. Some steels carry their coercivity, of some hundred.
const WEAKEST_MAGNET: f64 = 5e3;
/// Copper and aluminium differ from air by far less than this share.
const LIKE_AIR: f64 = 5e-3;

#[derive(Clone)]
pub(super) enum Substance {
    Air,
    /// Less permeable than air, as in the shells of an open boundary.
    Barrier(f64),
    Iron(Steel),
    Magnet(Grade),
}

#[derive(Clone)]
pub(super) struct Grade {
    /// Negative where the magnet points against its label's direction.
    pub coercivity: f64,
    pub remanence: f64,
    pub permeability: f64,
    /// (H + the coercivity, B), if it has a table.
    pub curve: Vec<(f64, f64)>,
}

impl Substance {
    pub fn of(material: &Material, notes: &mut Notes) -> Self {
        let (name, fill) = (&material.name, material.fill);
        let is_wire = material.lamination > 2;
        let has_table = material.points.len() > 1 && !is_wire;
        let evaluated = has_table.then(|| evaluated(material));
        if let Some(None) = evaluated {
            notes.obstacle(
                format!("the B-H table of \"{name}\" does not rise, even when smoothed"),
                "mend the table in FEMM",
            );
            return Self::Air;
        } else if !is_wire && !(1e-6..=1.0).contains(&fill) {
            notes.obstacle(format!("\"{name}\" has a fill of {fill}"), "give it a fill above 0, and of 1 at most");
            return Self::Air;
        }
        let relative = if has_table || is_wire { 1.0 } else { isotropic(material, notes) };
        if matches!(material.lamination, 1 | 2) && fill < 1.0 && (has_table || relative > 1.0 + LIKE_AIR) {
            let problem =
                format!("the sheets of \"{name}\" stand on edge with a fill of {fill}, which makes it anisotropic");
            notes.obstacle(problem, "laminate it in the plane, as the stack of a radial-flux machine is");
        }
        let fill = if is_wire { 1.0 } else { fill };
        let curve = evaluated.flatten().unwrap_or_default();
        if material.coercivity.abs() > WEAKEST_MAGNET {
            let curve = curve.iter().map(|&(h, b)| (h, fill * b + (1.0 - fill) * MU0 * h)).collect();
            return Self::Magnet(Grade::new(material.coercivity, fill * relative + 1.0 - fill, curve));
        } else if material.coercivity != 0.0 {
            notes.approximation(format!(
                "The coercivity of \"{name}\", {} A/m, is left out.",
                brief(material.coercivity)
            ));
        }
        let steel = |law| Self::Iron(Steel { name: name.clone(), law, stacking_factor: fill });
        match relative {
            _ if has_table => steel(Law::Table(continued(curve, name, notes))),
            relative if relative > 1.0 + LIKE_AIR => steel(Law::Linear(relative)),
            relative if relative < 1.0 - LIKE_AIR => Self::Barrier(relative),
            _ => Self::Air,
        }
    }
}

impl Grade {
    /// A curve becomes the straight line of its top third, where magnets in motors work.
    fn new(coercivity: f64, permeability: f64, curve: Vec<(f64, f64)>) -> Self {
        let strength = coercivity.abs();
        if curve.is_empty() {
            return Self { coercivity, remanence: MU0 * permeability * strength, permeability, curve };
        }
        let [remanence, lower] = [strength, strength * 2.0 / 3.0].map(|h| interpolated(curve.iter().copied(), h));
        Self { coercivity, remanence, permeability: (remanence - lower) / (MU0 * strength / 3.0), curve }
    }

    /// H + the coercivity on its curve.
    pub fn field_strength(&self, b: f64) -> f64 {
        interpolated(self.curve.iter().map(|&(h, b)| (b, h)), b)
    }
}

/// Along straight lines through at least two rising points, and on beyond the last.
fn interpolated(points: impl Iterator<Item = (f64, f64)> + Clone, x: f64) -> f64 {
    let mut value = 0.0;
    for ((x0, y0), (x1, y1)) in points.clone().zip(points.skip(1)) {
        value = y0 + (y1 - y0) * (x - x0) / (x1 - x0);
        if x <= x1 {
            break;
        }
    }
    value
}

/// The relative permeability of a linear material. Sheets on edge take the one along them.
fn isotropic(material: &Material, notes: &mut Notes) -> f64 {
    let ([along_x, along_y], name) = (material.permeability, &material.name);
    let difference = (along_x / along_y - 1.0).abs();
    match material.lamination {
        1 => return along_x,
        2 => return along_y,
        _ if difference > 0.01 => notes.obstacle(
            format!("\"{name}\" is anisotropic, with a permeability of {along_x} along x and {along_y} along y"),
            "give it one permeability for both directions",
        ),
        _ if difference > 1e-5 => {
            notes.approximation(format!("\"{name}\" has the mean of its two permeabilities, {along_x} and {along_y}."));
        }
        _ => {}
    }
    (along_x + along_y) / 2.0
}

fn evaluated(material: &Material) -> Option<Vec<(f64, f64)>> {
    let mut curve = spline::as_evaluated(&material.points)?;
    // The files that are written hold single precision, and must rise in it.
    curve.retain(|&(h, b)| h > 0.0 && b > 0.0);
    curve.insert(0, (0.0, 0.0));
    curve.dedup_by(|next, kept| next.0 <= kept.0 * (1.0 + 1e-6) || next.1 <= kept.1 * (1.0 + 1e-6));
    (curve.len() > 1).then_some(curve)
}

/// FEMM continues a table in a straight line, where a machine file's would saturate.
fn continued(mut curve: Vec<(f64, f64)>, name: &str, notes: &mut Notes) -> Vec<(f64, f64)> {
    /// In T: the polarisation up to which the line is written. No B-H file may go beyond.
    const HIGHEST: f64 = 2.95;
    let ((mut h, mut b), slope) = (curve[curve.len() - 1], spline::end_slope(&curve));
    let (end, relative) = (b, slope / MU0);
    if relative > 1.5 && end < 2.5 {
        notes.remark(format!(
            "Above {end:.2} T \"{name}\" keeps a relative permeability of {relative:.1}, as in FEMM. Real steel saturates."
        ));
    }
    while relative > 1.2 && b < 4.0 {
        let step = (0.3 * h).min(0.1 / slope).max(0.02 / slope);
        (h, b) = (h + step, b + slope * step);
        if b - MU0 * h > HIGHEST {
            break;
        }
        curve.push((h, b));
    }
    curve
}
