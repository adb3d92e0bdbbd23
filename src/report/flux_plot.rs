//! |B| and the flux lines of the cross-section.

use super::axis::{Axis, colour_bar};
use super::colour::{Scale, WHITE};
use super::contour;
use super::picture::{Align, Picture};
use super::section::{COLUMNS, RADIUS, View, pixel_offset};
use crate::error::Result;
use crate::field::Solution;
use crate::layout::Layout;
use rayon::prelude::*;

const FLUX_LINES: u32 = 14;
/// The scale ends where this share of the picture lies below, so that no corner's peak sets it.
const SHARE_ON_SCALE: f64 = 0.998;

pub(crate) fn flux_plot(layout: &Layout, name: &str, solution: &Solution, poles: Option<usize>) -> Result<Picture> {
    let excitation = solution.excitation();
    let mut picture = Picture::new(name, [600.0, 2.0 * RADIUS + 80.0]);
    let view = View::new(layout, excitation.position, [RADIUS + 12.0, RADIUS + 44.0], poles);
    let field = solution.field()?;
    let sample = |place: Option<(f64, f64)>| {
        let value = place.map(|(radius, angle)| field.at(radius, angle));
        value.map_or((f64::NAN, f64::NAN), |value| (value.potential, value.magnitude()))
    };
    let (potentials, densities): (Vec<f64>, Vec<f64>) = view.pixels().into_par_iter().map(sample).unzip();

    let scale = Axis::covering([0.0, top_of_scale(&densities)], false, 0.0);
    let paint = |&b: &f64| if b.is_nan() { WHITE } else { Scale::WHITE_TO_RED.at(scale.share(b)) };
    picture.rasters.push(view.raster(densities.iter().map(paint).collect()));
    let [low, high] = [f64::min, f64::max].map(|pick| potentials.iter().copied().fold(f64::NAN, pick));
    let levels = (0..FLUX_LINES).map(|line| low + (high - low) * (f64::from(line) + 0.5) / f64::from(FLUX_LINES));
    for line in levels.flat_map(|level| contour::lines(&potentials, COLUMNS, level)) {
        let points = line.iter().map(|point| [0, 1].map(|i| view.middle[i] + pixel_offset(point[i])));
        picture.line(points.collect(), [20, 40, 90], 0.7);
    }
    view.draw_outlines(&mut picture, 1.0);
    view.clip(&mut picture);
    view.draw_scale(&mut picture);
    colour_bar(&mut picture, scale, Scale::WHITE_TO_RED, "|B| (T)", 2.0 * RADIUS + 24.0, [90.0, 2.0 * RADIUS]);

    let peak = excitation.currents.iter().fold(0.0, |peak, current| current.abs().max(peak));
    let currents = if peak == 0.0 {
        "no current".into()
    } else {
        format!("largest phase current {} A", super::significant(peak, 3))
    };
    let magnets = if excitation.magnets { "" } else { ", magnets off" };
    let caption = format!("Rotor at {} deg, {currents}{magnets}", excitation.position.to_degrees() as f32);
    picture.text(&caption, [300.0, 2.0 * RADIUS + 64.0], 16.0, Align::Centre);
    Ok(picture)
}

/// Rounded up to two digits.
pub(super) fn top_of_scale(densities: &[f64]) -> f64 {
    let mut known: Vec<f64> = densities.iter().copied().filter(|&density| density > 0.0).collect();
    if known.is_empty() {
        return 1.0;
    }
    let rank = (SHARE_ON_SCALE * known.len() as f64) as usize;
    let top = *known.select_nth_unstable_by(rank, f64::total_cmp).1;
    let step = 10_f64.powf(top.log10().floor() - 1.0);
    (top / step).ceil() * step
}
