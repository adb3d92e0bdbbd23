//! The kinds of machine that have a template.

/// A kind of machine.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
pub(crate) enum Template {
    /// An inner rotor with surface magnets
    #[default]
    #[cfg_attr(feature = "cli", value(alias = "servo", alias = "inner"))]
    Surface,
    /// An inner rotor with iron between its magnets
    Inset,
    /// An inner rotor with a Halbach ring
    Halbach,
    /// An outer rotor with surface magnets
    #[cfg_attr(feature = "cli", value(alias = "outer"))]
    Outrunner,
    /// A rotor on either side of a stator without a yoke
    Dual,
    /// An inner rotor with a V of buried magnets in each pole
    V,
    /// An inner rotor with one flat buried magnet in each pole
    Flat,
    /// An inner rotor with magnets set like spokes between its poles
    Spoke,
    /// An inner rotor with bread-loaf magnets on flats
    Loaf,
    /// An outer rotor with block magnets inside a round ring
    Block,
    /// An inner rotor with three flux barriers in each pole, and no magnets
    Reluctance,
}

impl Template {
    /// The slots and poles that suit the kind.
    pub fn usual(self) -> (usize, usize) {
        match self {
            Self::Surface | Self::Spoke => (12, 10),
            Self::Inset => (36, 6),
            Self::Halbach => (18, 16),
            Self::Outrunner | Self::Block => (12, 14),
            Self::Dual => (24, 20),
            Self::V => (48, 8),
            Self::Flat => (9, 6),
            Self::Loaf => (12, 8),
            Self::Reluctance => (36, 4),
        }
    }
}
