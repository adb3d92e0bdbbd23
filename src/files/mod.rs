//! The one place that reads and writes files.

mod csv_line;
mod folder;
pub(crate) mod limits;
mod read;
pub(crate) mod table;
mod write;

pub(crate) use csv_line::{Cell, csv_line, printable};
pub(crate) use folder::{Folder, checksum};
pub(crate) use read::{decode, is_garbled, read_bytes, read_text};
pub(crate) use write::{create_folder, print, refuse_read_only, unwritable, write_in_parts, write_new, write_whole};
