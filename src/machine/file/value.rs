//! One value, held against what its key takes.

use super::keys::{ANY_ANGLE, DIRECTIONS, HARMONIC, Key, Kind, Need, PERMEABILITY, TINY};
use super::names;
use super::syntax::{Node, Raw, quoted};
use crate::error::{Error, Place, Result};
use crate::material::STEELS;
use crate::spelling::suggest;

#[derive(Clone, Debug)]
pub(super) enum Value {
    Number(f64),
    Text(String),
    Rows(Vec<(String, Place)>),
    /// (order, share, phase in radians).
    Harmonics(Vec<(u32, f64, f64)>),
    Flag(bool),
    /// In place of a number, until the file's formulas are worked out.
    Formula(String),
    Outline(Vec<Corner>),
    Numbers(Vec<f64>),
    Table,
}

/// A point of an outline, with the bend of the edge that leaves it.
#[derive(Clone, Debug)]
pub(super) struct Corner {
    pub x: Amount,
    pub y: Amount,
    pub bend: Amount,
    pub place: Place,
}

#[derive(Clone, Debug)]
pub(super) enum Amount {
    Number(f64),
    Formula(String),
}

/// The text of a value that is no number, where a key takes one.
pub(super) fn formula<'a>(key: &Key, node: &'a Node) -> Option<&'a str> {
    let Raw::Text(text) = &node.raw else { return None };
    let takes_number = match key.kind {
        Kind::Number(..) | Kind::Whole(..) => true,
        Kind::Direction => !DIRECTIONS.contains(&names::normal(text).as_str()),
        _ => false,
    };
    (takes_number && parse_number(text).is_none()).then_some(text)
}

/// Checks a value that is not a table. `path` is the key's full name.
pub(super) fn check(key: &Key, path: &str, node: &Node) -> Result<Value> {
    let wrong = |wanted: &str| mismatch(key, path, node, wanted);
    match (key.kind, &node.raw) {
        (Kind::Number(..) | Kind::Whole(..), _) => number(key, key.kind, path, node).map(Value::Number),
        (Kind::Text, Raw::Text(text)) => Ok(Value::Text(text.trim().into())),
        (Kind::Text, Raw::Number(number)) => Ok(Value::Text(number.to_string())),
        (Kind::Text, _) => Err(wrong("text")),
        (Kind::Choice(choices), raw) => {
            let word = if let Raw::Text(text) = raw { names::normal(text).replace('_', "-") } else { String::new() };
            let found = choices.iter().find(|&&choice| choice.replace('-', "") == word.replace('-', ""));
            found.map(|&choice| Value::Text(choice.into())).ok_or_else(|| wrong(&names::either(choices)))
        }
        (Kind::Material, Raw::Text(text)) if text.trim().is_empty() => Err(wrong("a material")),
        (Kind::Material, Raw::Text(text)) if parse_number(text).is_none() || is_steel(text.trim()) => {
            Ok(Value::Text(text.trim().into()))
        }
        (Kind::Material, _) => number(key, PERMEABILITY, path, node).map(Value::Number),
        (Kind::Layout, Raw::Text(text)) => {
            let rows = text.split(['\n', ';', '/']).filter(|row| !row.trim().is_empty());
            Ok(Value::Rows(rows.map(|row| (row.into(), node.place.clone())).collect()))
        }
        (Kind::Layout, Raw::List(rows)) => {
            let row = |row: &Node| match &row.raw {
                Raw::Text(text) => Ok((text.clone(), row.place.clone())),
                _ => Err(mismatch(key, path, row, "rows of text, such as \"A+ C- B+ A- C+ B-\"")),
            };
            rows.iter().map(row).collect::<Result<_>>().map(Value::Rows)
        }
        (Kind::Harmonics, Raw::List(items)) => {
            items.iter().map(|item| harmonic(key, path, item)).collect::<Result<_>>().map(Value::Harmonics)
        }
        (Kind::Flag, Raw::Flag(flag)) => Ok(Value::Flag(*flag)),
        (Kind::Flag, Raw::Text(text)) if let Ok(flag) = names::normal(text).parse() => Ok(Value::Flag(flag)),
        (Kind::Flag, _) => Err(wrong("`true` or `false`")),
        (Kind::Direction, Raw::Text(text)) if DIRECTIONS.contains(&names::normal(text).as_str()) => {
            Ok(Value::Text(names::normal(text)))
        }
        (Kind::Direction, _) => number(key, ANY_ANGLE, path, node).map(Value::Number),
        (Kind::Outline, Raw::List(points)) if points.len() >= 2 => {
            points.iter().map(|point| corner(key, path, point)).collect::<Result<_>>().map(Value::Outline)
        }
        (Kind::Outline, _) => Err(wrong("a list of two points or more")),
        (Kind::Regions, _) => Err(wrong(&format!("tables, each headed [[{path}]]"))),
        (Kind::Currents, Raw::List(items)) => {
            let range = Kind::Number(-crate::files::limits::CURRENT_A, crate::files::limits::CURRENT_A);
            items.iter().map(|item| number(key, range, path, item)).collect::<Result<_>>().map(Value::Numbers)
        }
        (Kind::Layout | Kind::Harmonics | Kind::Currents, _) => Err(wrong("a list")),
        (Kind::Table(_) | Kind::Parameters, _) => Err(wrong(&format!("a table, headed [{path}]"))),
    }
}

/// `[x, y]` or `[x, y, bend]`.
fn corner(key: &Key, path: &str, node: &Node) -> Result<Corner> {
    let amount = |item: &Node| match &item.raw {
        Raw::Number(number) => Ok(Amount::Number(*number)),
        Raw::Text(text) => Ok(parse_number(text).map_or_else(|| Amount::Formula(text.clone()), Amount::Number)),
        _ => Err(mismatch(key, path, item, "made of numbers and formulas")),
    };
    let place = node.place.clone();
    match &node.raw {
        Raw::List(items) if (2..=3).contains(&items.len()) => {
            let bend = items.get(2).map_or(Ok(Amount::Number(0.0)), amount)?;
            Ok(Corner { x: amount(&items[0])?, y: amount(&items[1])?, bend, place })
        }
        Raw::List(items) => {
            let problem = format!("a point of `{path}` has {} numbers", items.len());
            Err(Error::input(place, problem, "write [x, y] or [x, y, bend], and decimals with a point"))
        }
        _ => Err(mismatch(key, path, node, "a list of points such as [12, 3.5]")),
    }
}

fn mismatch(key: &Key, path: &str, node: &Node, wanted: &str) -> Error {
    let problem = format!("`{path}` must be {wanted}, not {}", node.raw.describe());
    let cure = match &node.raw {
        Raw::Text(text) if parse_number(&text.replace(',', ".")).is_some() && text.contains(',') => {
            "write decimals with a point, as in 28.5".into()
        }
        Raw::Text(text) if path.ends_with("mounting") && ["buried", "interior", "spoke"].contains(&text.as_str()) => {
            format!("{} magnets are drawn as regions: start from the template `v`, `flat` or `spoke`", quoted(text))
        }
        Raw::Text(text) if let Kind::Choice(choices) = key.kind => {
            suggest(&names::normal(text), choices.iter().copied(), &format!("write {}", names::either(choices)))
        }
        _ => format!("it is {}", names::in_sentence(key.about)),
    };
    Error::input(node.place.clone(), problem, cure)
}

/// Some steels have a number for a name.
pub(super) fn is_steel(name: &str) -> bool {
    STEELS.iter().any(|steel| steel.name == name)
}

pub(crate) fn parse_number(text: &str) -> Option<f64> {
    text.trim().replace('\u{2212}', "-").parse().ok()
}

fn number(key: &Key, kind: Kind, path: &str, node: &Node) -> Result<f64> {
    let found = match &node.raw {
        Raw::Number(number) => *number,
        Raw::Text(text) => parse_number(text).unwrap_or(f64::NAN),
        _ => f64::NAN,
    };
    let wanted = match kind {
        Kind::Whole(least, most) if found.fract() != 0.0 || !(least as f64..=most as f64).contains(&found) => {
            format!("a whole number from {least} to {most}")
        }
        Kind::Number(least, most) if least == TINY && (found <= 0.0 || found > most || found.is_nan()) => {
            format!("a number above 0 and at most {most}")
        }
        Kind::Number(least, most) if !(least..=most).contains(&found) => format!("a number from {least} to {most}"),
        _ => return Ok(found + 0.0),
    };
    Err(mismatch(key, path, node, &wanted))
}

/// `{ order = 5, share = 0.1, phase = 30 }`, or `[5, 0.1, 30]`.
fn harmonic(list: &Key, path: &str, node: &Node) -> Result<(u32, f64, f64)> {
    let mut given: [Option<&Node>; 3] = [None; 3];
    match &node.raw {
        Raw::List(items) if items.len() <= given.len() => given = std::array::from_fn(|i| items.get(i)),
        Raw::Table(entries) => {
            for (name, item) in entries {
                let index = HARMONIC.iter().position(|key| key.name == names::normal(name));
                given[index.ok_or_else(|| names::unknown(HARMONIC, path, name, &item.place))?] = Some(item);
            }
        }
        _ => return Err(mismatch(list, path, node, "a list of tables")),
    }
    let part = |index: usize| {
        let (key, path) = (&HARMONIC[index], names::join(path, HARMONIC[index].name));
        match (given[index], key.need) {
            (Some(item), _) => number(key, key.kind, &path, item),
            (None, Need::Default(value)) => Ok(value),
            (None, _) => Err(names::missing(key, &path, &node.place)),
        }
    };
    Ok((part(0)? as u32, part(1)?, part(2)?.to_radians()))
}
