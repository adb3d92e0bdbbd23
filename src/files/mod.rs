//! The one place that reads and writes files.

mod read;
mod write;

pub(crate) use read::{decode, read_text};
pub(crate) use write::{create_folder, print, write_whole};
