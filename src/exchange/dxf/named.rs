//! The areas that layers with telling names enclose.

use super::layers::{Layers, Matter, Meaning};
use super::stroke::Stroke;
use super::view::View;
use crate::shape::{Bounds, Curve, Face, Map, Outline, Point};
use std::collections::BTreeMap;

/// The strokes of one layer of one view.
pub(super) struct Layer<'a> {
    pub name: &'a str,
    pub matter: Matter,
    /// Whether the user said so.
    pub is_stated: bool,
    view: &'a View,
    content: Content<'a>,
}

enum Content<'a> {
    /// Closed strokes, the smallest first. One within another is its hole.
    Outlines(Vec<(Outline, Bounds, &'a Stroke)>),
    /// The faces between loose lines and arcs.
    Faces(Vec<Face>),
}

/// Where a point lies on a layer.
pub(super) struct Hit<'a> {
    /// Which of the layer's areas, and which image of the sector.
    pub index: usize,
    pub copy: usize,
    pub stroke: Option<&'a Stroke>,
}

/// Those that say what they hold, with iron last, since anything else lies over it.
pub(super) fn layers<'a>(views: &'a [View], meanings: &Layers, tolerance: f64) -> Vec<Layer<'a>> {
    let mut found = Vec::new();
    for view in views {
        let mut by_name: BTreeMap<&str, Vec<&Stroke>> = BTreeMap::new();
        view.strokes.iter().for_each(|stroke| by_name.entry(&stroke.layer).or_default().push(stroke));
        for (name, strokes) in by_name {
            if let Meaning::Holds(matter) = meanings.meaning(name) {
                found.push(Layer {
                    name,
                    matter,
                    is_stated: meanings.stated(name).is_some(),
                    view,
                    content: Content::new(&strokes, tolerance),
                });
            }
        }
    }
    found.sort_by_key(|layer| {
        [Matter::Magnet, Matter::Coil, Matter::Air].iter().position(|&matter| matter == layer.matter).unwrap_or(3)
    });
    found
}

impl<'a> Content<'a> {
    fn new(strokes: &[&'a Stroke], tolerance: f64) -> Self {
        let outlined = |stroke: &&'a Stroke| {
            Some((stroke.outline(7.0 * tolerance)?, Bounds::of(stroke.curves.iter().copied()), *stroke))
        };
        let Some(mut outlines) = strokes.iter().map(outlined).collect::<Option<Vec<_>>>() else {
            let curves: Vec<Curve> = strokes.iter().flat_map(|stroke| stroke.curves.iter().copied()).collect();
            let faces = Map::new(&[], &curves, 7.0 * tolerance).faces;
            return Self::Faces(faces.into_iter().filter(|face| !face.contains(Point::ZERO)).collect());
        };
        outlines.sort_by(|a, b| a.0.area().abs().total_cmp(&b.0.area().abs()));
        // A duplicate would be its own hole.
        let mut distinct: Vec<(Outline, Bounds, &Stroke)> = Vec::new();
        for (outline, bounds, stroke) in outlines {
            let is_same = |(other, its_bounds, _): &(Outline, Bounds, &Stroke)| {
                (its_bounds.low - bounds.low).norm() < 0.1 * (bounds.high - bounds.low).norm()
                    && (other.area().abs() / outline.area().abs() - 1.0).abs() < 1e-3
                    && outline.0.iter().all(|curve| other.0.iter().any(|own| own.distance(curve.at(0.5)) < tolerance))
            };
            if !distinct.iter().any(is_same) {
                distinct.push((outline, bounds, stroke));
            }
        }
        Self::Outlines(distinct)
    }
}

impl<'a> Layer<'a> {
    pub fn is_outlined(&self) -> bool {
        matches!(self.content, Content::Outlines(_))
    }

    /// Loose lines that lean on those of other layers enclose nothing by themselves.
    pub fn is_empty(&self) -> bool {
        matches!(&self.content, Content::Faces(faces) if faces.is_empty())
    }

    pub fn at(&self, point: Point) -> Option<Hit<'a>> {
        let (point, copy) = self.view.fold(point);
        match &self.content {
            Content::Outlines(outlines) => {
                let mut around = outlines
                    .iter()
                    .enumerate()
                    .filter(|(_, (outline, bounds, _))| bounds.holds(point) && outline.contains(point));
                let (index, (_, _, stroke)) = around.next()?;
                around.count().is_multiple_of(2).then_some(Hit { index, copy, stroke: Some(stroke) })
            }
            Content::Faces(faces) => {
                faces.iter().position(|face| face.contains(point)).map(|index| Hit { index, copy, stroke: None })
            }
        }
    }
}
