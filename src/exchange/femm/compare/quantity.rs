//! The quantities that a plot of the field can show.

use super::differences::Title;
use crate::material::MU0;

/// What a plot shows.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Quantity {
    /// B.n, to the left of a contour
    #[cfg_attr(feature = "cli", value(name = "bn", alias = "b.n"))]
    #[serde(rename = "bn")]
    Normal,
    /// B.t along a contour, or Bt in an air-gap plot
    #[cfg_attr(feature = "cli", value(name = "bt", alias = "b.t"))]
    #[serde(rename = "bt")]
    Tangential,
    /// Br, outward
    #[cfg_attr(feature = "cli", value(name = "br"))]
    #[serde(rename = "br")]
    Radial,
    /// |B|
    #[cfg_attr(feature = "cli", value(name = "b"))]
    #[serde(rename = "b")]
    Magnitude,
    /// The vector potential
    #[cfg_attr(feature = "cli", value(name = "a", alias = "potential"))]
    #[serde(rename = "a")]
    Potential,
    /// H.n
    #[cfg_attr(feature = "cli", value(name = "hn", alias = "h.n"))]
    #[serde(rename = "hn")]
    NormalH,
    /// H.t or Ht
    #[cfg_attr(feature = "cli", value(name = "ht", alias = "h.t"))]
    #[serde(rename = "ht")]
    TangentialH,
    /// Hr
    #[cfg_attr(feature = "cli", value(name = "hr"))]
    #[serde(rename = "hr")]
    RadialH,
    /// |H|
    #[cfg_attr(feature = "cli", value(name = "h"))]
    #[serde(rename = "h")]
    MagnitudeH,
}

impl Quantity {
    /// Each with its name in a legend.
    pub(super) const LEGENDS: [(Self, &[&str]); 9] = [
        (Self::Normal, &["b.n"]),
        (Self::Tangential, &["b.t", "bt"]),
        (Self::Radial, &["br"]),
        (Self::Magnitude, &["|b|"]),
        (Self::Potential, &["potential"]),
        (Self::NormalH, &["h.n"]),
        (Self::TangentialH, &["h.t", "ht"]),
        (Self::RadialH, &["hr"]),
        (Self::MagnitudeH, &["|h|"]),
    ];

    /// Our value, given A, Br and Bt in air.
    pub(super) fn of(self, [potential, br, bt]: [f64; 3]) -> f64 {
        let value = match self {
            Self::Potential => potential,
            Self::Normal | Self::Radial | Self::NormalH | Self::RadialH => br,
            Self::Tangential | Self::TangentialH => bt,
            Self::Magnitude | Self::MagnitudeH => br.hypot(bt),
        };
        if self.is_field_strength() { value / MU0 } else { value }
    }

    /// What turns the file's value into ours. A contour's normal points to its left.
    pub(super) fn sign(self, clockwise: bool) -> f64 {
        match (self, clockwise) {
            (Self::Normal | Self::NormalH, false) | (Self::Tangential | Self::TangentialH, true) => -1.0,
            _ => 1.0,
        }
    }

    pub(super) fn is_field_strength(self) -> bool {
        matches!(self, Self::NormalH | Self::TangentialH | Self::RadialH | Self::MagnitudeH)
    }

    /// As a legend has it.
    pub(super) fn name(self) -> &'static str {
        ["B.n", "B.t", "Br", "|B|", "the potential", "H.n", "H.t", "Hr", "|H|"][self as usize]
    }

    /// Of what is compared, which has our signs.
    pub(super) fn title(self) -> Title {
        let (name, key) = [
            ("Br", "br"),
            ("Bt", "bt"),
            ("Br", "br"),
            ("|B|", "b"),
            ("potential", "potential"),
            ("Hr", "hr"),
            ("Ht", "ht"),
            ("Hr", "hr"),
            ("|H|", "h"),
        ][self as usize];
        let unit = if self == Self::Potential {
            "Wb/m"
        } else if self.is_field_strength() {
            "A/m"
        } else {
            "T"
        };
        Title::new(format!("Gap {name}"), format!("gap_{key}"), unit)
    }
}
