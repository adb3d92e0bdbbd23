//! One figure of a file as clean contours of the whole circle, in metres around the origin.

use super::arcs;
use super::axis::{Figure, is_centre_line};
use super::codes::at_line;
use super::mend::{Mended, mend, noise, without_pitch_circles};
use super::read::Sheet;
use super::sector::{Sector, unfold};
use super::stroke::{Stroke, moved};
use super::units::Unit;
use crate::error::{Error, Place, Result};
use crate::exchange::section::{brief, mm};
use crate::files::limits;
use crate::shape::{Curve, Map, Point};

/// Points that are nearer than this share of the outer radius are one.
const TOLERANCE: f64 = 1.5e-4;
/// Loose ends that are nearer than this share meet.
const REACH: f64 = 1e-3;

pub(super) struct View {
    pub place: Place,
    /// The axis, in the file's own coordinates.
    pub centre: Point,
    pub unit: Unit,
    pub radius: f64,
    pub tolerance: f64,
    /// As they are drawn, for their layers.
    pub strokes: Vec<Stroke>,
    pub sectors: Vec<Sector>,
    pub curves: Vec<Curve>,
    /// The lines that are taken for no outline.
    pub left_out: Vec<Curve>,
    pub notes: Vec<String>,
}

/// What the user says about a view.
#[derive(Clone, Copy)]
pub(super) struct Wishes {
    /// In metres.
    pub reach: Option<f64>,
    pub mirror: Option<bool>,
}

impl View {
    pub fn new(sheet: &Sheet, figure: &Figure, unit: Unit, wishes: Wishes) -> Result<Self> {
        let radius = figure.radius * unit.metres;
        let reach = wishes.reach.unwrap_or(REACH * radius);
        let noise = noise(&figure.curves, reach / unit.metres) * unit.metres;
        let tolerance = (TOLERANCE * radius).max(3.0 * noise).min(reach);
        let placed = |stroke: &Stroke| Stroke {
            curves: stroke.curves.iter().map(|curve| moved(curve, figure.centre, unit.metres)).collect(),
            ..stroke.clone()
        };
        let is_near = |stroke: &Stroke| stroke.curves.iter().any(|curve| *curve.radii().start() < 1.002 * radius);
        let near = |strokes: &[Stroke]| strokes.iter().map(placed).filter(is_near).collect::<Vec<_>>();
        let mut view = Self {
            place: sheet.place.clone(),
            centre: figure.centre,
            unit,
            radius,
            tolerance,
            strokes: near(&sheet.strokes),
            sectors: Vec::new(),
            curves: Vec::new(),
            left_out: near(&sheet.annotations).into_iter().flat_map(|stroke| stroke.curves).collect(),
            notes: Vec::new(),
        };
        let curves = figure.curves.iter().map(|curve| curve.times(unit.metres.into()));
        let (mut strays, curves): (Vec<_>, Vec<_>) =
            curves.partition(|curve| is_centre_line(curve, radius) || *curve.radii().end() > 1.01 * radius);
        let (curves, circles) = without_pitch_circles(curves, tolerance);
        strays.extend(circles);
        let curves = view.unfolded(curves, wishes, tolerance)?;
        let mended = mend(curves, radius, reach, tolerance);
        let Mended { map, widest_miss, strays: loose } = mended.map_err(|end| view.open_contour(end))?;
        strays.extend(loose.into_iter().filter(|stray| view.fold(stray.at(0.5)).1 == 0));
        let (curves, arcs) = arcs::without_facets(&map, tolerance);
        let is_faceted = figure.curves.iter().all(Curve::is_straight);
        view.curves =
            arcs::on_true_circles(&Map::new(&[], &curves, tolerance), tolerance, is_faceted.then_some(4.0 * tolerance));
        let widest_miss = widest_miss.max(if noise > 1e-6 * radius { noise / 2.0 } else { 0.0 });

        let notes = &mut view.notes;
        notes.extend(
            (widest_miss > 0.0).then(|| format!("Ends that miss by up to {:.2e} mm are joined.", 2e3 * widest_miss)),
        );
        notes
            .extend((arcs > 0).then(|| format!("Runs of short lines are taken for arcs: {arcs} in the whole circle.")));
        notes.extend(
            (!strays.is_empty())
                .then(|| format!("Construction lines that bound nothing are left out: {}.", strays.len())),
        );
        view.left_out.extend(strays);
        Ok(view)
    }

    fn unfolded(&mut self, curves: Vec<Curve>, wishes: Wishes, tolerance: f64) -> Result<Vec<Curve>> {
        let (whole, sectors) = unfold(curves, wishes.mirror, tolerance).ok_or_else(|| {
            let problem = format!("the whole circle has more than the limit of {} curves", limits::DRAWING_CURVES);
            Error::input(self.place.clone(), problem, "leave out small details, such as single wires")
        })?;
        self.notes.extend(sectors.iter().map(Sector::describe));
        self.sectors = sectors;
        Ok(whole)
    }

    /// The drawn point of which this one is an image, and the number of that image.
    pub fn fold(&self, point: Point) -> (Point, usize) {
        let slack = 2.0 * REACH * self.radius;
        // The axis is no part of any band, but a solid rotor reaches it.
        let sector = self.sectors.iter().find(|sector| point.norm() < sector.outer + slack);
        let is_whole_here = |sector: &&Sector| {
            point.norm() < sector.inner - slack
                && self.curves.iter().any(|curve| (point.norm()..sector.inner - slack).contains(&curve.from.norm()))
        };
        sector.filter(|sector| !is_whole_here(sector)).map_or((point, 0), |sector| sector.fold(point))
    }

    /// A point of the file, in metres from the axis.
    pub fn locate(&self, point: Point) -> Point {
        (point - self.centre) * self.unit.metres
    }

    fn open_contour(&self, end: Point) -> Error {
        let (end, _) = self.fold(end);
        let miss = |stroke: &&Stroke| {
            stroke
                .curves
                .iter()
                .map(|curve| (curve.from - end).norm().min((curve.to - end).norm()))
                .fold(f64::INFINITY, f64::min)
        };
        let stroke = self.strokes.iter().min_by(|a, b| miss(a).total_cmp(&miss(b)));
        let place = at_line(&self.place, stroke.map_or(0, |stroke| stroke.line), "");
        let drawn = end / self.unit.metres + self.centre;
        let round = |value: f64| brief(if value.abs() < 1e-9 * drawn.norm() { 0.0 } else { value });
        let layer = stroke.map_or("", |stroke| &stroke.layer);
        let problem = format!(
            "a contour is open at x = {}, y = {}, on the layer `{layer:.40}`",
            round(drawn.re),
            round(drawn.im)
        );
        let cure = format!(
            "close it in the drawing; or join ends that miss by more than {} mm with option `tolerance`, or leave out the layer with option `ignore`",
            mm((REACH * self.radius * 1e6).round() / 1e6)
        );
        Error::input(place, problem, cure)
    }
}
