//! Random regions for drawn bodies: sound designs, marred by all that people and programs do to a drawing.

use super::dice::Dice;
use num_complex::Complex64;
use std::f64::consts::{PI, TAU};
use std::fmt::Write;

/// A body, in mm.
#[derive(Clone, Copy)]
pub struct Ring {
    pub name: &'static str,
    /// The radius on the gap, and the other.
    pub face: f64,
    pub back: f64,
    pub gap: f64,
    /// Of its slots or poles.
    pub count: usize,
}

impl Ring {
    pub fn radii(&self) -> String {
        format!("inner_radius = {}\nouter_radius = {}\n", self.face.min(self.back), self.face.max(self.back))
    }

    fn outward(&self) -> f64 {
        (self.back - self.face).signum()
    }

    fn pitch(&self) -> f64 {
        TAU / self.count as f64
    }

    /// At a depth below the face, and a share of the pitch from its middle.
    fn at(&self, depth: f64, share: f64) -> Complex64 {
        Complex64::from_polar(self.face + self.outward() * depth, share * self.pitch())
    }

    /// A length that fits both ways into one pitch at a depth.
    fn room(&self, depth: f64) -> f64 {
        (self.at(depth, 0.0).norm() * self.pitch().min(1.0)).min((self.back - self.face).abs())
    }
}

/// A point, and the bend in degrees of the edge that leaves it.
type Corner = (Complex64, f64);

struct Pen<'a> {
    dice: &'a mut Dice,
    ring: Ring,
    /// What coordinates are rounded to, or zero.
    grain: f64,
    text: String,
}

impl<'a> Pen<'a> {
    fn new(dice: &'a mut Dice, ring: Ring) -> Self {
        let grain = if dice.chance(0.5) { ring.gap * dice.spread(1e-5, 1e-2) } else { 0.0 };
        Self { dice, ring, grain, text: String::new() }
    }

    fn region(&mut self, keys: &str, corners: &[Corner]) {
        let rounded = |x: f64| if self.grain > 0.0 { (x / self.grain).round() * self.grain } else { x };
        let points: Vec<String> = corners
            .iter()
            .map(|(at, bend)| format!("[{:e}, {:e}, {bend:e}]", rounded(at.re), rounded(at.im)))
            .collect();
        write!(self.text, "[[{}.regions]]\n{keys}\noutline = [{}]\n", self.ring.name, points.join(", ")).unwrap();
    }

    fn circle(&mut self, keys: &str, centre: Complex64, radius: f64) {
        let spoke = Complex64::from_polar(radius, self.dice.pick(&[0.0, 0.0, 1.0]));
        self.region(keys, &[(centre + spoke, 180.0), (centre - spoke, 180.0)]);
    }

    /// Points at random distances round a centre, joined by lines and arcs.
    fn blob(&mut self, keys: &str, centre: Complex64, size: f64) {
        let (count, start) = (self.dice.pick(&[3, 4, 5, 7, 10]), self.dice.between(0.0, TAU));
        let corner = |index: u32| {
            let angle = start + TAU * (f64::from(index) + self.dice.between(-0.2, 0.2)) / f64::from(count);
            let bend = if self.dice.chance(0.4) { self.dice.between(-40.0, 120.0) } else { 0.0 };
            (centre + Complex64::from_polar(size * self.dice.between(0.5, 1.0), angle), bend)
        };
        let corners: Vec<Corner> = (0..count).map(corner).collect();
        self.region(keys, &corners);
    }

    /// A hole that just touches one of the body's circles, or misses it by a hair either way.
    fn touching_hole(&mut self, share: f64, size: f64) {
        let ring = self.ring;
        let hair = ring.gap * self.dice.pick(&[0.0, 0.0, 3e-4, -3e-4, 3e-3, -3e-3, 0.05]);
        let is_at_back = ring.back > 0.0 && self.dice.chance(0.3);
        let depth = if is_at_back { (ring.back - ring.face).abs() - size - hair } else { size + hair };
        self.circle("fill = \"air\"", ring.at(depth, share), size);
    }

    fn mirror(&mut self) -> &'static str {
        self.dice.pick(&["", "\nmirror = true", "\nmirror = true"])
    }

    /// A count that divides the slots or poles, and leaves a few of them in one period.
    fn repeat(&mut self) -> usize {
        let count = self.ring.count;
        let spans: Vec<usize> = (1..=3).filter(|span| count.is_multiple_of(*span)).collect();
        count / self.dice.pick(&spans)
    }
}

/// A slot that is `depth` deep, with a flat or a round bottom, and open or closed.
pub fn stator(dice: &mut Dice, ring: Ring, depth: f64, layers: usize) -> String {
    let mut pen = Pen::new(dice, ring);
    let half = pen.dice.between(0.15, 0.33).min(0.5 / ring.pitch());
    let lip = depth * pen.dice.between(0.08, 0.2);
    let top = ring.at(lip, half);
    let bend: f64 = pen.dice.pick(&[0.0, 60.0, 180.0]);
    let rise = ring.at(depth, half).im * (bend.to_radians() / 4.0).tan();
    let (bend, rise) = if rise < 0.4 * depth { (bend * ring.outward(), rise) } else { (0.0, 0.0) };
    let bottom = ring.at(depth - rise, half);
    let middle = Complex64::from(bottom.re + ring.outward() * rise);
    if pen.dice.chance(0.85) {
        let width = top.im * pen.dice.share(0.15, 0.8);
        let [mouth, neck] =
            [ring.at(-ring.gap, 0.0).re, top.re - ring.outward() * lip / 3.0].map(|x| Complex64::new(x, width));
        let corners = [mouth.conj(), neck.conj(), top.conj(), top, neck, mouth];
        pen.region("fill = \"air\"", &corners.map(|corner| (corner, 0.0)));
    }
    if pen.dice.chance(0.3) {
        let size = 0.08 * ring.room(0.0).min(4.0 * lip);
        pen.touching_hole(0.5, size);
    }
    if (ring.back - ring.face).abs() > depth && pen.dice.chance(0.3) {
        let (keys, size) =
            (format!("fill = \"air\"\nrepeat = {}", pen.repeat()), 0.4 * ((ring.back - ring.face).abs() - depth));
        let share = pen.dice.pick(&[0.0, 0.5, 0.31]);
        pen.blob(&keys, ring.at((ring.back - ring.face).abs(), share), size.min(0.4 * ring.room(depth)));
    }
    if layers == 1 {
        pen.region("fill = \"coil\"", &[(top.conj(), 0.0), (bottom.conj(), bend), (bottom, 0.0), (top, 0.0)]);
    } else {
        let start = Complex64::from(top.re);
        pen.region("fill = \"coil\"", &[(top.conj(), 0.0), (bottom.conj(), bend / 2.0), (middle, 0.0), (start, 0.0)]);
        pen.region("fill = \"coil\"\nlayer = 2", &[(top, 0.0), (bottom, -bend / 2.0), (middle, 0.0), (start, 0.0)]);
    }
    pen.text
}

/// Magnets and barriers within `depth` of the gap.
pub fn rotor(dice: &mut Dice, ring: Ring, depth: f64) -> String {
    let mut pen = Pen::new(dice, ring);
    let room = ring.room(depth / 2.0).min(depth);
    if ring.back < ring.face && pen.dice.chance(0.3) {
        let shaft = ring.at(0.9 * depth, 0.0).norm();
        pen.circle("fill = \"iron\"\nname = \"shaft\"\nmaterial = 200", Complex64::ZERO, shaft);
    }
    for _ in 0..pen.dice.pick(&[0, 0, 1, 2]) {
        let keys =
            format!("{}{}", pen.dice.pick(&["fill = \"air\"", "fill = \"iron\"\nmaterial = \"1010\""]), pen.mirror());
        let (centre, size) =
            (ring.at(depth * pen.dice.between(0.0, 0.8), pen.dice.between(-0.5, 0.5)), pen.dice.between(0.05, 0.2));
        pen.blob(&keys, centre, size * room);
    }
    if pen.dice.chance(0.25) {
        let (share, size) = (pen.dice.pick(&[0.0, 0.5, 0.27]), pen.dice.between(0.03, 0.1));
        pen.touching_hole(share, size * room);
    }
    let has_magnets = pen.dice.chance(0.85);
    let fill = |direction: f64| match has_magnets {
        true => format!("fill = \"magnet\"\ndirection = {direction}\nremanence = 1.2\npermeability = 1.05"),
        false => "fill = \"air\"".into(),
    };
    let thickness = room * pen.dice.between(0.1, 0.2);
    match pen.dice.pick(&["loaf", "bar", "bar", "spoke", "blob"]) {
        "loaf" => loaf(&mut pen, &fill(0.0), thickness),
        "spoke" => {
            let ends = [ring.at(pen.dice.pick(&[-0.02, 0.0, 0.04]) * depth, 0.5), ring.at(0.85 * depth, 0.5)];
            bar(&mut pen, &fill((ring.pitch() / 2.0 - PI / 2.0).to_degrees()), "", ends, 0.7 * thickness);
        }
        "bar" => {
            let reach = (0.38 * ring.pitch()).min(0.6) / ring.pitch();
            let ends = [
                ring.at(depth * pen.dice.between(0.3, 0.6), 0.1 * reach),
                ring.at(thickness * pen.dice.between(0.6, 1.2), reach),
            ];
            let direction = ((ends[1] - ends[0]) * -Complex64::I).arg().to_degrees();
            let mirror = pen.mirror();
            bar(&mut pen, &fill(direction), mirror, ends, thickness);
        }
        _ => pen.blob(&fill(0.0), ring.at(0.25 * room, 0.0), 0.35 * room),
    }
    pen.text
}

/// A magnet in a band of air, whose crown touches the rotor's circle.
fn loaf(pen: &mut Pen, keys: &str, thickness: f64) {
    let ring = pen.ring;
    let sector = |half: f64, edge: f64| {
        [ring.at(thickness, -half), ring.at(thickness, half), ring.at(edge, half), ring.at(edge, -half)]
    };
    let ([a, b, c, d], angle) = (sector(0.5, -ring.gap), ring.pitch().to_degrees());
    pen.region("fill = \"air\"", &[(a, angle), (b, 0.0), (c, -angle), (d, 0.0)]);
    let half = pen.dice.between(0.3, 0.46);
    let [a, b, c, d] = sector(half, thickness * pen.dice.between(0.05, 0.6));
    let crown = -4.0 * ((ring.face - c.re) / c.im).atan().to_degrees();
    pen.region(keys, &[(a, 2.0 * half * angle), (b, 0.0), (c, crown), (d, 0.0)]);
}

/// A rectangular magnet between two points, in a pocket that is a little longer, and at times a hair wider.
fn bar(pen: &mut Pen, keys: &str, mirror: &str, [from, to]: [Complex64; 2], thickness: f64) {
    let along = (to - from) / (to - from).norm();
    let rectangle = |longer: f64, width: f64, bend: f64| {
        let (side, from, to) = (along * Complex64::I * width / 2.0, from - along * longer, to + along * longer);
        [(from - side, 0.0), (to - side, bend), (to + side, 0.0), (from + side, bend)]
    };
    let clearance = if pen.dice.chance(0.4) { pen.ring.gap * pen.dice.spread(1e-4, 0.2) } else { 0.0 };
    let (longer, bend) = (thickness * pen.dice.pick(&[0.0, 0.1]), pen.dice.pick(&[0.0, 180.0]));
    pen.region(&format!("fill = \"air\"{mirror}"), &rectangle(longer, thickness + clearance, bend));
    pen.region(&format!("{keys}{mirror}"), &rectangle(0.0, thickness, 0.0));
}
