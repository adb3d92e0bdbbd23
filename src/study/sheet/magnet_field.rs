//! Where in its magnets a rotor comes nearest to harm.

use crate::error::Result;
use crate::layout::{Body, Magnet};
use crate::machine::Drive;
use crate::shape::{Face, Point};
use crate::solver::{Model, Tolerance};
use crate::study::losses;
use crate::study::repeat::Repeat;
use crate::study::rotation::rotate_within;

const COLUMNS: usize = 80;
const ROWS: usize = 40;

/// The lowest B along the magnetisation that each point of a rotor's first pole meets in a turn, in the middle slice.
pub(crate) struct MagnetField {
    /// Among the bodies, from the inside out.
    pub body: usize,
    pub knee: Option<f64>,
    /// Counter-clockwise from the pole's centre line, in metres.
    pub across: Vec<f64>,
    /// From the axis along that line.
    pub along: Vec<f64>,
    /// A row for each place along the line. NaN outside the magnets.
    pub lowest: Vec<Vec<f64>>,
}

impl MagnetField {
    /// One for each rotor with magnets.
    pub(super) fn of(model: &Model, drive: &Drive) -> Result<Vec<Self>> {
        let bodies = model.layout().bodies.iter().zip(model.machine().magnets_by_body()).enumerate();
        let with_magnets = bodies.filter_map(|(index, (body, material))| Some((index, body, material?.knee)));
        let fields = with_magnets.map(|(index, body, knee)| Self::of_rotor(model, drive, index, body, knee));
        fields.filter_map(Result::transpose).collect()
    }

    fn of_rotor(model: &Model, drive: &Drive, index: usize, body: &Body, knee: Option<f64>) -> Result<Option<Self>> {
        let magnets: Vec<(Magnet, Face)> =
            body.pieces().into_iter().filter_map(|piece| Some((piece.fill.magnet()?, piece.face))).collect();
        if magnets.is_empty() {
            return Ok(None);
        }
        let corners: Vec<Point> = magnets.iter().flat_map(|(_, face)| face.outline.polygon(0.05)).collect();
        let (across, along) =
            (centres(corners.iter().map(|at| at.im), COLUMNS), centres(corners.iter().map(|at| at.re), ROWS));
        let pixels = along.iter().flat_map(|&x| across.iter().map(move |&y| Point::new(x, y)));
        let holder = |pixel: Point| Some((pixel, magnets.iter().find(|(_, face)| face.contains(pixel))?.0));
        let pixels: Vec<Option<(Point, Magnet)>> = pixels.map(holder).collect();

        let machine = model.machine();
        let repeat = Repeat::of(machine, drive);
        let count = losses::positions(machine, &repeat);
        let positions: Vec<f64> = (0..count).map(|step| repeat.angle * step as f64 / count as f64).collect();
        let periods = body.pitches / model.layout().symmetry.copies;
        let steps = rotate_within(Tolerance::Rough, model, drive, &positions, |_, step| {
            let (field, position) = (step.solution.field()?, step.solution.excitation().position);
            let lowest = |&(pixel, magnet): &(Point, Magnet)| {
                let (radius, angle) = pixel.to_polar();
                let [radial, tangential] =
                    Magnet { remanence: magnet.remanence.signum(), ..magnet }.remanence_at(angle);
                let in_period = |period: usize| {
                    let value = field.at(radius, angle + position + period as f64 * body.pitch());
                    let polarity = if (period * body.span).is_multiple_of(2) { 1.0 } else { -1.0 };
                    polarity * (radial * value.br + tangential * value.bt)
                };
                (0..periods).map(in_period).fold(f64::INFINITY, f64::min)
            };
            Ok(pixels.iter().map(|pixel| pixel.as_ref().map_or(f64::NAN, lowest)).collect::<Vec<_>>())
        })?;
        let worst = |pixel: usize| steps.iter().map(|step| step[pixel]).fold(f64::NAN, f64::min);
        let lowest = (0..ROWS).map(|row| (0..COLUMNS).map(|column| worst(row * COLUMNS + column)).collect()).collect();
        Ok(Some(Self { body: index, knee, across, along, lowest }))
    }
}

/// Of `count` equal cells that span the values.
fn centres(values: impl Iterator<Item = f64> + Clone, count: usize) -> Vec<f64> {
    let (low, high) = (values.clone().fold(f64::INFINITY, f64::min), values.fold(f64::NEG_INFINITY, f64::max));
    (0..count).map(|cell| low + (high - low) * (cell as f64 + 0.5) / count as f64).collect()
}
