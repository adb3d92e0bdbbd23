//! What a sweep is asked to do.

use crate::error::{Error, Place, Result};
use crate::files::limits;
use crate::solver::Settings;
use crate::study::options::within;
use crate::study::sheet::Duty;
use serde::{Deserialize, Serialize};
use std::path::PathBuf;

/// The options of [`sweep`](super::sweep()).
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct SweepOptions {
    /// Keys with their values, as `arc=0.7,0.8` or `length=40..60:5`. They make a grid, whose last changes fastest.
    pub vary: Vec<String>,
    /// A file with one key a column and one design a row. Each row is combined with the whole grid.
    pub designs: Option<PathBuf>,
    /// Such a list in place of the file: the names of its columns, then its rows.
    pub list: Vec<Vec<String>>,
    /// Keys of the data sheet; all of them by default. Only what these need is solved.
    pub outputs: Vec<String>,
    /// A folder in which rows are stored as they finish, and from which the same sweep resumes.
    pub out: Option<PathBuf>,
    /// `(i, n)` takes every nth design, from the ith on. Designs count from 1.
    pub shard: Option<(usize, usize)>,
    /// Solves nothing, and refuses a folder that lacks designs.
    pub merge: bool,
    /// Discards what an earlier run left in the folder.
    pub restart: bool,
    /// How each design is analysed.
    #[serde(flatten)]
    pub conditions: Conditions,
}

/// What is the same for all designs of a sweep.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Conditions {
    /// Overrides the operating point and the skew of every design.
    #[serde(flatten)]
    pub duty: Duty,
    /// How finely each design is modelled.
    #[serde(flatten)]
    pub settings: Settings,
}

impl SweepOptions {
    pub(super) fn check(&self) -> Result<()> {
        let refuse = |name: &str, problem: &str, cure: &str| Err(Error::input(Place::option(name), problem, cure));
        self.conditions.duty.check()?;
        self.conditions.settings.check()?;
        if self.vary.is_empty() && self.designs.is_none() && self.list.is_empty() {
            return refuse("vary", "nothing is varied", "give a key with its values, or a list of designs");
        }
        if self.designs.is_some() && !self.list.is_empty() {
            return refuse("designs", "two lists of designs are given", "give one of them");
        }
        if self.out.is_none() && (self.merge || self.restart) {
            return refuse("out", "there is no folder to merge or restart", "name it");
        }
        if self.merge && (self.restart || self.shard.is_some()) {
            return refuse("merge", "a merge keeps the rows of all shards", "leave out the shard and the restart");
        }
        if let Some((number, of)) = self.shard {
            within("shard", number, 1..=within("shard", of, 1..=limits::DESIGNS)?)?;
        }
        Ok(())
    }
}
