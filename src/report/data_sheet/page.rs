//! The data sheet's plots, each as CSV, SVG and PNG, and the web page that holds them all.

use super::plate::Plate;
use super::{faults, fields, summary, waveforms};
use crate::error::Result;
use crate::report::flux_plot::flux_plot;
use crate::report::picture::Picture;
use crate::report::section::cross_section;
use crate::report::table::Table;
use crate::report::{check, html};
use crate::study::DataSheet;
use crate::study::check::Checked;
use crate::study::sheet::{Plotted, Snapshot};
use rayon::prelude::*;

/// The page's sections as they fill, and the files beside it.
#[derive(Default)]
struct Page {
    sections: Vec<(&'static str, String)>,
    files: Vec<(String, Vec<u8>)>,
}

impl Page {
    fn add(&mut self, heading: &'static str, content: &str) {
        match self.sections.last_mut() {
            Some((last, section)) if *last == heading => *section += content,
            _ => self.sections.push((heading, content.into())),
        }
    }

    /// Each is the name of its files, the picture and its caption.
    fn pictures(&mut self, heading: &'static str, pictures: &[(String, Picture, String)]) -> Result<()> {
        let drawn: Result<Vec<_>> = pictures.par_iter().map(|(name, picture, _)| picture.files(name)).collect();
        for (files, (.., caption)) in drawn?.into_iter().zip(pictures) {
            let (_, svg) = &files[0];
            self.add(heading, &html::figure(&String::from_utf8_lossy(svg), caption));
            self.files.extend(files);
        }
        Ok(())
    }

    /// A plate that is zero throughout has its table, and a sentence in place of its plot.
    fn plates(&mut self, heading: &'static str, plates: &[Plate]) -> Result<()> {
        let drawn = plates.iter().filter(|plate| !plate.is_zero());
        let pictures: Vec<_> =
            drawn.map(|plate| (plate.name.clone(), plate.chart().picture(), plate.caption.clone())).collect();
        self.pictures(heading, &pictures)?;
        for plate in plates {
            if plate.is_zero() {
                self.add(heading, &html::figure("", &format!("{}: zero throughout. {}", plate.title, plate.caption)));
            }
            self.table(&plate.name, &plate.table());
        }
        Ok(())
    }

    fn table(&mut self, name: &str, table: &Table) {
        self.files.push((format!("{name}.csv"), table.csv().into_bytes()));
    }
}

pub(super) fn files(result: &DataSheet, plotted: &Plotted) -> Result<Vec<(String, Vec<u8>)>> {
    let (sheet, model) = (&result.sheet, &plotted.model);
    let (layout, name) = (model.layout(), &result.name);
    let position = result.options.position.map_or(sheet.machine.position(), f64::to_radians);
    let snapshot = Snapshot::new(model, &sheet.operation, position)?;
    let (_, loaded) = &snapshot.fields[snapshot.fields.len() - 1];
    let slice = if sheet.skew.is_some() { " In the middle slice." } else { "" };

    let mut page = Page::default();
    page.add("Data sheet", &html::summary(&summary::summary(result, &plotted.figures)));
    page.add("Data sheet", &html::summary(&summary::details(&plotted.figures)));
    if let Some(checked) = &result.verification {
        let caption = format!("Estimated errors, against a second solution at accuracy {}.", checked.reference);
        page.add("Data sheet", &html::figure(&html::table(&summary::verification(checked)), &caption));
    }
    let field_caption = format!("Flux density and flux lines at the operating point.{slice}");
    let drawings = [
        ("section".into(), cross_section(layout, name, position, None), "The cross-section and its winding.".into()),
        ("field".into(), flux_plot(layout, name, loaded, None)?, field_caption),
    ];
    page.pictures("Machine", &drawings)?;
    page.add("Machine", &html::summary(&check::construction(&Checked::of(model))));
    page.add(
        "Machine",
        &html::figure(&html::listing(&sheet.machine.origin.listing()), "The machine file, with its overrides."),
    );
    page.plates("Air gap", &fields::gap(model, sheet, &snapshot))?;
    page.plates("Cogging", &waveforms::cogging(sheet))?;
    page.plates("EMF", &waveforms::emf(sheet))?;
    page.plates("Torque", &waveforms::torque(sheet))?;
    page.plates("Torque", &waveforms::curves(sheet, &plotted.curves))?;
    page.plates("Terminals", &waveforms::terminals(sheet))?;
    page.plates("Magnets and faults", &faults::surge(sheet))?;
    page.pictures("Magnets and faults", &faults::magnets(sheet, plotted))?;
    page.plates("Force", &waveforms::force(sheet))?;
    if let Some(load) = sheet.load.as_ref().filter(|load| !load.pressure.is_empty()) {
        const STRONGEST: usize = 12;
        let (chart, caption) = fields::pressure_chart(&sheet.machine, &load.pressure);
        page.pictures("Force", &[("pressure".into(), chart.picture(), caption.into())])?;
        let strongest = fields::pressure_table(sheet, &load.pressure[..load.pressure.len().min(STRONGEST)]);
        page.add("Force", &html::figure(&html::table(&strongest), "The strongest waves of radial pressure."));
        page.table("pressure", &fields::pressure_table(sheet, &load.pressure));
    }
    let remarks = [result.warnings.clone(), sheet.operation.notes()].concat();
    let footer = format!("{} Computed by fluxgap {}.", sheet.assumptions().join(" "), env!("CARGO_PKG_VERSION"));
    page.files.push(("report.html".into(), html::page(name, &remarks, &page.sections, &footer).into_bytes()));
    Ok(page.files)
}
