//! The keys that a file and its overrides give, each with the place it came from.

use super::keys::{FILE, Key, Kind, Need};
use super::names::{self, PATHS, join, parent};
use super::syntax::{self, Node, Raw, quoted};
use super::value::{self, Value};
use crate::error::{Error, Place, Result};
use crate::spelling::suggest;
use std::collections::BTreeMap;

#[derive(Clone, Debug)]
pub(super) struct Document {
    /// By dotted path. The file itself is the table "".
    entries: BTreeMap<String, Entry>,
    overrides: usize,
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
        let mut document = Self { entries: BTreeMap::new(), overrides: 0 };
        document.insert(&FILE, "", &syntax::parse_file(text, file)?)?;
        Ok(document)
    }

    pub fn get(&self, path: &str) -> Option<&Entry> {
        self.entries.get(path)
    }

    fn put(&mut self, path: &str, value: Value, place: &Place) {
        self.entries.insert(path.into(), Entry { value, place: place.clone(), age: self.overrides });
    }

    fn insert(&mut self, key: &Key, path: &str, node: &Node) -> Result<()> {
        let (Raw::Table(entries), keys @ [_, ..]) = (&node.raw, key.children()) else {
            self.put(path, value::check(key, path, node)?, &node.place);
            return Ok(());
        };
        self.put(path, Value::Table, &node.place);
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
            value => format!("{path} {value:?}\n"),
        };
        self.entries.iter().map(line).collect()
    }

    fn remove(&mut self, path: &str) {
        self.entries
            .retain(|key, _| key.strip_prefix(path).is_none_or(|rest| !rest.is_empty() && !rest.starts_with('.')));
    }

    /// The full path of a key, of which the end is enough where only one key of this machine ends so.
    pub fn resolve(&self, name: &str, place: &Place) -> Result<(&'static str, &'static Key)> {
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
        let text = text.trim();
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
        for (path, key) in PATHS.iter().filter(|(path, key)| key.need == Need::Required && self.get(path).is_none()) {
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
fn rivals(path: &str) -> impl Iterator<Item = &'static str> {
    PATHS.iter().map(|(other, _)| other.as_str()).filter(move |other| names::are_alternatives(path, other))
}
