//! The points where the field is singular, and the cell size that each asks for.

use super::frame::SAME_ANGLE;
use super::{Rules, Site};
use crate::layout::{Body, Fill, Wall};

/// A wall that turns by less than this many radians is as good as straight.
const SLIGHT_BEND: f64 = 0.15;
/// Features finer than this share of the gap act as one point, and are not resolved one by one.
const FINEST_FEATURE: f64 = 0.25;

/// Within this many gaps of a face, a magnet's corner acts on the cogging much as one on the face does.
const MAGNET_REACH: f64 = 2.0137;
/// An iron corner does so from deeper down, since the root of a tooth tip is where it saturates.
const IRON_REACH: f64 = 8.0137;

/// An iron corner on a gap sets the cogging, so its feature is this share of a slot or pole pitch at most.
const PITCH_SHARE: f64 = 0.06;
/// A deeper one adds to the cogging as it saturates. Its share grows by this much of itself with each gap of depth.
const PITCH_GROWTH: f64 = 0.3;

#[derive(Clone, Copy, Debug)]
pub(super) struct Corner {
    pub level: usize,
    pub angle: f64,
    pub size: f64,
    /// The largest feature that the size may follow.
    limit: f64,
}

/// The corners of the pitch and of its two neighbours. `levels` is ln r between the layers.
pub(super) fn find(body: &Body, levels: &[f64], site: &Site, rules: &Rules) -> Vec<Corner> {
    let top = body.layers.len();
    let mut found: Vec<Corner> = Vec::new();
    for (index, layer) in body.layers.iter().enumerate().filter(|(_, layer)| !layer.is_ring()) {
        for (walls, _) in (-2..=2).flat_map(|pitch| body.spans(layer, pitch)) {
            for (level, angle) in [(index, walls[0].0[0]), (index + 1, walls[0].0[1])] {
                let known = |corner: &Corner| corner.level == level && (corner.angle - angle).abs() < SAME_ANGLE;
                if !found.iter().any(known) {
                    found.extend(rule(body, levels, (level, angle), site, rules));
                }
            }
        }
    }
    let finest = FINEST_FEATURE * (0..2).filter_map(|side| site.detail(side)).fold(body.pitch() / 6.0, f64::min);
    let sized = |corner: &Corner| {
        let level = corner.level;
        let below = if level > 0 { Some(levels[level] - levels[level - 1]) } else { site.detail(0) };
        let above = if level < top { Some(levels[level + 1] - levels[level]) } else { site.detail(1) };
        let others = found.iter().map(|other| (other.angle - corner.angle).hypot(levels[other.level] - levels[level]));
        let feature = others.filter(|&distance| distance > 0.0).chain(below).chain(above).fold(1.0, f64::min);
        Corner { size: corner.size * feature.max(finest).min(corner.limit), ..*corner }
    };
    let near = |corner: &&Corner| (corner.angle - body.seam - body.pitch() / 2.0).abs() < 1.4137 * body.pitch();
    found.iter().filter(near).map(sized).collect()
}

/// The end of a wall with its size as a multiple of its feature, or `None` where the field is smooth there.
fn rule(body: &Body, levels: &[f64], (level, angle): (usize, f64), site: &Site, rules: &Rules) -> Option<Corner> {
    // The fill on each side of the point within a layer, and the lean of a wall through it.
    let around = |layer: Option<usize>, end: usize| {
        let Some(index) = layer.filter(|&index| index < body.layers.len()) else {
            return ([Fill::Air; 2], 0.0);
        };
        let holding = |angle: f64| {
            let mut spans = (-3..=3).flat_map(|pitch| body.spans(&body.layers[index], pitch));
            spans.find(|(walls, _)| angle < walls[1].0[end]).expect("the pitches reach past every corner")
        };
        let ((_, before), ([Wall(wall), _], after)) = (holding(angle - SAME_ANGLE), holding(angle + SAME_ANGLE));
        ([before, after], (wall[1] - wall[0]).atan2(levels[index + 1] - levels[index]))
    };
    let ((inner, inner_lean), (outer, outer_lean)) = (around(level.checked_sub(1), 1), around(Some(level), 0));
    let fills = [inner, outer].concat();
    let iron: Vec<bool> = fills.iter().map(|fill| fill.part().is_some()).collect();
    let below = |side: usize| Some((levels[level] - levels[side * body.layers.len()]).abs() / site.detail(side)?);
    let depth = (0..2).filter_map(below).fold(f64::INFINITY, f64::min);
    let between = |face: f64, deep: f64, reach: f64| face + depth.min(reach) / reach * (deep - face);
    let flat = iron[0] == iron[1] && iron[2] == iron[3];
    let straight = iron[0] == iron[2] && iron[1] == iron[3] && (inner_lean - outer_lean).abs() < SLIGHT_BEND;
    if !flat && !straight {
        let limit = PITCH_SHARE * body.pitch().min(site.pole_pitch) * (1.0 + depth * PITCH_GROWTH);
        Some(Corner { level, angle, size: between(rules.face_corner, rules.inner_corner, IRON_REACH), limit })
    } else if fills.iter().any(|fill| matches!(fill, Fill::Magnet(_))) {
        Some(Corner {
            level,
            angle,
            size: between(rules.magnet_corner, rules.magnet_base, MAGNET_REACH),
            limit: f64::INFINITY,
        })
    } else {
        None
    }
}
