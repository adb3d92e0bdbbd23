//! Comparisons as text, CSV and overlays.

use super::{Cell, Chart, Report, Summary, Table, printable, significant};
use crate::error::Result;
use crate::exchange::Comparisons;
use crate::exchange::femm::Comparison;

impl Report for Comparisons {
    const STUDY: &'static str = "compare";

    fn warnings(&self) -> &[String] {
        &self.warnings
    }

    fn text(&self) -> String {
        self.each.iter().map(text).collect::<Vec<_>>().join("\n")
    }

    fn csv(&self) -> String {
        csv(&self.each)
    }

    fn files(&self) -> Result<Vec<(String, Vec<u8>)>> {
        overlays(&self.each)
    }
}

/// The name, the unit, both values, the rms and the largest difference, the share and its scale. A wave's value is its peak.
fn lines(result: &Comparison) -> impl Iterator<Item = (String, &str, [f64; 6])> {
    let values = result.values.iter().map(|value| {
        let ([ours, theirs], title) = (value.pair, &value.title);
        (
            title.name.clone(),
            title.unit,
            [ours, theirs, (ours - theirs).abs(), (ours - theirs).abs(), 100.0 * value.share(), value.scale],
        )
    });
    values.chain(result.waves.iter().map(|wave| {
        let (is_torque, title) = (wave.title.key == "torque", &wave.title);
        let ([ours, theirs], what) = if is_torque { (wave.means(), "mean") } else { (wave.peaks(), "peak") };
        let differences =
            [ours, theirs, wave.rms_difference(), wave.largest_difference(), 100.0 * wave.share(), wave.scale];
        (format!("{}, {what}", title.name), title.unit, differences)
    }))
}

const COLUMNS: [&str; 8] =
    ["quantity", "unit", "fluxgap", "file", "rms_difference", "largest_difference", "difference_percent", "scale"];

fn text(result: &Comparison) -> String {
    let mut summary = Summary::default();
    summary.heading(result.file.display().to_string());
    for (label, finding) in &result.findings {
        summary.line(label, finding);
    }
    // The rows differ in unit and size, so each number has its own decimals.
    let mut rows = vec![COLUMNS.map(|name| name.replace("_percent", " %").replace("scale", "of").replace('_', " "))];
    for (name, unit, [ours, theirs, rms, largest, share, scale]) in lines(result) {
        let [ours, theirs, rms, largest] =
            [(ours, 5), (theirs, 5), (rms, 2), (largest, 2)].map(|(x, n)| significant(x, n));
        rows.push([
            printable(&name),
            unit.into(),
            ours,
            theirs,
            rms,
            largest,
            format!("{share:.2}"),
            significant(scale, 3),
        ]);
    }
    let widths: [usize; 8] = std::array::from_fn(|i| rows.iter().map(|row| row[i].chars().count()).max().unwrap_or(0));
    let cell = |(i, cell): (usize, &String)| {
        if i < 2 { format!("{cell:<0$}", widths[i]) } else { format!("{cell:>0$}", widths[i]) }
    };
    let table: String =
        rows.iter().map(|row| row.iter().enumerate().map(cell).collect::<Vec<_>>().join("  ") + "\n").collect();
    let spectra = result.waves.iter().filter(|wave| !wave.harmonics.is_empty()).map(|wave| {
        let mut table = Table::new([
            "order".into(),
            format!("fluxgap_{}", wave.title.suffix()),
            format!("file_{}", wave.title.suffix()),
        ]);
        wave.harmonics.iter().for_each(|&(order, [ours, theirs])| table.row([order, ours, theirs]));
        format!("\n{}: the strongest harmonics, peak, in cycles per revolution\n{}", wave.title.name, table.text())
    });
    let is_floored = |title: &str, scale: f64, theirs: f64| title == "torque" && scale > theirs.abs();
    let floor = result.values.iter().find(|value| is_floored(&value.title.key, value.scale, value.pair[1])).map_or("", |_| {
        "Near no load, the torque's percentage is not of the file's torque, but of 1 % of the gap's radial pressure \
         times its area and radius.\n"
    });
    format!("{}\n{table}{floor}{}", summary.text(), spectra.collect::<String>())
}

fn csv(results: &[Comparison]) -> String {
    let mut table = Table::new(["path"].into_iter().chain(COLUMNS));
    for result in results {
        for (name, unit, numbers) in lines(result) {
            table.row(
                [result.file.display().to_string(), name, unit.into()]
                    .map(Cell::from)
                    .into_iter()
                    .chain(numbers.map(Cell::from)),
            );
        }
    }
    table.csv()
}

fn overlays(results: &[Comparison]) -> Result<Vec<(String, Vec<u8>)>> {
    let mut files = Vec::new();
    let mut names: Vec<String> = Vec::new();
    for (path, wave) in results.iter().flat_map(|result| result.waves.iter().map(move |wave| (&result.file, wave))) {
        let (title, source) = (&wave.title, path.file_name().unwrap_or_default().to_string_lossy());
        let plain =
            format!("{}-{}", path.file_stem().unwrap_or_default().to_string_lossy(), title.key).replace('.', "-");
        let earlier = names.iter().filter(|name| **name == plain).count();
        let name = if earlier == 0 { plain.clone() } else { format!("{plain}-{}", earlier + 1) };
        names.push(plain);

        let angles = || wave.angles.iter().map(|angle| angle.to_degrees());
        let [ours, theirs] = [0, 1].map(|side| angles().zip(wave.pair[side].iter().copied()));
        let axis = format!("{} ({})", title.name, title.unit);
        let chart = Chart::new(format!("{} against {source}", title.name), format!("{} (degrees)", wave.along), &axis)
            .line("fluxgap", ours);
        let chart = if wave.angles.len() > 200 { chart.line(&*source, theirs) } else { chart.points(&*source, theirs) };
        files.extend(chart.picture().files(&name)?);
        if !wave.harmonics.is_empty() {
            let [ours, theirs] =
                [0, 1].map(|side| wave.harmonics.iter().map(move |harmonic| (harmonic.0, harmonic.1[side])));
            let chart = Chart::new(
                format!("{}: the strongest harmonics", title.name),
                "Cycles per revolution",
                format!("Peak ({})", title.unit),
            );
            files.extend(
                chart.bars("fluxgap", ours).bars(&*source, theirs).picture().files(&format!("{name}-harmonics"))?,
            );
        }
        let mut table = Table::default();
        table.column(format!("{}_deg", wave.along.to_lowercase()), angles());
        for (prefix, values) in ["", "reference_"].into_iter().zip(&wave.pair) {
            table.column(format!("{prefix}{}_{}", title.key, title.suffix()), values.iter().copied());
        }
        files.push((format!("{name}.csv"), table.csv().into_bytes()));
    }
    Ok(files)
}
