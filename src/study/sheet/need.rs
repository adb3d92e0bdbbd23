//! The pieces of work that figures depend on.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Need {
    Cogging,
    Idle,
    CurrentsForce,
    IdealIron,
    ShortCircuit,
    /// The short circuit's first period, which takes about as long as all the rest.
    Surge,
    /// The run under load, in which all of the following are read.
    Load,
    Split,
    Apparent,
    Incremental,
    Sections,
    Losses,
    Magnets,
    Pressure,
}
