//! What is meshed: one period of a drawing with its skins of air, or half of that where it has a mirror.

use crate::layout::{Body, Drawing, Fill};
use crate::shape::{Curve, Painting, Point, Wedge};

#[derive(Debug)]
pub(super) struct Domain {
    pub wedge: Wedge,
    /// Whether the rest of the period is the image in the x axis.
    pub is_half: bool,
    pub painting: Painting<Fills>,
    /// For each edge of the painting.
    pub rims: Vec<Option<Rim>>,
    /// For each edge on a seam, that on the other seam, which must be divided alike.
    pub twins: Vec<Option<usize>>,
}

/// Of a face, and of its image.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Fills {
    pub own: Fill,
    pub image: Fill,
}

/// The four sides of a wedge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rim {
    Inner,
    Outer,
    Clockwise,
    CounterClockwise,
}

impl Domain {
    /// `None` if the two seams do not match.
    pub fn new(body: &Body, drawing: &Drawing) -> Option<Self> {
        let [inner, outer] = body.meshed_radii;
        let (period, is_half) = (&drawing.period, drawing.has_mirrored_edges);
        let whole = Wedge { inner, outer, ..drawing.wedge };
        let wedge = if is_half { Wedge { start: 0.0, width: whole.width / 2.0, ..whole } } else { whole };
        let fill = |point: Point| period.at(point).copied().unwrap_or(Fill::Air);
        let fills = |point: Point| {
            let own = wedge.contains(point).then(|| fill(point))?;
            Some(Fills { own, image: if is_half { fill(point.conj()) } else { own } })
        };
        let curves: Vec<Curve> = period.map.edges.iter().map(|edge| edge.curve).collect();
        let painting = Painting::new(&wedge.frame(&[]), &curves, period.tolerance, fills);

        let edges = &painting.map.edges;
        let is_inner =
            |index: usize| painting.paint(edges[index].left).and(painting.paint(edges[index].right)).is_some();
        let rims: Vec<_> =
            (0..edges.len()).map(|edge| (!is_inner(edge)).then(|| rim(wedge, edges[edge].curve))).collect();
        let seam = |side: Rim| {
            let mut found: Vec<usize> = (0..edges.len()).filter(|&edge| rims[edge] == Some(side)).collect();
            found.sort_by(|&a, &b| edges[a].curve.at(0.5).norm().total_cmp(&edges[b].curve.at(0.5).norm()));
            found
        };
        let mut twins = vec![None; edges.len()];
        if !is_half {
            let (first, second) = (seam(Rim::Clockwise), seam(Rim::CounterClockwise));
            (first.len() == second.len()).then_some(())?;
            for (first, second) in first.into_iter().zip(second) {
                (twins[first], twins[second]) = (Some(second), Some(first));
            }
        }
        Some(Self { wedge, is_half, painting, rims, twins })
    }

    pub fn curve(&self, edge: usize) -> Curve {
        self.painting.map.edges[edge].curve
    }
}

fn rim(wedge: Wedge, curve: Curve) -> Rim {
    let (middle, radius) = (curve.at(0.5), curve.at(0.5).norm());
    let is_along_radius = (curve.from.norm() - curve.to.norm()).abs() > curve.chord().norm() / 2.0;
    match is_along_radius {
        true if wedge.angle(middle) < wedge.start + wedge.width / 2.0 => Rim::Clockwise,
        true => Rim::CounterClockwise,
        false if radius - wedge.inner < wedge.outer - radius => Rim::Inner,
        false => Rim::Outer,
    }
}
