//! Block magnets inside the round ring of an outer rotor, as in drone motors.

use super::design::Design;
use super::stator::{Needs, Side, Stator};
use crate::machine::Combination;
use std::f64::consts::PI;

/// The share of a pole pitch that a magnet's face covers.
const POLE_ARC: f64 = 0.78;
/// The greatest angle from a magnet's centre to its edge, in radians: the air behind a wider one takes its flux.
const WIDEST: f64 = 0.5;

pub(super) fn design(combination: Combination) -> Design {
    let flux_density = match combination.poles {
        2 => 0.42,
        4 => 0.6,
        _ => 0.9,
    };
    let needs = Needs { side: Side::Inside, least_bore: 18.0, least_pole_pitch: 8.0, least_gap: 0.4, flux_density };
    let stator = Stator::new(combination, needs);
    let half_angle = (POLE_ARC * PI / combination.poles as f64).min(WIDEST);
    let width = 2.0 * (stator.bore + stator.gap) * half_angle.tan();
    Design {
        title: "Block magnets",
        stator,
        dimensions: vec![
            ("magnet_width", width, "across the pole"),
            ("magnet_thickness", (4.0 * stator.gap).max(0.2 * width), "along the magnetisation"),
            ("rotor_yoke", 1.1 * stator.yoke, "the ring's wall"),
        ],
        formulas: FORMULAS.into(),
        back_radius: "ring_radius + rotor_yoke",
        regions: REGIONS.into(),
        has_magnets: true,
        current_density: 7.0,
        current_angle: 0.0,
    }
}

const FORMULAS: &str = r#"back_x = "rotor_radius + magnet_thickness"
ring_radius = "hypot(back_x, magnet_width / 2)"  # the ring touches each magnet at two corners
between_magnets = "positive(2 * rotor_radius * sin(half_pole) - magnet_width * cos(half_pole))"
"#;

const REGIONS: &str = r#"
[[outer_rotor.regions]]       # all within the ring: two half circles
fill = "air"
outline = [["ring_radius", 0, 180], ["-ring_radius", 0, 180]]

[[outer_rotor.regions]]
fill = "magnet"
direction = 0                 # from the x axis; it reverses from pole to pole
outline = [
  ["rotor_radius", "-magnet_width / 2"],
  ["back_x", "-magnet_width / 2"],
  ["back_x", "magnet_width / 2"],
  ["rotor_radius", "magnet_width / 2"],
]
"#;
