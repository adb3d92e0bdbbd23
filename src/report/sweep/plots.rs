//! One plot for each output, of the kind that the sweep's shape allows.

use super::listing::shown;
use crate::error::Result;
use crate::machine::unit_of;
use crate::report::{Chart, HeatMap};
use crate::study::sweep::{Parameter, Plan, Row};

/// More lines than this cannot be told apart.
const MOST_LINES: usize = 6;
/// A larger sweep is plotted from a sample, so that plots and memory stay small.
const MOST_POINTS: usize = 2500;
/// Of an output against each parameter in turn.
const MOST_SCATTERS: usize = 6;

/// The endings of output keys, longest first.
const UNITS: [(&str, &str); 17] = [
    ("_v_s_per_rad", "V s/rad"),
    ("_nm_per_rms_a", "N m/A rms"),
    ("_v_per_krpm", "V/krpm"),
    ("_a_per_mm2", "A/mm2"),
    ("_percent", "%"),
    ("_deg", "deg"),
    ("_ohm", "ohm"),
    ("_rpm", "rpm"),
    ("_nm", "N m"),
    ("_hz", "Hz"),
    ("_wb", "Wb"),
    ("_a", "A"),
    ("_h", "H"),
    ("_n", "N"),
    ("_t", "T"),
    ("_v", "V"),
    ("_w", "W"),
];

/// A design and its output, which is NaN where the design is impossible.
type Sample = (usize, f64);

pub(super) fn draw(plan: &Plan, rows: impl Iterator<Item = Result<Row>>) -> Result<Vec<(String, Vec<u8>)>> {
    let (designs, shown) = (&plan.designs, &shown(plan));
    let changes = |parameter: &&Parameter| parameter.values().any(|value| value != parameter.text(0));
    let varied: Vec<&Parameter> = designs.parameters.iter().filter(|p| p.key.is_some()).filter(changes).collect();
    let mut numeric: Vec<&Parameter> = varied.iter().copied().filter(|parameter| parameter.is_numeric()).collect();
    numeric.sort_by_key(|parameter| std::cmp::Reverse(parameter.values().len()));
    let is_grid = designs.is_grid || varied.len() == 1;
    let lines = numeric.first().map(|along| designs.count / along.values().len()).filter(|_| is_grid);
    let has_lines = lines.is_some_and(|lines| lines <= MOST_LINES);
    let has_map = is_grid && !has_lines && varied.len() == 2 && numeric.len() == 2;
    let side = MOST_POINTS.isqrt();
    let is_sampled = |design: usize| match &numeric[..] {
        [along, ..] if has_lines => is_among(along.index(design), along.values().len(), MOST_POINTS / MOST_LINES),
        both if has_map => both.iter().all(|axis| is_among(axis.index(design), axis.values().len(), side)),
        // Multiples of the golden ratio, since a fixed stride could keep step with the grid.
        _ => (design as f64 * 0.618_033_988_749_895).fract() * (designs.count as f64) < MOST_POINTS as f64,
    };
    let mut samples = vec![Vec::new(); shown.len()];
    for row in rows.filter(|row| row.as_ref().map_or(true, |row| is_sampled(row.design))) {
        let row = row?;
        for (samples, &output) in samples.iter_mut().zip(shown) {
            samples.push((row.design, row.values[output].unwrap_or(f64::NAN)));
        }
    }

    let mut charts: Vec<(String, Chart)> = Vec::new();
    for (samples, &output) in samples.iter().zip(shown).filter(|(s, _)| s.iter().any(|(_, y)| y.is_finite())) {
        let key = plan.outputs[output];
        let (name, y_label) = label(key);
        let part = if samples.len() < designs.count { ", a sample of the designs" } else { "" };
        let against = |x: &str| format!("{name} against {x}{part}");
        let chart = |along: &Parameter| Chart::new(against(&along.name), axis(along), &y_label);
        match numeric[..] {
            [along, ..] if has_lines => charts.push((key.into(), with_lines(chart(along), along, &varied, samples))),
            [x, y] if has_map => {
                let plane = Chart::new(format!("{name}{part}"), axis(x), axis(y));
                charts.push((key.into(), plane.heat_map(map(&y_label, [x, y], samples))));
            }
            _ => {
                let mut by_design = Chart::new(against("design"), "Design", &y_label);
                let point = |&(design, y): &Sample| (design as f64 + 1.0, y);
                if samples.len() <= MOST_LINES {
                    let name = |design: usize| format!("{}: {}", design + 1, legend(&varied, design));
                    let solved = samples.iter().filter(|(_, y)| y.is_finite());
                    by_design = solved
                        .fold(by_design, |chart, s| chart.points(name(s.0).trim_end_matches([':', ' ']), [point(s)]));
                } else {
                    by_design = by_design.points("", samples.iter().map(point));
                }
                charts.push((key.into(), by_design));
                for along in numeric.iter().take(MOST_SCATTERS) {
                    let file = format!("{key}-{}", along.key.as_deref().unwrap_or_default().replace('.', "-"));
                    charts.push((file, chart(along).points("", samples.iter().map(|sample| at(along, sample)))));
                }
            }
        }
    }
    let mut files = Vec::new();
    for (name, chart) in charts {
        files.extend(chart.picture().files(&name)?);
    }
    Ok(files)
}

/// Whether an index is one of at most about `most` that spread over `count`, both ends included.
fn is_among(index: usize, count: usize, most: usize) -> bool {
    index.is_multiple_of(count.div_ceil(most)) || index + 1 == count
}

/// An output's name in words, alone and with its unit.
fn label(key: &str) -> (String, String) {
    let (stem, unit) =
        UNITS.iter().find_map(|&(ending, unit)| Some((key.strip_suffix(ending)?, unit))).unwrap_or((key, ""));
    let name = (stem[..1].to_uppercase() + &stem[1..].replace('_', " ")).replace("Emf", "EMF").replace("thd", "THD");
    (name.clone(), if unit.is_empty() { name } else { format!("{name} ({unit})") })
}

fn axis(parameter: &Parameter) -> String {
    parameter
        .key
        .as_deref()
        .and_then(unit_of)
        .map_or(parameter.name.clone(), |unit| format!("{} ({unit})", parameter.name))
}

fn legend(parameters: &[&Parameter], design: usize) -> String {
    let entry = |parameter: &&Parameter| {
        let unit = parameter.key.as_deref().and_then(unit_of).unwrap_or_default();
        format!("{} = {} {unit}", parameter.name, parameter.text(design)).trim_end().to_owned()
    };
    let given = parameters.iter().filter(|parameter| !parameter.text(design).is_empty());
    given.map(entry).collect::<Vec<_>>().join(", ")
}

fn at(along: &Parameter, &(design, y): &Sample) -> (f64, f64) {
    (along.number(design).unwrap_or(f64::NAN), y)
}

/// A line for each combination of the other parameters.
fn with_lines(chart: Chart, along: &Parameter, varied: &[&Parameter], samples: &[Sample]) -> Chart {
    let others: Vec<&Parameter> = varied.iter().copied().filter(|other| other.name != along.name).collect();
    let mut lines: Vec<(String, Vec<(f64, f64)>)> = Vec::new();
    for sample in samples {
        let name = legend(&others, sample.0);
        match lines.iter_mut().find(|(known, _)| *known == name) {
            Some((_, points)) => points.push(at(along, sample)),
            None => lines.push((name, vec![at(along, sample)])),
        }
    }
    let xs = distinct(along, samples);
    let is_logarithmic = matches!(xs[..], [first, _, .., last] if first > 0.0 && xs[(xs.len() - 1) / 2] < 0.15 * last);
    let chart = if is_logarithmic { chart.log_x() } else { chart };
    lines.into_iter().fold(chart, |chart, (name, mut points)| {
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        // A line does not show a design whose neighbours are both impossible.
        let is_joined = |index: usize| points.get(index).is_some_and(|(_, y)| y.is_finite());
        let has_strays = (0..points.len()).any(|i| is_joined(i) && !is_joined(i + 1) && !is_joined(i.wrapping_sub(1)));
        if has_strays { chart.points(name, points) } else { chart.line(name, points) }
    })
}

/// The values that a parameter takes, rising.
fn distinct(parameter: &Parameter, samples: &[Sample]) -> Vec<f64> {
    let mut values: Vec<f64> = samples.iter().filter_map(|&(design, _)| parameter.number(design)).collect();
    values.sort_by(f64::total_cmp);
    values.dedup();
    values
}

fn map(label: &str, axes: [&Parameter; 2], samples: &[Sample]) -> HeatMap {
    let [x, y] = axes.map(|axis| distinct(axis, samples));
    let mut values = vec![vec![f64::NAN; x.len()]; y.len()];
    for sample in samples {
        let index = |ticks: &[f64], axis| ticks.partition_point(|&tick| tick < at(axis, sample).0);
        values[index(&y, axes[1])][index(&x, axes[0])] = sample.1;
    }
    HeatMap::new(label, x, y, values)
}
