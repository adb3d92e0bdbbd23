//! The drawn templates, with any slots and poles and with every dimension changed.

use super::dice::Dice;
use super::generator::{Design, LOADING};
use fluxgap::Machine;
use fluxgap::study::{TemplateOptions, template};
use std::f64::consts::TAU;

const KINDS: [&str; 6] = ["v", "flat", "spoke", "loaf", "block", "reluctance"];
const SLOTS_AND_POLES: [(usize, usize); 12] =
    [(12, 2), (6, 4), (24, 4), (36, 4), (9, 6), (27, 6), (36, 6), (12, 8), (48, 8), (12, 10), (12, 14), (24, 16)];

pub fn draw(seed: u64) -> Design {
    let mut dice = Dice::new(seed);
    let mut options = TemplateOptions::default();
    options.template = dice.pick(&KINDS).into();
    // Not every kind takes every count of poles, and not all dimensions fit together.
    loop {
        let (slots, poles) = dice.pick(&SLOTS_AND_POLES);
        (options.slots, options.poles) = (Some(slots), Some(poles));
        let Ok(text) = template(&options) else { continue };
        let mut file: toml::Table = text.parse().unwrap();
        for (name, value) in file["parameters"].as_table_mut().unwrap() {
            if let Some(size) = number(value).filter(|_| name != "bore_radius") {
                *value = (size * dice.between(0.8, 1.15)).into();
            }
        }
        let text = file.to_string();
        let Ok(machine) = Machine::parse(&text) else { continue };
        let radius = number(&file["parameters"]["bore_radius"]).unwrap();
        let conductors = slots as f64
            * ["turns", "layers"].map(|key| number(&file["winding"][key]).unwrap()).iter().product::<f64>();
        let rated = LOADING * TAU * radius * 1e-3 / conductors;
        let small_force = 20.0 * radius * machine.length() / 4.0;
        return Design { text, machine, rated, overload: dice.spread(4.0, 20.0), small_force, small_torque: 0.0 };
    }
}

fn number(value: &toml::Value) -> Option<f64> {
    value.as_float().or(value.as_integer().map(|whole| whole as f64))
}
