//! What an export to DXF and an import from it print, and the picture of an import.

use super::colour::{Colour, GREY, INK, WHITE};
use super::picture::{Align, Picture, Point as Pixel};
use super::{Summary, printable};
use crate::error::Result;
use crate::exchange::section::{Area, Fill, brief};
use crate::exchange::{DxfExport, DxfImport};
use crate::shape::{Curve, Outline, Point, dot};

const IRON: Colour = [208, 211, 216];
const OUTWARD: Colour = [176, 140, 200];
const INWARD: Colour = [244, 232, 130];
const COIL: Colour = [240, 170, 110];
const LEFT_OUT: Colour = [213, 30, 30];
/// Of the machine, in pixels.
const RADIUS: f64 = 380.0;
const CENTRE: Pixel = [RADIUS + 80.0, RADIUS + 55.0];
/// Of an arc that one side of a polygon stands for.
const BEND: f64 = 0.03;

impl DxfExport {
    /// What the command prints.
    pub fn text(&self) -> String {
        let mut summary = Summary::default();
        if let Some(file) = &self.file {
            summary.line("Wrote", file);
        }
        summary.heading("Closed outlines on each layer, in mm");
        for (layer, count) in &self.layers {
            summary.line(layer, count.to_string());
        }
        summary.text() + &self.notes.iter().map(|note| format!("{note}\n")).collect::<String>()
    }
}

impl DxfImport {
    /// What the command prints.
    pub fn text(&self) -> String {
        let mut summary = Summary::default();
        if !self.files.is_empty() {
            summary.line("Wrote", self.files.join(", "));
        }
        let [x, y] = self.centre.map(brief);
        let gaps: Vec<String> = self.gaps_mm.iter().map(f64::to_string).collect();
        summary
            .line("Machine", format!("{} slots, {} poles", self.slots, self.poles))
            .line("Axis", format!("x = {x}, y = {y}, in {}", self.unit))
            .line("Air gap", format!("{} mm", gaps.join(" and ")));
        for body in &self.bodies {
            let holds = match (body.magnets, body.coil_layers) {
                (0, 0) => "no magnets".into(),
                (0, 1) => "1 coil side a slot".into(),
                (0, layers) => format!("{layers} coil sides a slot"),
                (magnets, _) => format!("{magnets} magnets"),
            };
            let name = body.name[..1].to_uppercase() + &body.name[1..].replace('_', " ");
            summary.line(name, format!("radii {} to {} mm, {holds}", body.inner_radius_mm, body.outer_radius_mm));
        }
        summary
            .line("Slot 1", format!("at {} degrees in the drawing", self.stator_offset_deg))
            .line("Rotor position", format!("{} degrees", self.position_deg));
        let notes: String = self.notes.iter().map(|note| format!("  - {}\n", printable(note))).collect();
        format!("{}Decided\n{notes}", summary.text())
    }

    /// The picture of what each face was taken for, in the drawing's own coordinates.
    pub fn png(&self) -> Result<Vec<u8>> {
        self.picture().png()
    }

    /// The same as SVG.
    pub fn svg(&self) -> Result<String> {
        self.picture().svg()
    }

    fn picture(&self) -> Picture {
        let radius = self.lines.iter().map(|curve| *curve.radii().end()).fold(f64::MIN_POSITIVE, f64::max);
        let pixel = |point: Point| [CENTRE[0] + RADIUS * point.re / radius, CENTRE[1] - RADIUS * point.im / radius];
        let path =
            |curve: &Curve| curve.parts(BEND).map(|part| part.from).chain([curve.to]).map(pixel).collect::<Vec<_>>();
        let title = format!("{}: {} slots, {} poles", self.machine.name, self.slots, self.poles);
        let mut picture = Picture::new(&title, [2.0 * RADIUS + 110.0, 2.0 * RADIUS + 165.0]);

        // From the largest outline to the smallest, so that each hole is laid over what surrounds it.
        let mut outlines: Vec<(&Outline, Colour)> = Vec::new();
        for area in &self.drawing.areas {
            outlines.extend(area.face.holes.iter().map(|hole| (hole, WHITE)));
            outlines.push((&area.face.outline, self.colour(area)));
        }
        let size =
            |(outline, colour): &(&Outline, Colour)| outline.area().abs() * if *colour == WHITE { 1.001 } else { 1.0 };
        outlines.sort_by(|a, b| size(b).total_cmp(&size(a)));
        for (outline, colour) in outlines {
            picture.polygon(outline.polygon(BEND).into_iter().map(pixel).collect(), colour);
        }
        let edges = self.drawing.areas.iter().flat_map(|area| area.face.curves());
        self.lines.iter().chain(edges).for_each(|curve| picture.line(path(curve), INK, 0.6));
        for curve in self.left_out.iter().filter(|curve| *curve.radii().end() < 20.0 * radius) {
            let pieces = (0..100).map(|step| curve.part(f64::from(step) / 100.0, f64::from(step + 1) / 100.0));
            let within = pieces.filter(|piece| piece.from.norm() < 1.03 * radius).flat_map(|piece| path(&piece));
            picture.dashed(within.collect(), LEFT_OUT, 1.0, &[6.0, 4.0]);
        }
        for area in &self.drawing.areas {
            let Some(magnet) = self.drawing.magnet(area.fill) else { continue };
            let (at, way) = (
                area.face.inside,
                Point::from_polar(0.85 * area.face.clearance, magnet.direction.at(area.face.inside)),
            );
            picture.line(vec![pixel(at - way), pixel(at + way)], INK, 1.2);
            let barb = |side: f64| pixel(at + way * Point::new(0.2, 0.45 * side));
            picture.polygon(vec![barb(-1.0), pixel(at + way), barb(1.0)], INK);
        }
        self.draw_axes(&mut picture, radius);
        draw_legend(&mut picture);
        picture
    }

    fn colour(&self, area: &Area) -> Colour {
        let at = area.face.inside;
        match &self.drawing.fills[area.fill] {
            Fill::Air => WHITE,
            Fill::Iron(_) => IRON,
            Fill::Coil(_) => COIL,
            Fill::Magnet(magnet) if dot(Point::cis(magnet.direction.at(at)), at * Point::new(1.0, 1e-3)) > 0.0 => {
                OUTWARD
            }
            Fill::Magnet(_) => INWARD,
        }
    }

    /// So that a face can be named by a point in it.
    fn draw_axes(&self, picture: &mut Picture, radius: f64) {
        let (left, bottom, reach) = (CENTRE[0] - RADIUS - 15.0, CENTRE[1] + RADIUS + 15.0, radius / self.metres_a_unit);
        picture.line(vec![[left, CENTRE[1] - RADIUS], [left, bottom], [CENTRE[0] + RADIUS, bottom]], GREY, 1.0);
        let decade = 10_f64.powf((reach / 3.0).log10().floor());
        let step = decade * [5.0, 2.0].into_iter().find(|factor| factor * decade < reach / 3.0).unwrap_or(1.0);
        let ticks = |centre: f64| {
            let values = (-10..=10).map(move |count| ((centre / step).round() + f64::from(count)) * step);
            values
                .map(move |value| (brief(value).to_string(), RADIUS * (value - centre) / reach))
                .filter(|(_, offset)| offset.abs() <= 1.001 * RADIUS)
        };
        for (label, offset) in ticks(self.centre[0]) {
            picture.line(vec![[CENTRE[0] + offset, bottom], [CENTRE[0] + offset, bottom + 5.0]], GREY, 1.0);
            picture.text(&label, [CENTRE[0] + offset, bottom + 16.0], 14.0, Align::Centre);
        }
        for (label, offset) in ticks(self.centre[1]) {
            picture.line(vec![[left - 5.0, CENTRE[1] - offset], [left, CENTRE[1] - offset]], GREY, 1.0);
            picture.text(&label, [left - 8.0, CENTRE[1] - offset], 14.0, Align::Right);
        }
        picture.text(
            &format!("x and y in the drawing ({})", self.unit),
            [CENTRE[0], bottom + 40.0],
            15.0,
            Align::Centre,
        );
    }
}

fn draw_legend(picture: &mut Picture) {
    let y = CENTRE[1] + RADIUS + 88.0;
    let entries = [
        (70.0, "Iron", IRON),
        (160.0, "Coil", COIL),
        (250.0, "Magnet, outward", OUTWARD),
        (430.0, "Magnet, inward", INWARD),
    ];
    for (x, name, colour) in entries {
        picture.rectangle([[x, y - 7.0], [x + 14.0, y + 7.0]], colour);
        picture.text(name, [x + 20.0, y], 15.0, Align::Left);
    }
    picture.dashed(vec![[610.0, y], [640.0, y]], LEFT_OUT, 1.0, &[6.0, 4.0]);
    picture.text("Line left out", [646.0, y], 15.0, Align::Left);
}
