//! Bread-loaf magnets on the flats of an inner rotor, as in servos with little cogging.

use super::design::Design;
use super::stator::{Needs, Side, Stator};
use crate::machine::Combination;
use std::f64::consts::PI;

/// The share of a pole pitch that a magnet's flat side covers.
const POLE_ARC: f64 = 0.85;
/// The greatest angle from a magnet's centre to its edge, in radians: a wider one would be mostly magnet.
const WIDEST: f64 = 0.8;

pub(super) fn design(combination: Combination) -> Design {
    let needs =
        Needs { side: Side::Outside, least_bore: 30.0, least_pole_pitch: 20.0, least_gap: 0.7, flux_density: 1.0 };
    let stator = Stator::new(combination, needs);
    let half_angle = (POLE_ARC * PI / combination.poles as f64).min(WIDEST);
    let (edge, drop) = (2.5 * stator.gap, 1.5 * stator.gap);
    let flat = (stator.rotor_radius() - drop) * half_angle.cos() - edge;
    Design {
        title: "Bread-loaf magnets",
        stator,
        dimensions: vec![
            ("magnet_width", 2.0 * flat * half_angle.tan(), "of its flat side"),
            ("magnet_thickness", stator.rotor_radius() - flat, "at its centre"),
            ("edge_thickness", edge, "at its two edges; an arc joins them"),
            ("rotor_yoke", stator.yoke, "the iron under the magnets; within it is a shaft without flux"),
        ],
        formulas: FORMULAS.into(),
        back_radius: "max(0, flat_x - rotor_yoke)",
        regions: REGIONS.into(),
        has_magnets: true,
        current_density: 3.0,
        current_angle: 0.0,
    }
}

const FORMULAS: &str = r#"flat_x = "positive(rotor_radius - magnet_thickness)"
flat_y = "min(flat_x * tan(half_pole), rotor_radius)"
between_magnets = "positive(2 * flat_y - magnet_width)"
edge_x = "flat_x + edge_thickness"
edge_drop = "positive(rotor_radius - hypot(edge_x, magnet_width / 2))"  # how much wider the gap is at the edges
crown = "4 * atan2(magnet_thickness - edge_thickness, magnet_width / 2)"  # the angle of the magnet's arc
"#;

const REGIONS: &str = r#"
[[inner_rotor.regions]]       # cuts the flat
fill = "air"
mirror = true
outline = [
  ["flat_x", 0],
  ["flat_x", "flat_y"],
  ["2 * rotor_radius * cos(half_pole)", "2 * rotor_radius * sin(half_pole)", "-half_pole"],
  ["2 * rotor_radius", 0],
]

[[inner_rotor.regions]]
fill = "magnet"
direction = 0                 # from the x axis; it reverses from pole to pole
outline = [
  ["flat_x", "-magnet_width / 2"],
  ["edge_x", "-magnet_width / 2", "crown"],
  ["edge_x", "magnet_width / 2"],
  ["flat_x", "magnet_width / 2"],
]
"#;
