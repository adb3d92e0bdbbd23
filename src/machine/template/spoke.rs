//! Magnets set like spokes, which concentrate their flux in shaped poles on a hub that carries none.

use super::design::Design;
use super::stator::{Needs, Side, Stator};
use crate::machine::Combination;

pub(super) fn design(combination: Combination) -> Design {
    // With few poles there is no room for magnets as wide as a pole needs.
    let flux_density = match combination.poles {
        2 => 0.65,
        4 => 0.85,
        _ => 1.05,
    };
    let needs = Needs { side: Side::Outside, least_bore: 35.0, least_pole_pitch: 24.0, least_gap: 0.6, flux_density };
    let stator = Stator::new(combination, needs);
    let (radius, pitch) = (stator.rotor_radius(), stator.pole_pitch);
    let thickness = (0.17 * pitch).min(0.16 * radius);
    Design {
        title: "Spoke magnets",
        stator,
        dimensions: vec![
            ("magnet_width", (0.52 * pitch).min(0.55 * radius), "along the radius"),
            ("magnet_thickness", thickness, "along the magnetisation"),
            ("lip", 0.18 * thickness, "how far the poles reach over a magnet, and how thick they are there"),
            ("pole_drop", 1.5 * stator.gap, "how much wider the gap is at a pole's edges; 0 for a round rotor"),
        ],
        formulas: FORMULAS.into(),
        back_radius: "hub_radius",
        regions: REGIONS.into(),
        has_magnets: true,
        current_density: 3.0,
        current_angle: 10.0,
    }
}

const FORMULAS: &str = r#"half_opening = "positive(magnet_thickness / 2 - lip)"
edge_radius = "rotor_radius - pole_drop"
edge_angle = "half_pole - asin(half_opening / edge_radius)"
edge_x = "edge_radius * cos(edge_angle)"
edge_y = "edge_radius * sin(edge_angle)"
top = "sqrt((edge_radius - lip)^2 - (magnet_thickness / 2)^2)"  # the magnet's two ends, along its spoke
foot = "top - magnet_width"
hub_radius = "positive(foot - lip)"  # the hub is not magnetic
pole_foot = "positive(2 * hub_radius * sin(half_pole) - magnet_thickness)"  # a pole's iron at the hub
along_x = "cos(half_pole)"    # the spoke's direction
along_y = "sin(half_pole)"
side_x = "magnet_thickness / 2 * along_y"  # from its centre line to its clockwise side
side_y = "-magnet_thickness / 2 * along_x"
"#;

const REGIONS: &str = r#"
[[inner_rotor.regions]]       # over the pole's face, and between the lips
fill = "air"
mirror = true
outline = [
  ["rotor_radius", 0, "2 * atan2(rotor_radius - edge_x, edge_y)"],
  ["edge_x", "edge_y"],
  ["top * along_x + half_opening * along_y", "top * along_y - half_opening * along_x"],
  ["top * along_x", "top * along_y"],
  ["bore_radius * along_x", "bore_radius * along_y", "-half_pole"],
  ["bore_radius", 0],
]

[[inner_rotor.regions]]       # between the magnet and the hub
fill = "air"
outline = [
  ["side_x", "side_y"],
  ["foot * along_x + side_x", "foot * along_y + side_y"],
  ["foot * along_x - side_x", "foot * along_y - side_y"],
  ["-side_x", "-side_y"],
]

[[inner_rotor.regions]]
fill = "magnet"
direction = "half_pole - 90"  # from the x axis; it reverses from pole to pole
outline = [
  ["foot * along_x + side_x", "foot * along_y + side_y"],
  ["top * along_x + side_x", "top * along_y + side_y"],
  ["top * along_x - side_x", "top * along_y - side_y"],
  ["foot * along_x - side_x", "foot * along_y - side_y"],
]
"#;
