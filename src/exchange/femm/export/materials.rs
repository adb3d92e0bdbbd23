//! The machine's materials as FEMM takes them.

use crate::exchange::section::IDEAL_PERMEABILITY;
use crate::layout::Magnet;
use crate::material::femm_records::Material;
use crate::material::{BhCurve, Iron, MU0, Permeability};

pub(super) fn linear(name: &str, permeability: f64) -> Material {
    Material {
        name: name.into(),
        permeability: [permeability; 2],
        coercivity: 0.0,
        current_density: 0.0,
        conductivity: 0.0,
        lamination: 0,
        fill: 1.0,
        points: Vec::new(),
        point_lines: Vec::new(),
    }
}

pub(super) fn magnet(magnet: &Magnet, magnetised: bool) -> Material {
    let coercivity = if magnetised { magnet.remanence.abs() / (MU0 * magnet.permeability) } else { 0.0 };
    Material { coercivity, ..linear("Magnet", magnet.permeability) }
}

pub(super) fn iron(iron: &Iron) -> Material {
    let fill = iron.stacking_factor;
    match &iron.steel {
        // FEMM has no ideal iron. At this permeability the error is some parts in 100,000.
        Permeability::Ideal => linear("Ideal iron", IDEAL_PERMEABILITY),
        Permeability::Linear(relative) => Material { fill, ..linear("Linear iron", *relative) },
        Permeability::Curve(curve) => Material { fill, points: table(curve), ..linear(&iron.name, 1.0) },
    }
}

/// Points close enough for FEMM's spline to follow the curve. They run on until the slope is mu0,
/// because FEMM continues a table at its last slope.
fn table(curve: &BhCurve) -> Vec<(f64, f64)> {
    const GROWTH: f64 = 1.25;
    const LARGEST_STEP: f64 = 0.1;
    let mut points = vec![(0.0, 0.0)];
    let mut b = LARGEST_STEP;
    loop {
        let h = curve.field_strength(b);
        points.push((h, b));
        // Steps in H alone would leave the knee's foot bare, and steps in B alone the knee.
        let next = curve.flux_density(GROWTH * h).min(b + LARGEST_STEP * b.max(1.0));
        let saturated = b > curve.table_end().min(3.0) && (curve.response(b).1 - 1.0).abs() < 2e-3;
        if saturated || b > 20.0 || next <= b {
            return points;
        }
        b = if b < 4.5 * LARGEST_STEP { next.max((b + LARGEST_STEP).min(curve.flux_density(2.0 * h))) } else { next };
    }
}
