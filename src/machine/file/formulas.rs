//! Works out the formulas of a file: its parameters, its outlines and any other key that takes a number.

use super::document::Document;
use super::keys::Kind;
use super::names::{self, PARAMETERS};
use super::section::brief;
use super::syntax::{Node, Raw, quoted};
use super::value::{self, Amount, Value};
use crate::error::{Error, Place, Result};
use crate::shape::formula::{self, Fault, Scope};
use std::collections::BTreeSet;
use std::f64::consts::PI;

/// The document with a number in place of each formula, and a warning for each parameter that nothing uses.
pub(super) fn evaluate(document: &Document) -> Result<(Document, Vec<String>)> {
    let mut sheet = Worksheet { document: document.clone(), used: BTreeSet::new() };
    for (path, entry) in document.entries() {
        match &entry.value {
            Value::Formula(_) => sheet.settle(path)?,
            Value::Outline(corners) => {
                let mut corners = corners.clone();
                for corner in &mut corners {
                    for amount in [&mut corner.x, &mut corner.y, &mut corner.bend] {
                        if let Amount::Formula(text) = amount {
                            *amount = Amount::Number(sheet.value_of(text, path, &corner.place)?);
                        }
                    }
                }
                sheet.document.replace(path, Value::Outline(corners));
            }
            _ => {}
        }
    }
    let unused = document.parameters().filter(|(path, _)| !sheet.used.contains(*path));
    let warnings = unused.map(|(path, entry)| format!("{}: no formula uses {}", entry.place, quoted(path))).collect();
    Ok((sheet.document, warnings))
}

struct Worksheet {
    document: Document,
    /// The keys that some formula has read.
    used: BTreeSet<String>,
}

enum Outcome {
    Number(f64),
    /// This key's own formula must be worked out first.
    WaitsFor(String),
}

impl Worksheet {
    fn value_of(&mut self, text: &str, path: &str, place: &Place) -> Result<f64> {
        loop {
            match self.attempt(text, path, place)? {
                Outcome::Number(number) => return Ok(number),
                Outcome::WaitsFor(other) => self.settle(&other)?,
            }
        }
    }

    /// Replaces a key's formula by its value, after all that it waits for. A list, since a chain may be long.
    fn settle(&mut self, path: &str) -> Result<()> {
        let mut waiting = vec![path.to_owned()];
        while let Some(path) = waiting.last().cloned() {
            let Some((Value::Formula(text), place)) =
                self.document.get(&path).map(|entry| (entry.value.clone(), entry.place.clone()))
            else {
                waiting.pop();
                continue;
            };
            match self.attempt(&text, &path, &place)? {
                Outcome::Number(number) => {
                    let key = names::find(&path).expect("the document holds known keys");
                    let node = Node { place, raw: Raw::Number(number) };
                    self.document.replace(&path, value::check(key, &path, &node)?);
                }
                Outcome::WaitsFor(other) => {
                    if let Some(start) = waiting.iter().position(|path| *path == other) {
                        let ring: Vec<String> =
                            waiting[start..].iter().chain([&other]).map(|path| quoted(path)).collect();
                        let problem = format!("the formulas are circular: {}", ring.join(" needs "));
                        return Err(Error::input(place, problem, "give one of them a number"));
                    }
                    waiting.push(other);
                }
            }
        }
        Ok(())
    }

    fn attempt(&mut self, text: &str, path: &str, place: &Place) -> Result<Outcome> {
        let body = path.split('.').next().unwrap_or_default();
        let mut names = Names { sheet: self, path, body, waits_for: None, not_positive: None };
        let outcome = formula::evaluate(text, &mut names);
        if let Some(number) = names.not_positive {
            let problem = format!(
                "the dimensions do not fit: {} needs a value above 0, and gets {}",
                quoted(path),
                brief(number)
            );
            return Err(Error::input(place.clone(), problem, "change the dimensions that it follows from"));
        }
        match (outcome, names.waits_for) {
            (_, Some(other)) => Ok(Outcome::WaitsFor(other)),
            (Ok(_), None) if has_radians(text) => Err(Error::input(
                place.clone(),
                format!("the formula {} seems to give an angle in radians", quoted(text)),
                "angles are in degrees, also in `sin`, `cos` and `tan`: write 180 for `pi`",
            )),
            (Ok(number), None) => Ok(Outcome::Number(number)),
            (Err(fault), None) => Err(self.explain(fault, text, place)),
        }
    }

    fn explain(&self, fault: Fault, text: &str, place: &Place) -> Error {
        let (problem, cure) = match fault {
            Fault::UnknownName(name) => {
                let known: Vec<&str> =
                    self.document.parameters().map(|(path, _)| &path[PARAMETERS.len() + 1..]).collect();
                let listed = if known.is_empty() {
                    String::new()
                } else {
                    format!(", or write {}", names::either(&known[..known.len().min(20)]))
                };
                (format!("uses {}, which is no parameter", quoted(&name)), format!("add it to [parameters]{listed}"))
            }
            Fault::UnknownFunction(name, count) => (
                format!("calls {} with {count} values, and there is no such function", quoted(&name)),
                "use sin, cos, tan, asin, acos, atan, atan2, hypot, abs, sqrt, exp, log, floor, ceil, min, max or positive"
                    .into(),
            ),
            Fault::Syntax(rest) if rest.is_empty() => {
                ("ends too soon".into(), "complete it, and close its brackets".into())
            }
            Fault::Syntax(rest) => (
                format!("makes no sense from {} on", quoted(&rest)),
                "write numbers with a decimal point and no unit, and join them with + - * / ^".into(),
            ),
            Fault::TooLong => (
                format!("is longer than {} characters", formula::LONGEST),
                "give its parts parameters of their own".into(),
            ),
            Fault::TooDeep => (
                format!("is nested more than {} deep", formula::DEEPEST),
                "give its parts parameters of their own".into(),
            ),
            Fault::NotFinite => (
                "has no finite value".into(),
                "check the dimensions in it: it divides by zero, or takes a root or an angle that does not exist"
                    .into(),
            ),
        };
        Error::input(place.clone(), format!("the formula {} {problem}", quoted(text)), cure)
    }
}

/// Whether `pi` stands within the brackets of `sin`, `cos` or `tan`.
fn has_radians(text: &str) -> bool {
    let mut open: Vec<bool> = Vec::new();
    for piece in text.split_inclusive(|c: char| !(c.is_alphanumeric() || c == '_')) {
        let word = piece.trim_end_matches(|c: char| !(c.is_alphanumeric() || c == '_'));
        if word == "pi" && open.contains(&true) {
            return true;
        } else if piece.ends_with('(') {
            open.push(["sin", "cos", "tan"].contains(&word));
        } else if piece.ends_with(')') {
            open.pop();
        }
    }
    false
}

/// What names mean to the formula of the key `path`, in the table `body`.
struct Names<'a> {
    sheet: &'a mut Worksheet,
    path: &'a str,
    body: &'a str,
    waits_for: Option<String>,
    /// What a call of `positive` has refused.
    not_positive: Option<f64>,
}

impl Scope for Names<'_> {
    fn value(&mut self, name: &str) -> Option<f64> {
        let document = &self.sheet.document;
        let takes_number =
            |path: &String| names::find(path).is_some_and(|key| matches!(key.kind, Kind::Number(..) | Kind::Whole(..)));
        let slots = (name == "slots").then(|| "stator.slots".to_owned());
        let paths =
            [names::join(PARAMETERS, name), names::join(self.body, name), name.to_owned()].into_iter().chain(slots);
        let Some((entry, path)) = paths.filter(takes_number).find_map(|path| Some((document.get(&path)?, path))) else {
            return (name == "pi").then_some(PI);
        };
        let number = if let Value::Number(number) = entry.value { Some(number) } else { None };
        self.waits_for = number.is_none().then(|| path.clone());
        self.sheet.used.insert(path);
        number
    }

    /// Angles are in degrees, as everywhere in the file.
    fn call(&mut self, name: &str, arguments: &[f64]) -> Option<f64> {
        match (name, arguments) {
            ("sin" | "cos" | "tan", [angle]) => formula::call(name, &[angle.to_radians()]),
            ("asin" | "acos" | "atan" | "atan2", _) => formula::call(name, arguments).map(f64::to_degrees),
            ("positive", &[number]) => {
                // A parameter that only checks a fit has its use.
                self.sheet.used.insert(self.path.into());
                self.not_positive = (number <= 0.0).then_some(number);
                (number > 0.0).then_some(number)
            }
            _ => formula::call(name, arguments),
        }
    }
}
