//! The one place that reads and writes files.

pub(crate) mod limits;
mod read;
mod write;

#[cfg(any(fuzzing, test))]
pub(crate) use read::decode;
pub(crate) use read::{is_garbled, read_old_output, read_text};
pub(crate) use write::{create_folder, print, protect, unwritable, write_in_parts, write_new, write_whole};
