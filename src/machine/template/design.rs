//! A template with drawn bodies: its dimensions, the formulas that follow from them, and its regions.

use super::stator::{Side, Stator};
use super::text::{Text, tenths, winding};
use crate::machine::Combination;

/// A parameter's name, its value and its comment.
pub(super) type Dimension = (&'static str, f64, &'static str);

pub(super) struct Design {
    pub title: &'static str,
    pub stator: Stator,
    /// The rotor's.
    pub dimensions: Vec<Dimension>,
    /// Lines of `[parameters]`. They may use `rotor_radius`, which is that at the gap.
    pub formulas: String,
    /// The formula for the rotor's other radius.
    pub back_radius: &'static str,
    /// The rotor's `[[regions]]`.
    pub regions: String,
    pub has_magnets: bool,
    /// In A/mm2.
    pub current_density: f64,
    pub current_angle: f64,
}

/// The air between a buried magnet's end and the bridge. The end's corners are `top` and `back`.
pub(super) const POCKET_FORMULAS: &str = r#"bridge_radius = "rotor_radius - bridge"
pocket_start = "atan2(top_y, top_x)"  # the angles between which the bridge runs
pocket_end = "pocket_start + asin(0.7 * magnet_thickness / bridge_radius)"
corner_to_bridge = "positive(bridge_radius - max(hypot(top_x, top_y), hypot(back_x, back_y)))"
web_at_bridge = "positive(2 * bridge_radius * sin(half_pole - pocket_end))"  # the iron between two poles
web_at_magnet = "positive(2 * (back_x * sin(half_pole) - back_y * cos(half_pole)))"
"#;

pub(super) const POCKET: &str = r#"
[[inner_rotor.regions]]       # the pocket under the bridge, which keeps the flux from leaking round the magnet's end
fill = "air"
mirror = true
outline = [
  ["top_x", "top_y"],
  ["bridge_radius * cos(pocket_start)", "bridge_radius * sin(pocket_start)", "pocket_end - pocket_start"],
  ["bridge_radius * cos(pocket_end)", "bridge_radius * sin(pocket_end)"],
  ["back_x", "back_y"],
]
"#;

const DERIVED: &str = "
# The rest follows from the dimensions above. x runs along the centre of a slot or a pole, and y across it.
# Where dimensions do not fit together, positive() refuses them.
";

/// The highest frequency of the operating point, in Hz.
const FASTEST: f64 = 500.0;

impl Design {
    pub fn text(&self, combination: Combination) -> String {
        let Stator { bore, side, .. } = self.stator;
        let mut text = Text::new(self.title, combination, (1.2 * bore).min(300.0).round());
        text.table("parameters", "change them here, or with --set and --vary");
        for &(name, value, comment) in self.stator.dimensions().iter().chain(&self.dimensions) {
            text.length(name, value, comment);
        }
        text.0 += DERIVED;
        text.0 += &self.stator.formulas(combination);
        text.0 += &side.signed("\nrotor_radius = \"bore_radius {-} gap\"\nhalf_pole = \"180 / poles\"\n");
        text.0 += &self.formulas;
        self.stator.write(&mut text, combination);
        self.write_rotor(&mut text);
        winding(&mut text, combination);
        let rpm = (9e4 / bore).min(120.0 * FASTEST / combination.poles as f64);
        // Across a wide pole, the currents' own field would saturate the teeth.
        let easing = if self.has_magnets { (combination.poles as f64 / 6.0).sqrt().min(1.0) } else { 1.0 };
        text.operating_point((rpm / 10.0).ceil() * 10.0, tenths(easing * self.current_density), self.current_angle);
        text.0
    }

    fn write_rotor(&self, text: &mut Text) {
        let (table, inner, outer) = match self.stator.side {
            Side::Outside => ("inner_rotor", self.back_radius, "rotor_radius"),
            Side::Inside => ("outer_rotor", "rotor_radius", self.back_radius),
        };
        text.table(table, "a ring of iron, with the regions below painted over it once a pole");
        text.0 += &format!("inner_radius = \"{inner}\"\nouter_radius = \"{outer}\"\n");
        text.line("material = \"M270-35A\"", "as for the stator");
        text.line("stacking_factor = 0.96", "1 for solid steel");
        if self.has_magnets {
            text.table(&format!("{table}.magnets"), "their material; the regions give their shape");
            text.line("grade = \"N38UH\"", "or remanence, in tesla, and permeability");
            text.line("temperature = 80", "degrees Celsius");
        }
        text.0 += &self.regions;
    }
}
