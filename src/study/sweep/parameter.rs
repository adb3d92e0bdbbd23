//! A column of a sweep's designs.

use crate::error::Place;
use crate::machine::parse_number;
use csv::StringRecord;

/// A key that changes from design to design, or a label that a list carries along.
pub(crate) struct Parameter {
    /// As the user wrote it.
    pub name: String,
    /// The key's full path. A label has none.
    pub key: Option<String>,
    pub place: Place,
    /// Packed, since a list may be long. An empty one keeps the file's value.
    pub(super) values: StringRecord,
    /// How many designs in a row share a value.
    pub(super) stride: usize,
}

impl Parameter {
    pub(super) fn new(name: &str, key: Option<String>, place: Place) -> Self {
        Self { name: name.into(), key, place, values: StringRecord::new(), stride: 1 }
    }

    /// Which of the values a design takes.
    pub fn index(&self, design: usize) -> usize {
        design / self.stride % self.values.len()
    }

    pub fn text(&self, design: usize) -> &str {
        &self.values[self.index(design)]
    }

    pub fn is_numeric(&self) -> bool {
        (0..self.values.len()).all(|index| self.number(index * self.stride).is_some())
    }

    pub fn values(&self) -> impl ExactSizeIterator<Item = &str> {
        (0..self.values.len()).map(|index| &self.values[index])
    }

    /// Labels and names stay text, whatever they look like.
    pub fn number(&self, design: usize) -> Option<f64> {
        parse_number(self.text(design))
            .filter(|number| number.is_finite() && self.key.as_deref().is_some_and(|key| key != "name"))
    }
}
