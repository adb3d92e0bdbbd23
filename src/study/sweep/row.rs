//! The result of one design, and how it is found.

use super::options::Conditions;
use crate::context::Context;
use crate::error::{Error, Result};
use crate::machine::Machine;
use crate::solver::Modeller;
use serde::{Deserialize, Serialize};

/// The result of one design.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Row {
    /// Counted from 0. Tables and the JSON count from 1.
    pub design: usize,
    /// One for each output; all are `None` where there is an error.
    pub values: Vec<Option<f64>>,
    /// Why the design is impossible.
    pub error: Option<String>,
    /// What may be wrong with it.
    pub warnings: Vec<String>,
}

impl Row {
    /// Analyses a design. Whatever stops that is the row's error, unless the run is cancelled.
    pub(super) fn solve(
        design: usize,
        machine: Result<Machine>,
        conditions: &Conditions,
        outputs: &[&str],
        context: &Context,
    ) -> Result<Self> {
        context.check_cancelled()?;
        let mut warnings = Vec::new();
        let figures = machine.and_then(|machine| {
            // Without their places, so that a row is the same wherever its files lie.
            warnings.extend(machine.warnings.iter().map(|text| without_place(text).to_owned()));
            let modeller = Modeller::new(&machine, conditions.settings, &context.uncounted())?;
            conditions.duty.figures(&modeller, outputs)
        });
        match figures {
            Ok(figures) => {
                warnings.extend(figures.warnings);
                let values = figures.values.into_iter().map(|(_, value)| value).collect();
                Ok(Self { design, values, error: None, warnings })
            }
            Err(Error::Cancelled) => Err(Error::Cancelled),
            Err(error) => Ok(Self { warnings, ..Self::impossible(design, outputs.len(), &error) }),
        }
    }

    pub(super) fn impossible(design: usize, outputs: usize, error: &Error) -> Self {
        let reason = match error {
            Error::Input { problem, cure, .. } => format!("{problem}; {cure}"),
            other => other.to_string().replace("\n  help: ", "; "),
        };
        Self { design, values: vec![None; outputs], error: Some(reason), warnings: Vec::new() }
    }
}

/// A warning of the machine file is `place: text`, where the place is a line or an option.
fn without_place(warning: &str) -> &str {
    let is_place = |head: &str| {
        head.starts_with("option `") || head.rsplit_once(':').is_some_and(|(_, line)| line.parse::<usize>().is_ok())
    };
    warning.split_once(": ").filter(|(head, _)| is_place(head)).map_or(warning, |(_, text)| text)
}
