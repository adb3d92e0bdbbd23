//! The data sheet as text, and as a folder of tables, plots and one web page.

mod fields;
mod plate;
mod summary;
mod waveforms;

pub(crate) use summary::{notes, summary, verification};

use super::{Picture, Table, cross_section, flux_plot, html};
use crate::error::Result;
use crate::solver::Model;
use crate::study::sheet::{Curves, Figures, Sheet, Snapshot, Verification};
use plate::Plate;
use rayon::prelude::*;

/// Everything that a report shows.
pub(crate) struct Report<'a> {
    pub model: &'a Model,
    pub sheet: &'a Sheet<'a>,
    pub figures: &'a Figures,
    pub curves: &'a Curves,
    pub snapshot: &'a Snapshot<'a>,
    pub verification: Option<&'a Verification>,
}

/// A file's name and its contents.
pub(crate) type File = (String, Vec<u8>);

impl Report<'_> {
    /// A CSV, an SVG and a PNG file for each plot, and `report.html`.
    pub fn files(&self) -> Result<Vec<File>> {
        let Self { model, sheet, figures, curves, snapshot, .. } = *self;
        let (layout, name) = (model.layout(), &sheet.machine.name);
        let loaded = &snapshot.fields[snapshot.fields.len() - 1].1;
        let drawings = [
            (
                "section",
                cross_section(layout, name, loaded.excitation().position),
                "The cross-section and its winding.",
            ),
            ("field", flux_plot(layout, name, loaded)?, "Flux density and flux lines at the operating point."),
        ];
        let topics: [(&str, Vec<Plate>); 6] = [
            ("Air gap", fields::gap(model, snapshot)),
            ("Cogging", waveforms::cogging(sheet)),
            ("EMF", waveforms::emf(sheet)),
            ("Torque", [waveforms::torque(sheet), waveforms::curves(sheet, curves)].into_iter().flatten().collect()),
            ("Terminals", waveforms::terminals(sheet)),
            ("Force", waveforms::force(sheet)),
        ];

        let mut files = Vec::new();
        let mut overview = html::summary(&summary(sheet, figures, model.settings()));
        if let Some(checked) = self.verification {
            let caption = format!("Estimated errors, against a second solution at accuracy {}.", checked.reference);
            overview += &html::figure(&html::table(&verification(checked)), &caption);
        }
        let mut sections = vec![("Data sheet", overview), ("Machine", String::new())];
        for (name, picture, caption) in &drawings {
            let (figure, drawn) = rendered(name, picture, caption)?;
            sections[1].1 += &figure;
            files.extend(drawn);
        }
        for (heading, plates) in topics {
            let render = |plate: &Plate| rendered(&plate.name, &plate.chart().picture(), &plate.caption);
            let (figures, drawn): (String, Vec<_>) = plates.par_iter().map(render).collect::<Result<_>>()?;
            files.extend(drawn.into_iter().flatten());
            files.extend(plates.iter().map(|plate| csv(&plate.name, &plate.table())));
            sections.push((heading, figures));
        }
        if let (Some(load), Some((_, section))) = (&sheet.load, sections.last_mut()) {
            let (chart, caption) = fields::pressure_chart(sheet.machine, &load.pressure);
            let (figure, drawn) = rendered("pressure", &chart.picture(), caption)?;
            let strongest = fields::pressure_table(sheet, &load.pressure[..load.pressure.len().min(12)]);
            *section += &(figure + &html::figure(&html::table(&strongest), "The strongest waves of radial pressure."));
            files.extend(drawn.into_iter().chain([csv("pressure", &fields::pressure_table(sheet, &load.pressure))]));
        }
        let mut remarks: Vec<String> =
            [&sheet.machine.warnings, &sheet.warnings].into_iter().flatten().cloned().collect();
        remarks.extend(sheet.operation.notes());
        let footer = format!("{} Computed by fluxgap {}.", notes(sheet.machine).join(" "), env!("CARGO_PKG_VERSION"));
        files.push(("report.html".into(), html::page(name, &remarks, &sections, &footer).into_bytes()));
        Ok(files)
    }
}

/// The picture as part of the page, and as files.
fn rendered(name: &str, picture: &Picture, caption: &str) -> Result<(String, [File; 2])> {
    let svg = picture.svg()?;
    Ok((
        html::figure(&svg, caption),
        [(format!("{name}.svg"), svg.into_bytes()), (format!("{name}.png"), picture.png()?)],
    ))
}

fn csv(name: &str, table: &Table) -> File {
    (format!("{name}.csv"), table.csv().into_bytes())
}
