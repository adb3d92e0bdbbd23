//! The font, which is part of the binary.

use plotters::prelude::*;
use std::sync::Once;

/// plotters measures in whole numbers, so text is measured this much larger.
const MEASURING_SCALE: f64 = 8.0;

pub(super) fn font(size: f64) -> FontDesc<'static> {
    static REGISTERED: Once = Once::new();
    REGISTERED.call_once(|| {
        let done = plotters::style::register_font("sans-serif", FontStyle::Normal, dejavu::sans::regular());
        assert!(done.is_ok(), "the embedded font is sound");
    });
    ("sans-serif", size).into_font()
}

pub(super) fn text_width(text: &str, size: f64) -> f64 {
    font(size * MEASURING_SCALE).box_size(text).map_or(0.0, |(width, _)| f64::from(width) / MEASURING_SCALE)
}
