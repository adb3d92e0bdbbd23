//! The unit of a drawing, which its header often lacks or misstates.

use crate::error::{Error, Place, Result};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Unit {
    pub name: &'static str,
    pub metres: f64,
    /// As `$INSUNITS` has it.
    code: i64,
}

/// In the order in which they are tried.
const UNITS: [Unit; 7] = [
    Unit { name: "mm", metres: 1e-3, code: 4 },
    Unit { name: "m", metres: 1.0, code: 6 },
    Unit { name: "in", metres: 0.0254, code: 1 },
    Unit { name: "cm", metres: 1e-2, code: 5 },
    Unit { name: "um", metres: 1e-6, code: 13 },
    Unit { name: "mil", metres: 2.54e-5, code: 9 },
    Unit { name: "ft", metres: 0.3048, code: 2 },
];

pub(super) struct Choice {
    pub unit: Unit,
    /// Why, unless the user or the header said so.
    pub doubt: Option<String>,
}

impl Unit {
    pub fn named(name: &str) -> Result<Self> {
        let plain = name.to_lowercase().replace("inches", "in").replace("inch", "in").replace('µ', "u");
        UNITS.into_iter().find(|unit| unit.name == plain).ok_or_else(|| {
            let cure = format!("give one of {}", UNITS.map(|unit| unit.name).join(", "));
            Error::input(Place::option("unit"), format!("`{name:.40}` is no unit of length"), cure)
        })
    }
}

/// `radius` is the drawing's outer one in its own unit, and `like` that of a similar machine in metres.
pub(super) fn choose(code: Option<i64>, radius: f64, like: Option<f64>, file: &Place) -> Result<Choice> {
    let stated = UNITS.into_iter().find(|unit| Some(unit.code) == code);
    let size = |unit: &Unit| radius * unit.metres;
    // A rotor alone may have half the machine's radius.
    let resembles = |unit: &Unit| like.is_some_and(|like| (0.3..2.0).contains(&(size(unit) / like)));
    // Templates say inches whatever is drawn, so that word is trusted less.
    let is_credible = |unit: &Unit| (1e-3..if unit.name == "in" { 0.75 } else { 8.0 }).contains(&size(unit));
    let is_usual = |unit: &Unit| (4e-3..if unit.name == "mm" { 8.0 } else { 1.0 }).contains(&size(unit));
    let by_likeness =
        stated.into_iter().chain(UNITS).find(resembles).filter(|unit| Some(*unit) == stated || unit.name != "cm");
    let unit = by_likeness.or(stated.filter(is_credible)).or_else(|| UNITS.into_iter().find(is_usual));
    let unit = unit.ok_or_else(|| {
        let problem = format!("a radius of {radius:.3e} is that of no machine, in any usual unit");
        Error::input(file.clone(), problem, "give the unit with option `unit`")
    })?;
    let said =
        stated.map_or("states no unit".into(), |stated| format!("says {}, which does not suit its size", stated.name));
    let doubt = (stated != Some(unit)).then(|| {
        let (name, radius) = (unit.name, crate::exchange::section::mm(size(&unit)));
        format!("{file} {said}; it is read in {name}, for an outer radius of {radius} mm. If that is wrong, give option `unit`")
    });
    Ok(Choice { unit, doubt })
}
