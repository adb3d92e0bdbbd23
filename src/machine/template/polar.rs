//! The templates whose bodies are polar.

use super::kind::Template;
use super::text::{Text, tenths, winding};
use crate::machine::Combination;
use std::f64::consts::{PI, TAU};

/// In millimetres.
struct Sizes {
    /// The stator's radius at the gap; at the inner gap, of two.
    bore: f64,
    gap: f64,
    magnet: f64,
    yoke: f64,
    slot_depth: f64,
}

impl Template {
    pub(super) fn polar_text(self, combination: Combination) -> String {
        let Combination { slots, poles, .. } = combination;
        // Room for slots of 8 mm and poles of 15 mm.
        let bore = (8.0 * slots as f64 / TAU).max(15.0 * poles as f64 / TAU).max(30.0).round();
        let gap = tenths((bore / 250.0).max(0.8));
        let yoke = tenths(0.27 * TAU * bore / poles as f64);
        let sizes = Sizes { bore, gap, magnet: tenths(4.0 * gap), yoke, slot_depth: (0.4 * bore).min(40.0).round() };

        let mut text = Text::new(&format!("{self:?} machine"), combination, (1.5 * bore).min(300.0).round());
        let outside = self.stator(&mut text, slots, &sizes);
        if self != Self::Outrunner {
            let (outer, inner) = (bore - gap, bore - gap - sizes.magnet - yoke);
            self.rotor(&mut text, "inner_rotor", [if inner < 0.2 * bore { 0.0 } else { inner }, outer], &sizes);
        }
        if matches!(self, Self::Outrunner | Self::Dual) {
            self.rotor(&mut text, "outer_rotor", [outside + gap, outside + gap + sizes.magnet + yoke], &sizes);
        }
        winding(&mut text, combination);
        text.operating_point((9000.0 / bore).round() * 10.0, 3.0, 0.0);
        text.0
    }

    /// Returns the stator's outer radius.
    fn stator(self, text: &mut Text, slots: usize, sizes: &Sizes) -> f64 {
        let Sizes { bore, yoke, slot_depth, .. } = *sizes;
        let lip = 1.5;
        let (inner, outer) = match self {
            Self::Outrunner => ((bore - lip - slot_depth - 1.2 * yoke).max(0.15 * bore), bore),
            Self::Dual => (bore, bore + slot_depth),
            _ => (bore, bore + lip + slot_depth + 1.2 * yoke),
        };
        text.table("stator", "slot 1 is centred on 0 degrees");
        text.line(format!("slots = {slots}"), "`fluxgap winding` tries other slots and poles");
        text.length("inner_radius", inner, "radii, not diameters");
        text.length("outer_radius", outer, "of the laminations");
        text.line("material = \"M270-35A\"", "see `fluxgap material`; or \"ideal\", a permeability or a B-H file");
        text.line("stacking_factor = 0.96", "the share of the length that is steel");
        text.table("stator.slot", "from the air gap: opening, taper, wound part");
        let pitch = 2.0 * bore * (PI / slots as f64).sin();
        if self != Self::Dual {
            text.length("opening_width", (0.2 * pitch).min(3.0), "or opening_angle; with neither, the slot is open");
            text.length("opening_depth", lip, "depths are radial");
            text.line("# taper_depth = 1.5", "a straight edge from the opening to the wall");
            text.length("depth", slot_depth, "of the wound part");
        }
        let tooth = pitch * if self == Self::Outrunner { 0.42 } else { 0.55 };
        text.length("tooth_width", tooth, "parallel teeth; or width, parallel walls; or angle, radial walls");
        outer
    }

    fn rotor(self, text: &mut Text, name: &str, [inner, outer]: [f64; 2], sizes: &Sizes) {
        text.table(name, "a machine has an [inner_rotor], an [outer_rotor] or both");
        text.length("inner_radius", inner, "the two radii include the magnets");
        text.length("outer_radius", outer, &format!("the air gap is {} mm", sizes.gap));
        text.line("material = \"M270-35A\"", "as for the stator");
        text.table(&format!("{name}.magnets"), "on the side that faces the stator");
        let mounting = if self == Self::Inset { "inset" } else { "surface" };
        text.line(format!("mounting = \"{mounting}\""), "\"surface\": air between the magnets; \"inset\": iron");
        text.length("thickness", sizes.magnet, "radial");
        if self == Self::Halbach {
            text.line("segments = 3", "pieces in each pole of the full ring");
        } else {
            text.line("arc = 0.82", "of a pole pitch; or angle, in degrees");
        }
        let direction = if self == Self::Halbach { "halbach" } else { "parallel" };
        text.line(format!("magnetisation = \"{direction}\""), "\"parallel\", \"radial\" or \"halbach\"");
        text.line("remanence = 1.2", "tesla, at 20 degrees Celsius");
        text.line("permeability = 1.05", "relative recoil permeability");
    }
}
