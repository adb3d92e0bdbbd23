//! `fluxgap compare`.

use super::options::{Format, MachineOptions, SourceOptions, angle, number, print_json};
use super::warn;
use crate::error::{Error, Place, Result};
use crate::femm::{self, Comparison, Hints, Quantity, Request, Wave};
use crate::files::{self, limits};
use crate::report::{Cell, Chart, Summary, Table, printable, significant};
use serde_json::{Map, Value, json};
use std::path::{Path, PathBuf};

const PLOTS: &str = "What a plot does not record (inferred where left out)";
const TABLES: &str = "Tables against position";

/// Compare with FEMM's solutions, its X-Y plots, or tables of torque, flux linkage or EMF
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  fluxgap rotate machines/servo-12s10p.toml --accuracy fine --steps 12 --csv > fine.csv && \
                        fluxgap compare machines/servo-12s10p.toml fine.csv --tolerance 1\n\
                        With a solution from FEMM, give its .ans in place of the table."
)]
pub(super) struct Arguments {
    #[command(flatten)]
    machine: MachineOptions,
    /// An .ans, the text of an X-Y plot, or a table against position
    #[arg(value_name = "FILE", required = true, value_hint = clap::ValueHint::FilePath, help_heading = None)]
    files: Vec<PathBuf>,
    /// Exit with 1 where anything differs by more than this many per cent
    #[arg(long, value_name = "PERCENT", value_parser = percent, allow_hyphen_values = true)]
    tolerance: Option<f64>,
    /// Write overlays and their values into this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The rotor position, in degrees; for a table, ours where the table's is 0 [default: from the file]
    #[arg(long, value_name = "DEG", value_parser = angle, allow_hyphen_values = true)]
    position: Option<f64>,
    /// The angle of slot 1 in the drawing, in degrees [default: from the file]
    #[arg(long, value_name = "DEG", value_parser = angle, allow_hyphen_values = true)]
    stator_offset: Option<f64>,
    #[command(flatten)]
    format: Format,
    /// What the plot shows
    #[arg(long, value_enum, ignore_case = true, help_heading = PLOTS)]
    quantity: Option<Quantity>,
    /// The contour's radius, in mm
    #[arg(long, value_name = "MM", value_parser = number(1e-3, limits::LENGTH_MM), allow_hyphen_values = true, help_heading = PLOTS)]
    radius: Option<f64>,
    /// Where the contour starts in the drawing, in degrees
    #[arg(long, value_name = "DEG", value_parser = angle, allow_hyphen_values = true, help_heading = PLOTS)]
    start_angle: Option<f64>,
    /// Which way the contour runs
    #[arg(long, value_enum, ignore_case = true, help_heading = PLOTS)]
    direction: Option<Direction>,
    /// The unit of the length along the contour: mm, m, cm, inches, mils or um
    #[arg(long, value_name = "UNIT", value_parser = femm::length_unit, help_heading = PLOTS)]
    length_unit: Option<f64>,
    /// Names in place of the header, such as position,torque,-,flux_a_mwb
    #[arg(long, value_name = "NAMES", value_delimiter = ',', allow_hyphen_values = true, help_heading = TABLES)]
    #[arg(action = clap::ArgAction::Set)]
    columns: Option<Vec<String>>,
    /// Multiply the table's results, as by 4 where they are those of a quarter
    #[arg(long, value_name = "FACTOR", value_parser = number(-1e6, 1e6), allow_hyphen_values = true, help_heading = TABLES)]
    scale: Option<f64>,
    #[command(flatten)]
    sources: SourceOptions,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Direction {
    #[value(alias = "ccw")]
    CounterClockwise,
    #[value(alias = "cw")]
    Clockwise,
}

fn percent(text: &str) -> std::result::Result<f64, String> {
    number(0.0, 1e6)(text.trim_end_matches('%'))
}

pub(super) fn run(arguments: Arguments) -> Result<()> {
    let model = arguments.machine.model()?;
    let (drive, operation) = arguments.sources.resolve(model.machine())?;
    let point = &arguments.sources.point;
    let currents_given = arguments.sources.phase_currents.is_some()
        || point.current.or(point.current_density).or(point.current_angle).is_some()
        || !point.harmonic.is_empty();
    let hints = Hints {
        position: arguments.position.map(f64::to_radians),
        stator_offset: arguments.stator_offset.map(f64::to_radians),
        quantity: arguments.quantity,
        radius: arguments.radius.map(|radius| radius / 1e3),
        start_angle: arguments.start_angle.map(f64::to_radians),
        clockwise: arguments.direction.map(|direction| direction == Direction::Clockwise),
        length_unit: arguments.length_unit,
        columns: arguments.columns,
        scale: arguments.scale,
    };
    let (settings, speed) = (arguments.machine.settings(), operation.speed);
    let request = Request { model: &model, settings, drive: &drive, speed, currents_given, hints };

    let mut results: Vec<(&Path, Comparison)> = Vec::new();
    for path in &arguments.files {
        for mut result in femm::compare(&files::read_text(path, femm::LARGEST_FILE)?, &Place::file(path), &request)? {
            result.warnings.iter().for_each(|warning| warn(printable(&format!("{}: {warning}", path.display()))));
            let current_note = operation.current_note().filter(|_| !result.has_own_currents);
            let speed_note = operation.speed_note().filter(|_| result.facts.contains_key("speed_rpm"));
            result.findings.extend(current_note.into_iter().chain(speed_note).map(|note| ("Note", note)));
            results.push((path, result));
        }
    }
    if let Some(folder) = &arguments.out {
        overlays(&results, folder, &arguments.files)?;
    }
    if arguments.format.json {
        print_json(&all_json(&results))?;
    } else if arguments.format.csv {
        files::print(csv(&results))?;
    } else {
        files::print(results.iter().map(|(path, result)| text(path, result)).collect::<Vec<_>>().join("\n"))?;
    }
    let shares =
        results.iter().flat_map(|(path, result)| result.shares().map(move |(name, share)| (path, name, share)));
    match (shares.max_by(|a, b| a.2.total_cmp(&b.2)), arguments.tolerance) {
        (Some((path, name, share)), Some(tolerance)) if 100.0 * share > tolerance => Err(Error::Failed(format!(
            "{}: {} differs by {} %, more than the tolerance of {tolerance} %",
            path.display(),
            printable(name),
            significant(100.0 * share, 3)
        ))),
        _ => Ok(()),
    }
}

/// The name, the unit, both values, the rms and the largest difference, and the share. A wave's value is its peak.
fn lines(result: &Comparison) -> impl Iterator<Item = (String, &str, [f64; 5])> {
    let values = result.values.iter().map(|value| {
        let ([ours, theirs], title) = (value.pair, &value.title);
        (
            title.name.clone(),
            title.unit,
            [ours, theirs, (ours - theirs).abs(), (ours - theirs).abs(), 100.0 * value.share()],
        )
    });
    values.chain(result.waves.iter().map(|wave| {
        let (is_torque, title) = (wave.title.key == "torque", &wave.title);
        let ([ours, theirs], what) = if is_torque { (wave.means(), "mean") } else { (wave.peaks(), "peak") };
        let differences = [ours, theirs, wave.rms_difference(), wave.largest_difference(), 100.0 * wave.share()];
        (format!("{}, {what}", title.name), title.unit, differences)
    }))
}

const COLUMNS: [&str; 7] =
    ["quantity", "unit", "fluxgap", "file", "rms_difference", "largest_difference", "difference_percent"];

fn text(path: &Path, result: &Comparison) -> String {
    let mut summary = Summary::default();
    summary.heading(path.display().to_string());
    for (label, finding) in &result.findings {
        summary.line(label, finding);
    }
    // The rows differ in unit and size, so each number has its own decimals.
    let mut rows = vec![COLUMNS.map(|name| name.replace("_percent", " %").replace('_', " "))];
    for (name, unit, [ours, theirs, rms, largest, share]) in lines(result) {
        let [ours, theirs, rms, largest] =
            [(ours, 5), (theirs, 5), (rms, 2), (largest, 2)].map(|(x, n)| significant(x, n));
        rows.push([printable(&name), unit.into(), ours, theirs, rms, largest, format!("{share:.2}")]);
    }
    let widths: [usize; 7] = std::array::from_fn(|i| rows.iter().map(|row| row[i].chars().count()).max().unwrap_or(0));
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
    format!("{}\n{table}{}", summary.text(), spectra.collect::<String>())
}

fn csv(results: &[(&Path, Comparison)]) -> String {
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
fn all_json(results: &[(&Path, Comparison)]) -> Value {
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
            "harmonics": wave.harmonics.iter().map(harmonic).collect::<Vec<_>>(),
        })
    };
    file.insert("waves".into(), result.waves.iter().map(wave).collect());
    file.insert("findings".into(), result.findings.iter().map(|(label, text)| format!("{label}: {text}")).collect());
    file.insert("warnings".into(), json!(result.warnings));
    file
}

fn overlays(results: &[(&Path, Comparison)], folder: &Path, inputs: &[PathBuf]) -> Result<()> {
    let mut names: Vec<String> = Vec::new();
    for (path, wave) in results.iter().flat_map(|(path, result)| result.waves.iter().map(move |wave| (path, wave))) {
        let (title, source) = (&wave.title, path.file_name().unwrap_or_default().to_string_lossy());
        let plain =
            format!("{}-{}", path.file_stem().unwrap_or_default().to_string_lossy(), title.key).replace('.', "-");
        let earlier = names.iter().filter(|name| **name == plain).count();
        let name = if earlier == 0 { plain.clone() } else { format!("{plain}-{}", earlier + 1) };
        names.push(plain);
        let values = folder.join(format!("{name}.csv"));
        files::protect(inputs, &values)?;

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
