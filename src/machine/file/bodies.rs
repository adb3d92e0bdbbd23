//! The stator and the rotors, each polar or drawn.

use super::irons::Irons;
use super::keys::MAGNET_SHAPE;
use super::section::Section;
use super::{magnet_material, polar, regions};
use crate::error::Result;
use crate::machine::drawing::{Canvas, Drawing};
use crate::machine::{BodyKind, Form, MagnetMaterial, NamedPart, Rotor, Stator};
use crate::material::Iron;
use std::sync::Arc;

/// Of the narrowest gap: what misses by less is meant to meet.
const MEETS_WITHIN: f64 = 1e-3;

pub(super) struct Bodies<'a> {
    pub file: &'a Section<'a>,
    pub irons: &'a Irons,
    /// The rows of the winding's layout.
    pub layers: usize,
    pub named_parts: Vec<NamedPart>,
    pub warnings: &'a mut Vec<String>,
}

impl Bodies<'_> {
    pub fn stator(&mut self) -> Result<Stator> {
        let table = self.file.table("stator");
        let slot = (!table.has("regions")).then(|| polar::slot(&table.table("slot"))).transpose()?;
        let iron = self.irons.read(&table, self.warnings)?;
        let form = match slot {
            Some(slot) => Form::Polar(slot),
            None => {
                refuse_beside_regions(&table, &["slot"])?;
                if self.file.has("winding.arrangement") {
                    let text = "`arrangement` has no effect in a drawn stator, whose regions place the layers";
                    self.warnings.push(self.file.warning(&["winding.arrangement"], text));
                }
                Form::Drawn(self.drawing(BodyKind::Stator, &iron, None)?)
            }
        };
        let (inner_radius, outer_radius) = (table.metres("inner_radius"), table.metres("outer_radius"));
        Ok(Stator { slots: table.count("slots"), inner_radius, outer_radius, iron, form })
    }

    pub fn rotor(&mut self, kind: BodyKind) -> Result<Option<Rotor>> {
        if !self.file.has(kind.key()) {
            return Ok(None);
        }
        let table = self.file.table(kind.key());
        let magnets = table.table("magnets");
        let read_polar = || polar::magnets(&magnets, self.file.count("poles"), self.warnings);
        let dimensions = (!table.has("regions")).then(read_polar).transpose()?;
        let mut material = table.has("magnets").then(|| magnet_material::read(&magnets, self.warnings)).transpose()?;
        let iron = self.irons.read(&table, self.warnings)?;
        let form = match dimensions {
            Some(dimensions) => Form::Polar(dimensions),
            None => {
                refuse_beside_regions(&magnets, &MAGNET_SHAPE)?;
                let drawing = self.drawing(kind, &iron, material.as_ref())?;
                material = self.drawn_material(&table, &drawing, material);
                Form::Drawn(drawing)
            }
        };
        let (inner_radius, outer_radius) = (table.metres("inner_radius"), table.metres("outer_radius"));
        Ok(Some(Rotor { inner_radius, outer_radius, iron, material, form }))
    }

    /// A rotor has a material if and only if it has magnets.
    fn drawn_material(
        &mut self,
        table: &Section,
        drawing: &Drawing,
        given: Option<MagnetMaterial>,
    ) -> Option<MagnetMaterial> {
        let Some(magnet) = drawing.period.faces().find_map(|(_, fill)| fill.magnet()) else {
            let text = "this table has no effect, since no magnet is drawn in the rotor";
            self.warnings.extend(given.map(|_| table.warning(&["magnets"], text)));
            return None;
        };
        given.or(Some(MagnetMaterial {
            grade: None,
            remanence: magnet.remanence.abs(),
            warming_factor: 1.0,
            permeability: magnet.permeability,
            temperature: table.number("magnets.reference_temperature"),
            knee: None,
            conductivity: None,
            axial_segments: None,
            density: None,
        }))
    }

    fn drawing(&mut self, body: BodyKind, iron: &Iron, magnets: Option<&MagnetMaterial>) -> Result<Arc<Drawing>> {
        let (file, table) = (self.file, self.file.table(body.key()));
        let gap = |inside: &str, outside: &str| {
            let radius = |key: String| file.given(&key).map(|_| file.metres(&key));
            Some(radius(format!("{outside}.inner_radius"))? - radius(format!("{inside}.outer_radius"))?)
        };
        let (inner_gap, outer_gap) = (gap("inner_rotor", "stator"), gap("stator", "outer_rotor"));
        let (pitches, below, above) = match body {
            BodyKind::InnerRotor => (file.count("poles"), None, inner_gap),
            BodyKind::Stator => (table.count("slots"), inner_gap, outer_gap),
            BodyKind::OuterRotor => (file.count("poles"), outer_gap, None),
        };
        let (inner, outer) = (table.metres("inner_radius"), table.metres("outer_radius"));
        // However wide the gap, the body keeps its own shape.
        let finest = below.into_iter().chain(above).fold(outer - inner, f64::min);
        let canvas = Canvas {
            body,
            inner,
            outer,
            pitches,
            has_inner_gap: below.is_some(),
            has_outer_gap: above.is_some(),
            tolerance: MEETS_WITHIN * finest,
        };
        let Self { irons, layers, ref mut named_parts, ref mut warnings, .. } = *self;
        regions::Reader { body: &table, canvas, iron, magnets, layers, irons, named_parts, warnings }
            .drawing()
            .map(Arc::new)
    }
}

fn refuse_beside_regions(table: &Section, names: &[&str]) -> Result<()> {
    let Some(name) = names.iter().find(|name| table.has(name)) else { return Ok(()) };
    let problem = format!("`{}` gives a shape, and this body's shape is drawn by its regions", table.key(name));
    Err(table.refuse(&[name], problem, format!("remove `{name}`, or remove the regions")))
}
