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

/// The colour of a share from 0 to 1, after the viridis scale, whose lightness rises throughout.
pub(super) fn scale(share: f64) -> Colour {
    const STOPS: [Colour; 9] = [
        [68, 1, 84],
        [71, 45, 123],
        [59, 82, 139],
        [44, 114, 142],
        [33, 145, 140],
        [40, 174, 128],
        [94, 201, 98],
        [173, 220, 48],
        [253, 231, 37],
    ];
    let along = share.clamp(0.0, 1.0) * (STOPS.len() - 1) as f64;
    let index = (along as usize).min(STOPS.len() - 2);
    mix(STOPS[index], STOPS[index + 1], along - index as f64)
}

pub(super) fn mix(from: Colour, to: Colour, share: f64) -> Colour {
    std::array::from_fn(|i| (f64::from(from[i]) * (1.0 - share) + f64::from(to[i]) * share).round() as u8)
}
