//! What the columns of a table hold, from their names.

use super::quantity::Quantity;
use super::units::{Dimension, Unit};
use crate::files::table::{Vocabulary, narrow};

pub(super) const VOCABULARY: Vocabulary = Vocabulary {
    knows: |heading| Column::new(heading).role != Role::Unknown,
    is_unit: |cell| Unit::spelt(&words(&plain(cell)).concat()).is_some(),
    phrases: |_| None,
};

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
    /// Understood, and nothing that is compared.
    Ignored,
    Unknown,
}

#[derive(Clone, Debug)]
pub(super) struct Column {
    pub name: String,
    pub role: Role,
    /// Where the name says which.
    pub phase: Option<usize>,
    heading: Heading,
}

/// `fluxA (mWb)` as the words `fluxa`, and the remark `mwb`.
#[derive(Clone, Debug)]
struct Heading {
    words: Vec<String>,
    /// What stands in each pair of brackets, or after a slash or an `in`.
    remarks: Vec<Vec<String>>,
}

/// Words in a remark that are no unit, and do not change one.
const QUALIFIERS: [&str; 24] = [
    "mech",
    "mechanical",
    "mec",
    "el",
    "elec",
    "electric",
    "electrical",
    "e",
    "peak",
    "pk",
    "phase",
    "winding",
    "femm",
    "fem",
    "fea",
    "xfemm",
    "maxwell",
    "jmag",
    "measured",
    "simulated",
    "rotor",
    "total",
    "si",
    "reference",
];
/// Outside brackets, a word is taken for part of a unit only if it is one of these.
const UNIT_PARTS: [&str; 18] = [
    "lb", "lbf", "lbs", "ft", "oz", "ozf", "kgf", "gf", "dyn", "dyne", "pu", "percent", "per", "rev", "gon", "mrad",
    "min", "arcmin",
];

impl Role {
    pub fn dimension(self) -> Option<Dimension> {
        match self {
            Self::Position { .. } => Some(Dimension::Angle),
            Self::Time => Some(Dimension::Time),
            Self::Torque => Some(Dimension::Torque),
            Self::FluxLinkage => Some(Dimension::Flux),
            Self::Emf => Some(Dimension::Voltage),
            Self::Current => Some(Dimension::Current),
            Self::Field(_) => Some(Dimension::FluxDensity),
            Self::Ignored | Self::Unknown => None,
        }
    }
}

/// In lower case, with symbols as words.
fn plain(name: &str) -> String {
    let name: String = name.chars().take(200).map(narrow).collect();
    // Only the letter case tells mega from milli.
    let name =
        ["MNm", "MN m", "MN.m", "MN-m", "MN*m", "MN·m"].iter().fold(name, |name, mega| name.replace(mega, "megaNm"));
    name.replace(['µ', 'μ'], "u")
        .replace(['ψ', 'Ψ', 'λ'], "psi ")
        .replace('θ', "theta ")
        .replace('°', " deg ")
        .replace('%', " percent ")
        .to_lowercase()
        .replace("e.m.f", "emf")
        .replace("p.u", "pu")
}

fn words(text: &str) -> Vec<String> {
    text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).map(String::from).collect()
}

impl Heading {
    fn new(name: &str) -> Self {
        let plain = plain(name);
        let first = plain.find(['(', '[', '/']).into_iter().chain(plain.find(" in ")).min().unwrap_or(plain.len());
        let (label, rest) = plain.split_at(first);
        let rest = rest.strip_prefix(" in ").or(rest.strip_prefix('/')).unwrap_or(rest).replace('/', " per ");
        let remarks = rest.split(['(', '[', ')', ']', ',']).map(words).filter(|remark| !remark.is_empty());
        Self { words: words(label), remarks: remarks.collect() }
    }

    /// Each remark as one word, without its qualifiers.
    fn stated(&self) -> impl Iterator<Item = String> {
        let joined = |remark: &Vec<String>| -> String {
            remark.iter().filter(|word| !QUALIFIERS.contains(&word.as_str())).map(String::as_str).collect()
        };
        self.remarks.iter().map(joined).filter(|word| !word.is_empty())
    }

    /// The unit that the name holds, as `torque_ft_lbf` does, and the words that spell it. The longest wins.
    fn inline(&self, wanted: impl Fn(&Unit) -> bool) -> Option<(&'static Unit, std::ops::Range<usize>)> {
        let count = self.words.len();
        let spans = (1..=3).rev().flat_map(|length| (length..=count).rev().map(move |end| end - length..end));
        let spelt = |span: std::ops::Range<usize>| Some((Unit::spelt(&self.words[span.clone()].concat())?, span));
        spans.filter_map(spelt).find(|(unit, _)| wanted(unit))
    }

    /// The unit, or else the words that stand in its place.
    fn unit(&self, dimension: Dimension) -> Result<Option<&'static Unit>, String> {
        let fitting = |word: String| Unit::spelt(&word).filter(|unit| unit.dimension == dimension);
        let stated = self.stated().filter_map(fitting).last();
        let inline = self.inline(|unit| unit.dimension == dimension);
        let is_factor = |word: &String| ["x10", "10", "1e", "per"].iter().any(|start| word.starts_with(start));
        let is_other = |word: &String| fitting(word.clone()).is_none() && named_phase(word).is_none();
        // Beside a known unit, another remark is a name, as in `Flux(Coil1) [Wb]`.
        let strange = self.stated().filter(is_other).find(|word| stated.is_none() || is_factor(word));
        let outside = |index: &usize| inline.as_ref().is_none_or(|(_, span)| !span.contains(index));
        let loose = (1..self.words.len()).filter(outside).map(|index| &self.words[index]);
        let mut loose = loose.filter(|word| stated.is_none() && UNIT_PARTS.contains(&word.as_str()));
        strange.or_else(|| loose.next().cloned()).map_or(Ok(stated.or(inline.map(|(unit, _)| unit))), Err)
    }

    fn has_dimension(&self, dimension: Dimension) -> bool {
        self.stated().any(|word| Unit::spelt(&word).is_some_and(|unit| unit.dimension == dimension))
            || self.inline(|unit| unit.dimension == dimension).is_some()
    }

    /// Whether the name is one of `symbols` with a phase, as `Ea` and `i_b` are.
    fn is_symbol(&self, symbols: &str) -> bool {
        let mut letters = self.words.first().map_or("", String::as_str).chars();
        letters.next().is_some_and(|symbol| symbols.contains(symbol))
            && letters.as_str().len() < 2
            && phase(letters.as_str()).or(self.words.get(1).and_then(|word| phase(word))).is_some()
    }

    fn role(&self) -> Role {
        let all = || self.words.iter().chain(self.remarks.iter().flatten());
        let has = |stems: &[&str]| self.words.iter().any(|word| stems.iter().any(|stem| word.starts_with(stem)));
        let says = |wanted: &[&str]| all().any(|word| wanted.contains(&word.as_str()));
        let first = self.words.first().map_or("", String::as_str);
        let is_angle = self.has_dimension(Dimension::Angle);
        let others =
            ["d", "q", "id", "iq", "psid", "psiq", "fluxd", "fluxq", "ab", "bc", "ca", "line", "ripple", "density"];
        if says(&others) && !says(&["br", "bt"]) || has(&["speed", "loadtorq", "dampingtorq"]) {
            Role::Ignored
        } else if has(&["torq", "cogg", "drehmoment"])
            || self.has_dimension(Dimension::Torque)
            || says(&["tq", "te", "tem", "tcog"])
        {
            Role::Torque
        } else if says(&["br", "bt", "btheta"]) {
            Role::Field(if says(&["br"]) { Quantity::Radial } else { Quantity::Tangential })
        } else if has(&["emf", "bemf", "backemf", "volt", "inducedvolt"]) || self.is_symbol("evu") {
            Role::Emf
        } else if has(&["flux", "psi", "lambda", "link", "phi"]) && !is_angle && first != "phi" || says(&["wb", "mwb"])
        {
            Role::FluxLinkage
        } else if has(&["curr", "inputcurr"]) || self.is_symbol("i") {
            if has(&["angle"]) { Role::Ignored } else { Role::Current }
        } else if has(&["ang", "pos", "theta", "rot", "winkel"]) || is_angle || says(&["phi", "alpha"]) {
            let is_electrical =
                |word: &String| word.starts_with("elec") || ["el", "e", "thetae", "edeg", "dege"].contains(&&**word);
            Role::Position { electrical: all().any(is_electrical) }
        } else if has(&["time", "zeit"])
            || self.has_dimension(Dimension::Time) && (first == "t" || !self.remarks.is_empty())
        {
            Role::Time
        } else if self.words == ["t"] && self.stated().all(|word| !["degc", "c", "k"].contains(&&*word)) {
            Role::Torque
        } else if self.stated().any(|word| Unit::spelt(&word).is_some_and(|unit| unit.dimension == Dimension::Voltage))
        {
            Role::Emf
        } else {
            Role::Unknown
        }
    }

    /// The phase is a word of its own, the end of a word, or a remark. A last `v` is an EMF's unit.
    fn phase(&self, role: Role) -> Option<usize> {
        const STEMS: [&str; 14] = [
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
        let attached = |word: &String| STEMS.iter().find_map(|stem| phase(word.strip_prefix(stem)?));
        let is_unit = |index: usize| {
            index + 1 == self.words.len() && self.remarks.is_empty() && role == Role::Emf && self.words[index] == "v"
        };
        let starts_with_symbol = self.words.len() > 1 && self.words[0].len() == 1 && self.is_symbol("evui");
        let mut separate = (usize::from(starts_with_symbol)..self.words.len()).filter(|&index| !is_unit(index));
        let is_own_unit =
            |word: &String| Unit::spelt(word).is_some_and(|unit| Some(unit.dimension) == role.dimension());
        let mut remarks = self.remarks.iter().map(|remark| remark.concat()).filter(|word| !is_own_unit(word));
        (self.words.iter().find_map(attached))
            .or_else(|| separate.find_map(|index| phase(&self.words[index])))
            .or_else(|| remarks.find_map(|word| named_phase(&word)))
    }
}

impl Column {
    pub fn new(name: &str) -> Self {
        let heading = Heading::new(name);
        let role = if ["-", "_"].contains(&name) { Role::Ignored } else { heading.role() };
        Self { name: name.into(), role, phase: heading.phase(role), heading }
    }

    /// The unit that the name gives a column of this dimension, or else the words that stand in its place.
    pub fn unit(&self, dimension: Dimension) -> Result<Option<&'static Unit>, String> {
        self.heading.unit(dimension)
    }
}

fn phase(word: &str) -> Option<usize> {
    ["abc", "uvw", "123456789"].iter().find_map(|letters| letters.find(word).filter(|_| word.len() == 1))
}

/// `b`, `phaseb` or `winding2`.
fn named_phase(word: &str) -> Option<usize> {
    ["phase", "winding", "ph", ""].iter().find_map(|stem| phase(word.strip_prefix(stem)?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn knows_names_as_people_write_them() {
        for (name, role, phase, unit) in [
            ("Rotor angle (deg)", Role::Position { electrical: false }, None, Some("degrees")),
            ("Angle [elec. °]", Role::Position { electrical: true }, None, Some("degrees")),
            ("theta_e [rad]", Role::Position { electrical: true }, None, Some("rad")),
            ("Torque [mN.m]", Role::Torque, None, Some("mN m")),
            ("Torque / MN m", Role::Torque, None, Some("MN m")),
            ("T (N m)", Role::Torque, None, Some("N m")),
            ("Moving1.Torque [NewtonMeter]", Role::Torque, None, Some("N m")),
            ("torque_ft_lbf", Role::Torque, None, Some("lbf ft")),
            ("torque in oz-in", Role::Torque, None, Some("ozf in")),
            ("Torque (FEMM)", Role::Torque, None, None),
            ("fluxB", Role::FluxLinkage, Some(1), None),
            ("Flux linkage W (mWb)", Role::FluxLinkage, Some(2), Some("mWb")),
            ("FluxLinkage(PhaseC) [Wb]", Role::FluxLinkage, Some(2), Some("Wb")),
            ("flux_linkage_a_wb", Role::FluxLinkage, Some(0), Some("Wb")),
            ("emf_c_v", Role::Emf, Some(2), Some("V")),
            ("emf_v", Role::Emf, None, Some("V")),
            ("E_a (V)", Role::Emf, Some(0), Some("V")),
            ("InducedVoltage(WindingB) [mV]", Role::Emf, Some(1), Some("mV")),
            ("Ib", Role::Current, Some(1), None),
            ("psi_d", Role::Ignored, None, None),
            ("current angle", Role::Ignored, None, None),
            ("t (ms)", Role::Time, None, Some("ms")),
        ] {
            let found = Column::new(name);
            let found_unit = role.dimension().and_then(|dimension| found.unit(dimension).unwrap());
            assert_eq!((found.role, found.phase, found_unit.map(|unit| unit.name)), (role, phase, unit), "{name}");
        }
    }

    #[test]
    fn an_unknown_unit_is_not_taken_for_the_usual_one() {
        for name in [
            "torque (furlong)",
            "Torque [Nm/m]",
            "torque (%)",
            "torque_pu",
            "time (min)",
            "angle (Nm)x",
            "flux (V s/rad)",
        ] {
            let column = Column::new(name);
            let dimension = if name.starts_with("angle") { Some(Dimension::Angle) } else { column.role.dimension() };
            assert!(column.unit(dimension.unwrap()).is_err(), "{name}");
        }
    }
}
