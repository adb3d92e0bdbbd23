//! The largest inputs that are accepted. Each lies well above real use, and is checked before any work.

pub(crate) const SLOTS: usize = 3000;
pub(crate) const POLES: usize = 2000;
/// One for each letter.
pub(crate) const PHASES: usize = 26;
/// Pieces of one pole's magnet.
pub(crate) const SEGMENTS: usize = 64;
/// In one drawn body: its regions, the points of all their outlines, and the edges of their copies in three periods.
pub(crate) const REGIONS: usize = 500;
pub(crate) const OUTLINE_POINTS: usize = 5000;
pub(crate) const PAINTED_EDGES: usize = 20_000;
pub(crate) const PARAMETERS: usize = 1000;
/// Rotor positions in one run.
pub(crate) const STEPS: usize = 100_000;
/// Designs in one sweep.
pub(crate) const DESIGNS: usize = 1_000_000;
pub(crate) const THREADS: usize = 1024;
/// The order of a current harmonic.
pub(crate) const HARMONIC_ORDER: usize = 99;

pub(crate) const LENGTH_MM: f64 = 1e5;
pub(crate) const CURRENT_A: f64 = 1e7;
pub(crate) const CURRENT_DENSITY_A_MM2: f64 = 1e4;
pub(crate) const SPEED_RPM: f64 = 1e7;
pub(crate) const ANGLE_DEG: f64 = 1e6;
/// Of one arc.
pub(crate) const BEND_DEG: f64 = 359.0;

pub(crate) const MACHINE_FILE_BYTES: u64 = 1 << 20;
pub(crate) const DESIGN_LIST_BYTES: u64 = 64 << 20;
pub(crate) const SKEW_STEPS: usize = 1000;
/// The text of a table of numbers.
pub(crate) const TABLE_BYTES: usize = 64 << 20;
pub(crate) const TABLE_LINES: usize = 1_000_000;
pub(crate) const TABLE_COLUMNS: usize = 1000;
/// A workbook, once unpacked.
pub(crate) const WORKBOOK_BYTES: u64 = 256 << 20;
pub(crate) const WORKBOOK_CELLS: usize = 10_000_000;
pub(crate) const DRAWING_BYTES: u64 = 128 << 20;
/// The entities and curves of a DXF drawing, with its blocks in place and its sectors repeated.
pub(crate) const DRAWING_CURVES: usize = 400_000;
