//! What can go wrong, and how it is told to the user.

use serde::{Deserialize, Serialize};
use std::fmt;
use std::path::{Path, PathBuf};

/// The result of anything in this crate that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a file was refused or a computation stopped.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file, a flag or an argument is wrong.
    #[error("{}{problem}{}\n  help: {cure}", place.prefix(), place.excerpt())]
    #[non_exhaustive]
    Input {
        /// Where the fault lies.
        place: Place,
        /// What is wrong, with the offending value.
        problem: String,
        /// What to do about it.
        cure: String,
    },
    /// Newton's method stopped short of the solution.
    #[error(
        "the field did not converge at {position_deg} degrees after {iterations} iterations\n  \
         help: check the B-H curves for kinks and the currents for a slip of units"
    )]
    #[non_exhaustive]
    NotConverged {
        /// The rotor position.
        position_deg: f64,
        /// The steps that were taken.
        iterations: usize,
    },
    /// A result could not be written.
    #[error("cannot write {}: {source}", path.display())]
    #[non_exhaustive]
    Output {
        /// The file, or `standard output`.
        path: PathBuf,
        /// The system's reason.
        source: std::io::Error,
    },
    /// The input was sound, but the work failed for the reason given.
    #[error("{0}")]
    Failed(String),
    /// The study's [`Context`](crate::Context) was cancelled.
    #[error("the run was cancelled")]
    Cancelled,
}

impl Error {
    pub(crate) fn input(place: Place, problem: impl Into<String>, cure: impl Into<String>) -> Self {
        Self::Input { place, problem: problem.into(), cure: cure.into() }
    }
}

/// A file and a line in it, or an option.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Place {
    source: String,
    line: Option<(usize, String)>,
}

impl Place {
    /// A whole file.
    pub(crate) fn file(path: &Path) -> Self {
        Self::named(path.display().to_string())
    }

    /// An option of a study. Wherever a message says "option `max_speed`", the command line shows `--max-speed`.
    pub(crate) fn option(name: &str) -> Self {
        Self::named(format!("option `{name}`"))
    }

    /// Anything else that has a name, such as an argument of a function.
    pub(crate) fn named(name: impl Into<String>) -> Self {
        Self { source: name.into(), line: None }
    }

    /// Narrows the place to a line, counted from 1, whose text is quoted in the message.
    pub(crate) fn at_line(mut self, number: usize, text: &str) -> Self {
        const LONGEST_QUOTE: usize = 160;
        let printable = text.trim_end().chars().map(|c| if c.is_control() { ' ' } else { c });
        self.line = Some((number, printable.take(LONGEST_QUOTE).collect()));
        self
    }

    fn prefix(&self) -> String {
        if self.source.is_empty() { String::new() } else { format!("{self}: ") }
    }

    fn excerpt(&self) -> String {
        match &self.line {
            Some((number, text)) if !text.is_empty() => format!("\n  {number} | {text}"),
            _ => String::new(),
        }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.line {
            Some((number, _)) => write!(f, "{}:{number}", self.source),
            None => f.write_str(&self.source),
        }
    }
}
