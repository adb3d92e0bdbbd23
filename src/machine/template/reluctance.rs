//! A rotor without magnets: three round flux barriers in each pole.

use super::design::Design;
use super::stator::{Needs, Side, Stator};
use crate::machine::Combination;

/// Of each barrier, from the gap inward: where it ends, in electrical degrees from its centre.
const ENDS: [f64; 3] = [28.0, 52.5, 77.0];

pub(super) fn design(combination: Combination) -> Design {
    let needs =
        Needs { side: Side::Outside, least_bore: 45.0, least_pole_pitch: 60.0, least_gap: 0.45, flux_density: 1.05 };
    let stator = Stator::new(combination, needs);
    let pairs = combination.poles as f64 / 2.0;
    let [first, second, third] =
        ENDS.map(|end| stator.rotor_radius() * (1.0 - end.to_radians().cos().powf(1.0 / pairs)));
    Design {
        title: "Reluctance",
        stator,
        dimensions: vec![
            ("barrier_1", 0.41 * (second - first), "the thickness of the barrier nearest the gap, at its centre"),
            ("barrier_2", 0.565 * (second - first), "of the middle one"),
            ("barrier_3", 0.405 * (third - second), "of the deepest"),
            ("first_end", ENDS[0], "where barrier 1 ends, in electrical degrees from its centre"),
            ("end_pitch", ENDS[1] - ENDS[0], "from there to the next barrier's end, in electrical degrees"),
            ("bridge", 1.6 * stator.gap, "the iron between a barrier's ends and the gap"),
            ("rotor_yoke", 0.5 * stator.yoke, "the iron under barrier 3; within it is a shaft without flux"),
        ],
        formulas: FORMULAS.to_owned() + &for_each_barrier(BARRIER_FORMULAS) + CHECKS,
        back_radius: "max(0, back_3 - rotor_yoke)",
        regions: for_each_barrier(BARRIER),
        has_magnets: false,
        current_density: 2.0,
        current_angle: 60.0,
    }
}

fn for_each_barrier(text: &str) -> String {
    (1..=ENDS.len()).map(|number| text.replace("{n}", &number.to_string())).collect()
}

const FORMULAS: &str = r#"pairs = "poles / 2"
bridge_radius = "rotor_radius - bridge"
end_1 = "first_end / pairs"
end_2 = "end_1 + end_pitch / pairs"
end_3 = "end_2 + end_pitch / pairs"
# Each barrier is as deep as the flux line of a solid rotor that ends where it does.
# Its front and its back cross the x axis, and meet the bridge at the angles from and to.
"#;

const BARRIER_FORMULAS: &str = r#"front_{n} = "bridge_radius * positive(cos(pairs * end_{n}))^(1 / pairs) + barrier_{n} / 2"
back_{n} = "front_{n} - barrier_{n}"
from_{n} = "end_{n} - asin(0.25 * barrier_{n} / bridge_radius)"
to_{n} = "2 * end_{n} - from_{n}"
"#;

const CHECKS: &str = r#"iron_over_1 = "positive(bridge_radius - front_1)"
iron_over_2 = "positive(min(back_1 - front_2, bridge_radius * sin(from_2 - to_1)))"
iron_over_3 = "positive(min(back_2 - front_3, bridge_radius * sin(from_3 - to_2)))"
iron_between_poles = "positive(2 * min(back_3, bridge_radius * sin(half_pole - to_3)))"
"#;

const BARRIER: &str = r#"
[[inner_rotor.regions]]       # barrier {n}
fill = "air"
mirror = true
outline = [
  ["front_{n}", 0, "-2 * atan2(bridge_radius * cos(from_{n}) - front_{n}, bridge_radius * sin(from_{n}))"],
  ["bridge_radius * cos(from_{n})", "bridge_radius * sin(from_{n})", "to_{n} - from_{n}"],
  ["bridge_radius * cos(to_{n})", "bridge_radius * sin(to_{n})", "2 * atan2(bridge_radius * cos(to_{n}) - back_{n}, bridge_radius * sin(to_{n}))"],
  ["back_{n}", 0],
]
"#;
