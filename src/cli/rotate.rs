//! `fluxgap rotate`.

use crate::error::{Error, Result};

/// Not built yet.
#[derive(clap::Args)]
pub(super) struct Arguments {}

pub(super) fn run(_: Arguments) -> Result<()> {
    Err(Error::Failed("`rotate` is not built yet".into()))
}
