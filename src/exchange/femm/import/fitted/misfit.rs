//! Why dimensions cannot describe a drawing.

use crate::error::Error;

/// The reason, as a clause.
pub(in crate::exchange::femm::import) struct Misfit(pub String);

impl From<Error> for Misfit {
    fn from(error: Error) -> Self {
        Self(if let Error::Input { problem, .. } = error { problem } else { error.to_string() })
    }
}
