//! The stator of the drawn templates: parallel teeth with tapered tips, and slots with rounded bottoms.

use super::text::{Text, tenths};
use crate::machine::Combination;
use std::f64::consts::{FRAC_PI_2, PI, TAU};

/// Where the stator lies, seen from the gap.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Side {
    Outside,
    Inside,
}

impl Side {
    /// Text for a stator outside, with each `{+}` and `{-}` as the sign that it has on this side.
    pub fn signed(self, text: &str) -> String {
        let (plus, minus) = if self == Self::Outside { ("+", "-") } else { ("-", "+") };
        text.replace("{+}", plus).replace("{-}", minus).replace("\"+", "\"")
    }
}

/// What a rotor asks of its stator. Lengths are in millimetres.
pub(super) struct Needs {
    pub side: Side,
    pub least_bore: f64,
    pub least_pole_pitch: f64,
    pub least_gap: f64,
    /// The peak of the gap's fundamental under load, in tesla.
    pub flux_density: f64,
}

/// In millimetres.
#[derive(Clone, Copy)]
pub(super) struct Stator {
    pub side: Side,
    pub bore: f64,
    pub gap: f64,
    pub pole_pitch: f64,
    /// The iron that carries half of a pole's flux.
    pub yoke: f64,
    slot_depth: f64,
    tooth_width: f64,
    opening: f64,
    tip: f64,
}

/// What the teeth and the yokes are sized for, in tesla.
const IN_TEETH: f64 = 1.6;
const IN_YOKES: f64 = 1.35;

impl Stator {
    pub fn new(Combination { slots, poles, .. }: Combination, needs: Needs) -> Self {
        let Needs { side, least_bore, least_pole_pitch, least_gap, flux_density } = needs;
        let (slots, poles) = (slots as f64, poles as f64);
        let least_slot_pitch = if side == Side::Outside { 10.0 } else { 7.5 };
        let bore = ((least_slot_pitch * slots).max(least_pole_pitch * poles) / TAU).max(least_bore).round();
        let (slot_pitch, pole_pitch) = (2.0 * bore * (PI / slots).sin(), TAU * bore / poles);
        let pole_flux = flux_density * pole_pitch / FRAC_PI_2;
        let tooth_flux = pole_flux * (FRAC_PI_2 * (poles / slots).min(1.0)).sin();
        let (widest_tooth, deepest_slot) = if side == Side::Outside { (0.6, 0.5) } else { (0.42, 0.38) };
        let tooth_width = (tooth_flux / IN_TEETH).clamp(0.3 * slot_pitch, widest_tooth * slot_pitch);
        let slot_depth = (deepest_slot * bore).min(2.6 * slot_pitch).min(0.85 * pole_pitch);
        Self {
            side,
            bore,
            gap: tenths(least_gap * (bore.min(2.0 * pole_pitch) / least_bore).max(1.0).sqrt()),
            pole_pitch,
            yoke: (pole_flux / 2.0 / IN_YOKES).max(0.6 * tooth_width),
            slot_depth,
            tooth_width,
            opening: (0.2 * slot_pitch).min(2.5),
            tip: (0.06 * slot_pitch).max(bore.min(30.0) / 35.0).min(slot_depth / 6.0),
        }
    }

    /// The radius at the gap of an inner rotor.
    pub fn rotor_radius(&self) -> f64 {
        self.bore - self.gap
    }

    pub fn dimensions(&self) -> [(&'static str, f64, &'static str); 8] {
        [
            ("bore_radius", self.bore, "the stator's radius at the gap"),
            ("gap", self.gap, "the air gap, where it is narrowest"),
            ("slot_depth", self.slot_depth, "from the gap to the slot's bottom"),
            ("tooth_width", self.tooth_width, "the teeth are parallel"),
            ("stator_yoke", self.yoke, "the iron behind the slots"),
            ("slot_opening", self.opening, "between two tooth tips"),
            ("tip_depth", self.tip, "of a tooth tip at the opening; twice this at the tooth"),
            ("slot_rounding", 0.8, "of the slot's bottom: 0 for sharp corners, 1 for the roundest"),
        ]
    }

    pub fn formulas(&self, combination: Combination) -> String {
        let split = if Layers::of(combination) == Layers::Stacked { SPLIT_FORMULAS } else { "" };
        self.side.signed(&[FORMULAS, split].concat())
    }

    pub fn write(&self, text: &mut Text, combination: Combination) {
        text.table("stator", "a ring of iron, with the regions below painted over it once a slot");
        text.line(format!("slots = {}", combination.slots), "`fluxgap winding` tries other slots and poles");
        text.0 += match self.side {
            Side::Outside => "inner_radius = \"bore_radius\"\nouter_radius = \"bottom_radius + stator_yoke\"\n",
            Side::Inside => "inner_radius = \"max(0, bottom_radius - stator_yoke)\"\nouter_radius = \"bore_radius\"\n",
        };
        text.line("material = \"M270-35A\"", "see `fluxgap material`; or \"ideal\", a permeability or a B-H file");
        text.line("stacking_factor = 0.96", "the share of the length that is steel");
        let coil = |comment: &str, keys: &str, outline: &str| {
            format!("\n[[stator.regions]]            # {comment}\nfill = \"coil\"\n{keys}{outline}")
        };
        let whole = |layer: usize| coil("the wound part", &format!("layer = {layer}\nmirror = true\n"), HALF_SLOT);
        let coils = match Layers::of(combination) {
            Layers::One => whole(1),
            // A generated coil goes out in layer 1 and returns in the next slot's layer 2, so this winds it on a tooth.
            Layers::SideBySide => whole(2) + &coil("its counter-clockwise half", "layer = 1\n", HALF_SLOT),
            Layers::Stacked => whole(2) + &coil("its half nearer the gap", "layer = 1\nmirror = true\n", TOP_LAYER),
        };
        text.0 += &self.side.signed(&[OPENING, &coils].concat());
    }
}

#[derive(PartialEq)]
enum Layers {
    One,
    /// Of coils round one tooth.
    SideBySide,
    Stacked,
}

impl Layers {
    fn of(Combination { slots, poles, layers, .. }: Combination) -> Self {
        match (layers, slots / poles) {
            (1, _) => Self::One,
            (_, 0 | 1) => Self::SideBySide,
            _ => Self::Stacked,
        }
    }
}

const FORMULAS: &str = r#"half_slot = "180 / slots"
lip_radius = "bore_radius {+} tip_depth"
lip_angle = "asin(slot_opening / 2 / lip_radius)"
coil_radius = "bore_radius {+} 2 * tip_depth"
coil_angle = "half_slot - asin(tooth_width / 2 / coil_radius)"
tip_overhang = "positive(coil_radius * sin(coil_angle) - slot_opening / 2)"
coil_depth = "positive(slot_depth - 2 * tip_depth)"
bottom_radius = "bore_radius {+} slot_depth"
bottom_room = "positive(bottom_radius * sin(half_slot) - tooth_width / 2)"
fillet = "min(slot_rounding, 1) * min(bottom_room / (1 + sin(half_slot)), coil_depth / 4)"
fillet_angle = "half_slot - asin((tooth_width / 2 + fillet) / (bottom_radius {-} fillet))"
fillet_x = "(bottom_radius {-} fillet) * cos(fillet_angle)"
fillet_y = "(bottom_radius {-} fillet) * sin(fillet_angle)"
"#;

/// The slot's area from the axis out to a radius r is nearly pi / slots * (r - apex)^2, and a constant.
const SPLIT_FORMULAS: &str = r#"apex = "tooth_width * slots / (2 * pi)"  # where the slot's walls would meet
corners = "0.43 * fillet^2 * slots / pi"  # allows for the area that the fillets take
split_radius = "apex + sqrt(((coil_radius - apex)^2 + (bottom_radius - apex)^2 {-} corners) / 2)"
split_angle = "half_slot - asin(tooth_width / 2 / split_radius)"  # the two layers have nearly equal areas
"#;

const OPENING: &str = r#"
[[stator.regions]]            # the opening and the space behind the tips
fill = "air"
mirror = true                 # also its image in the x axis
outline = [                   # x and y; a third number bends the next edge by so many degrees
  ["bore_radius {-} tip_depth", 0],
  ["bore_radius {-} tip_depth", "slot_opening / 2"],
  ["lip_radius * cos(lip_angle)", "slot_opening / 2", "coil_angle - lip_angle"],
  ["coil_radius * cos(coil_angle)", "coil_radius * sin(coil_angle)", "-coil_angle"],
  ["coil_radius", 0],
]
"#;

const HALF_SLOT: &str = r#"outline = [
  ["coil_radius", 0, "coil_angle"],
  ["coil_radius * cos(coil_angle)", "coil_radius * sin(coil_angle)"],
  ["fillet_x - fillet * sin(half_slot)", "fillet_y + fillet * cos(half_slot)", "fillet_angle - half_slot {-} 90"],
  ["bottom_radius * cos(fillet_angle)", "bottom_radius * sin(fillet_angle)", "-fillet_angle"],
  ["bottom_radius", 0],
]
"#;

const TOP_LAYER: &str = r#"outline = [
  ["coil_radius", 0, "coil_angle"],
  ["coil_radius * cos(coil_angle)", "coil_radius * sin(coil_angle)"],
  ["split_radius * cos(split_angle)", "split_radius * sin(split_angle)", "-split_angle"],
  ["split_radius", 0],
]
"#;
