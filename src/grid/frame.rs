//! One pitch of a body as patches between lines that run through all of its layers.

use super::Site;
use crate::layout::{Body, Fill, Wall};

/// Angles closer than this are the same.
pub(super) const SAME_ANGLE: f64 = 1e-9;

/// A region, or the part of one that lies within the pitch.
#[derive(Clone, Copy, Debug)]
pub(super) struct Patch {
    pub layer: usize,
    pub walls: [Wall; 2],
    pub fill: Fill,
    /// The whole region's angle at the layer's inner radius.
    pub region_width: f64,
}

/// A wall, continued through the other layers at a fixed share of each patch that it crosses.
#[derive(Clone, Debug)]
pub(super) struct Line {
    /// At each level: the boundaries of the layers, from the inside out.
    pub angles: Vec<f64>,
    /// How many layers lie between the wall and a gap. Coarse cells keep the deepest lines.
    pub depth: usize,
}

#[derive(Clone, Debug)]
pub(super) struct Frame {
    pub patches: Vec<Patch>,
    /// Counter-clockwise, from seam to seam.
    pub lines: Vec<Line>,
    /// ln r at each level. A solid core is measured in r instead, and counts as 1 thick.
    pub levels: Vec<f64>,
}

impl Frame {
    pub fn new(body: &Body, site: &Site) -> Self {
        let layers = body.layers.len();
        let mut levels: Vec<f64> = body.layers.iter().map(|layer| layer.radii[1].ln()).collect();
        levels.insert(0, if body.radii()[0] > 0.0 { body.radii()[0].ln() } else { levels[0] - 1.0 });
        let seams = [body.seam, body.seam + body.pitch()];
        let patches: Vec<Patch> = (0..layers).flat_map(|layer| clip(body, layer, seams)).collect();

        let mut lines = seams.map(|seam| Line { angles: vec![seam; layers + 1], depth: layers }).to_vec();
        for patch in &patches {
            let below = site.gaps[0].map_or(layers, |_| patch.layer);
            let depth = below.min(site.gaps[1].map_or(layers, |_| layers - 1 - patch.layer));
            let start = patch.walls[0].0[0];
            match lines.iter_mut().find(|line| (line.angles[patch.layer] - start).abs() < SAME_ANGLE) {
                Some(line) => line.depth = line.depth.max(depth),
                None => lines.push(Line { angles: continued(&patches, layers, patch.layer, start), depth }),
            }
        }
        lines.sort_by(|a, b| a.angles[0].total_cmp(&b.angles[0]));
        Self { patches, lines, levels }
    }

    /// The indices of the lines along a patch's two walls.
    pub fn lines_of(&self, patch: &Patch) -> [usize; 2] {
        patch.walls.map(|wall| {
            let miss = |line: &usize| (self.lines[*line].angles[patch.layer] - wall.0[0]).abs();
            (0..self.lines.len()).min_by(|a, b| miss(a).total_cmp(&miss(b))).expect("the seams are lines")
        })
    }

    /// Whether a column runs through a patch.
    pub fn holds(&self, patch: &Patch, column: usize) -> bool {
        let [first, last] = self.lines_of(patch);
        (first..last).contains(&column)
    }

    /// The length of the line that leans the most, within a layer.
    pub fn longest_line(&self, layer: usize) -> f64 {
        let lean =
            self.lines.iter().map(|line| (line.angles[layer + 1] - line.angles[layer]).abs()).fold(0.0, f64::max);
        lean.hypot(self.levels[layer + 1] - self.levels[layer])
    }

    /// The angle between a line and the next, at a level.
    pub fn width(&self, column: usize, level: usize) -> f64 {
        self.lines[column + 1].angles[level] - self.lines[column].angles[level]
    }
}

fn clip(body: &Body, layer: usize, seams: [f64; 2]) -> Vec<Patch> {
    let source = &body.layers[layer];
    if source.is_ring() {
        let fill = source.regions[0].fill;
        return vec![Patch { layer, walls: seams.map(Wall::radial), fill, region_width: body.pitch() }];
    }
    let inside = |wall: Wall| Wall(wall.0.map(|angle| angle.clamp(seams[0], seams[1])));
    (-1..=1)
        .flat_map(|pitch| body.spans(source, pitch))
        .map(|(walls, fill)| Patch {
            layer,
            walls: walls.map(inside),
            fill,
            region_width: walls[1].0[0] - walls[0].0[0],
        })
        .filter(|patch| patch.walls[1].0[0] - patch.walls[0].0[0] > SAME_ANGLE)
        .collect()
}

/// The angles at all levels of the line that has `angle` at `level`.
fn continued(patches: &[Patch], layers: usize, level: usize, angle: f64) -> Vec<f64> {
    let across = |layer: usize, from: usize, angle: f64| {
        let mut row = patches.iter().rev().filter(|patch| patch.layer == layer);
        let patch = row.find(|patch| patch.walls[0].0[from] <= angle + SAME_ANGLE).expect("patches tile the pitch");
        let [left, right] = patch.walls.map(|wall| wall.0);
        let offset = if angle - left[from] < SAME_ANGLE { 0.0 } else { angle - left[from] };
        left[1 - from] + offset / (right[from] - left[from]) * (right[1 - from] - left[1 - from])
    };
    let mut angles = vec![angle; layers + 1];
    for layer in level..layers {
        angles[layer + 1] = across(layer, 0, angles[layer]);
    }
    for layer in (0..level).rev() {
        angles[layer] = across(layer, 1, angles[layer + 1]);
    }
    angles
}
