//! A drawn body: its regions painted over a ring of iron, and the period and the mirror that result.

mod canvas;
mod mirror;
mod seam;
mod teeth;

pub(crate) use canvas::{Canvas, DrawnRegion};
pub(crate) use mirror::Mirror;

use super::fill::{BodyKind, Fill, Part};
use crate::shape::{Curve, Face, Painting, Point, Wedge};
use std::f64::consts::TAU;
use teeth::Teeth;

#[derive(Clone, Debug)]
pub(crate) struct Drawing {
    /// As the file gives them.
    pub regions: Vec<DrawnRegion>,
    /// How many times the drawing fits into the circle.
    pub periods: usize,
    /// Where one period lies...
    pub wedge: Wedge,
    /// ...and what it holds.
    pub period: Painting<Fill>,
    /// One period's magnets and coil sides, each whole, and so not all within the wedge.
    pub pieces: Vec<(Face, Fill)>,
    /// Whether the edges are their own image in the x axis, whatever lies between them. The wedge then is too.
    pub has_mirrored_edges: bool,
    /// Whether the fills are.
    pub mirror: Option<Mirror>,
    /// The regions of which nothing is left to see.
    pub hidden: Vec<usize>,
}

impl Drawing {
    /// `None` if the copies of the regions have too many edges.
    pub fn new(canvas: &Canvas, regions: Vec<DrawnRegion>) -> Option<Self> {
        let periods = canvas.periods(&regions);
        let width = TAU / periods as f64;
        let ring = |start: f64, width: f64| Wedge { inner: canvas.inner, outer: canvas.outer, start, width };
        // With a period on either side, whatever crosses the edges of the middle one is seen whole.
        let wide = (3.0 * width).min(TAU);
        let (painted, hidden) = canvas.paint(&regions, ring(-wide / 2.0, wide))?;
        let edges: Vec<Curve> = painted.inner_curves().collect();
        let pieces: Vec<(Face, Fill)> = painted
            .faces()
            .filter(|(face, paint)| {
                matches!(paint.fill, Fill::Magnet(_) | Fill::Coil { .. }) && is_central(face, width)
            })
            .map(|(face, paint)| (face.clone(), paint.fill))
            .collect();

        let centred = ring(-width / 2.0, width);
        let has_mirrored_edges = mirror::holds_for_edges(&edges, centred, canvas.tolerance);
        let wedge = if has_mirrored_edges { centred } else { ring(seam::find(&edges, centred), width) };
        let teeth = (canvas.body == BodyKind::Stator).then(|| Teeth::between(&pieces, canvas));
        let fill = |point: Point| match (painted.at(point).filter(|_| wedge.contains(point))?.fill, &teeth) {
            (Fill::Iron(Part::Teeth), Some(teeth)) => Some(Fill::Iron(teeth.part_at(point.norm()))),
            (fill, _) => Some(fill),
        };
        let circles = teeth.iter().flat_map(|teeth| [teeth.inner, teeth.outer]).flat_map(|radius| wedge.arcs(radius));
        let curves: Vec<Curve> = edges.iter().copied().chain(circles).collect();
        let period = Painting::new(&wedge.frame(&[]), &curves, canvas.tolerance, fill);
        let mirror = has_mirrored_edges.then(|| Mirror::of(&period, canvas.pitches)).flatten();
        Some(Self { regions, periods, wedge, period, pieces, has_mirrored_edges, mirror, hidden })
    }

    /// The area of one layer in one slot. A period has `span` slots.
    pub fn coil_area(&self, layer: usize, of_slot: usize, span: usize) -> f64 {
        let is_it =
            |fill: &Fill| matches!(*fill, Fill::Coil { row, slot } if row == layer && slot % span == of_slot % span);
        self.period.faces().filter(|(_, fill)| is_it(fill)).fold(0.0, |sum, (face, _)| sum + face.area())
    }
}

/// Whether a face counts toward the period that is centred on the x axis. Of its copies, one does.
fn is_central(face: &Face, width: f64) -> bool {
    /// Gives a face that is centred on the period's edge to one side.
    const TIE_BREAK: f64 = 1.37e-3;
    let offset = (face.centroid() * Point::cis(-TIE_BREAK * width)).arg();
    offset.abs() <= width / 2.0
}
