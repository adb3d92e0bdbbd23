//! Where the permeability matters, as a picture and as a table.

use super::axis::ticked_colour_bar;
use super::colour::{FAINT, Scale, WHITE};
use super::flux_plot::top_of_scale;
use super::number::significant;
use super::picture::{Align, Picture};
use super::section::{RADIUS, View};
use super::table::Table;
use crate::study::sensitivity::Influence;
use rayon::prelude::*;

const CM2: f64 = 1e-4;

pub(super) fn picture(influence: &Influence) -> Picture {
    let position = influence.excitation.position;
    let mut picture = Picture::new("Where permeability matters", [620.0, 2.0 * RADIUS + 80.0]);
    let view = View::new(influence.model.layout(), position, [RADIUS + 12.0, RADIUS + 44.0], None);
    let density = influence.density();
    let sample =
        |place: Option<(f64, f64)>| place.map(|(radius, angle)| density.at(radius, angle).map(|value| value * CM2));
    let values: Vec<Option<Option<f64>>> = view.pixels().into_par_iter().map(sample).collect();
    let top = top_of_scale(&values.iter().flatten().flatten().map(|value| value.abs()).collect::<Vec<_>>());
    // The colours follow the square root, since a few saturated spots would leave all the rest white.
    let share = |value: f64| 0.5 + 0.5 * (value.abs() / top).sqrt().copysign(value);
    let paint = |value: &Option<Option<f64>>| match value {
        None => WHITE,
        Some(None) => FAINT,
        Some(Some(value)) => Scale::BLUE_TO_RED.at(share(*value)),
    };
    picture.rasters.push(view.raster(values.iter().map(paint).collect()));
    view.draw_outlines(&mut picture, 0.6);
    view.clip(&mut picture);
    view.draw_scale(&mut picture);
    let ticks = [-1.0, -0.4, -0.1, 0.0, 0.1, 0.4, 1.0].map(|part| (share(part * top), significant(part * top, 2)));
    let (label, colour) = ("dT / d(ln µ) for each cm² (N m)", |share| Scale::BLUE_TO_RED.at(share));
    ticked_colour_bar(&mut picture, &ticks, colour, label, 2.0 * RADIUS + 24.0, [90.0, 2.0 * RADIUS]);
    let caption = format!("Rotor at {} deg. Better iron adds torque where it is red.", position.to_degrees() as f32);
    picture.text(&caption, [300.0, 2.0 * RADIUS + 64.0], 16.0, Align::Centre);
    picture
}

pub(super) fn table(influence: &Influence) -> Table {
    let (points, machine) = (influence.points(), influence.model.machine());
    let mut table = Table::default();
    table.column("part", points.iter().map(|point| point.part.name(machine)));
    table.column("radius_mm", points.iter().map(|point| point.radius * 1e3));
    table.column("angle_deg", points.iter().map(|point| point.angle.to_degrees()));
    table.column("area_mm2", points.iter().map(|point| point.area * 1e6));
    table.column("density_nm_per_mm2", points.iter().map(|point| point.density * 1e-6));
    table
}
