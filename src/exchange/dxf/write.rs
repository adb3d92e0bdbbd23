//! The text of a DXF file of release 2000, with all the tables that CAD programs insist on.

use super::enclosure::{self, APPLICATION};
use crate::shape::Outline;
use std::collections::BTreeMap;
use std::fmt::{Display, Write};

/// A closed outline in metres.
pub(super) struct Polyline {
    pub layer: String,
    /// AutoCAD's number for it.
    pub colour: u8,
    pub outline: Outline,
    /// Each as `key=value`.
    pub tags: Vec<String>,
}

/// The handles that others point at. All the rest are counted on from `FREE`.
const MODEL_SPACE: usize = 1;
const PAPER_SPACE: usize = 2;
const ROOT: usize = 3;
const GROUPS: usize = 4;
const ENCLOSURE: usize = 5;
const PLOT_STYLES: usize = 6;
const PLOT_STYLE: usize = 7;
const FREE: usize = 16;

struct Writer {
    text: String,
    next_handle: usize,
}

impl Writer {
    fn put(&mut self, code: i32, value: impl Display) -> &mut Self {
        let _ = write!(self.text, "{code:>3}\r\n{value}\r\n");
        self
    }

    fn all(&mut self, groups: &[(i32, &str)]) -> &mut Self {
        groups.iter().fold(self, |writer, &(code, value)| writer.put(code, value))
    }

    fn handle(&mut self, code: i32, handle: usize) -> &mut Self {
        self.put(code, format!("{handle:X}"))
    }

    fn fresh(&mut self) -> usize {
        self.next_handle += 1;
        self.next_handle - 1
    }

    fn object(&mut self, kind: &str, handle: usize, owner: usize) -> &mut Self {
        self.put(0, kind).handle(5, handle).handle(330, owner)
    }

    fn section(&mut self, name: &str, contents: impl FnOnce(&mut Self)) {
        contents(self.put(0, "SECTION").put(2, name));
        self.put(0, "ENDSEC");
    }

    /// Each entry is its name and its further groups.
    fn table(&mut self, kind: &str, class: &str, entries: &[(&str, Vec<(i32, &str)>)]) {
        let table = self.fresh();
        self.put(0, "TABLE")
            .put(2, kind)
            .handle(5, table)
            .handle(330, 0)
            .put(100, "AcDbSymbolTable")
            .put(70, entries.len());
        if kind == "DIMSTYLE" {
            self.put(100, "AcDbDimStyleTable");
        }
        for (name, groups) in entries {
            let handle = match *name {
                "*Model_Space" => MODEL_SPACE,
                "*Paper_Space" => PAPER_SPACE,
                _ => self.fresh(),
            };
            self.put(0, kind).handle(if kind == "DIMSTYLE" { 105 } else { 5 }, handle).handle(330, table);
            self.put(100, "AcDbSymbolTableRecord").put(100, format!("AcDb{class}TableRecord")).put(2, name).all(groups);
        }
        self.put(0, "ENDTAB");
    }

    fn tables(&mut self, layers: &BTreeMap<&str, String>, radius_mm: f64) {
        let (height, plot_style) = ((2.2 * radius_mm).to_string(), format!("{PLOT_STYLE:X}"));
        let view = vec![
            (70, "0"),
            (10, "0"),
            (20, "0"),
            (11, "1"),
            (21, "1"),
            (12, "0"),
            (22, "0"),
            (40, &*height),
            (41, "1.5"),
        ];
        self.table("VPORT", "Viewport", &[("*Active", view)]);
        let solid = || vec![(70, "0"), (3, ""), (72, "65"), (73, "0"), (40, "0")];
        self.table("LTYPE", "Linetype", &[("ByBlock", solid()), ("ByLayer", solid()), ("Continuous", solid())]);
        let layers = [("0", "7")].into_iter().chain(layers.iter().map(|(name, colour)| (*name, colour.as_str())));
        let layers: Vec<_> = layers
            .map(|(name, colour)| (name, vec![(70, "0"), (62, colour), (6, "Continuous"), (390, &*plot_style)]))
            .collect();
        self.table("LAYER", "Layer", &layers);
        let letters = vec![(70, "0"), (40, "0"), (41, "1"), (50, "0"), (71, "0"), (42, "2.5"), (3, "txt"), (4, "")];
        self.table("STYLE", "TextStyle", &[("Standard", letters)]);
        self.table("VIEW", "View", &[]);
        self.table("UCS", "UCS", &[]);
        self.table("APPID", "RegApp", &[("ACAD", vec![(70, "0")]), (APPLICATION, vec![(70, "0")])]);
        self.table("DIMSTYLE", "DimStyle", &[("Standard", vec![(70, "0")])]);
        self.table("BLOCK_RECORD", "Block", &[("*Model_Space", Vec::new()), ("*Paper_Space", Vec::new())]);
    }

    fn entity(&mut self, kind: &str, owner: usize, layer: &str) -> &mut Self {
        let handle = self.fresh();
        self.object(kind, handle, owner).put(100, "AcDbEntity").put(8, layer)
    }

    fn blocks(&mut self) {
        for (name, owner) in [("*Model_Space", MODEL_SPACE), ("*Paper_Space", PAPER_SPACE)] {
            let head =
                [(100, "AcDbBlockBegin"), (2, name), (70, "0"), (10, "0"), (20, "0"), (30, "0"), (3, name), (1, "")];
            self.entity("BLOCK", owner, "0").all(&head);
            self.entity("ENDBLK", owner, "0").put(100, "AcDbBlockEnd");
        }
    }

    fn polyline(&mut self, Polyline { layer, outline, tags, .. }: &Polyline) {
        let rounded = |value: f64| (value * 1e10).round() / 1e10 + 0.0;
        self.entity("LWPOLYLINE", MODEL_SPACE, layer).put(100, "AcDbPolyline").put(90, outline.0.len()).put(70, 1);
        for curve in &outline.0 {
            self.put(10, rounded(curve.from.re * 1e3)).put(20, rounded(curve.from.im * 1e3));
            if !curve.is_straight() {
                self.put(42, (curve.bend / 4.0).tan());
            }
        }
        if !tags.is_empty() {
            tags.iter().fold(self.put(1001, APPLICATION), |writer, tag| writer.put(1000, tag));
        }
    }

    fn objects(&mut self, enclosed: &[(String, String)]) {
        let dictionary = [(100, "AcDbDictionary"), (281, "1")];
        self.object("DICTIONARY", ROOT, 0).all(&dictionary).put(3, "ACAD_GROUP").handle(350, GROUPS);
        self.put(3, "ACAD_PLOTSTYLENAME").handle(350, PLOT_STYLES);
        if !enclosed.is_empty() {
            self.put(3, APPLICATION).handle(350, ENCLOSURE);
            self.object("XRECORD", ENCLOSURE, ROOT).put(100, "AcDbXrecord").put(280, 1);
            enclosure::groups(enclosed).iter().fold(&mut *self, |writer, (code, value)| writer.put(*code, value));
        }
        self.object("DICTIONARY", GROUPS, ROOT).all(&dictionary);
        self.object("ACDBDICTIONARYWDFLT", PLOT_STYLES, ROOT).all(&dictionary).put(3, "Normal").handle(350, PLOT_STYLE);
        self.put(100, "AcDbDictionaryWithDefault").handle(340, PLOT_STYLE);
        self.object("ACDBPLACEHOLDER", PLOT_STYLE, PLOT_STYLES);
    }
}

/// In millimetres.
pub(super) fn text(polylines: &[Polyline], enclosed: &[(String, String)]) -> String {
    let layers = polylines.iter().map(|polyline| (polyline.layer.as_str(), polyline.colour.to_string())).collect();
    let curves = polylines.iter().flat_map(|polyline| &polyline.outline.0);
    let radius_mm = 1e3 * curves.map(|curve| *curve.radii().end()).fold(0.0, f64::max);
    let mut body = Writer { text: String::new(), next_handle: FREE };
    body.section("CLASSES", |_| {});
    body.section("TABLES", |writer| writer.tables(&layers, radius_mm));
    body.section("BLOCKS", Writer::blocks);
    body.section("ENTITIES", |writer| polylines.iter().for_each(|polyline| writer.polyline(polyline)));
    body.section("OBJECTS", |writer| writer.objects(enclosed));
    body.put(0, "EOF");

    let mut head = Writer { text: String::new(), next_handle: FREE };
    head.section("HEADER", |writer| {
        writer.all(&[
            (9, "$ACADVER"),
            (1, "AC1015"),
            (9, "$DWGCODEPAGE"),
            (3, "ANSI_1252"),
            (9, "$INSUNITS"),
            (70, "4"),
        ]);
        writer.put(9, "$MEASUREMENT").put(70, 1).put(9, "$HANDSEED").handle(5, body.next_handle);
        for (name, corner) in [("$EXTMIN", -radius_mm), ("$EXTMAX", radius_mm)] {
            writer.put(9, name).put(10, corner).put(20, corner).put(30, 0);
        }
    });
    head.text + &body.text
}
