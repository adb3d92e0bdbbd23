//! What a column's heading says: its quantity and its unit.

use crate::files::table::{Vocabulary, narrow};
use crate::material::MU0;
use std::f64::consts::PI;

pub(super) const VOCABULARY: Vocabulary = Vocabulary {
    knows: |heading| Label::parse(heading).quantity.is_some(),
    is_unit: |cell| Unit::parse(cell).is_some(),
    phrases: headings_in,
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Quantity {
    H,
    B,
    /// The polarisation B - mu0 H, or the magnetisation M = J / mu0.
    J,
    /// A loss, a permeability or the like.
    Other,
}

#[derive(Debug, PartialEq)]
pub(super) struct Unit {
    pub name: &'static str,
    /// As B, or as mu0 H.
    pub in_tesla: f64,
    /// Whether it is a unit of H.
    pub of_h: bool,
    /// As [`words`] writes them.
    spellings: &'static [&'static str],
}

const fn unit(name: &'static str, in_tesla: f64, of_h: bool, spellings: &'static [&'static str]) -> Unit {
    Unit { name, in_tesla, of_h, spellings }
}

pub(super) static UNITS: [Unit; 11] = [
    unit("A/m", MU0, true, &["a/m", "at/m", "am"]),
    unit("kA/m", 1e3 * MU0, true, &["ka/m", "kat/m", "kam"]),
    unit("Oe", 1e3 / (4.0 * PI) * MU0, true, &["oe", "oersted", "oersteds"]),
    unit("A/cm", 1e2 * MU0, true, &["a/cm", "at/cm"]),
    unit("A/mm", 1e3 * MU0, true, &["a/mm"]),
    unit("A/in", MU0 / 0.0254, true, &["a/in", "at/in", "a/inch"]),
    unit("kOe", 0.1, true, &["koe", "kilooersted"]),
    unit("T", 1.0, false, &["t", "tesla", "teslas", "wb/m2", "vs/m2"]),
    unit("mT", 1e-3, false, &["mt", "millitesla"]),
    unit("G", 1e-4, false, &["g", "gs", "gauss"]),
    unit("kG", 0.1, false, &["kg", "kgs", "kgauss", "kilogauss"]),
];
pub(super) static AMPERES_PER_METRE: &Unit = &UNITS[0];
pub(super) static TESLA: &Unit = &UNITS[7];

impl Unit {
    pub fn parse(text: &str) -> Option<&'static Self> {
        Self::spelt(&words(text).concat())
    }

    fn spelt(word: &str) -> Option<&'static Self> {
        UNITS.iter().find(|unit| unit.spellings.contains(&word))
    }

    pub fn all(of_h: bool) -> impl Iterator<Item = &'static Self> + Clone {
        UNITS.iter().filter(move |unit| unit.of_h == of_h)
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Label {
    pub quantity: Option<Quantity>,
    pub unit: Option<&'static Unit>,
    /// The heading, if it gives a unit or a factor that is not known.
    pub strange_unit: Option<String>,
}

impl Label {
    pub fn parse(heading: &str) -> Self {
        let words = words(heading);
        let named = words.iter().find_map(|word| quantity(word));
        // In `T = 20 C` and `B at 50 A/m`, what looks like a unit is not the column's.
        let unit = units(&words).next();
        let by_unit = unit.map(|unit| if unit.of_h { Quantity::H } else { Quantity::B });
        let is_other = words.iter().any(|word| word.starts_with("w/") || word.starts_with("va/"));
        let bracketed = heading.split(['(', '[']).skip(1).any(|inner| {
            let inner = inner.split([')', ']']).next().unwrap_or_default();
            !inner.contains(|c: char| c.is_ascii_digit())
                && !self::words(inner).iter().all(|word| is_filler(word) || quantity(word).is_some())
        });
        // In `H in furlongs`, but not in `B in rolling direction`.
        let spelt_out = matches!(&words[..], [.., before, last] if before == "in" && !is_filler(last));
        let unknown = unit.is_none() && (bracketed || spelt_out || words.iter().any(|word| word.contains('/')));
        let factor = ["10^", "10³", "x10", "×", "1e", "1E", "1000"].iter().any(|factor| heading.contains(factor));
        Self {
            quantity: if is_other { Some(Quantity::Other) } else { named.or(by_unit) },
            unit,
            strange_unit: (unknown || factor).then(|| heading.trim().into()),
        }
    }
}

/// The headings in a line that is not split like the rows, such as `# H (kA/m)  B (T)`. None if it is prose.
fn headings_in(line: &str) -> Option<Vec<String>> {
    let mut headings: Vec<String> = Vec::new();
    let mut depth = 0;
    for token in line.split([' ', '\t', ',', ';', '|', '"']).filter(|token| !token.is_empty()) {
        let (new, words) = (Label::parse(token), words(token));
        let bracketed = depth > 0 || token.starts_with(['(', '[']);
        depth += token.matches(['(', '[']).count() as isize - token.matches([')', ']']).count() as isize;
        let named = words.iter().filter_map(|word| quantity(word)).collect::<Vec<_>>();
        let known = new.quantity.is_some() || words.iter().all(|word| is_filler(word));
        if !bracketed && (!known || named.windows(2).any(|pair| pair[0] != pair[1])) {
            return None;
        }
        let last = headings.last().map(|heading| Label::parse(heading));
        let starts = last.is_none_or(|last| {
            let renames = !bracketed && named.first().is_some_and(|&named| Some(named) != last.quantity);
            renames || (last.unit.is_some() && (new.unit.is_some() || (!bracketed && !named.is_empty())))
        });
        match headings.last_mut() {
            Some(heading) if !starts => *heading = format!("{heading} {token}"),
            _ if new.quantity.is_some() || bracketed => headings.push(token.into()),
            _ => {}
        }
    }
    Some(headings)
}

/// The units that a title speaks of, as in `H in kA/m`, but not those of a value, as in `Hc = 0.5 Oe`.
pub(super) fn units_in_prose(line: &str) -> Vec<&'static Unit> {
    // Alone in prose, these are as likely a mass, a temperature or a time.
    let words: Vec<_> = words(line).into_iter().filter(|word| !["g", "kg", "t", "am"].contains(&&**word)).collect();
    units(&words).collect()
}

/// A unit in a title that is not known, as in `H in At/ft`.
pub(super) fn strange_unit_in_prose(line: &str, of_h: bool) -> Option<String> {
    let is_strange = |three: &&[String]| {
        let about = quantity(&three[0]).filter(|&quantity| quantity != Quantity::Other);
        about.is_some_and(|quantity| (quantity == Quantity::H) == of_h)
            && three[1] == "in"
            && three[2].contains('/')
            && Unit::spelt(&three[2]).is_none()
    };
    words(line).windows(3).find(is_strange).map(|three| three[2].clone())
}

fn units(words: &[String]) -> impl Iterator<Item = &'static Unit> {
    let is_value = |index: usize| words.get(index).is_some_and(|word| word.parse::<f64>().is_ok());
    let free = move |(index, _): &(usize, &String)| !is_value(index.wrapping_sub(1));
    words.iter().enumerate().filter(free).filter_map(|(_, word)| Unit::spelt(word))
}

fn quantity(word: &str) -> Option<Quantity> {
    let symbol = word.trim_end_matches(|c: char| c.is_ascii_digit());
    let symbol = ["peak", "max", "pk", "data"].iter().find_map(|end| symbol.strip_suffix(end)).unwrap_or(symbol);
    let has = |stems: &[&str]| stems.iter().any(|stem| word.contains(stem));
    if ["h", "hm", "mu0h"].contains(&symbol) || has(&["strength", "intensit", "feldst", "magnetizing", "magnetising"]) {
        Some(Quantity::H)
    } else if ["j", "jm", "4πm", "4pim"].contains(&symbol)
        || ["m", "mu0m"].contains(&word)
        || has(&["polari", "intrinsic"])
    {
        Some(Quantity::J)
    } else if ["b", "bm"].contains(&symbol) || has(&["flux", "induct", "indukt", "flussd", "flußd"]) {
        Some(Quantity::B)
    } else if ["p", "ps", "mu", "mur", "ur", "nu", "hz"].contains(&word) || has(&["loss", "verlust", "permeab", "freq"])
    {
        Some(Quantity::Other)
    } else {
        None
    }
}

fn is_filler(word: &str) -> bool {
    ["magnetic", "field", "density", "in", "peak", "max", "dc", "ac", "relative", "force", "columns"].contains(&word)
}

/// The words of a heading in lower case, with each unit as one word: `H / A m^-1` gives `h` and `a/m`.
fn words(text: &str) -> Vec<String> {
    const RESPELT: [(&str, &str); 22] = [
        ("_", " "),
        ("µ", "mu"),
        ("μ", "mu"),
        ("²", "2"),
        ("⁻¹", "-1"),
        ("^", ""),
        ("·", " "),
        ("*", " "),
        ("mu0 ", "mu0"),
        ("-turns", ""),
        ("-turn", ""),
        ("amperes", "a"),
        ("ampere", "a"),
        ("amps", "a"),
        ("amp", "a"),
        ("kiloa", "ka"),
        ("meter", "m"),
        ("metre", "m"),
        (" per ", "/"),
        (" / ", "/"),
        ("a m-1", "a/m"),
        ("am-1", "a/m"),
    ];
    let text = RESPELT
        .iter()
        .fold(text.chars().map(narrow).collect::<String>().to_lowercase(), |text, (from, to)| text.replace(from, to));
    // `H_A_m` has lost its slash.
    let text = format!("{text} ").replace("a m ", "a/m ").replace("a m)", "a/m)");
    let words = text.split(|c: char| !c.is_alphanumeric() && c != '/').map(|word| word.trim_matches('/'));
    let parts = words.flat_map(|word| match word.split_once('/') {
        Some((symbol, unit)) if quantity(symbol).is_some() => [symbol, unit],
        _ => [word, ""],
    });
    parts.filter(|word| !word.is_empty()).map(String::from).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn headings_give_their_quantity_and_unit() {
        use Quantity::{B, H, J, Other};
        for (heading, quantity, unit) in [
            ("H (A_per_meter)", H, Some("A/m")),
            ("H / kA m^-1", H, Some("kA/m")),
            ("H/(A/cm)", H, Some("A/cm")),
            ("h_ka_m", H, Some("kA/m")),
            ("Magnetizing force, Oersteds", H, Some("Oe")),
            ("Feldstärke [A·m⁻¹]", H, Some("A/m")),
            ("µ0H (T)", H, Some("T")),
            ("Induction (kG)", B, Some("kG")),
            ("B/mT", B, Some("mT")),
            ("B (20 °C)", B, None),
            ("Jpeak [T]", J, Some("T")),
            ("M (kA/m)", J, Some("kA/m")),
            ("P (W/kg)", Other, None),
        ] {
            let label = Label::parse(heading);
            assert_eq!((label.quantity, label.unit.map(|unit| unit.name)), (Some(quantity), unit), "{heading}");
        }
    }

    #[test]
    fn a_title_is_not_a_heading() {
        assert_eq!(headings_in("# H (kA/m)  flux density in T").unwrap(), ["H (kA/m)", "flux density in T"]);
        assert_eq!(headings_in("[Oe] [kG]").unwrap(), ["[Oe]", "[kG]"]);
        assert!(headings_in("H-B").is_none() && headings_in("B vs H").is_none());
    }
}
