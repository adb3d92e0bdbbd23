//! The triangles of a whole period: those of the domain, and their images where that is a half.

use super::boundary::Segment;
use super::delaunay::Facet;
use super::domain::{Domain, Rim};
use crate::grid::triangle::Triangle;
use crate::layout::Fill;
use crate::shape::Point;

/// One side of one triangle, from the corner of this index to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Side {
    pub tile: usize,
    pub index: usize,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Tile {
    pub triangle: Triangle,
    pub corners: [usize; 3],
    pub rims: [Option<Rim>; 3],
    pub fill: Fill,
}

impl Tile {
    /// The numbers of a side's ends.
    pub fn ends(&self, side: usize) -> [usize; 2] {
        [self.corners[side], self.corners[(side + 1) % 3]]
    }
}

/// The side of the domain's own triangle that a side of its image stands for.
pub(super) fn mirrored_side(index: usize) -> usize {
    2 - index
}

/// One for each facet with its triangle, and then one for each image.
pub(super) fn tiles(domain: &Domain, segments: &[Segment], facets: &[(Facet, Triangle)], points: usize) -> Vec<Tile> {
    let rim = |segment: Option<usize>| domain.rims[segments[segment?].edge];
    let fills = |facet: &Facet| domain.painting.paints[facet.face].expect("facets lie in painted faces");
    let own = |&(facet, triangle): &(Facet, Triangle)| Tile {
        triangle,
        corners: facet.corners,
        // The clockwise side of a half is the mirror.
        rims: facet.segments.map(|segment| rim(segment).filter(|&rim| !domain.is_half || rim != Rim::Clockwise)),
        fill: fills(&facet).own,
    };
    let mut tiles: Vec<Tile> = facets.iter().map(own).collect();
    if !domain.is_half {
        return tiles;
    }
    let mut images: Vec<usize> = (points..2 * points).collect();
    for segment in segments.iter().filter(|segment| domain.rims[segment.edge] == Some(Rim::Clockwise)) {
        (images[segment.from], images[segment.to]) = (segment.from, segment.to);
    }
    for (index, (facet, _)) in facets.iter().enumerate() {
        let Tile { triangle, corners, rims, .. } = tiles[index];
        let (order, sides) = ([0, 2, 1], [0, 1, 2].map(mirrored_side));
        let opposite = |rim: Rim| if rim == Rim::CounterClockwise { Rim::Clockwise } else { rim };
        tiles.push(Tile {
            triangle: Triangle {
                corners: order.map(|corner| Point::conj(&triangle.corners[corner])),
                bends: sides.map(|side| triangle.bends[side]),
            },
            corners: order.map(|corner| images[corners[corner]]),
            rims: sides.map(|side| rims[side].map(opposite)),
            fill: fills(facet).image,
        });
    }
    tiles
}
