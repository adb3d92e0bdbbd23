//! `fluxgap compare`.

use crate::error::{Error, Result};

/// Not built yet.
#[derive(clap::Args)]
pub(super) struct Arguments {}

pub(super) fn run(_: Arguments) -> Result<()> {
    Err(Error::Failed("`compare` is not built yet".into()))
}
