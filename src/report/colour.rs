//! Colours that the colour-blind can tell apart.

pub(super) type Colour = [u8; 3];

pub(super) const WHITE: Colour = [255; 3];
pub(super) const INK: Colour = [34; 3];
pub(super) const GREY: Colour = [110; 3];
pub(super) const FAINT: Colour = [228; 3];

/// The colour of a chart's series, from Okabe and Ito's palette without its yellow.
pub(super) fn series(index: usize) -> Colour {
    const PALETTE: [Colour; 7] =
        [[0, 114, 178], [213, 94, 0], [0, 158, 115], [0, 0, 0], [204, 121, 167], [230, 159, 0], [86, 180, 233]];
    PALETTE[index % PALETTE.len()]
}

/// Colours at even steps.
#[derive(Clone, Copy)]
pub(super) struct Scale(&'static [Colour]);

impl Scale {
    /// After viridis.
    pub const DARK_TO_LIGHT: Self = Self(&[
        [68, 1, 84],
        [71, 45, 123],
        [59, 82, 139],
        [44, 114, 142],
        [33, 145, 140],
        [40, 174, 128],
        [94, 201, 98],
        [173, 220, 48],
        [253, 231, 37],
    ]);
    /// Light enough for black lines over it.
    pub const WHITE_TO_RED: Self =
        Self(&[WHITE, [255, 243, 190], [254, 217, 118], [253, 168, 76], [245, 108, 50], [214, 47, 50], [150, 10, 80]]);

    /// White in the middle, for values of either sign.
    pub const BLUE_TO_RED: Self =
        Self(&[[5, 48, 97], [67, 147, 195], [209, 229, 240], WHITE, [253, 219, 199], [214, 96, 77], [103, 0, 31]]);

    /// The colour of a share from 0 to 1.
    pub fn at(self, share: f64) -> Colour {
        let along = share.clamp(0.0, 1.0) * (self.0.len() - 1) as f64;
        let index = (along as usize).min(self.0.len() - 2);
        mix(self.0[index], self.0[index + 1], along - index as f64)
    }
}

pub(super) fn mix(from: Colour, to: Colour, share: f64) -> Colour {
    std::array::from_fn(|i| (f64::from(from[i]) * (1.0 - share) + f64::from(to[i]) * share).round() as u8)
}
