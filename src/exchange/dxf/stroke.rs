//! What one entity draws.

use crate::shape::{Curve, Outline, Point};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(super) struct Stroke {
    /// Each starts where the one before ends.
    pub curves: Vec<Curve>,
    pub layer: Arc<str>,
    /// Of the entity in the file.
    pub line: usize,
    /// What `export dxf` says of an outline, each as `key=value`.
    pub tags: Vec<String>,
}

impl Stroke {
    /// `None` unless it ends where it starts.
    pub fn outline(&self, tolerance: f64) -> Option<Outline> {
        let miss = (self.curves.first()?.from - self.curves.last()?.to).norm();
        (miss < tolerance && self.curves.len() > 1).then(|| Outline(self.curves.clone()))
    }

    pub fn tag(&self, key: &str) -> Option<&str> {
        self.tags.iter().find_map(|tag| tag.strip_prefix(key)?.strip_prefix('='))
    }
}

/// The curve in a frame whose origin lies at `centre`, and whose unit is `1 / scale`.
pub(super) fn moved(curve: &Curve, centre: Point, scale: f64) -> Curve {
    Curve { from: (curve.from - centre) * scale, to: (curve.to - centre) * scale, bend: curve.bend }
}

/// Whether it is an arc around the origin.
pub(super) fn is_concentric(curve: &Curve, tolerance: f64) -> bool {
    let radii = curve.radii();
    let is_round = curve.centre().is_some_and(|centre| centre.norm() < 0.3 * radii.start());
    is_round && radii.end() - radii.start() < 2.0 * tolerance
}

/// Whether it is a line that points at the origin.
pub(super) fn is_radial(curve: &Curve, tolerance: f64) -> bool {
    let (near, far) = if curve.from.norm() < curve.to.norm() { (curve.from, curve.to) } else { (curve.to, curve.from) };
    let offset = crate::shape::cross(far, near).abs() / far.norm();
    curve.is_straight() && offset < 2.0 * tolerance && offset < 0.05 * curve.length()
}
