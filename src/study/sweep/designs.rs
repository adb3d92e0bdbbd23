//! The designs of a sweep: each row of a list with each point of a grid.

use super::{list, values};
use crate::error::{Error, Place, Result};
use crate::files::limits;
use crate::machine::{MachineFile, are_alternatives, parse_number, quoted};
use csv::StringRecord;
use std::collections::HashSet;
use std::path::Path;

/// A key that changes from design to design, or a label that a list carries along.
pub(crate) struct Parameter {
    /// As the user wrote it.
    pub name: String,
    /// The key's full path. A label has none.
    pub key: Option<&'static str>,
    pub place: Place,
    /// Packed, since a list may be long. An empty one keeps the file's value.
    pub(super) values: StringRecord,
    /// How many designs in a row share a value.
    stride: usize,
}

impl Parameter {
    pub(super) fn new(name: &str, key: Option<&'static str>, place: Place) -> Self {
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
        parse_number(self.text(design)).filter(|number| number.is_finite() && self.key.is_some_and(|key| key != "name"))
    }
}

pub(crate) struct Designs {
    /// The last changes fastest.
    pub parameters: Vec<Parameter>,
    pub count: usize,
    /// Whether the designs are a grid alone.
    pub is_grid: bool,
}

impl Designs {
    /// From a CSV list and any number of `key=values`.
    pub fn new(file: &MachineFile, list: Option<&Path>, varied: &[String]) -> Result<Self> {
        let parameters = list.map_or(Ok(Vec::new()), |path| list::read(path, file))?;
        let count = parameters.first().map_or(1, |column| column.values.len());
        let mut designs = Self { parameters, count, is_grid: list.is_none() };
        for text in varied {
            designs.vary(file, text)?;
        }
        for (index, second) in designs.parameters.iter().enumerate() {
            let clashes = |first: &&Parameter| {
                let rivals = first.key.zip(second.key).is_some_and(|(a, b)| are_alternatives(a, b));
                // A list may give one alternative in some rows and the other in the rest.
                let both = |design| !first.text(design).is_empty() && !second.text(design).is_empty();
                first.name == second.name || rivals && (0..designs.count).any(both)
            };
            if let Some(first) = designs.parameters[..index].iter().find(clashes) {
                let problem = format!("{} and {} set the same thing", quoted(&first.name), quoted(&second.name));
                return Err(Error::input(second.place.clone(), problem, "keep one of them"));
            }
        }
        // A key that is missing is the file's fault, and not one design's.
        let complete = |design| designs.apply(design, file).ok().map(|file| file.check_complete());
        let mut sample = (0..designs.count.min(1000)).filter_map(complete);
        match sample.next() {
            Some(Err(missing)) if sample.all(|check| check.is_err()) => Err(missing),
            _ => Ok(designs),
        }
    }

    fn vary(&mut self, file: &MachineFile, text: &str) -> Result<()> {
        let place = Place::named(format!("--vary {}", quoted(text).trim_matches('`')));
        let Some((name, values)) = text.split_once('=') else {
            return Err(Error::input(place, "there is no `=`", "write KEY=VALUES, as in stator.slot.depth=12..15:4"));
        };
        let key = file.key(name, &place)?;
        let values = values::parse(values, &place)?;
        self.count = self.count.saturating_mul(values.len());
        if self.count > limits::DESIGNS {
            let problem =
                format!("the sweep has at least {} designs, and the limit is {}", self.count, limits::DESIGNS);
            return Err(Error::input(place, problem, "take fewer values, or split the sweep"));
        }
        self.parameters.iter_mut().for_each(|parameter| parameter.stride *= values.len());
        self.parameters.push(Parameter { values: values.into(), ..Parameter::new(name.trim(), Some(key), place) });
        Ok(())
    }

    /// The file with one design's values.
    pub fn apply(&self, design: usize, file: &MachineFile) -> Result<MachineFile> {
        let mut file = file.clone();
        for parameter in self.parameters.iter().filter(|parameter| !parameter.text(design).is_empty()) {
            parameter.key.map_or(Ok(()), |key| file.set(key, parameter.text(design), &Place::named("--vary")))?;
        }
        Ok(file)
    }

    /// Passes on everything that defines the designs, the B-H curves that they name included.
    pub(super) fn describe(&self, file: &MachineFile, mut add: impl FnMut(&str)) {
        for parameter in &self.parameters {
            add(&format!("{} {}", parameter.name, parameter.stride));
            let mut seen = HashSet::new();
            for (index, value) in parameter.values().enumerate() {
                add(value);
                let is_file =
                    parameter.key.is_some_and(|key| key.contains("material")) && parse_number(value).is_none();
                if is_file
                    && seen.insert(value)
                    && let Ok(file) = self.apply(index * parameter.stride, file)
                {
                    add(&file.contents());
                }
            }
        }
    }
}

/// Every `of`-th design, from design `number`; both count from 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Shard {
    pub number: usize,
    pub of: usize,
}

impl Shard {
    pub const WHOLE: Self = Self { number: 1, of: 1 };

    /// Interleaved, so that shards take about equally long.
    pub fn designs(self, count: usize) -> impl ExactSizeIterator<Item = usize> {
        (self.number - 1..count).step_by(self.of)
    }

    pub fn holds(self, design: usize) -> bool {
        design % self.of == self.number - 1
    }
}
