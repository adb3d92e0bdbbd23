//! The `[[regions]]` of a drawn body: from its tables to its drawing.

use super::irons::Irons;
use super::names;
use super::section::{MM, Section, brief};
use super::syntax::{Raw, quoted};
use super::value::{Amount, Value};
use crate::error::{Error, Result};
use crate::files::limits;
use crate::machine::BodyKind;
use crate::machine::drawing::{Canvas, Drawing, DrawnRegion};
use crate::machine::{Fill, Magnet, MagnetMaterial, NamedPart, Part};
use crate::material::Iron;
use crate::shape::{Map, Outline, Point};

/// The keys that only one fill takes.
const OWN_KEYS: [(&str, &[&str]); 3] = [
    ("magnet", &["direction", "remanence", "permeability"]),
    ("iron", &["material", "stacking_factor", "iron_loss"]),
    ("coil", &["layer"]),
];

/// What the regions of one body are read with.
pub(super) struct Reader<'a> {
    pub body: &'a Section<'a>,
    pub canvas: Canvas,
    pub iron: &'a Iron,
    pub magnets: Option<&'a MagnetMaterial>,
    /// The rows of the winding's layout.
    pub layers: usize,
    pub irons: &'a Irons,
    pub named_parts: &'a mut Vec<NamedPart>,
    pub warnings: &'a mut Vec<String>,
}

/// The table of each region, in order.
pub(super) fn tables<'a>(body: &Section<'a>) -> Vec<Section<'a>> {
    let list = body.table("regions");
    let numbers = (1..=limits::REGIONS).map(|number| number.to_string());
    numbers.filter(|number| list.has(number)).map(|number| list.table(&number)).collect()
}

impl Reader<'_> {
    pub fn drawing(mut self) -> Result<Drawing> {
        let tables = tables(self.body);
        let (mut regions, mut points) = (Vec::new(), 0);
        for table in &tables {
            let outline = outline(table)?;
            points += outline.0.len();
            if points > limits::OUTLINE_POINTS {
                let problem = format!("the outlines of one body have more than {} points", limits::OUTLINE_POINTS);
                return Err(table.refuse(&["outline"], problem, "draw one pitch only, and arcs as arcs"));
            }
            if let Some(point) = Map::self_crossing(&outline, self.canvas.tolerance) {
                let problem = format!("the outline crosses itself at {}", in_millimetres(point));
                let cure =
                    "list its points in order round the region, and check its dimensions and the signs of its arcs";
                return Err(table.refuse(&["outline"], problem, cure));
            }
            regions.push(DrawnRegion {
                outline,
                fill: self.fill(table)?,
                is_mirrored: matches!(table.value("mirror"), Some(Value::Flag(true))),
                copies: table.given("repeat").map_or(self.canvas.pitches, |copies| copies as usize),
            });
        }
        let drawing = Drawing::new(&self.canvas, regions).ok_or_else(|| {
            let problem = format!("the regions with their copies have more than {} edges", limits::PAINTED_EDGES);
            self.body.refuse(&["regions"], problem, "use fewer points, or a `repeat` that divides the slots or poles")
        })?;
        for &region in &drawing.hidden {
            let text =
                "this region has no effect: it is wholly painted over, lies outside the body's ring, or has no area";
            self.warnings.push(tables[region].warning(&["outline"], text));
        }
        if self.canvas.body == BodyKind::Stator {
            self.check_coils(&drawing, &tables)?;
        }
        Ok(drawing)
    }

    fn fill(&mut self, table: &Section) -> Result<Fill> {
        let fill = table.text("fill").ok_or_else(|| missing(table, "fill"))?;
        let foreign = OWN_KEYS.iter().filter(|(owner, _)| *owner != fill);
        for (owner, key) in foreign.flat_map(|(owner, keys)| keys.iter().map(move |key| (owner, key))) {
            if table.has(key) {
                let problem = format!("`{key}` belongs to a region of {owner}, and this one is filled with {fill}");
                return Err(table.refuse(&[key], problem, format!("remove `{key}`, or change `fill`")));
            }
        }
        if fill != "iron" && table.has("name") {
            self.warnings.push(table.warning(&["name"], "`name` has no effect here: only iron is a part of its own"));
        }
        let is_stator = self.canvas.body == BodyKind::Stator;
        match fill {
            "iron" => self.part(table).map(Fill::Iron),
            "coil" if is_stator => self.coil(table),
            "magnet" if !is_stator => self.magnet(table).map(Fill::Magnet),
            "coil" => Err(table.refuse(&["fill"], "a rotor cannot hold coils", "draw them in the stator")),
            "magnet" => Err(table.refuse(&["fill"], "a stator cannot hold magnets", "draw them in a rotor")),
            _ => Ok(Fill::Air),
        }
    }

    fn coil(&self, table: &Section) -> Result<Fill> {
        let layer = table.count("layer");
        if layer > self.layers {
            let problem = format!("this coil is in layer {layer}, but the winding has only {}", self.layers);
            return Err(table.refuse(
                &["layer", "/winding.layers"],
                problem,
                "remove `layer`, or give the winding two",
            ));
        }
        Ok(Fill::Coil { row: layer - 1, slot: 0 })
    }

    fn magnet(&self, table: &Section) -> Result<Magnet> {
        let own_or_rotors = |key: &str, own: Option<f64>, rotors: Option<f64>| {
            own.or(rotors).ok_or_else(|| {
                let cure = format!("add it to the region, or add a [{}] table", self.body.key("magnets"));
                table.refuse(&["fill"], format!("this magnet has no `{key}`"), cure)
            })
        };
        let warm = |remanence: f64| remanence * self.magnets.map_or(1.0, |magnets| magnets.warming_factor);
        let remanence = table.given("remanence").map(warm);
        let remanence = own_or_rotors("remanence", remanence, self.magnets.map(|magnets| magnets.remanence))?;
        let permeability = self.magnets.map(|magnets| magnets.permeability);
        let permeability = own_or_rotors("permeability", table.given("permeability"), permeability)?;
        match (table.given("direction"), table.text("direction")) {
            (Some(degrees), _) => Ok(Magnet { remanence, permeability, direction: Some(degrees.to_radians()) }),
            (_, Some("inward")) => Ok(Magnet { remanence: -remanence, permeability, direction: None }),
            (_, Some(_)) => Ok(Magnet { remanence, permeability, direction: None }),
            (None, None) => Err(missing(table, "direction")),
        }
    }

    /// Regions of one name are one part.
    fn part(&mut self, table: &Section) -> Result<Part> {
        let has_own_iron = ["material", "stacking_factor", "iron_loss"].into_iter().any(|key| table.has(key));
        let given = table.text("name").filter(|name| !name.is_empty()).map(|name| name.replace(char::is_control, " "));
        let body = self.canvas.body;
        let name = match given {
            Some(name) if self.is_taken(&name) => format!("{}_{name}", body.key()),
            Some(name) => name,
            None if has_own_iron => table.path.replace(".regions.", "_region_"),
            None => return Ok(self.canvas.iron()),
        };
        let iron = match table.has("material") {
            true => self.irons.read(table, self.warnings)?,
            false => super::irons::adjusted(table, self.iron.clone())?,
        };
        let Some(known) = self.named_parts.iter().position(|part| part.name == name) else {
            self.named_parts.push(NamedPart { name, body, iron });
            return Ok(Part::Named(self.named_parts.len() - 1));
        };
        let other = &self.named_parts[known].iron;
        if (&other.name, other.stacking_factor, other.losses) != (&iron.name, iron.stacking_factor, iron.losses) {
            let problem = format!("an earlier region called {} is of another iron", quoted(&name));
            return Err(table.refuse(&["name"], problem, "give both the same material, or each a name of its own"));
        }
        Ok(Part::Named(known))
    }

    /// Whether a name means something else already.
    fn is_taken(&self, name: &str) -> bool {
        Part::USUAL.iter().any(|(_, usual)| *usual == name)
            || self.named_parts.iter().any(|part| part.name == name && part.body != self.canvas.body)
    }

    fn check_coils(&self, drawing: &Drawing, tables: &[Section]) -> Result<()> {
        let span = self.canvas.pitches / drawing.periods;
        let mut sides = (0..self.layers).flat_map(|row| (0..span).map(move |slot| (row, slot)));
        let Some((row, slot)) = sides.find(|&(row, slot)| drawing.coil_area(row, slot, span) <= 0.0) else {
            return Ok(());
        };
        let problem = format!("layer {} of the winding has no coil area in slot {}", row + 1, slot + 1);
        let drawn = drawing.regions.iter().position(|region| region.fill == Fill::Coil { row, slot: 0 });
        let Some(region) = drawn else {
            let cure = format!("add a region with `fill = \"coil\"` and `layer = {}`", row + 1);
            let last = tables.iter().rfind(|table| table.text("fill") == Some("coil"));
            return Err(last.map_or_else(
                || self.body.refuse(&["regions"], &problem, &cure),
                |table| table.refuse(&["fill"], &problem, &cure),
            ));
        };
        let start = drawing.regions[region].outline.0.first().map_or(Point::ZERO, |curve| curve.from);
        let problem = format!("{problem}: nothing is left of the region at {}", in_millimetres(start));
        let cure = "keep it between the stator's radii and in every slot, and paint it after the air of the slot";
        Err(tables[region].refuse(&["outline"], problem, cure))
    }
}

fn outline(table: &Section) -> Result<Outline> {
    let Some(Value::Outline(corners)) = table.value("outline") else { return Err(missing(table, "outline")) };
    let number = |amount: &Amount| if let Amount::Number(number) = amount { *number } else { f64::NAN };
    let mut points = Vec::new();
    for corner in corners {
        let (point, bend) = (Point::new(number(&corner.x), number(&corner.y)), number(&corner.bend));
        let refuse = |problem: String, cure: &str| Err(Error::input(corner.place.clone(), problem, cure));
        if !point.is_finite() || point.norm() > 2.0 * limits::LENGTH_MM {
            let [x, y] = [point.re, point.im].map(|number| Raw::Number(number).describe());
            return refuse(format!("the point ({x}, {y}) is out of range"), "give x and y in mm");
        } else if bend.is_nan() || bend.abs() > limits::BEND_DEG {
            let problem = format!("the edge from {} bends by {bend} degrees", in_millimetres(point * MM));
            return refuse(problem, "keep an arc short of a whole turn: a circle is two points with 180 each");
        }
        points.push((point * MM, bend.to_radians()));
    }
    Ok(Outline::through(&points))
}

fn missing(table: &Section, name: &str) -> Error {
    let path = table.key(name);
    names::missing(names::find(&path).expect("regions have this key"), &path, &table.place(&[name]))
}

fn in_millimetres(point: Point) -> String {
    let rounded = |metres: f64| brief((metres / MM * 1e4).round() / 1e4 + 0.0);
    format!("x = {} mm, y = {} mm", rounded(point.re), rounded(point.im))
}
