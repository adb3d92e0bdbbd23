//! What the columns of a table hold, from their names.

use super::plot::Quantity;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    /// In mechanical or electrical radians, once scaled.
    Position {
        electrical: bool,
    },
    Time,
    Torque,
    FluxLinkage,
    Emf,
    Current,
    Field(Quantity),
    Ignored,
}

#[derive(Clone, Debug)]
pub(super) struct Column {
    pub name: String,
    pub role: Role,
    /// Where the name says which.
    pub phase: Option<usize>,
    /// The SI units in one of its own.
    pub unit: f64,
}

const UNITS: [(&str, f64); 19] = [
    ("nm", 1.0),
    ("mnm", 1e-3),
    ("ncm", 1e-2),
    ("knm", 1e3),
    ("nmm", 1e-3),
    ("wb", 1.0),
    ("mwb", 1e-3),
    ("uwb", 1e-6),
    ("vs", 1.0),
    ("mvs", 1e-3),
    ("mv", 1e-3),
    ("kv", 1e3),
    ("ma", 1e-3),
    ("ka", 1e3),
    ("ms", 1e-3),
    ("us", 1e-6),
    ("mt", 1e-3),
    ("lbft", 1.355_817_9),
    ("ozin", 7.061_552e-3),
];

/// The names in the last lines above the rows, if they have one for each of `count` columns and any is known.
pub(super) fn header(preamble: &[String], count: usize) -> Option<Vec<String>> {
    let mut lines = preamble.iter().rev().take(20).filter_map(|line| names(line, count));
    let last = lines.next()?;
    let is_known = |names: &Vec<String>| names.iter().skip(1).any(|name| Column::new(name).role != Role::Ignored);
    let is_unit = |name: &String| {
        let word = name.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
        ["", "deg", "degrees", "rad", "s", "v", "a", "t"].contains(&word.as_str())
            || UNITS.iter().any(|unit| unit.0 == word)
    };
    let above = lines.next().filter(|_| last.iter().all(is_unit));
    let joined = above.map(|above| above.iter().zip(&last).map(|(name, unit)| format!("{name} ({unit})")).collect());
    joined.filter(is_known).or(Some(last).filter(is_known))
}

fn names(line: &str, count: usize) -> Option<Vec<String>> {
    let line = line.trim_start_matches(['#', '%', '/', '!']).trim().trim_start_matches("-->");
    // A unit in brackets belongs to the word before it.
    let words = line.replace(" (", "(").replace(" [", "[").replace("N m", "Nm");
    let ways = ["\t", ";", "|", ",", "  "].map(|separator| (line, separator)).into_iter().chain([(&*words, " ")]);
    let mut ways = ways.flat_map(|(line, separator)| {
        let all: Vec<String> = line.split(separator).map(|name| name.trim().trim_matches('"').to_owned()).collect();
        [all.iter().filter(|name| !name.is_empty()).cloned().collect(), all]
    });
    ways.find(|names: &Vec<String>| names.len() == count)
}

impl Column {
    pub fn new(name: &str) -> Self {
        // `fluxA (mWb)` becomes flux, a and mwb.
        let plain = name
            .replace(['\u{b5}', '\u{3bc}'], "u")
            .replace(['\u{3c8}', '\u{3a8}', '\u{3bb}'], "psi ")
            .replace('\u{3b8}', "theta ");
        let plain = plain
            .to_lowercase()
            .replace(['.', '*', '\u{b7}', '\u{22c5}'], "")
            .replace("n m", "nm")
            .replace("n-m", "nm")
            .replace("n cm", "ncm");
        let (label, bracketed) = plain.split_once(['(', '[', '/']).unwrap_or((&plain, ""));
        let split = |text: &'_ str| -> Vec<String> {
            text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).map(String::from).collect()
        };
        let (words, units) = (split(label), split(&bracketed.replace('-', "")));
        let has = |stems: &[&str]| words.iter().any(|word| stems.iter().any(|stem| word.starts_with(stem)));
        let says = |wanted: &[&str]| words.iter().chain(&units).any(|word| wanted.contains(&word.as_str()));
        let first = words.first().map_or("", String::as_str);
        let is_symbol = |symbols: &str| {
            let mut letters = first.chars();
            letters.next().is_some_and(|symbol| symbols.contains(symbol))
                && letters.as_str().len() < 2
                && phase(letters.as_str()).or(words.get(1).and_then(|word| phase(word))).is_some()
        };
        let electrical = words
            .iter()
            .chain(&units)
            .any(|word| word.starts_with("elec") || ["el", "e", "thetae", "edeg"].contains(&&**word));

        let role = if says(&[
            "d", "q", "id", "iq", "psid", "psiq", "fluxd", "fluxq", "ab", "bc", "ca", "line", "ripple", "density",
        ]) && !says(&["br", "bt"])
        {
            Role::Ignored
        } else if has(&["torq", "cogg", "drehmoment"]) || says(&["nm", "mnm", "ncm", "tq", "te", "tem", "tcog"]) {
            Role::Torque
        } else if says(&["br", "bt", "btheta"]) {
            Role::Field(if says(&["br"]) { Quantity::Radial } else { Quantity::Tangential })
        } else if has(&["emf", "bemf", "backemf", "volt"]) || is_symbol("evu") {
            Role::Emf
        } else if has(&["flux", "psi", "lambda", "link", "phi"]) && !says(&["deg", "rad"]) && first != "phi"
            || says(&["wb", "mwb"])
        {
            Role::FluxLinkage
        } else if has(&["curr"]) && !has(&["angle"]) || is_symbol("i") {
            Role::Current
        } else if !has(&["curr"])
            && (has(&["ang", "pos", "theta", "rot", "deg", "winkel"]) || says(&["deg", "rad", "phi", "alpha"]))
        {
            Role::Position { electrical }
        } else if has(&["time"]) || first == "t" && says(&["s", "ms", "us"]) {
            Role::Time
        } else if plain.trim() == "t" {
            Role::Torque
        } else if units.iter().any(|unit| unit == "v") {
            Role::Emf
        } else {
            Role::Ignored
        };
        let unit = match role {
            Role::Position { .. } if says(&["rad", "radian", "radians"]) => 1.0,
            Role::Position { .. } => 1_f64.to_radians(),
            _ => UNITS.iter().find(|unit| says(&[unit.0])).map_or(1.0, |unit| unit.1),
        };
        // The phase is a word of its own, or the end of the first. A last `v` or `a` may be the unit.
        let stems = [
            "fluxlinkage",
            "flux",
            "psi",
            "lambda",
            "phi",
            "backemf",
            "bemf",
            "emf",
            "current",
            "phase",
            "e",
            "v",
            "u",
            "i",
        ];
        let attached = |word: &String| stems.iter().find_map(|stem| phase(word.strip_prefix(stem)?));
        let is_unit =
            |word: &String| words.last() == Some(word) && units.is_empty() && role == Role::Emf && word == "v";
        let separate = words
            .iter()
            .skip(usize::from(words.len() > 1 && first.len() == 1 && is_symbol("evui")))
            .filter(|w| !is_unit(w));
        let phase = words.iter().find_map(attached).or(separate.into_iter().find_map(|word| phase(word)));
        Self { name: name.into(), role, phase, unit }
    }
}

fn phase(word: &str) -> Option<usize> {
    ["abc", "uvw", "123456789"].iter().find_map(|letters| letters.find(word).filter(|_| word.len() == 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn knows_names_as_people_write_them() {
        let degree = 1_f64.to_radians();
        for (name, role, phase, unit) in [
            ("Rotor angle (deg)", Role::Position { electrical: false }, None, degree),
            ("theta_e [rad]", Role::Position { electrical: true }, None, 1.0),
            ("Torque [mN.m]", Role::Torque, None, 1e-3),
            ("T (N m)", Role::Torque, None, 1.0),
            ("fluxB", Role::FluxLinkage, Some(1), 1.0),
            ("Flux linkage W (mWb)", Role::FluxLinkage, Some(2), 1e-3),
            ("flux_linkage_a_wb", Role::FluxLinkage, Some(0), 1.0),
            ("emf_c_v", Role::Emf, Some(2), 1.0),
            ("emf_v", Role::Emf, None, 1.0),
            ("E_a (V)", Role::Emf, Some(0), 1.0),
            ("Ib", Role::Current, Some(1), 1.0),
            ("psi_d", Role::Ignored, None, 1.0),
            ("current angle", Role::Ignored, None, 1.0),
            ("t (ms)", Role::Time, None, 1e-3),
        ] {
            let found = Column::new(name);
            assert_eq!((found.role, found.phase, found.unit), (role, phase, unit), "{name}");
        }
    }
}
