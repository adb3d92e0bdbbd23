//! The units of the columns of a table of results.

use std::f64::consts::PI;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Dimension {
    Angle,
    Time,
    Torque,
    Flux,
    Voltage,
    Current,
    FluxDensity,
}

#[derive(Debug, PartialEq)]
pub(super) struct Unit {
    pub name: &'static str,
    pub dimension: Dimension,
    pub in_si: f64,
    /// In lower case, without spaces, dots or hyphens.
    spellings: &'static [&'static str],
}

const fn unit(name: &'static str, dimension: Dimension, in_si: f64, spellings: &'static [&'static str]) -> Unit {
    Unit { name, dimension, in_si, spellings }
}

const KILOGRAM_FORCE: f64 = 9.806_65;
const POUND_FORCE: f64 = 0.453_592_37 * KILOGRAM_FORCE;
const INCH: f64 = 0.0254;

/// The first of each dimension is meant where none is given.
static UNITS: [Unit; 31] = {
    use Dimension::{Angle, Current, Flux, FluxDensity, Time, Torque, Voltage};
    [
        unit(
            "degrees",
            Angle,
            PI / 180.0,
            &["deg", "degs", "degree", "degrees", "grad", "edeg", "mdeg", "dege", "degm"],
        ),
        unit("rad", Angle, 1.0, &["rad", "rads", "radian", "radians"]),
        unit("s", Time, 1.0, &["s", "sec", "secs", "second", "seconds"]),
        unit("ms", Time, 1e-3, &["ms", "msec", "millisecond", "milliseconds"]),
        unit("us", Time, 1e-6, &["us", "usec", "microsecond", "microseconds"]),
        unit("ns", Time, 1e-9, &["ns"]),
        unit("N m", Torque, 1.0, &["nm", "newtonmeter", "newtonmeters", "newtonmetre", "newtonmetres"]),
        unit("mN m", Torque, 1e-3, &["mnm", "nmm", "mnewtonmeter"]),
        unit("uN m", Torque, 1e-6, &["unm", "unewtonmeter"]),
        unit("N cm", Torque, 1e-2, &["ncm", "cnm", "cnewtonmeter"]),
        unit("kN m", Torque, 1e3, &["knm", "knewtonmeter"]),
        unit("MN m", Torque, 1e6, &["meganm", "megnewtonmeter"]),
        unit(
            "lbf ft",
            Torque,
            POUND_FORCE * 12.0 * INCH,
            &["lbft", "lbfft", "ftlb", "ftlbf", "ftlbs", "lbsft", "footpounds"],
        ),
        unit("lbf in", Torque, POUND_FORCE * INCH, &["lbin", "lbfin", "inlb", "inlbf", "inlbs", "lbsin"]),
        unit("ozf in", Torque, POUND_FORCE / 16.0 * INCH, &["ozin", "ozfin", "inoz", "inozf"]),
        unit("kgf m", Torque, KILOGRAM_FORCE, &["kgfm", "kgm", "kpm"]),
        unit("kgf cm", Torque, KILOGRAM_FORCE * 1e-2, &["kgfcm", "kgcm"]),
        unit("gf cm", Torque, KILOGRAM_FORCE * 1e-5, &["gfcm", "gcm"]),
        unit("Wb", Flux, 1.0, &["wb", "vs", "weber", "webers", "wbt", "wbturn", "wbturns"]),
        unit("mWb", Flux, 1e-3, &["mwb", "mvs", "mwbt", "mwbturn", "mwbturns"]),
        unit("uWb", Flux, 1e-6, &["uwb", "uvs"]),
        unit("V", Voltage, 1.0, &["v", "volt", "volts"]),
        unit("mV", Voltage, 1e-3, &["mv"]),
        unit("kV", Voltage, 1e3, &["kv"]),
        unit("A", Current, 1.0, &["a", "amp", "amps", "ampere", "amperes"]),
        unit("mA", Current, 1e-3, &["ma"]),
        unit("kA", Current, 1e3, &["ka"]),
        unit("T", FluxDensity, 1.0, &["t", "tesla"]),
        unit("mT", FluxDensity, 1e-3, &["mt", "mtesla"]),
        unit("G", FluxDensity, 1e-4, &["g", "gs", "gauss"]),
        unit("kG", FluxDensity, 0.1, &["kg", "kgauss"]),
    ]
};

impl Unit {
    pub fn spelt(word: &str) -> Option<&'static Self> {
        UNITS.iter().find(|unit| unit.spellings.contains(&word))
    }

    pub fn all(dimension: Dimension) -> impl Iterator<Item = &'static Self> {
        UNITS.iter().filter(move |unit| unit.dimension == dimension)
    }
}
