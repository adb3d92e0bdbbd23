//! Reading one table of a complete document.

use super::document::Document;
use super::keys::Need;
use super::names;
use super::value::Value;
use crate::error::{Error, Place};

/// Metres in a millimetre.
pub(super) const MM: f64 = 1e-3;

#[derive(Clone)]
pub(super) struct Section<'a> {
    pub document: &'a Document,
    pub path: String,
}

impl<'a> Section<'a> {
    pub fn root(document: &'a Document) -> Self {
        Self { document, path: String::new() }
    }

    /// The full path of one of this table's keys. A name that starts with `/` is a full path already.
    pub fn key(&self, name: &str) -> String {
        name.strip_prefix('/').map_or_else(|| names::join(&self.path, name), String::from)
    }

    pub fn table(&self, name: &str) -> Self {
        Self { document: self.document, path: self.key(name) }
    }

    pub fn value(&self, name: &str) -> Option<&'a Value> {
        self.document.get(&self.key(name)).map(|entry| &entry.value)
    }

    pub fn has(&self, name: &str) -> bool {
        self.value(name).is_some()
    }

    pub fn is_overridden(&self, name: &str) -> bool {
        self.document.get(&self.key(name)).is_some_and(|entry| entry.age > 0)
    }

    pub fn given(&self, name: &str) -> Option<f64> {
        if let Some(Value::Number(number)) = self.value(name) { Some(*number) } else { None }
    }

    /// A number that is required or has a default, in the file's units.
    pub fn number(&self, name: &str) -> f64 {
        self.given(name).unwrap_or_else(|| match names::find(&self.key(name)).map(|key| key.need) {
            Some(Need::Default(value)) => value,
            _ => unreachable!("`{name}` is neither required nor has it a default"),
        })
    }

    pub fn count(&self, name: &str) -> usize {
        self.number(name) as usize
    }

    pub fn metres(&self, name: &str) -> f64 {
        self.number(name) * MM
    }

    pub fn text(&self, name: &str) -> Option<&'a str> {
        if let Some(Value::Text(text)) = self.value(name) { Some(text) } else { None }
    }

    /// Where to point for a fault that lies between `names`.
    pub fn place(&self, names: &[&str]) -> Place {
        self.document.blame(&names.iter().map(|name| self.key(name)).collect::<Vec<_>>())
    }

    pub fn refuse(&self, names: &[&str], problem: impl Into<String>, cure: impl Into<String>) -> Error {
        Error::input(self.place(names), problem, cure)
    }

    pub fn warning(&self, names: &[&str], text: impl std::fmt::Display) -> String {
        format!("{}: {text}", self.place(names))
    }
}

/// A number for a message: five significant digits, with no trailing zeros.
pub(crate) fn brief(number: f64) -> String {
    format!("{number:.4e}").parse().unwrap_or(number).to_string()
}

/// A length in metres, for a message.
pub(super) fn mm(length: f64) -> String {
    format!("{} mm", brief(length / MM))
}
