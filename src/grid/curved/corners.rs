//! The points at which the field is singular: where the outline of iron or of a magnet has a kink or a fork.

use super::domain::{Domain, Rim};
use crate::layout::Fill;
use crate::shape::Point;

/// In radians. The field passes a slighter kink smoothly, and does not enter a sharper cusp of air. A spike of iron
/// is a corner however sharp it is.
const KINKS: std::ops::Range<f64> = 0.3..2.9;

#[derive(Clone, Copy, Debug)]
pub(super) struct Corner {
    pub point: Point,
    /// Whether iron juts out here, which crowds the field in the air round it.
    pub is_salient: bool,
}

/// An edge as it leaves a point.
#[derive(Clone, Copy)]
struct Branch {
    heading: Point,
    is_iron_on_left: bool,
    is_iron_on_right: bool,
}

pub(super) fn find(domain: &Domain) -> Vec<Corner> {
    let (painting, map) = (&domain.painting, &domain.painting.map);
    let mut branches = vec![Vec::new(); map.points.len()];
    let mut is_on_mirror = vec![false; map.points.len()];
    for (edge, rim) in map.edges.iter().zip(&domain.rims) {
        if domain.is_half && matches!(rim, Some(Rim::Clockwise | Rim::CounterClockwise)) {
            (is_on_mirror[edge.from], is_on_mirror[edge.to]) = (true, true);
        }
        let (Some(left), Some(right)) = (painting.paint(edge.left), painting.paint(edge.right)) else { continue };
        if is_interface(left.own, right.own) || is_interface(left.image, right.image) {
            let (is_iron_on_left, is_iron_on_right) = (left.own.part().is_some(), right.own.part().is_some());
            let branch = |heading| Branch { heading, is_iron_on_left, is_iron_on_right };
            branches[edge.from].push(branch(edge.curve.tangent(0.0)));
            branches[edge.to].push(branch(-edge.curve.tangent(1.0)).with_sides_swapped());
        }
    }
    let corner = |((&point, mut branches), is_on_mirror): ((&Point, Vec<Branch>), bool)| {
        if is_on_mirror && point != Point::ZERO {
            let image = |branch: &Branch| Branch { heading: branch.heading.conj() * point / point.conj(), ..*branch };
            branches.extend(branches.iter().map(|branch| image(branch).with_sides_swapped()).collect::<Vec<_>>());
        }
        let is_salient = is_salient(&branches);
        (is_salient || is_corner(&branches)).then_some(Corner { point, is_salient })
    };
    map.points.iter().zip(branches).zip(is_on_mirror).filter_map(corner).collect()
}

impl Branch {
    fn with_sides_swapped(self) -> Self {
        Self { is_iron_on_left: self.is_iron_on_right, is_iron_on_right: self.is_iron_on_left, ..self }
    }
}

fn is_interface(first: Fill, second: Fill) -> bool {
    first.part().is_some() != second.part().is_some() || first.magnet() != second.magnet()
}

fn is_corner(branches: &[Branch]) -> bool {
    match branches {
        [first, second] => KINKS.contains(&(-first.heading / second.heading).arg().abs()),
        others => others.len() > 2,
    }
}

/// Whether the iron's outline, followed with the iron on the left, turns left.
fn is_salient(branches: &[Branch]) -> bool {
    let leaving = branches.iter().find(|branch| branch.is_iron_on_left);
    let arriving = branches.iter().find(|branch| branch.is_iron_on_right);
    leaving.zip(arriving).is_some_and(|(leaving, arriving)| (-leaving.heading / arriving.heading).arg() > KINKS.start)
}
