//! A V of buried magnets in each pole, as in most traction motors.

use super::design::{Design, POCKET, POCKET_FORMULAS};
use super::stator::{Needs, Side, Stator};
use crate::machine::Combination;
use std::f64::consts::PI;

/// The share of a pole pitch between the magnets' outer corners.
const POLE_ARC: f64 = 0.7;

pub(super) fn design(combination: Combination) -> Design {
    let needs =
        Needs { side: Side::Outside, least_bore: 40.0, least_pole_pitch: 40.0, least_gap: 0.5, flux_density: 1.12 };
    let stator = Stator::new(combination, needs);
    let (radius, pitch) = (stator.rotor_radius(), stator.pole_pitch);
    let v_angle: f64 = match combination.poles {
        2 => 170.0,
        4 => 145.0,
        _ => 125.0,
    };
    let thickness = (0.08 * pitch).min(8.0 * stator.gap);
    let bridge = (0.017 * pitch).min(2.0 * stator.gap);
    let corner = (radius - bridge - thickness / 4.0) * (POLE_ARC * PI / combination.poles as f64).sin();
    let width = (corner - bridge / 2.0 - thickness / 8.0) / (v_angle / 2.0).to_radians().sin();
    Design {
        title: "V magnets",
        stator,
        dimensions: vec![
            ("magnet_width", width, "of each of a pole's two magnets"),
            ("magnet_thickness", thickness, "along the magnetisation"),
            ("v_angle", v_angle, "between the two magnets; 180 lays them flat"),
            ("bridge", bridge, "the iron between a magnet's pocket and the gap"),
            ("rib", bridge, "the iron between the two magnets' pockets"),
            ("rotor_yoke", 0.8 * stator.yoke, "the iron under the magnets; within it is a shaft without flux"),
        ],
        formulas: [FORMULAS, POCKET_FORMULAS].concat(),
        back_radius: "max(0, heel_x - rotor_yoke)",
        regions: [POCKET, REGIONS].concat(),
        has_magnets: true,
        current_density: 4.0,
        current_angle: 36.0,
    }
}

const FORMULAS: &str = r#"tilt = "90 - v_angle / 2"
toe_y = "rib / 2 + magnet_thickness / 8"  # a magnet's corners: toe and heel at the rib, top and back at the bridge
top_y = "toe_y + magnet_width * cos(tilt)"
top_x = "sqrt(positive((bridge_radius - magnet_thickness / 4)^2 - top_y^2))"
toe_x = "top_x - magnet_width * sin(tilt)"
heel_x = "positive(toe_x - magnet_thickness * cos(tilt))"
heel_y = "toe_y + magnet_thickness * sin(tilt)"
back_x = "top_x - magnet_thickness * cos(tilt)"
back_y = "top_y + magnet_thickness * sin(tilt)"
web_at_heel = "positive(2 * (heel_x * sin(half_pole) - heel_y * cos(half_pole)))"
"#;

const REGIONS: &str = r#"
[[inner_rotor.regions]]       # the pocket beside the rib
fill = "air"
mirror = true
outline = [["toe_x", "rib / 2"], ["toe_x", "toe_y"], ["heel_x", "heel_y"], ["heel_x", "rib / 2"]]

[[inner_rotor.regions]]
fill = "magnet"
direction = "-tilt"           # from the x axis; it reverses from pole to pole
mirror = true
outline = [["toe_x", "toe_y"], ["top_x", "top_y"], ["back_x", "back_y"], ["heel_x", "heel_y"]]
"#;
