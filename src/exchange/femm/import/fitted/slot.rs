//! Fits an opening, a taper and straight walls to the outline of a slot.

use crate::exchange::section::weighted_median;
use crate::layout::Wall;
use crate::machine::Walls;
use std::f64::consts::PI;

/// A thin slice of the drawn slot.
pub(super) struct Slice {
    /// The one nearer the gap first.
    pub radii: [f64; 2],
    pub half_angle: f64,
    /// Whether the outline has a corner at the first radius.
    pub after_corner: bool,
}

pub(super) struct Shape {
    /// The bore, the end of the opening, the top of the wound part and its bottom.
    pub radii: [f64; 4],
    pub opening: Walls,
    pub walls: Walls,
}

impl Slice {
    pub fn radius(&self) -> f64 {
        (self.radii[0] + self.radii[1]) / 2.0
    }

    pub fn weight(&self) -> f64 {
        self.radius() * (self.radii[1] - self.radii[0]).abs()
    }
}

impl Shape {
    /// The angle by which a slice's side is misplaced, or by which the slot's bottom is.
    pub fn misfit(&self, slice: &Slice, slots: usize) -> f64 {
        let ([bore, lip, top, bottom], radius) = (self.radii, slice.radius());
        let passed = |level: f64| (radius - level) * (bottom - bore) > 0.0;
        let half_angle = if !passed(lip) {
            self.opening.half_angle(radius, slots)
        } else if !passed(top) {
            let ends = [self.opening.half_angle(lip, slots), self.walls.half_angle(top, slots)];
            let (wall, radii) = if lip < top { (ends, [lip, top]) } else { ([ends[1], ends[0]], [top, lip]) };
            Wall(wall).at(radii, radius).0
        } else if !passed(bottom) {
            self.walls.half_angle(radius, slots)
        } else {
            0.0
        };
        (half_angle - slice.half_angle).abs()
    }

    /// Whether a machine file may describe it, also after rounding.
    fn is_sound(&self, slots: usize) -> bool {
        let [bore, lip, top, bottom] = self.radii;
        let fits =
            |walls: Walls, radius| (1e-4..0.9999).contains(&(walls.half_angle(radius, slots) * slots as f64 / PI));
        let (narrow, wide) = (self.opening.half_angle(lip, slots), self.walls.half_angle(top, slots));
        let tips_fit = fits(self.opening, bore.min(lip))
            && (narrow <= wide * (1.0 + 1e-9) || lip * narrow.sin() <= top * wide.sin() * (1.0 + 1e-9))
            && (lip == top || lip.max(top) * (wide - narrow).cos() >= lip.min(top) * (1.0 + 1e-5));
        fits(self.walls, top.min(bottom)) && (top == bore || tips_fit)
    }
}

/// The shape that misplaces the least iron. Among equals, the one whose wound part starts nearest `coil_top`.
pub(super) fn fit(slices: &[Slice], slots: usize, coil_top: f64) -> Option<Shape> {
    let (bore, bottom) = (slices.first()?.radii[0], slices.last()?.radii[1]);
    let depth = |radius: f64| (radius - bore) / (bottom - bore);
    // The iron at the gap shapes the field most.
    let importance = |slice: &Slice| slice.weight() * (1.0 + 4.0 * (-depth(slice.radius()) / 0.05).exp());
    let weights: Vec<f64> = slices.iter().map(importance).collect();
    let area: f64 = slices.iter().map(|slice| slice.half_angle * slice.weight()).sum();
    let stride = slices.len().div_ceil(100);
    let is_cut = |&i: &usize| (slices[i].after_corner || i % stride == 0) && depth(slices[i].radii[0]) < 0.7;
    let cuts: Vec<usize> = (0..slices.len()).filter(is_cut).collect();
    let cuts: Vec<usize> = cuts.iter().copied().step_by(cuts.len().div_ceil(120).max(1)).collect();

    let mut best: Option<(f64, Shape)> = None;
    let openings: Vec<Walls> = cuts.iter().map(|&lip| opening(slices, lip, slots)).collect();
    for (index, &top) in cuts.iter().enumerate() {
        let walls = straight(&slices[top..], slots, 3);
        let bottom = equal_bottom(&slices[top..], walls, slots);
        for (&lip, &opening) in cuts[..=index].iter().zip(&openings) {
            let shape = Shape { radii: [bore, slices[lip].radii[0], slices[top].radii[0], bottom], opening, walls };
            if !shape.is_sound(slots) {
                continue;
            }
            let misplaced: f64 = slices.iter().zip(&weights).map(|(slice, w)| shape.misfit(slice, slots) * w).sum();
            let parts = f64::from(u8::from(lip > 0) + u8::from(top > lip));
            let cost = misplaced / area + 1e-3 * (depth(shape.radii[2]) - depth(coil_top)).abs() + 1e-6 * parts;
            if cost < best.as_ref().map_or(f64::INFINITY, |best| best.0) {
                best = Some((cost, shape));
            }
        }
    }
    best.map(|best| best.1)
}

fn opening(slices: &[Slice], lip: usize, slots: usize) -> Walls {
    let [first, second, third, ..] = slices else { return straight(slices, slots, 2) };
    if lip > 0 {
        return straight(&slices[..lip], slots, 2);
    }
    // A taper that starts at the bore: the outline is continued to it.
    let bore = first.radii[0];
    let term = |a: &Slice, b: &Slice, c: &Slice| {
        let [ra, rb, rc] = [a, b, c].map(Slice::radius);
        a.half_angle * (bore - rb) * (bore - rc) / ((ra - rb) * (ra - rc))
    };
    let half_angle = term(first, second, third) + term(second, third, first) + term(third, first, second);
    Walls::Parallel { width: 2.0 * bore * half_angle.sin() }
}

/// The best of the first `kinds` kinds of walls. Medians ignore rounded corners.
fn straight(slices: &[Slice], slots: usize, kinds: usize) -> Walls {
    let median = |size: &dyn Fn(f64, f64) -> f64| {
        weighted_median(slices.iter().map(|slice| (size(slice.radius(), slice.half_angle), slice.weight())))
    };
    let all = [
        Walls::Radial { angle: median(&|_, half| 2.0 * half) },
        Walls::Parallel { width: median(&|radius, half| 2.0 * radius * half.sin()) },
        Walls::ParallelTeeth { tooth_width: median(&|radius, half| 2.0 * radius * (PI / slots as f64 - half).sin()) },
    ];
    let error = |walls: &Walls| -> f64 {
        let misfit = |slice: &Slice| (walls.half_angle(slice.radius(), slots) - slice.half_angle).abs().min(PI);
        slices.iter().map(|slice| misfit(slice) * slice.weight()).sum()
    };
    all.into_iter().take(kinds).min_by(|a, b| error(a).total_cmp(&error(b))).unwrap_or(all[0])
}

/// The radius of an arc that leaves the slot the area that its drawn bottom does.
fn equal_bottom(slices: &[Slice], walls: Walls, slots: usize) -> f64 {
    let (top, bottom) = (slices[0].radii[0], slices[slices.len() - 1].radii[1]);
    let deepest = || slices.iter().rev().take_while(|slice| (slice.radius() - top) / (bottom - top) > 0.6);
    let area = |slice: &Slice| walls.half_angle(slice.radius(), slots).max(0.0) * slice.weight();
    let mut excess: f64 = deepest().map(|slice| area(slice) - slice.half_angle * slice.weight()).sum();
    let mut radius = bottom;
    for slice in deepest() {
        if excess <= area(slice) && area(slice) > 0.0 {
            return radius + (slice.radii[0] - radius) * (excess / area(slice)).max(0.0);
        }
        (excess, radius) = (excess - area(slice), slice.radii[0]);
    }
    radius
}
