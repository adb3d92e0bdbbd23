//! Other programs' files, to and from machines and results.

pub(crate) mod dxf;
pub(crate) mod femm;
pub(crate) mod flux_maps;
mod open;
mod regions;
pub(crate) mod section;

pub use dxf::{
    ArcMagnetisation, DxfBody, DxfExport, DxfImport, ExportDxfOptions, ImportDxfOptions, RotorPlace, export_dxf,
    import_dxf,
};
pub use femm::{
    AirGapElement, CompareOptions, Comparisons, ContourDirection, ExportFemmOptions, FemmExport, FemmImport, Form,
    ImportFemmOptions, Misplaced, Quantity, compare, export_femm, import_femm,
};
#[cfg(feature = "cli")]
pub(crate) use open::open;
pub use regions::{ExportRegionsOptions, RegionsExport, export_regions};
