//! Finding the key that a user means.

use super::keys::{FILE, Key, Kind, Need, PARAMETER, REGION};
use super::syntax::quoted;
use crate::error::{Error, Place};
use crate::spelling::{nearest, suggest};
use std::sync::LazyLock;

/// Every key with its dotted path, each table before its keys.
pub(super) static PATHS: LazyLock<Vec<(String, &'static Key)>> = LazyLock::new(|| {
    fn visit(table: &str, keys: &'static [Key], found: &mut Vec<(String, &'static Key)>) {
        for key in keys {
            found.push((join(table, key.name), key));
            visit(&join(table, key.name), key.children(), found);
        }
    }
    let mut found = Vec::new();
    visit("", FILE.children(), &mut found);
    found
});

/// The table of the user's own names.
pub(super) const PARAMETERS: &str = "parameters";

pub(super) fn find(path: &str) -> Option<&'static Key> {
    if parent(path) == PARAMETERS {
        return Some(&PARAMETER);
    } else if let Some((_, within)) = split_region(path) {
        let mut names = within.split('.');
        let first = names.next().and_then(|name| REGION.iter().find(|key| key.name == name));
        return names.try_fold(first?, |table, name| table.children().iter().find(|key| key.name == name));
    }
    PATHS.iter().find(|(candidate, _)| candidate == path).map(|&(_, key)| key)
}

/// The path of a region's table, such as `stator.regions.2`, and the rest of a path that leads into it.
pub(super) fn split_region(path: &str) -> Option<(&str, &str)> {
    let (_, numbered) = path.split_once(".regions.")?;
    let (_, within) = numbered.split_once('.')?;
    Some((&path[..path.len() - within.len() - 1], within))
}

pub(super) fn join(table: &str, name: &str) -> String {
    if table.is_empty() { name.into() } else { format!("{table}.{name}") }
}

/// The path of the table that holds a key.
pub(super) fn parent(path: &str) -> &str {
    path.rsplit_once('.').map_or("", |(table, _)| table)
}

/// Whether two full paths are the same key, or two ways to give the same thing.
pub(crate) fn are_alternatives(first: &str, second: &str) -> bool {
    let tag = |path| find(path).map(|key| key.need).filter(|need| matches!(need, Need::Alternative(_)));
    first == second || parent(first) == parent(second) && tag(first).is_some() && tag(first) == tag(second)
}

/// The unit of a key, which its description states.
pub(crate) fn unit_of(path: &str) -> Option<&'static str> {
    const UNITS: [(&str, &str); 15] = [
        ("in mm", "mm"),
        ("degrees Celsius", "°C"),
        ("degrees", "deg"),
        ("in rpm", "rpm"),
        ("in A/mm2", "A/mm2"),
        ("in A", "A"),
        ("in T per kelvin", "T/K"),
        ("per cent per kelvin", "%/K"),
        (", in T", "T"),
        ("in ohms", "ohm"),
        ("in mH", "mH"),
        ("in MS/m", "MS/m"),
        ("in N m", "N m"),
        ("in watts", "W"),
        ("in kg/m3", "kg/m3"),
    ];
    let about = find(path)?.about;
    UNITS.iter().find(|(words, _)| about.contains(words)).map(|&(_, unit)| unit)
}

/// Letter case, hyphens and American spelling make no difference.
pub(super) fn normal(name: &str) -> String {
    name.trim().to_lowercase().replace(['-', ' '], "_").replace("magnetization", "magnetisation")
}

/// "`a`, `b` or `c`".
pub(super) fn either(words: &[impl AsRef<str>]) -> String {
    let words: Vec<String> = words.iter().map(|word| quoted(word.as_ref())).collect();
    match words.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} or {last}", rest.join(", ")),
        _ => words.concat(),
    }
}

pub(super) fn in_sentence(about: &str) -> String {
    about[..1].to_lowercase() + &about[1..]
}

pub(super) fn missing(key: &Key, path: &str, place: &Place) -> Error {
    let about = in_sentence(key.about);
    let cure = match (key.kind, parent(path)) {
        (Kind::Table(_), _) => format!("add a [{path}] table: {about}"),
        _ if split_region(path).is_some() => format!("add `{} = ...` to this region: {about}", key.name),
        (_, "") => format!("add `{} = ...` above the first table: {about}", key.name),
        (_, table) => format!("add `{} = ...` to [{table}]: {about}", key.name),
    };
    Error::input(place.clone(), format!("the key `{path}` is missing"), cure)
}

/// The error for a `name` that is none of a table's `keys`.
pub(super) fn unknown(keys: &[Key], table: &str, name: &str, place: &Place) -> Error {
    let word: String = normal(name).chars().take(60).collect();
    let homes = PATHS.iter().filter(|(_, key)| key.name == word).map(|(path, _)| parent(path));
    let home = homes.max_by(|a, b| strsim::jaro_winkler(a, table).total_cmp(&strsim::jaro_winkler(b, table)));
    let known: Vec<&str> = keys.iter().map(|key| key.name).collect();
    let listed = format!("use one of the keys {}", known.join(", "));
    let near = nearest(&word, known.iter().copied());
    let here = near.map_or_else(String::new, |near| format!("; the nearest key here is `{near}`"));
    let cure = match (hint(table, &word), home) {
        (Some(hint), _) => hint.into(),
        (_, Some("")) => format!("`{word}` belongs above the first table{here}"),
        (_, Some(home)) => format!("`{word}` belongs in [{home}]{here}"),
        _ => suggest(&word, known.iter().copied(), &listed),
    };
    Error::input(place.clone(), format!("unknown key {}", quoted(&join(table, name))), cure)
}

/// The cure for a name that is no slip of spelling, but another way to describe a machine.
pub(super) fn hint(table: &str, name: &str) -> Option<&'static str> {
    Some(match name {
        "pole_pairs" => "give `poles`, which is twice the pole pairs",
        "rotor" => "did you mean `inner_rotor` or `outer_rotor`?",
        "gap" | "air_gap" | "airgap" => "the air gap follows from `inner_radius` and `outer_radius`",
        "material" if table.ends_with("magnets") => {
            "give the magnets' `grade`, or their `remanence` and `permeability`"
        }
        _ if name.contains("diameter") => "give a radius: `inner_radius` or `outer_radius`",
        _ => return None,
    })
}
