//! The designs of a sweep: each row of a list with each point of a grid.

use super::list;
use super::options::SweepOptions;
use super::parameter::Parameter;
use crate::error::{Error, Place, Result};
use crate::files::limits;
use crate::machine::{MachineFile, are_alternatives, quoted};
use crate::study::values;

pub(crate) struct Designs {
    /// The last changes fastest.
    pub parameters: Vec<Parameter>,
    pub count: usize,
    /// Whether the designs are a grid alone.
    pub is_grid: bool,
    /// What was inferred or passed over in reading the list.
    pub note: Option<String>,
}

impl Designs {
    /// From a CSV list and any number of `key=values`.
    pub fn new(file: &MachineFile, options: &SweepOptions) -> Result<Self> {
        let (parameters, note) = match &options.designs {
            Some(path) => list::read(path, file)?,
            None => (columns(&options.list, file)?, None),
        };
        let count = parameters.first().map_or(1, |column| column.values.len());
        let mut designs = Self { is_grid: parameters.is_empty(), parameters, count, note };
        for text in &options.vary {
            designs.vary(file, text)?;
        }
        for (index, second) in designs.parameters.iter().enumerate() {
            let clashes = |first: &&Parameter| {
                let rivals =
                    first.key.as_deref().zip(second.key.as_deref()).is_some_and(|(a, b)| are_alternatives(a, b));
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
        let place = Place::named(format!("option `vary` {}", quoted(text).trim_matches('`')));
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

    /// The keys that a design sets, with their values.
    pub fn changes(&self, design: usize) -> impl Iterator<Item = (&str, &str)> {
        let changes =
            self.parameters.iter().filter_map(move |column| Some((column.key.as_deref()?, column.text(design))));
        changes.filter(|(_, value)| !value.is_empty())
    }

    /// The file with one design's values.
    pub fn apply(&self, design: usize, file: &MachineFile) -> Result<MachineFile> {
        let mut file = file.clone();
        for (key, value) in self.changes(design) {
            file.set(key, value, &Place::option("vary"))?;
        }
        Ok(file)
    }
}

/// The columns of a list that is given in memory: their names, then the rows.
fn columns(list: &[Vec<String>], file: &MachineFile) -> Result<Vec<Parameter>> {
    let place = Place::option("designs");
    let Some((names, rows)) = list.split_first() else { return Ok(Vec::new()) };
    if names.is_empty()
        || !(1..=limits::DESIGNS).contains(&rows.len())
        || rows.iter().any(|row| row.len() != names.len())
    {
        let cure = format!("give 1 to {} designs, each with a cell for each key", limits::DESIGNS);
        return Err(Error::input(place, "the list is empty, too long or uneven", cure));
    }
    let column = |(index, name): (usize, &String)| {
        let values = rows.iter().map(|row| row[index].trim()).collect();
        Ok(Parameter { values, ..list::column(name, file, place.clone())? })
    };
    names.iter().enumerate().map(column).collect()
}

/// Every `of`-th design, from design `number`; both count from 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Shard {
    pub number: usize,
    pub of: usize,
}

impl Shard {
    pub const WHOLE: Self = Self { number: 1, of: 1 };

    pub fn of(options: &SweepOptions) -> Self {
        options.shard.map_or(Self::WHOLE, |(number, of)| Self { number, of })
    }

    /// Interleaved, so that shards take about equally long.
    pub fn designs(self, count: usize) -> impl ExactSizeIterator<Item = usize> {
        (self.number - 1..count).step_by(self.of)
    }

    pub fn holds(self, design: usize) -> bool {
        design % self.of == self.number - 1
    }
}
