//! The constrained Delaunay triangles of some points, with the face of the domain that each lies in.

use super::boundary::Segment;
use super::domain::Domain;
use crate::shape::Point;
use spade::handles::FixedVertexHandle;
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};

/// A triangle by the numbers of its points, counter-clockwise.
#[derive(Clone, Copy, Debug)]
pub(super) struct Facet {
    pub corners: [usize; 3],
    /// The segment along the side from each corner to the next, if there is one.
    pub segments: [Option<usize>; 3],
    /// Among those of the domain's painting.
    pub face: usize,
}

pub(super) struct Delaunay {
    /// Only those that hold something.
    pub facets: Vec<Facet>,
    triangulation: ConstrainedDelaunayTriangulation<Point2<f64>>,
    /// For each of all the triangles.
    faces: Vec<Option<usize>>,
}

fn plain(point: Point) -> Point2<f64> {
    spade::mitigate_underflow(Point2::new(point.re, point.im))
}

impl Delaunay {
    /// `None` if two points coincide, or the chords of two segments cross.
    pub fn new(domain: &Domain, points: &[Point], segments: &[Segment]) -> Option<Self> {
        let ends = segments.iter().map(|segment| [segment.from, segment.to]).collect();
        let mut is_crossed = false;
        let triangulation: ConstrainedDelaunayTriangulation<_> = ConstrainedDelaunayTriangulation::try_bulk_load_cdt(
            points.iter().copied().map(plain).collect(),
            ends,
            |_| is_crossed = true,
        )
        .ok()?;
        (!is_crossed && triangulation.num_vertices() == points.len()).then_some(())?;

        // Each segment knows what lies on its two sides, and that spreads up to the next segments.
        let mut segment_of = vec![None; triangulation.num_undirected_edges()];
        let mut open = Vec::new();
        for (index, segment) in segments.iter().enumerate() {
            let [from, to] = [segment.from, segment.to].map(FixedVertexHandle::from_index);
            let side = triangulation.get_edge_from_neighbors(from, to)?;
            let edge = &domain.painting.map.edges[segment.edge];
            segment_of[side.as_undirected().index()] = Some(index);
            open.extend([(side, edge.left), (side.rev(), edge.right)]);
        }
        let mut faces = vec![None; triangulation.num_all_faces()];
        let mut facets = Vec::new();
        while let Some((entry, face)) = open.pop() {
            let Some(face) = face.filter(|&face| domain.painting.paints[face].is_some()) else { continue };
            let triangle = entry.face().as_inner()?;
            if let Some(known) = faces[triangle.index()].replace(face) {
                (known == face).then_some(())?;
                continue;
            }
            let sides = triangle.adjacent_edges();
            let segments = sides.map(|side| segment_of[side.as_undirected().index()]);
            facets.push(Facet { corners: sides.map(|side| side.from().index()), segments, face });
            open.extend((0..3).filter(|&side| segments[side].is_none()).map(|side| (sides[side].rev(), Some(face))));
        }
        Some(Self { facets, triangulation, faces })
    }

    /// The face of the domain that the triangle at a point lies in.
    pub fn face_at(&self, point: Point) -> Option<usize> {
        use spade::PositionInTriangulation::{OnEdge, OnFace};
        spade::validate_vertex(&plain(point)).ok()?;
        match self.triangulation.locate(plain(point)) {
            OnFace(triangle) => self.faces[triangle.index()],
            OnEdge(side) => self.faces[self.triangulation.directed_edge(side).face().index()],
            _ => None,
        }
    }
}
