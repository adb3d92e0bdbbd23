//! The cross-section of a machine, with its winding.

use super::clip::clipped;
use super::colour::{self, Colour, INK, WHITE};
use super::picture::{Align, Picture, Point, Raster};
use super::render::PNG_SCALE;
use crate::layout::{Body, Fill, Layer, Layout, Magnet, Part, Wall};
use crate::machine::{CoilSide, phase_name};
use crate::shape;
use std::f64::consts::TAU;

const IRON: Colour = [208, 211, 216];
const NAMED_IRON: Colour = [170, 176, 186];
const OUTWARD: Colour = [95, 60, 110];
const INWARD: Colour = [244, 232, 130];
/// Of the machine, in pixels.
pub(super) const RADIUS: f64 = 250.0;

/// The pixels across a raster of the machine.
pub(super) const COLUMNS: usize = (2.0 * RADIUS * PNG_SCALE) as usize;

/// From the middle of such a raster to a column or a row of it.
pub(super) fn pixel_offset(index: f64) -> f64 {
    (index + 0.5) / PNG_SCALE - RADIUS
}

/// Where a machine lies in a picture.
pub(super) struct View<'a> {
    layout: &'a Layout,
    position: f64,
    /// Of the square that is shown.
    pub middle: Point,
    /// Of the machine, which lies outside that square where only some poles are shown.
    pub centre: Point,
    /// Pixels in a metre.
    pub scale: f64,
}

/// The regions in their colours, the magnets with arrows, and each coil side named where there is room.
pub(crate) fn cross_section(layout: &Layout, name: &str, position: f64, poles: Option<usize>) -> Picture {
    const LEGEND_COLUMNS: usize = 9;
    let legend_rows = (2 * layout.winding.phases).div_ceil(LEGEND_COLUMNS - 1) + 1;
    let mut picture = Picture::new(name, [600.0, 2.0 * RADIUS + 68.0 + 22.0 * legend_rows as f64]);
    let view = View::new(layout, position, [300.0, RADIUS + 44.0], poles);
    for body in layout.bodies.iter().rev() {
        // Iron is laid down whole and the rest over it, so that no seams show.
        for (radius, colour) in [(body.radii()[1], IRON), (body.radii()[0], WHITE)] {
            picture.polygon(view.arc(radius, 0.0, TAU), colour);
        }
        for layer in &body.layers {
            (0..body.pitches).for_each(|pitch| view.draw_regions(&mut picture, body, layer, pitch));
        }
        if body.drawing.is_some() {
            view.draw_pieces(&mut picture, body);
        }
    }
    view.draw_outlines(&mut picture, 0.8);
    view.clip(&mut picture);
    view.draw_scale(&mut picture);

    let sides = (0..layout.winding.phases).flat_map(|phase| [1, -1].map(|sign| CoilSide { phase, sign }));
    let coils: Vec<(String, Colour)> = sides.map(|side| (side_name(side), side_colour(side))).collect();
    let others = [("Iron", IRON), ("Magnet, outward", OUTWARD), ("Magnet, inward", INWARD)];
    let has_magnets = layout.bodies.iter().flat_map(Body::fills).any(|fill| fill.magnet().is_some());
    let others = &others.map(|(name, colour)| (name.to_owned(), colour))[..if has_magnets { 3 } else { 1 }];
    let rows = coils.chunks(LEGEND_COLUMNS - 1).map(|row| (row, 62.0)).chain([(others, 170.0)]);
    for (line, (row, width)) in rows.enumerate() {
        let y = 2.0 * RADIUS + 70.0 + 22.0 * line as f64;
        for (index, (name, colour)) in row.iter().enumerate() {
            let x = 300.0 + width * (index as f64 - row.len() as f64 / 2.0) + 8.0;
            picture.rectangle([[x, y - 7.0], [x + 14.0, y + 7.0]], *colour);
            picture.text(name, [x + 19.0, y], 16.0, Align::Left);
        }
    }
    picture
}

fn side_name(side: CoilSide) -> String {
    format!("{}{}", phase_name(side.phase), if side.sign > 0 { '+' } else { '−' })
}

/// The colour of the phase's line in a chart, paler where the current flows into the page.
fn side_colour(side: CoilSide) -> Colour {
    colour::mix(colour::series(side.phase), WHITE, if side.sign > 0 { 0.35 } else { 0.72 })
}

impl<'a> View<'a> {
    /// Shows so many `poles` around 0 degrees. By default that is all, unless they would be too small to read.
    pub fn new(layout: &'a Layout, position: f64, middle: Point, poles: Option<usize>) -> Self {
        let innermost = layout.bodies[0].radii()[0];
        let outermost = layout.bodies.iter().map(|body| body.radii()[1]).fold(0.0, f64::max);
        let rotor = layout.bodies.iter().find(|body| body.turns_with_rotor);
        let all = rotor.map_or(2, |rotor| rotor.pitches * rotor.span);
        let (pole_pitch, depth) = (TAU / all as f64, outermost - innermost);
        let is_crowded = all > 40 || all > 12 && depth < 0.22 * outermost;
        let few = (1.5 * depth / outermost / pole_pitch).ceil().max(3.0) as usize;
        let half_angle = poles.unwrap_or(if is_crowded { few } else { all }) as f64 * pole_pitch / 2.0;
        if half_angle >= TAU / 4.0 {
            return Self { layout, position, middle, centre: middle, scale: RADIUS / outermost };
        }
        let nearest = innermost * half_angle.cos();
        let scale = RADIUS / (outermost * half_angle.sin()).max(0.52 * (outermost - nearest));
        Self { layout, position, middle, centre: [middle[0] - scale * (outermost + nearest) / 2.0, middle[1]], scale }
    }

    /// The radius and the angle of each pixel of a raster, row by row, where it lies within the machine.
    pub fn pixels(&self) -> Vec<Option<(f64, f64)>> {
        let bodies = &self.layout.bodies;
        let radii = bodies[0].radii()[0]..=bodies[bodies.len() - 1].radii()[1];
        let place = |pixel: usize| {
            let x = pixel_offset((pixel % COLUMNS) as f64) + self.middle[0] - self.centre[0];
            let y = -pixel_offset((pixel / COLUMNS) as f64);
            Some((x.hypot(y) / self.scale, y.atan2(x))).filter(|(radius, _)| radii.contains(radius))
        };
        (0..COLUMNS * COLUMNS).map(place).collect()
    }

    /// With a colour for each of the [`Self::pixels`].
    pub fn raster(&self, pixels: Vec<Colour>) -> Raster {
        Raster { corners: self.corners(), columns: COLUMNS, pixels }
    }

    fn corners(&self) -> [Point; 2] {
        [-RADIUS, RADIUS].map(|side| self.middle.map(|middle| middle + side))
    }

    /// Cuts off what was drawn beyond the square. The title, which comes first, stays.
    pub fn clip(&self, picture: &mut Picture) {
        if self.centre != self.middle {
            let drawn = picture.shapes.split_off(picture.shapes.len().min(1));
            picture.shapes.extend(clipped(drawn, self.corners()));
        }
    }

    fn place(&self, radius: f64, angle: f64) -> Point {
        [self.centre[0] + self.scale * radius * angle.cos(), self.centre[1] - self.scale * radius * angle.sin()]
    }

    fn point(&self, point: shape::Point) -> Point {
        [self.centre[0] + self.scale * point.re, self.centre[1] - self.scale * point.im]
    }

    /// Of the chords that stand for an arc of this radius.
    fn finest_bend(&self, radius: f64) -> f64 {
        0.04 / (self.scale * radius / RADIUS).max(1.0).sqrt()
    }

    fn arc(&self, radius: f64, from: f64, to: f64) -> Vec<Point> {
        let steps = ((to - from).abs() / self.finest_bend(radius)).ceil().max(1.0);
        (0..=steps as usize).map(|step| self.place(radius, from + (to - from) * step as f64 / steps)).collect()
    }

    fn turn(&self, body: &Body) -> f64 {
        if body.turns_with_rotor { self.position.rem_euclid(TAU) } else { 0.0 }
    }

    fn draw_regions(&self, picture: &mut Picture, body: &Body, layer: &Layer, pitch: usize) {
        let [inner, outer] = layer.radii;
        for (walls, fill) in body.spans(layer, pitch as i64) {
            let [Wall(first), Wall(second)] = walls.map(|wall| wall.turned(self.turn(body)));
            let outline = [self.arc(inner, first[0], second[0]), self.arc(outer, second[1], first[1])].concat();
            let (radius, angle) = ((inner + outer) / 2.0, (first[0] + first[1] + second[0] + second[1]) / 4.0);
            let across = radius * (second[0] + second[1] - first[0] - first[1]) / 2.0;
            let (middle, room) = (self.place(radius, angle), self.scale * across.min(outer - inner));
            if fill.part().is_none() {
                let fill = if let Fill::Coil { row, .. } = fill { Fill::Coil { row, slot: pitch } } else { fill };
                self.paint(picture, body, fill, outline, angle, (middle, room));
            }
        }
    }

    /// The largest outlines come first, so that what lies in a hole covers it.
    fn draw_pieces(&self, picture: &mut Picture, body: &Body) {
        let (mut pieces, turn) = (body.pieces(), shape::Point::cis(self.turn(body)));
        pieces.sort_by(|a, b| b.face.outline.area().total_cmp(&a.face.outline.area()));
        for piece in &pieces {
            let centroid = piece.face.centroid();
            let clearance = piece.face.curves().map(|curve| curve.distance(centroid)).fold(f64::INFINITY, f64::min);
            let is_roomy = piece.face.contains(centroid) && clearance > 0.8 * piece.face.clearance;
            let (middle, clearance) =
                if is_roomy { (centroid, clearance) } else { (piece.face.inside, piece.face.clearance) };
            let corners = piece.face.outline.polygon(self.finest_bend(middle.norm()));
            for pitch in 0..body.pitches {
                let turn = turn * shape::Point::cis(pitch as f64 * body.pitch());
                let outline = corners.iter().map(|corner| self.point(corner * turn)).collect();
                let label = (self.point(middle * turn), 2.0 * self.scale * clearance);
                self.paint(
                    picture,
                    body,
                    body.fill_in(piece.fill, pitch as i64),
                    outline,
                    (middle * turn).arg(),
                    label,
                );
            }
        }
    }

    /// `label` is the middle of an area that lies at `angle`, and the room there in pixels.
    fn paint(
        &self,
        picture: &mut Picture,
        body: &Body,
        fill: Fill,
        outline: Vec<Point>,
        angle: f64,
        label: (Point, f64),
    ) {
        match fill {
            Fill::Iron(Part::Named(_)) => picture.polygon(outline, NAMED_IRON),
            Fill::Iron(_) => picture.polygon(outline, IRON),
            Fill::Air => picture.polygon(outline, WHITE),
            Fill::Coil { row, slot } => {
                let (side, (middle, room)) = (self.layout.winding.layout[row][slot], label);
                picture.polygon(outline, side_colour(side));
                if room >= 11.0 {
                    picture.text(&side_name(side), middle, (0.72 * room).min(16.0), Align::Centre);
                }
            }
            Fill::Magnet(magnet) => draw_magnet(picture, magnet.moved(self.turn(body), 0), outline, angle, label),
        }
    }

    fn draw_edges(&self, picture: &mut Picture, body: &Body, width: f64) {
        let is_usual_iron = |fill: Fill| fill.part().is_some_and(|part| !matches!(part, Part::Named(_)));
        for edge in body.drawn_edges().iter().filter(|edge| !(is_usual_iron(edge.left) && is_usual_iron(edge.right))) {
            let parts = edge.curve.parts(self.finest_bend(edge.curve.from.norm()));
            let points: Vec<shape::Point> = parts.map(|part| part.from).chain([edge.curve.to]).collect();
            for pitch in 0..body.pitches {
                let turn = shape::Point::cis(self.turn(body) + pitch as f64 * body.pitch());
                picture.line(points.iter().map(|point| self.point(point * turn)).collect(), INK, width);
            }
        }
    }

    /// The edges between different materials.
    pub fn draw_outlines(&self, picture: &mut Picture, width: f64) {
        for body in &self.layout.bodies {
            let turn = self.turn(body);
            if body.drawing.is_some() {
                self.draw_edges(picture, body, width);
                continue;
            }
            for layer in body.layers.iter().filter(|layer| !layer.is_ring()) {
                for ([Wall(ends), _], _) in (0..body.pitches).flat_map(|pitch| body.spans(layer, pitch as i64)) {
                    picture.line([0, 1].map(|end| self.place(layer.radii[end], ends[end] + turn)).into(), INK, width);
                }
            }
            for face in 0..=body.layers.len() {
                let (below, above) = (face.checked_sub(1).map(|index| &body.layers[index]), body.layers.get(face));
                let radius = above.map_or(body.radii()[1], |layer| layer.radii[0]);
                for [from, to] in edges(body, below, above) {
                    for start in (0..body.pitches).map(|pitch| pitch as f64 * body.pitch() + turn) {
                        picture.line(self.arc(radius, start + from, start + to), INK, width);
                    }
                }
            }
        }
    }

    /// A bar of a round length, in the corner at the bottom left.
    pub fn draw_scale(&self, picture: &mut Picture) {
        let most = 1e3 * 0.3 * RADIUS / self.scale;
        let decade = 10_f64.powf(most.log10().floor());
        let length = [5.0, 2.0].map(|factor| factor * decade).into_iter().find(|&mm| mm <= most).unwrap_or(decade);
        let (left, y) = (self.middle[0] - RADIUS, self.middle[1] + RADIUS - 2.0);
        picture.line(vec![[left, y], [left + self.scale * length / 1e3, y]], INK, 2.0);
        picture.text(&format!("{} mm", length as f32), [left, y - 12.0], 15.0, Align::Left);
    }
}

fn draw_magnet(picture: &mut Picture, magnet: Magnet, outline: Vec<Point>, angle: f64, ([x, y], room): (Point, f64)) {
    let [radial, tangential] = magnet.remanence_at(angle);
    let heading = tangential.atan2(radial);
    let outward = (1.0 + heading.cos()) / 2.0;
    picture.polygon(outline, colour::mix(INWARD, OUTWARD, outward));
    if room >= 6.0 {
        let (half, (sin, cos)) = ((0.4 * room).min(14.0), (angle + heading).sin_cos());
        let shape = [[1.0, 0.0], [0.1, 0.55], [0.1, 0.15], [-1.0, 0.15], [-1.0, -0.15], [0.1, -0.15], [0.1, -0.55]];
        let arrow = shape.map(|[u, v]| [x + half * (u * cos - v * sin), y - half * (u * sin + v * cos)]);
        picture.polygon(arrow.into(), if outward > 0.6 { WHITE } else { INK });
    }
}

/// The angles in one pitch over which two layers differ where they meet. A missing layer is air.
fn edges(body: &Body, below: Option<&Layer>, above: Option<&Layer>) -> Vec<[f64; 2]> {
    let sides = [(below, 1), (above, 0)];
    let walls =
        sides.iter().flat_map(|&(layer, end)| layer.into_iter().flat_map(|l| &l.regions).map(move |r| r.wall.0[end]));
    let mut breaks: Vec<f64> = walls.map(|angle| angle.rem_euclid(body.pitch())).chain([0.0, body.pitch()]).collect();
    breaks.sort_by(f64::total_cmp);
    let fill = |(layer, end): (Option<&Layer>, usize), angle: f64| {
        let mut spans = layer.into_iter().flat_map(|layer| (-1..=1).flat_map(|pitch| body.spans(layer, pitch)));
        spans.find(|([from, to], _)| (from.0[end]..to.0[end]).contains(&angle)).map_or(Fill::Air, |(_, fill)| fill)
    };
    let differ = |&[from, to]: &[f64; 2]| {
        let fills = sides.map(|side| fill(side, (from + to) / 2.0));
        to - from > 1e-9 && !matches!(fills, [Fill::Air, Fill::Air] | [Fill::Iron(_), Fill::Iron(_)])
    };
    breaks.windows(2).map(|pair| [pair[0], pair[1]]).filter(differ).collect()
}
