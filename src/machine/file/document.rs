//! The keys that a file and its overrides give, each with the place it came from.

use super::keys::{FILE, Key, Kind, Need, PARAMETER, REGION};
use super::names::{self, PARAMETERS, PATHS, join, parent};
use super::syntax::{self, Node, Raw, quoted};
use super::value::{self, Value};
use crate::error::{Error, Place, Result};
use crate::files::limits;
use crate::spelling::suggest;
use std::collections::BTreeMap;

#[derive(Clone, Debug)]
pub(super) struct Document {
    /// By dotted path. The file itself is the table "".
    entries: BTreeMap<String, Entry>,
    overrides: usize,
    /// Only in a file with parameters or regions is text in place of a number taken for a formula.
    has_formulas: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Entry {
    pub value: Value,
    pub place: Place,
    /// 0 in the file, then counting the overrides.
    pub age: usize,
}

impl Document {
    pub fn parse(text: &str, file: &Place) -> Result<Self> {
        let root = syntax::parse_file(text, file)?;
        let mut document = Self { entries: BTreeMap::new(), overrides: 0, has_formulas: has_formulas(&root) };
        document.insert(&FILE, "", &root)?;
        Ok(document)
    }

    pub fn get(&self, path: &str) -> Option<&Entry> {
        self.entries.get(path)
    }

    fn put(&mut self, path: &str, value: Value, place: &Place) {
        self.entries.insert(path.into(), Entry { value, place: place.clone(), age: self.overrides });
    }

    pub fn entries(&self) -> impl Iterator<Item = (&str, &Entry)> {
        self.entries.iter().map(|(path, entry)| (path.as_str(), entry))
    }

    pub fn parameters(&self) -> impl Iterator<Item = (&str, &Entry)> {
        self.entries().filter(|(path, _)| parent(path) == PARAMETERS)
    }

    /// Gives a key another value from the same place.
    pub fn replace(&mut self, path: &str, value: Value) {
        self.entries.entry(path.into()).and_modify(|entry| entry.value = value);
    }

    fn insert(&mut self, key: &Key, path: &str, node: &Node) -> Result<()> {
        let value = match (key.kind, &node.raw, value::formula(key, node)) {
            (Kind::Parameters, Raw::Table(entries), _) => return self.insert_parameters(entries, &node.place),
            (Kind::Regions, Raw::List(regions), _) => return self.insert_regions(key, path, regions, &node.place),
            (_, Raw::Table(entries), _) if !key.children().is_empty() => {
                return self.insert_table(key.children(), path, entries, &node.place);
            }
            (.., Some(text)) if self.has_formulas => Value::Formula(text.into()),
            _ => value::check(key, path, node)?,
        };
        self.put(path, value, &node.place);
        Ok(())
    }

    fn insert_parameters(&mut self, entries: &[(String, Node)], place: &Place) -> Result<()> {
        if entries.len() > limits::PARAMETERS {
            let problem = format!("there are more than {} parameters", limits::PARAMETERS);
            return Err(Error::input(place.clone(), problem, "write those that never change as numbers"));
        }
        self.put(PARAMETERS, Value::Table, place);
        for (name, node) in entries {
            if name.starts_with(|c: char| c.is_ascii_digit())
                || name.is_empty()
                || !name.chars().all(|c| c.is_alphanumeric() || c == '_')
            {
                let problem = format!("no formula could use the name {}", quoted(name));
                return Err(Error::input(
                    node.place.clone(),
                    problem,
                    "use letters, digits and `_`, and start with a letter",
                ));
            }
            self.insert(&PARAMETER, &join(PARAMETERS, name), node)?;
        }
        Ok(())
    }

    fn insert_regions(&mut self, key: &Key, path: &str, regions: &[Node], place: &Place) -> Result<()> {
        if let Some(extra) = regions.get(limits::REGIONS) {
            let problem = format!("a body has more than {} regions", limits::REGIONS);
            return Err(Error::input(extra.place.clone(), problem, "draw one slot or pole only: it is copied round"));
        }
        self.put(path, Value::Table, place);
        for (number, region) in (1..).zip(regions) {
            let Raw::Table(entries) = &region.raw else { return value::check(key, path, region).map(drop) };
            self.insert_table(REGION, &format!("{path}.{number}"), entries, &region.place)?;
        }
        Ok(())
    }

    fn insert_table(&mut self, keys: &[Key], path: &str, entries: &[(String, Node)], place: &Place) -> Result<()> {
        self.put(path, Value::Table, place);
        for (name, node) in entries {
            let key = keys.iter().find(|key| key.name == names::normal(name));
            let key = key.ok_or_else(|| names::unknown(keys, path, name, &node.place))?;
            let path = join(path, key.name);
            if let Some(rival) = rivals(&path).find(|&rival| self.entries.contains_key(rival)) {
                let problem = if rival == path {
                    format!("`{path}` is given twice")
                } else {
                    format!("`{path}` and `{rival}` are alternatives, and both are given")
                };
                return Err(Error::input(node.place.clone(), problem, "keep one of them"));
            }
            self.insert(key, &path, node)?;
        }
        Ok(())
    }

    /// Every key and value, without their places. Stored sweeps rely on this text.
    pub fn values(&self) -> String {
        let line = |(path, entry): (&String, &Entry)| match &entry.value {
            Value::Rows(rows) => format!("{path} {:?}\n", rows.iter().map(|(row, _)| row).collect::<Vec<_>>()),
            Value::Outline(corners) => {
                let amounts: Vec<_> = corners.iter().map(|corner| [&corner.x, &corner.y, &corner.bend]).collect();
                format!("{path} {amounts:?}\n")
            }
            value => format!("{path} {value:?}\n"),
        };
        self.entries.iter().map(line).collect()
    }

    fn remove(&mut self, path: &str) {
        self.entries
            .retain(|key, _| key.strip_prefix(path).is_none_or(|rest| !rest.is_empty() && !rest.starts_with('.')));
    }

    /// The full path of a key, of which the end is enough where only one key of this machine ends so.
    pub fn resolve(&self, name: &str, place: &Place) -> Result<(String, &'static Key)> {
        let (name, wanted) = (name.trim(), names::normal(name));
        let parameter = name.strip_prefix("parameters.");
        let path = join(PARAMETERS, parameter.unwrap_or(name));
        // A key of the file itself has no longer name to be reached by.
        if self.get(&path).is_some() && (parameter.is_some() || names::find(&wanted).is_none()) {
            return Ok((path, &PARAMETER));
        } else if parameter.is_some() {
            let known: Vec<&str> = self.parameters().map(|(path, _)| path).take(20).collect();
            let cure = if known.is_empty() {
                "add it to [parameters]".into()
            } else {
                format!("write {}", names::either(&known))
            };
            return Err(Error::input(place.clone(), format!("unknown key {}", quoted(name)), cure));
        }
        match names::split_region(&wanted).map(|(region, _)| (self.get(region), names::find(&wanted))) {
            Some((Some(_), Some(key))) => Ok((wanted, key)),
            Some(_) => {
                let cure = "count a body's regions from 1, as in inner_rotor.regions.2.direction";
                Err(Error::input(place.clone(), format!("unknown key {}", quoted(name)), cure))
            }
            None => self.resolve_fixed(name, place).map(|(path, key)| (path.into(), key)),
        }
    }

    fn resolve_fixed(&self, name: &str, place: &Place) -> Result<(&'static str, &'static Key)> {
        let wanted = names::normal(name);
        let all = || PATHS.iter().map(|(path, key)| (path.as_str(), *key));
        if let Some(found) = all().find(|(path, _)| *path == wanted) {
            return Ok(found);
        }
        let here =
            |path: &str| path.split_once("_rotor").is_none_or(|(side, _)| self.get(&format!("{side}_rotor")).is_some());
        let ending = format!(".{wanted}");
        let found: Vec<_> = all().filter(|(path, _)| path.ends_with(&ending) && here(path)).collect();
        let cure = match found[..] {
            [one] => return Ok(one),
            [] => {
                let paths = all().map(|(path, _)| path).filter(|path| here(path));
                let hint = names::hint(names::parent(&wanted), wanted.rsplit('.').next().unwrap_or_default());
                hint.map_or_else(|| suggest(&wanted, paths, "see `fluxgap schema` for all keys"), String::from)
            }
            _ => format!("write {}", names::either(&found.iter().map(|(path, _)| path).collect::<Vec<_>>())),
        };
        let fault = if found.is_empty() { "unknown" } else { "ambiguous" };
        Err(Error::input(place.clone(), format!("{fault} key {}", quoted(name.trim())), cure))
    }

    /// Replaces a key and whatever it is an alternative to. The value `none` removes the key.
    pub fn set(&mut self, name: &str, text: &str, place: &Place) -> Result<()> {
        let (path, key) = self.resolve(name, place)?;
        let (path, text) = (path.as_str(), text.trim());
        if text.is_empty() {
            return Err(Error::input(
                place.clone(),
                format!("`{path}` has no value"),
                "give one, or `none` to remove the key",
            ));
        }
        self.overrides += 1;
        self.switch_winding(path, place);
        if text.eq_ignore_ascii_case("none") {
            self.remove(path);
            return Ok(());
        }
        rivals(path).for_each(|rival| self.remove(rival));
        for (end, _) in path.match_indices('.') {
            let table = &path[..end];
            match self.get(table).cloned() {
                Some(Entry { value: Value::Table, .. }) => continue,
                // A material that was only a file's name gains options.
                Some(entry @ Entry { value: Value::Text(_), .. }) => self.entries.insert(join(table, "file"), entry),
                _ => None,
            };
            self.put(table, Value::Table, place);
        }
        let node = match syntax::parse_value(text, place) {
            Node { raw: Raw::List(_) | Raw::Table(_), place } if matches!(key.kind, Kind::Text) => {
                Node { place, raw: Raw::Text(text.into()) }
            }
            node => node,
        };
        self.insert(key, path, &node)
    }

    /// A span or a number of layers asks for a generated layout in place of the file's, and the reverse.
    fn switch_winding(&mut self, path: &str, place: &Place) {
        let rows = match self.get("winding.layout") {
            Some(Entry { value: Value::Rows(rows), .. }) => Some(rows.len()),
            _ => None,
        };
        let replaced: &[&str] = match path {
            "winding.layout" => &["winding.span", "winding.layers"],
            "winding.span" | "winding.layers" => &["winding.layout"],
            _ => return,
        };
        if path == "winding.span"
            && let Some(rows @ 1..=2) = rows
            && self.get("winding.layers").is_none()
        {
            self.put("winding.layers", Value::Number(rows as f64), place);
        }
        self.entries.retain(|key, entry| entry.age > 0 || !replaced.contains(&key.as_str()));
    }

    /// Refuses a table that lacks a required key.
    pub fn check_complete(&self) -> Result<()> {
        let is_drawn = |path: &str| self.get(&join(path.split('.').next().unwrap_or_default(), "regions")).is_some();
        let is_needed = |path: &str, key: &Key| match key.need {
            Need::Required => true,
            need => (need == Need::Polar || key.name == "magnets") && !is_drawn(path),
        };
        for (path, key) in PATHS.iter().filter(|(path, key)| is_needed(path, key) && self.get(path).is_none()) {
            if let Some(Entry { value: Value::Table, place, .. }) = self.get(parent(path)) {
                return Err(names::missing(key, path, place));
            }
        }
        Ok(())
    }

    /// The place to change where `paths` disagree: the latest override among them, or else the first that is given.
    pub fn blame(&self, paths: &[impl AsRef<str>]) -> Place {
        let given = paths.iter().filter_map(|path| self.get(path.as_ref()));
        let mut table = paths.first().map_or("", AsRef::as_ref);
        while self.get(table).is_none() {
            table = parent(table);
        }
        given.rev().max_by_key(|entry| entry.age).unwrap_or(&self.entries[table]).place.clone()
    }
}

/// The paths that cannot be given beside a key, its own included.
fn rivals(path: &str) -> impl Iterator<Item = &str> {
    let others = PATHS.iter().map(|(other, _)| other.as_str());
    std::iter::once(path).chain(others.filter(move |other| *other != path && names::are_alternatives(path, other)))
}

fn has_formulas(table: &Node) -> bool {
    let Raw::Table(entries) = &table.raw else { return false };
    entries
        .iter()
        .any(|(name, node)| [PARAMETERS, "regions"].contains(&names::normal(name).as_str()) || has_formulas(node))
}
