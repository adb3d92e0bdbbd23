//! A machine that supplies what a drawing does not say.

use crate::error::{Place, Result};
use crate::exchange::section::{Draft, Law, Role, Steel};
use crate::machine::{Machine, MachineFile, Written};
use crate::material::{Iron, Permeability, STEELS};
use std::path::Path;

pub(crate) struct Like {
    pub machine: Machine,
    /// How messages name it.
    pub name: String,
    tables: Vec<Written>,
}

/// A B-H file becomes a table, so that what is written needs no other file.
pub(super) fn steel(iron: &Iron) -> Steel {
    let law = match &iron.steel {
        // A bare number would be a permeability.
        _ if STEELS.iter().any(|steel| steel.name == iron.name) && matches!(iron.steel, Permeability::Curve(_)) => {
            Law::Written(format!("\"{}\"", iron.name))
        }
        Permeability::Ideal => Law::Written("\"ideal\"".into()),
        Permeability::Linear(relative) => Law::Written(relative.to_string()),
        Permeability::Curve(curve) => Law::Table(curve.points().to_vec()),
    };
    Steel { name: iron.name.clone(), law, stacking_factor: iron.stacking_factor }
}

impl Like {
    pub fn new(file: &MachineFile, name: String) -> Result<Self> {
        Ok(Self { machine: file.machine()?, name, tables: file.written()? })
    }

    /// From a machine file and its B-H tables. It may name no other file.
    pub fn enclosed(files: &[(String, String)], drawing: &Place) -> Result<Option<Self>> {
        let Some(((_, text), tables)) = files.split_first() else { return Ok(None) };
        let name = format!("the machine enclosed in {drawing}");
        let file = MachineFile::parse(text, &Place::named(&name), "", Path::new(""))?;
        let file = tables.iter().fold(file, |file, (name, text)| file.with_table(name, text));
        Self::new(&file.without_other_files(), name).map(Some)
    }

    pub fn table(&self, path: &str) -> Option<&Written> {
        self.tables.iter().find(|table| table.path == path)
    }

    /// The rotor that stands for one in this role: its own, or else the other.
    pub fn counterpart(&self, role: Role) -> &'static str {
        match role {
            _ if self.table(role.table()).is_some() => role.table(),
            Role::InnerRotor => Role::OuterRotor.table(),
            _ => Role::InnerRotor.table(),
        }
    }

    /// Writes the keys of a table, but for some.
    pub fn copy_keys(&self, path: &str, except: &[&str], draft: &mut Draft) {
        let keys = self.table(path).into_iter().flat_map(|table| &table.keys);
        for (key, value) in keys.filter(|(key, _)| !except.contains(&key.as_str())) {
            draft.set(key, value);
        }
    }

    /// Writes a table and all within it. With the empty path, that is the whole file.
    pub fn copy(&self, path: &str, draft: &mut Draft) {
        let is_within =
            |table: &&Written| path.is_empty() || format!("{}.", table.path).starts_with(&format!("{path}."));
        for table in self.tables.iter().filter(is_within) {
            let parts: Vec<&str> = table.path.split('.').filter(|part| part.parse::<usize>().is_err()).collect();
            match parts[..] {
                [""] => &mut *draft,
                [.., "regions"] => draft.table(&format!("[{}]", parts.join("."))),
                _ => draft.table(&parts.join(".")),
            };
            self.copy_keys(&table.path, &[], draft);
            if let Some(iron) = &table.iron {
                draft.steel(&Steel { stacking_factor: 1.0, ..steel(iron) }, parts[0]);
            }
        }
    }
}
