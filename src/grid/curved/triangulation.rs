//! The mesh of a drawn body, which can be kept, refined, and given nodes of any order.

use super::boundary::{Boundary, Segment};
use super::delaunay::{Delaunay, Facet};
use super::domain::Domain;
use super::quality::{Aim, Inspector};
use super::sizing::Sizing;
use super::tiles::{self, Side, Tile, mirrored_side};
use crate::grid::Site;
use crate::grid::triangle::Triangle;
use crate::layout::{Body, Drawing};
use crate::shape::Point;
use std::collections::BTreeSet;
use std::sync::Arc;

/// In the domain.
const MOST_POINTS: usize = 30_000;
/// Rounds of mending that aim at a good mesh, and in all.
const GOOD_ROUNDS: usize = 25;
const MOST_ROUNDS: usize = 80;
/// A side that ends at a singular corner is divided at this share from it.
const TOWARD_CORNER: f64 = 0.33;

#[derive(Debug)]
pub(crate) struct Triangulation {
    pub(super) domain: Arc<Domain>,
    sizing: Arc<Sizing>,
    boundary: Boundary,
    /// The points that are not on the boundary.
    inner: Vec<Point>,
    segments: Vec<Segment>,
    facets: Vec<Facet>,
    /// Of the whole period.
    pub(super) tiles: Vec<Tile>,
}

impl Triangulation {
    /// `None` if it would be unreasonably large.
    pub fn new(body: &Body, drawing: &Drawing, site: &Site, coarseness: f64) -> Option<Self> {
        let domain = Domain::new(body, drawing)?;
        let sizing = Sizing::new(&domain, body, site, coarseness);
        let boundary = Boundary::new(&domain, &sizing, MOST_POINTS)?;
        Self::settled(Arc::new(domain), Arc::new(sizing), boundary, Vec::new())
    }

    /// The side of the domain that stands for a side of the period and for its image.
    pub fn original(&self, Side { tile, index }: Side) -> Side {
        match tile.checked_sub(self.facets.len()) {
            Some(tile) => Side { tile, index: mirrored_side(index) },
            None => Side { tile, index },
        }
    }

    /// Whether a side ends at a point where the field is singular.
    pub fn ends_at_corner(&self, side: Side) -> bool {
        let Side { tile, index } = self.original(side);
        let curve = self.tiles[tile].triangle.side(index);
        self.sizing.is_corner(curve.from) || self.sizing.is_corner(curve.to)
    }

    /// The same mesh with these sides, and their images, divided.
    pub fn refined(&self, sides: impl IntoIterator<Item = Side>) -> Option<Self> {
        let (mut boundary, mut inner) = (self.boundary.clone(), self.inner.clone());
        let share = |from: Point, to: Point| match (self.sizing.is_corner(from), self.sizing.is_corner(to)) {
            (true, false) => TOWARD_CORNER,
            (false, true) => 1.0 - TOWARD_CORNER,
            _ => 0.5,
        };
        let mut divided = BTreeSet::new();
        for Side { tile, index } in sides.into_iter().map(|side| self.original(side)) {
            let [from, to] = self.tiles[tile].ends(index);
            if !divided.insert((from.min(to), from.max(to))) {
                continue;
            }
            match self.facets[tile].segments[index].map(|segment| &self.segments[segment]) {
                Some(segment) => {
                    boundary.add(&self.domain, segment.stop(share(segment.curve.from, segment.curve.to)));
                }
                None => {
                    let side = self.tiles[tile].triangle.side(index);
                    inner.push(side.at(share(side.from, side.to)));
                }
            }
        }
        Self::settled(self.domain.clone(), self.sizing.clone(), boundary, inner)
    }

    /// Adds points until nothing is left to mend.
    fn settled(
        domain: Arc<Domain>,
        sizing: Arc<Sizing>,
        mut boundary: Boundary,
        mut inner: Vec<Point>,
    ) -> Option<Self> {
        let tolerance = domain.painting.tolerance;
        for round in 0..MOST_ROUNDS {
            let (mut points, segments) = boundary.segments(&domain);
            (points.len() + inner.len() <= MOST_POINTS).then_some(())?;
            let inspector = Inspector { points: &points, segments: &segments, sizing: &sizing, tolerance };
            let mut add = |stops: Vec<_>| stops.into_iter().filter(|&stop| boundary.add(&domain, stop)).count();
            if add(inspector.of_boundary()) > 0 {
                continue;
            }
            inner.retain(|&point| inspector.is_clear(point));
            points.extend(&inner);

            let inspector = Inspector { points: &points, segments: &segments, sizing: &sizing, tolerance };
            let delaunay = Delaunay::new(&domain, &points, &segments)?;
            let mends = inspector.of_triangles(&delaunay, if round < GOOD_ROUNDS { Aim::Good } else { Aim::Sound });
            inner.extend(mends.points.iter().map(|&(point, _)| point));
            if add(mends.stops) + mends.points.len() == 0 {
                let shaped = shaped(&inspector, &delaunay.facets)?;
                let tiles = tiles::tiles(&domain, &segments, &shaped, points.len());
                return Some(Self { domain, sizing, boundary, inner, segments, facets: delaunay.facets, tiles });
            }
        }
        None
    }
}

/// Each facet with its triangle. An arc that still folds one is within the tolerance of its chord, and becomes that.
fn shaped(inspector: &Inspector, facets: &[Facet]) -> Option<Vec<(Facet, Triangle)>> {
    let mut is_straight = vec![false; inspector.segments.len()];
    loop {
        let shape = |facet: &Facet| {
            let mut triangle = inspector.triangle(facet);
            for side in (0..3).filter(|&side| facet.segments[side].is_some_and(|segment| is_straight[segment])) {
                triangle.bends[side] = 0.0;
            }
            (*facet, triangle)
        };
        let shaped: Vec<(Facet, Triangle)> = facets.iter().map(shape).collect();
        let mut is_settled = true;
        for (facet, triangle) in shaped.iter().filter(|(_, triangle)| !triangle.is_sound()) {
            (triangle.bends != [0.0; 3]).then_some(())?;
            for &segment in facet.segments.iter().flatten() {
                (inspector.segments[segment].curve.sagitta() < inspector.tolerance).then_some(())?;
                (is_straight[segment], is_settled) = (true, false);
            }
        }
        if is_settled {
            return Some(shaped);
        }
    }
}
