//! Any body as faces, whether it is polar or drawn.

use super::region::{Body, Layer, Wall};
use crate::machine::Fill;
use crate::shape::{Curve, Face, Outline, Point};
use std::f64::consts::PI;

/// A connected area of one fill, in its body's frame. Each magnet and each coil side is whole.
#[derive(Clone, Debug)]
pub(crate) struct Piece {
    pub fill: Fill,
    pub face: Face,
}

impl Body {
    /// Those of the first pitch. With their copies in the other pitches they cover the body once.
    pub fn pieces(&self) -> Vec<Piece> {
        if let Some(drawing) = &self.drawing {
            let rest = drawing.period.faces().filter(|(_, fill)| matches!(fill, Fill::Air | Fill::Iron(_)));
            let whole = drawing.pieces.iter().map(|(face, fill)| (face, fill));
            return rest.chain(whole).map(|(face, &fill)| Piece { fill, face: face.clone() }).collect();
        }
        let of_layer = |layer| self.spans(layer, 0).map(|(walls, fill)| Piece { fill, face: between(walls, layer) });
        self.layers.iter().flat_map(of_layer).collect()
    }

    /// The same in the pitch with this index.
    pub fn piece_in(&self, piece: &Piece, index: i64) -> Piece {
        Piece { fill: self.fill_in(piece.fill, index), face: piece.face.times(Point::cis(index as f64 * self.pitch())) }
    }
}

fn between([Wall(first), Wall(second)]: [Wall; 2], layer: &Layer) -> Face {
    let [inner, outer] = layer.radii;
    let wall = |[below, above]: [f64; 2]| Curve::line(Point::from_polar(inner, below), Point::from_polar(outer, above));
    let mut curves = vec![wall(first)];
    curves.extend(Curve::around(outer, first[1], second[1]).parts(PI));
    curves.push(wall(second).reversed());
    if inner > 0.0 {
        curves.extend(Curve::around(inner, second[0], first[0]).parts(PI));
    }
    Face::new(Outline(curves), Vec::new())
}
