//! From a DXF file to the strokes of its model space, with every block put in its places.

use super::codes::{self, Record};
use super::enclosure::{self, APPLICATION};
use super::entity::{self, Drawn, Placement};
use super::layers::{Layers, Meaning};
use super::stroke::Stroke;
use crate::error::{Error, Place, Result};
use crate::files::limits;
use crate::shape::Point;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;

pub(super) struct Sheet {
    pub place: Place,
    pub strokes: Vec<Stroke>,
    /// Those that are no part of the machine, by their layer or their kind of line.
    pub annotations: Vec<Stroke>,
    /// The header's `$INSUNITS`.
    pub unit_code: Option<i64>,
    /// The machine file that `export dxf` put into it, and its B-H tables.
    pub enclosed: Vec<(String, String)>,
    /// What was left out.
    pub notes: Vec<String>,
}

/// What an entity takes from the block reference that holds it.
#[derive(Clone)]
struct Setting<'a> {
    placement: Placement,
    layer: &'a str,
    line_type: &'a str,
    depth: usize,
}

struct Reader<'a> {
    sheet: Sheet,
    meanings: &'a Layers,
    /// By their names in capitals: the entries of the tables, and each block's head with its entities.
    layers: HashMap<String, &'a Record>,
    line_types: HashMap<String, &'a Record>,
    blocks: HashMap<String, (&'a Record, &'a [Record])>,
    /// Counts entities and curves, which nested blocks multiply.
    work: usize,
    passed_over: BTreeMap<String, usize>,
    hidden_layers: BTreeSet<String>,
}

pub(super) fn read(bytes: &[u8], file: &Place, meanings: &Layers) -> Result<Sheet> {
    let records = codes::records(bytes, file)?;
    let section = |name: &str| {
        let start = records.iter().position(|record| record.kind == "SECTION" && record.text(2) == name)?;
        records[start..].split(|record| record.kind == "ENDSEC").next()
    };
    let entries = |kind: &str| {
        let entries = section("TABLES").unwrap_or_default().iter().filter(|record| record.kind == kind);
        entries.map(|record| (record.text(2).to_uppercase(), record)).collect()
    };
    let blocks = section("BLOCKS").unwrap_or_default().split(|record| record.kind == "ENDBLK").filter_map(|block| {
        let (head, entities) = block[block.iter().position(|record| record.kind == "BLOCK")?..].split_first()?;
        Some((head.text(2).to_uppercase(), (head, entities)))
    });
    let unit_code = section("HEADER").and_then(|header| {
        let mut variables = header[0].groups.windows(2);
        variables.find(|pair| pair[0].1 == "$INSUNITS")?[1].1.parse().ok()
    });
    let mut reader = Reader {
        sheet: Sheet {
            place: file.clone(),
            strokes: Vec::new(),
            annotations: Vec::new(),
            unit_code,
            enclosed: enclosure::files(&records),
            notes: Vec::new(),
        },
        meanings,
        layers: entries("LAYER"),
        line_types: entries("LTYPE"),
        blocks: blocks.collect(),
        work: 0,
        passed_over: BTreeMap::new(),
        hidden_layers: BTreeSet::new(),
    };
    let top = Setting { placement: Placement::NONE, layer: "0", line_type: "", depth: 0 };
    reader.entities(section("ENTITIES").map_or(&[], |entities| &entities[1..]), &top)?;
    Ok(reader.finish())
}

impl<'a> Reader<'a> {
    fn entities(&mut self, records: &'a [Record], setting: &Setting<'a>) -> Result<()> {
        let is_part = |record: &Record| ["VERTEX", "SEQEND", "ATTRIB"].contains(&record.kind.as_str());
        for entity in records.chunk_by(|_, next| is_part(next)) {
            let record = &entity[0];
            self.spend(entity.len(), record)?;
            let skip = if record.number_or(67, 0.0) == 1.0 {
                Some("on paper space")
            } else if !entity::lies_flat(record) {
                Some("outside the plane of x and y")
            } else {
                None
            };
            match skip {
                Some(reason) => *self.passed_over.entry(reason.into()).or_default() += 1,
                None => self.entity(entity, setting)?,
            }
        }
        Ok(())
    }

    fn spend(&mut self, work: usize, record: &Record) -> Result<()> {
        self.work = self.work.saturating_add(work);
        if self.work > limits::DRAWING_CURVES {
            let problem = format!("the drawing has more than the limit of {} curves", limits::DRAWING_CURVES);
            return Err(Error::input(
                record.place(&self.sheet.place),
                problem,
                "save the laminations alone, or a sector of them",
            ));
        }
        Ok(())
    }

    /// Its own record comes first, and then those of its vertices.
    fn entity(&mut self, entity: &'a [Record], setting: &Setting<'a>) -> Result<()> {
        let (record, file) = (&entity[0], &self.sheet.place);
        let layer = Some(record.text(8)).filter(|layer| !["", "0"].contains(layer)).unwrap_or(setting.layer);
        let entry = self.layers.get(&layer.to_uppercase()).copied();
        let line_type = match record.text(6).to_uppercase().as_str() {
            "" | "BYLAYER" => entry.map_or("", |entry| entry.text(6)),
            "BYBLOCK" => setting.line_type,
            _ => record.text(6),
        };
        if record.kind == "INSERT" {
            record.check_numbers(file)?;
            return self.insert(record, &Setting { layer, line_type, depth: setting.depth + 1, ..*setting });
        }
        let vertices = entity[1..].split(|record| record.kind != "VERTEX").next().unwrap_or_default();
        let curves = match entity::read(record, vertices) {
            Drawn::Curves(curves) => setting.placement.curves(&curves),
            Drawn::NoOutline => {
                *self.passed_over.entry(format!("{:.20}", record.kind)).or_default() += 1;
                return Ok(());
            }
            Drawn::Damaged => {
                let cure = "draw it again, or turn it into a polyline";
                return Err(Error::input(
                    record.place(file),
                    "this spline's knots and points do not fit together",
                    cure,
                ));
            }
        };
        entity.iter().try_for_each(|record| record.check_numbers(file))?;
        if curves.iter().any(|curve| !(curve.from.norm() + curve.length()).is_finite() || curve.from.norm() > 1e13) {
            return Err(Error::input(record.place(file), "this entity lies impossibly far out", "remove it"));
        }
        self.spend(curves.len(), record)?;
        let is_off = entry.is_some_and(|entry| entry.has_flag(1) || entry.number_or(62, 0.0) < 0.0);
        let is_annotation = match self.meanings.meaning(layer) {
            Meaning::Annotation => true,
            _ if self.meanings.stated(layer).is_some() => false,
            Meaning::Holds(_) => is_off,
            Meaning::Unknown => is_off || self.is_broken(line_type) || record.number_or(60, 0.0) == 1.0,
        };
        let ours = record.groups.iter().skip_while(|(code, value)| *code != 1001 || value != APPLICATION).skip(1);
        let tags = ours.take_while(|(code, _)| *code == 1000).map(|(_, tag)| tag.clone()).collect();
        let stroke = Stroke { curves, layer: Arc::from(layer), line: record.line, tags };
        if is_annotation {
            self.hidden_layers.insert(format!("`{layer:.40}`"));
            self.sheet.annotations.push(stroke);
        } else if !stroke.curves.is_empty() {
            self.sheet.strokes.push(stroke);
        }
        Ok(())
    }

    /// Whether a kind of line is dashed or dotted.
    fn is_broken(&self, line_type: &str) -> bool {
        let name = line_type.to_uppercase();
        let is_named_so = ["DASH", "CENTER", "DOT", "HIDDEN", "PHANTOM"].iter().any(|stem| name.contains(stem));
        is_named_so || self.line_types.get(&name).is_some_and(|entry| entry.numbers(49).any(|length| length < 0.0))
    }

    fn insert(&mut self, record: &'a Record, setting: &Setting<'a>) -> Result<()> {
        const DEEPEST: usize = 32;
        let (name, place) = (record.text(2), record.place(&self.sheet.place));
        let Some(&(head, entities)) = self.blocks.get(&name.to_uppercase()).filter(|(head, _)| !head.has_flag(4))
        else {
            let cure = "bind external references into the drawing, or explode the block";
            return Err(Error::input(place, format!("the block `{name:.40}` is not in this file"), cure));
        };
        if setting.depth > DEEPEST {
            return Err(Error::input(place, format!("the block `{name:.40}` holds itself"), "explode the blocks"));
        }
        let turn = Point::cis(record.number_or(50, 0.0).to_radians());
        let (x, y) = (turn * record.number_or(41, 1.0), turn * Point::I * record.number_or(42, 1.0));
        let (columns, rows) =
            (record.number_or(70, 1.0).max(1.0) as usize, record.number_or(71, 1.0).max(1.0) as usize);
        self.spend(columns.saturating_mul(rows), record)?;
        for index in 0..columns * rows {
            let (column, row) = ((index % columns) as f64, (index / columns) as f64);
            let step = Point::new(column * record.number_or(44, 0.0), row * record.number_or(45, 0.0));
            let base = head.point(10);
            let own = Placement { origin: record.point(10) + turn * step - x * base.re - y * base.im, x, y };
            let placement = setting.placement.after(&Placement::of_plane(record).after(&own));
            self.entities(entities, &Setting { placement, ..*setting })?;
        }
        Ok(())
    }

    fn finish(mut self) -> Sheet {
        if !self.passed_over.is_empty() {
            let kinds: Vec<String> =
                self.passed_over.iter().take(12).map(|(kind, count)| format!("{count} {kind}")).collect();
            self.sheet.notes.push(format!("Entities that are no outlines are left out: {}.", kinds.join(", ")));
        }
        if !self.sheet.annotations.is_empty() {
            let layers = self.hidden_layers.into_iter().take(12).collect::<Vec<_>>().join(", ");
            let count = self.sheet.annotations.len();
            self.sheet.notes.push(format!("Dashed, hidden or annotating lines are left out: {count}, on {layers}."));
        }
        self.sheet
    }
}
