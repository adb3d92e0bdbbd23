//! Comparisons as text, CSV, JSON and overlays.

use crate::error::Result;
use crate::exchange::femm::{Comparison, Wave};
use crate::files;
use crate::report::{Cell, Chart, Summary, Table, printable, significant};
use serde_json::{Map, Value, json};
use std::path::Path;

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

pub(super) fn text(path: &Path, result: &Comparison) -> String {
    let mut summary = Summary::default();
    summary.heading(path.display().to_string());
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

pub(super) fn csv(results: &[(&Path, Comparison)]) -> String {
    let mut table = Table::new(["path"].into_iter().chain(COLUMNS));
    for (path, result) in results {
        for (name, unit, numbers) in lines(result) {
            table.row(
                [path.display().to_string(), name, unit.into()]
                    .map(Cell::from)
                    .into_iter()
                    .chain(numbers.map(Cell::from)),
            );
        }
    }
    table.csv()
}

/// The headline keys come from the first file that has them, and `files` holds everything.
pub(super) fn all_json(results: &[(&Path, Comparison)]) -> Value {
    let each: Vec<Map<String, Value>> = results.iter().map(|(path, result)| one_json(path, result)).collect();
    let first = |key: &str| each.iter().find_map(|file| file.get(key)).cloned().unwrap_or(Value::Null);
    let keys =
        ["torque_nm", "reference_torque_nm", "flux_linkage_wb", "reference_flux_linkage_wb", "gap_br_rms_difference_t"];
    let found = ["position_deg", "stator_offset_deg", "phase_currents_a"];
    let mut all: Map<String, Value> = keys.into_iter().chain(found).map(|key| (key.into(), first(key))).collect();
    let largest = results.iter().flat_map(|(_, result)| result.shares()).map(|(_, share)| share).fold(0.0, f64::max);
    all.insert("largest_difference_percent".into(), json!(100.0 * largest));
    all.insert("files".into(), json!(each));
    all.into()
}

fn one_json(path: &Path, result: &Comparison) -> Map<String, Value> {
    let mut file =
        Map::from_iter([("file".into(), json!(path.display().to_string())), ("kind".into(), json!(result.kind))]);
    file.extend(result.facts.clone());
    let torques = result.values.iter().filter(|value| value.title.key == "torque").map(|value| value.pair);
    if let Some([ours, theirs]) =
        torques.chain(result.waves.iter().filter(|w| w.title.key == "torque").map(Wave::means)).next()
    {
        file.extend([("torque_nm".into(), json!(ours)), ("reference_torque_nm".into(), json!(theirs))]);
    }
    let fluxes = result.values.iter().filter(|value| value.title.key == "flux_linkage");
    let (ours, theirs): (Vec<f64>, Vec<f64>) = fluxes.map(|value| <(f64, f64)>::from(value.pair)).unzip();
    if !ours.is_empty() {
        file.extend([("flux_linkage_wb".into(), json!(ours)), ("reference_flux_linkage_wb".into(), json!(theirs))]);
    }
    // Of two gaps, the worse.
    let radial = result.waves.iter().filter(|wave| wave.title.key.ends_with("gap_br")).map(Wave::rms_difference);
    file.extend(radial.reduce(f64::max).map(|difference| ("gap_br_rms_difference_t".into(), json!(difference))));
    let wave = |wave: &Wave| {
        let key = |name: &str| format!("{name}_{}", wave.title.suffix());
        let harmonic = |&(order, [ours, theirs]): &(f64, [f64; 2])| json!({ "order": order, key("peak"): ours, key("reference_peak"): theirs });
        json!({
            "name": wave.title.key,
            key("peak"): wave.peaks()[0],
            key("reference_peak"): wave.peaks()[1],
            key("rms_difference"): wave.rms_difference(),
            key("largest_difference"): wave.largest_difference(),
            "difference_percent": 100.0 * wave.share(),
            key("scale"): wave.scale,
            "harmonics": wave.harmonics.iter().map(harmonic).collect::<Vec<_>>(),
        })
    };
    let values = result.values.iter().map(|value| {
        let scale = format!("scale_{}", value.title.suffix());
        json!({ "name": value.title.name, "difference_percent": 100.0 * value.share(), scale: value.scale })
    });
    file.insert("values".into(), values.collect());
    file.insert("waves".into(), result.waves.iter().map(wave).collect());
    file.insert("findings".into(), result.findings.iter().map(|(label, text)| format!("{label}: {text}")).collect());
    file.insert("warnings".into(), json!(result.warnings));
    file
}

pub(super) fn overlays(results: &[(&Path, Comparison)], folder: &Path) -> Result<()> {
    let mut names: Vec<String> = Vec::new();
    for (path, wave) in results.iter().flat_map(|(path, result)| result.waves.iter().map(move |wave| (path, wave))) {
        let (title, source) = (&wave.title, path.file_name().unwrap_or_default().to_string_lossy());
        let plain =
            format!("{}-{}", path.file_stem().unwrap_or_default().to_string_lossy(), title.key).replace('.', "-");
        let earlier = names.iter().filter(|name| **name == plain).count();
        let name = if earlier == 0 { plain.clone() } else { format!("{plain}-{}", earlier + 1) };
        names.push(plain);
        let values = folder.join(format!("{name}.csv"));
        files::protect(&values)?;

        let angles = || wave.angles.iter().map(|angle| angle.to_degrees());
        let [ours, theirs] = [0, 1].map(|side| angles().zip(wave.pair[side].iter().copied()));
        let axis = format!("{} ({})", title.name, title.unit);
        let chart = Chart::new(format!("{} against {source}", title.name), format!("{} (degrees)", wave.along), &axis)
            .line("fluxgap", ours);
        if wave.angles.len() > 200 { chart.line(&*source, theirs) } else { chart.points(&*source, theirs) }
            .save(folder, &name)?;
        if !wave.harmonics.is_empty() {
            let [ours, theirs] =
                [0, 1].map(|side| wave.harmonics.iter().map(move |harmonic| (harmonic.0, harmonic.1[side])));
            let chart = Chart::new(
                format!("{}: the strongest harmonics", title.name),
                "Cycles per revolution",
                format!("Peak ({})", title.unit),
            );
            chart.bars("fluxgap", ours).bars(&*source, theirs).save(folder, &format!("{name}-harmonics"))?;
        }
        let mut table = Table::default();
        table.column(format!("{}_deg", wave.along.to_lowercase()), angles());
        for (prefix, values) in ["", "reference_"].into_iter().zip(&wave.pair) {
            table.column(format!("{prefix}{}_{}", title.key, title.suffix()), values.iter().copied());
        }
        files::write_whole(&values, table.csv())?;
    }
    Ok(())
}
