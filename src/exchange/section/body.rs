//! One body as a machine file draws it: a ring of iron, and the regions of one pitch.

use super::commonest;
use super::draft::Draft;
use super::drawing::{Drawing, Fill, Law, Magnet, Steel};
use super::orbits::Pattern;
use super::region::{Paint, Region, Way, centroid, clipped, outline_text};
use super::unfolded::Unfolded;
use super::{brief, degrees, wrapped};
use crate::shape::{Face, Outline, Point, Wedge};
use std::f64::consts::{PI, TAU};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Role {
    InnerRotor,
    Stator,
    OuterRotor,
}

impl Role {
    /// Its table in a machine file.
    pub fn table(self) -> &'static str {
        match self {
            Self::InnerRotor => "inner_rotor",
            Self::Stator => "stator",
            Self::OuterRotor => "outer_rotor",
        }
    }
}

#[derive(Clone)]
pub(crate) struct Body {
    pub role: Role,
    pub inner_radius: f64,
    pub outer_radius: f64,
    pub(super) pattern: Pattern,
    /// In the order of painting, but for the coils.
    pub(super) regions: Vec<Region>,
    /// The outlines of each row of the layout, in slot 1.
    pub(super) coils: Vec<Vec<Outline>>,
    /// The fills of the ring, and of most magnets.
    iron: Option<usize>,
    magnet: Option<usize>,
    fills: Vec<Fill>,
}

impl Body {
    /// Without its coils.
    pub(super) fn new(
        drawing: &Drawing,
        role: Role,
        [inner, outer]: [f64; 2],
        unfolded: &Unfolded,
        pattern: Pattern,
    ) -> Self {
        let painting = unfolded.painting(pattern.tolerance);
        let most = |fill: fn(Paint) -> Option<usize>| {
            commonest(painting.faces().filter_map(|(face, &paint)| Some((fill(paint)?, face.area()))))
        };
        let iron = most(|paint| if let Paint::Iron(fill) = paint { Some(fill) } else { None });
        let magnet = most(|paint| if let Paint::Magnet(fill, _) = paint { Some(fill) } else { None });
        let base = iron.map_or(Paint::Air, Paint::Iron);

        // An outline is painted whole, so what it encloses is painted after it, even if that is the ring's own iron.
        let mut regions = Vec::new();
        let goes_round = |face: &Face| face.outline.contains(Point::ZERO) && face.radii().start() > &pattern.tolerance;
        let others: Vec<&Face> = painting.faces().filter(|(_, paint)| **paint != base).map(|(face, _)| face).collect();
        let is_covered = |point: Point| {
            let is_in_bore =
                |face: &Face| face.holes.iter().any(|hole| hole.contains(Point::ZERO) && hole.contains(point));
            others.iter().any(|face| !face.holes.is_empty() && face.outline.contains(point) && !is_in_bore(face))
        };
        let mut islands = Vec::new();
        for (face, &paint) in painting.faces().filter(|(face, paint)| **paint != base || is_covered(face.inside)) {
            if goes_round(face) {
                regions.extend(pattern.period(face, paint));
            } else {
                islands.push(Region { outline: face.outline.clone(), paint, mirror: false, copies: 1 });
            }
        }
        let mut islands = pattern.orbits(islands);
        islands.sort_by(|a, b| b.outline.area().total_cmp(&a.outline.area()));
        regions.extend(islands);
        pattern.join_mirrors(&mut regions);
        let fills = drawing.fills.clone();
        Self {
            role,
            inner_radius: inner,
            outer_radius: outer,
            pattern,
            regions,
            coils: Vec::new(),
            iron,
            magnet,
            fills,
        }
    }

    /// The number of coil sides in a slot.
    pub fn layers(&self) -> usize {
        self.coils.len()
    }

    /// Joins the coil sides of a slot into one, or halves the one along the slot's centre line.
    pub fn set_layers(&mut self, layers: usize) {
        if layers == self.layers() {
            return;
        }
        let all = self.coils.concat();
        let half = |start: f64| {
            let wedge = Wedge { inner: 0.0, outer: 1.1 * self.outer_radius, start, width: PI / 2.0 };
            all.iter()
                .flat_map(|outline| clipped(&outline.0, wedge, self.pattern.tolerance, |at| outline.contains(at)))
                .collect()
        };
        self.coils = if layers == 1 { vec![all.clone()] } else { vec![half(-PI / 2.0), half(0.0)] };
    }

    /// Takes the air of slot 1 between two radii as its coil.
    pub(super) fn wind_air(&mut self, inner: f64, outer: f64) {
        let pitch = TAU / self.pattern.pitches as f64;
        let wedge = Wedge { inner, outer, start: -pitch / 2.0, width: pitch };
        let is_slot = |region: &&Region| region.paint == Paint::Air && region.copies == self.pattern.pitches;
        let parts = self.regions.iter().filter(is_slot).flat_map(|Region { outline, .. }| {
            clipped(&outline.0, wedge, self.pattern.tolerance, |at| outline.contains(at))
        });
        let central = parts.filter(|outline| centroid(outline).arg().abs() < pitch / 4.0);
        self.coils = Vec::from_iter(central.max_by(|a, b| a.area().total_cmp(&b.area())).map(|outline| vec![outline]));
    }

    /// The greatest number of equal parts that the whole body falls into.
    pub fn repeats(&self) -> usize {
        self.regions.iter().fold(self.pattern.pitches, |all, region| num_integer::gcd(all, region.copies))
    }

    /// Writes its tables.
    pub fn write(&self, draft: &mut Draft) {
        self.write_with(draft, write_grade);
    }

    /// The same, where `grade` writes the keys of the magnets' table.
    pub fn write_with(&self, draft: &mut Draft, grade: impl Fn(&Magnet, &mut Draft)) {
        let table = self.role.table();
        // A tenth of the tolerance.
        let decimals = (-(100.0 * self.pattern.tolerance).log10()).ceil().clamp(3.0, 9.0) as i32 + 1;
        let in_mm = |metres: f64| (metres * 10_f64.powi(decimals + 3)).round() / 10_f64.powi(decimals);
        draft.table(table);
        if self.role == Role::Stator {
            draft.set("slots", self.pattern.pitches);
        }
        draft.set("inner_radius", in_mm(self.inner_radius)).set("outer_radius", in_mm(self.outer_radius));
        match self.iron.map(|fill| &self.fills[fill]) {
            Some(Fill::Iron(steel)) => draft.steel(steel, table),
            _ => draft.steel(&Steel { name: String::new(), law: Law::Linear(1.0), stacking_factor: 1.0 }, table),
        }
        if let Some(magnet) = self.magnet.and_then(|fill| self.magnet(fill)) {
            grade(magnet, draft.table(&format!("{table}.magnets")));
        }

        let mut coils = Vec::new();
        for (row, outlines) in self.coils.iter().enumerate() {
            let region =
                |outline| Region { outline, paint: Paint::Coil(row), mirror: false, copies: self.pattern.pitches };
            coils.extend(outlines.iter().cloned().map(region));
        }
        let mut regions: Vec<Region> =
            self.regions.iter().filter(|region| !self.is_filled_by_coils(region)).cloned().collect();
        regions.extend(coils);
        if regions.is_empty() {
            regions.push(self.plain_pitch());
        }
        for region in &regions {
            draft.table(&format!("[{table}.regions]"));
            self.write_paint(region.paint, draft);
            if region.mirror {
                draft.set("mirror", true);
            }
            if region.copies != self.pattern.pitches {
                draft.set("repeat", region.copies);
            }
            draft.set("outline", outline_text(&region.outline, decimals));
        }
    }

    fn is_filled_by_coils(&self, region: &Region) -> bool {
        let within = self.coils.iter().flatten().filter(|coil| region.outline.contains(centroid(coil)));
        let left = region.outline.area() - within.map(Outline::area).sum::<f64>();
        region.paint == Paint::Air && region.copies == self.pattern.pitches && left.abs() < 1e-4 * region.outline.area()
    }

    /// A body is drawn only if it has a region, so a plain ring gets one of its own iron.
    fn plain_pitch(&self) -> Region {
        let (half, depth) = (PI / self.pattern.pitches as f64 / 2.0, self.outer_radius - self.inner_radius);
        let [inner, outer] = [0.25, 0.75].map(|share| self.inner_radius + share * depth);
        let corners = [(inner, 0.0), (outer, -half), (outer, half)]
            .map(|(radius, angle)| (Point::from_polar(radius, angle), 0.0));
        let paint = self.iron.map_or(Paint::Air, Paint::Iron);
        Region { outline: Outline::through(&corners), paint, mirror: false, copies: self.pattern.pitches }
    }

    fn magnet(&self, fill: usize) -> Option<&Magnet> {
        if let Fill::Magnet(magnet) = &self.fills[fill] { Some(magnet) } else { None }
    }

    fn write_paint(&self, paint: Paint, draft: &mut Draft) {
        match paint {
            Paint::Air => {
                draft.set_text("fill", "air");
            }
            Paint::Coil(row) => {
                draft.set_text("fill", "coil");
                if self.layers() > 1 {
                    draft.set("layer", row + 1);
                }
            }
            Paint::Iron(fill) => {
                draft.set_text("fill", "iron");
                if let Fill::Iron(steel) = &self.fills[fill]
                    && Some(fill) != self.iron
                {
                    draft.steel(steel, self.role.table());
                }
            }
            Paint::Magnet(fill, way) => {
                draft.set_text("fill", "magnet");
                match way {
                    Way::Fixed(angle) => draft.set("direction", degrees(wrapped(angle, TAU))),
                    Way::Outward => draft.set_text("direction", "radial"),
                    Way::Inward => draft.set_text("direction", "inward"),
                };
                if let Some(magnet) = self.magnet(fill).filter(|_| Some(fill) != self.magnet) {
                    write_grade(magnet, draft);
                }
            }
        }
    }
}

fn write_grade(magnet: &Magnet, draft: &mut Draft) {
    draft.set_named("remanence", brief(magnet.remanence), &magnet.name).set("permeability", brief(magnet.permeability));
}
