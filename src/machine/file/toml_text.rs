//! A machine's keys, with all overrides made, as the text of a file.

use super::MachineFile;
use super::names::parent;
use super::value::{Amount, Corner, Value};
use crate::error::{Error, Place, Result};
use crate::machine::Machine;

impl Machine {
    /// The text of a file for this machine, with all replacements made. Formulas stay, and comments do not.
    /// B-H files are named by their full paths, so the text may be saved in any folder.
    ///
    /// ```
    /// let longer = fluxgap::Machine::read("machines/servo-12s10p.toml")?.replace([("length", 80)])?;
    /// assert_eq!(fluxgap::Machine::parse(&longer.to_toml()?)?.length(), 0.08);
    /// # Ok::<(), fluxgap::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a B-H curve has no file of its own, as in a machine that was read from a FEMM model.
    pub fn to_toml(&self) -> Result<String> {
        let file = MachineFile::restore(&self.origin)?;
        let mut root = file.table("")?;
        root.entry("name").or_insert(self.name.as_str().into());
        Ok(root.to_string())
    }
}

impl MachineFile {
    fn table(&self, path: &str) -> Result<toml::Table> {
        let mut table = toml::Table::new();
        for (key, entry) in self.document.entries().filter(|(key, _)| !key.is_empty() && parent(key) == path) {
            table.insert(
                key.rsplit('.').next().unwrap_or(key).into(),
                self.toml_value(key, &entry.value, &entry.place)?,
            );
        }
        Ok(table)
    }

    fn toml_value(&self, path: &str, value: &Value, place: &Place) -> Result<toml::Value> {
        Ok(match value {
            Value::Number(value) => number(*value),
            Value::Text(name) if path.ends_with(".material") || path.ends_with(".material.file") => {
                self.material(name, place)?.into()
            }
            Value::Text(text) | Value::Formula(text) => text.as_str().into(),
            Value::Flag(flag) => (*flag).into(),
            Value::Numbers(values) => Vec::from_iter(values.iter().copied().map(number)).into(),
            Value::Rows(rows) => Vec::from_iter(rows.iter().map(|(row, _)| row.as_str())).into(),
            Value::Harmonics(harmonics) => Vec::from_iter(harmonics.iter().map(harmonic)).into(),
            Value::Outline(corners) => Vec::from_iter(corners.iter().map(corner)).into(),
            Value::Table if path.ends_with("_rotor.regions") || path == "stator.regions" => {
                let mut regions = Vec::from_iter(self.table(path)?);
                regions.sort_by_key(|(number, _)| number.parse::<usize>().ok());
                Vec::from_iter(regions.into_iter().map(|(_, region)| region)).into()
            }
            Value::Table => self.table(path)?.into(),
        })
    }

    fn material(&self, name: &str, place: &Place) -> Result<String> {
        if self.origin.irons.tables.contains_key(name) {
            let cure = "import the model, which writes its curves beside the machine file";
            return Err(Error::input(place.clone(), format!("the B-H curve `{name}` has no file"), cure));
        }
        let path = self.origin.irons.file_named(name).and_then(|file| std::path::absolute(file).ok());
        Ok(path.map_or(name.into(), |path| path.display().to_string()))
    }
}

fn number(value: f64) -> toml::Value {
    if value.fract() == 0.0 && value.abs() < 1e15 { (value as i64).into() } else { value.into() }
}

pub(super) fn harmonic(&(order, share, phase): &(u32, f64, f64)) -> Vec<toml::Value> {
    // The way to radians and back leaves 30 degrees as 29.999999999999996.
    let degrees = (phase.to_degrees() * 1e9).round() / 1e9;
    [order.into(), share, degrees].map(number).into()
}

pub(super) fn corner(corner: &Corner) -> Vec<toml::Value> {
    let is_straight = matches!(corner.bend, Amount::Number(0.0));
    let amounts = [&corner.x, &corner.y].into_iter().chain((!is_straight).then_some(&corner.bend));
    let written = |amount: &Amount| match amount {
        Amount::Number(value) => number(*value),
        Amount::Formula(text) => text.as_str().into(),
    };
    amounts.map(written).collect()
}
