//! DXF drawings, both ways.
//!
//! A file is read as strokes. Each figure among them becomes a view: clean contours of the whole circle. The faces
//! between those get their matter from layers or from shape, and `section` traces them into a machine file.

mod arcs;
mod assign;
mod axis;
mod bands;
mod codes;
mod compose;
mod enclosure;
mod entity;
mod export;
mod figures;
mod gap;
mod import;
mod layers;
mod like;
mod mend;
mod named;
mod options;
mod paint;
mod plan;
mod read;
mod rotor;
mod sector;
mod slab;
mod spline;
mod stator;
mod stroke;
mod tracing;
mod units;
mod view;
mod write;

pub use export::{DxfExport, ExportDxfOptions, export_dxf};
#[cfg(any(fuzzing, test))]
pub(crate) use import::understand;
pub use import::{DxfBody, DxfImport, import_dxf};
pub use options::{ArcMagnetisation, ImportDxfOptions, RotorPlace};
