//! One flat buried magnet in each pole, as in compressor motors.

use super::design::{Design, POCKET, POCKET_FORMULAS};
use super::stator::{Needs, Side, Stator};
use crate::machine::Combination;
use std::f64::consts::PI;

/// The share of a pole pitch between the magnet's outer corners.
const POLE_ARC: f64 = 0.68;

pub(super) fn design(combination: Combination) -> Design {
    let needs =
        Needs { side: Side::Outside, least_bore: 30.0, least_pole_pitch: 30.0, least_gap: 0.6, flux_density: 0.95 };
    let stator = Stator::new(combination, needs);
    let thickness = (0.09 * stator.pole_pitch).min(6.0 * stator.gap);
    let bridge = (0.018 * stator.pole_pitch).min(1.5 * stator.gap);
    let depth = bridge + thickness / 3.0;
    let width = 2.0 * (stator.rotor_radius() - depth) * (POLE_ARC * PI / combination.poles as f64).sin();
    Design {
        title: "Flat magnets",
        stator,
        dimensions: vec![
            ("magnet_width", width, "across the pole"),
            ("magnet_thickness", thickness, "along the magnetisation"),
            ("magnet_depth", depth, "of the magnet's outer corners under the rotor's surface"),
            ("bridge", bridge, "the iron between the magnet's pockets and the gap"),
            ("rotor_yoke", stator.yoke, "the iron under the magnets; within it is a shaft without flux"),
        ],
        formulas: [FORMULAS, POCKET_FORMULAS].concat(),
        back_radius: "max(0, back_x - rotor_yoke)",
        regions: [POCKET, REGIONS].concat(),
        has_magnets: true,
        current_density: 3.0,
        current_angle: 20.0,
    }
}

const FORMULAS: &str = r#"top_y = "magnet_width / 2"    # the magnet's corners: top toward the gap, and back
top_x = "sqrt(positive((rotor_radius - magnet_depth)^2 - top_y^2))"
back_x = "top_x - magnet_thickness"
back_y = "top_y"
"#;

const REGIONS: &str = r#"
[[inner_rotor.regions]]
fill = "magnet"
direction = 0                 # from the x axis; it reverses from pole to pole
outline = [["back_x", "-back_y"], ["top_x", "-top_y"], ["top_x", "top_y"], ["back_x", "back_y"]]
"#;
