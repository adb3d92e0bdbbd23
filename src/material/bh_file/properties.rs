//! Whatever way a curve is written, it is read rightly or refused.

use super::labels::Unit;
use super::read_bh_file;
use crate::error::{Error, Place, Result};
use crate::files::table::TableFile;
use crate::material::{MU0, Permeability, Source};
use proptest::prelude::*;
use proptest::sample::select;

fn read(text: &str) -> Result<Vec<(f64, f64)>> {
    let loaded = read_bh_file(&TableFile::from_bytes(text.as_bytes(), Place::named("steel"))?, &Source::default())?;
    let Permeability::Curve(curve) = loaded.iron.steel else { panic!("a table gives a curve") };
    Ok(curve.points().to_vec())
}

/// Froelich's curve for anything from cast iron to cobalt iron, ending anywhere from the knee to deep saturation.
fn steels() -> impl Strategy<Value = Vec<(f64, f64)>> {
    (1.2..2.4, 2.7..4.1_f64, 0.7..3.5_f64, 5..40).prop_map(|(saturation, permeability, reach, rows)| {
        let knee = saturation / (MU0 * 10_f64.powf(permeability));
        let point = |row: i32| {
            let h = knee * 10_f64.powf(-1.0 + (reach + 1.0) * f64::from(row) / f64::from(rows));
            (h, MU0 * h + saturation * h / (h + knee))
        };
        (0..=rows).map(point).collect()
    })
}

#[derive(Clone, Debug)]
struct Style {
    separator: &'static str,
    comma: bool,
    b_first: bool,
    origin: bool,
    units: [&'static Unit; 2],
}

fn styles() -> impl Strategy<Value = Style> {
    let units = [true, false].map(|of_h| select(Unit::all(of_h).collect::<Vec<_>>()));
    (select(&[",", ", ", ";", "\t", " ", "   ", " | "][..]), any::<[bool; 3]>(), units).prop_map(
        |(separator, [comma, b_first, origin], units)| Style {
            separator,
            comma: comma && !separator.contains(','),
            b_first,
            origin,
            units,
        },
    )
}

impl Style {
    fn line(&self, mut cells: [String; 2]) -> String {
        if self.b_first {
            cells.reverse();
        }
        cells.join(self.separator) + "\n"
    }

    fn rows(&self, points: &[(f64, f64)]) -> Vec<String> {
        let cell = |value: f64| value.to_string().replace('.', if self.comma { "," } else { "." });
        let row =
            |&(h, b): &(f64, f64)| self.line([MU0 * h / self.units[0].in_tesla, b / self.units[1].in_tesla].map(cell));
        self.origin.then_some(&(0.0, 0.0)).into_iter().chain(points).map(row).collect()
    }

    fn heading(&self, second: &str) -> String {
        self.line([format!("H ({})", self.units[0].name), format!("{second} [{}]", self.units[1].name)])
    }
}

fn agree(found: &[(f64, f64)], points: &[(f64, f64)]) -> bool {
    let close = |(a, b): (&(f64, f64), &(f64, f64))| (a.0 / b.0 - 1.0).abs() < 1e-9 && (a.1 / b.1 - 1.0).abs() < 1e-9;
    found.len() == points.len() + 1 && found[1..].iter().zip(points).all(close)
}

proptest! {
    #![proptest_config(ProptestConfig { failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_labelled_table_is_read_among_titles_and_other_tables(points in steels(), style in styles(), as_j: bool) {
        let written: Vec<_> = points.iter().map(|&(h, b)| (h, if as_j { b - MU0 * h } else { b })).collect();
        let table = style.heading(if as_j { "J" } else { "B" }) + &style.rows(&written).concat();
        let losses = [["B (T)", "P (W/kg)"], ["1", "2"], ["2", "9"]].map(|row| style.line(row.map(String::from)));
        let text = format!("B-H curve of grade 5, 20 °C\n\n{table}\nf = 50 Hz\n{}", losses.concat());
        prop_assert!(agree(&read(&text)?, &points));
    }

    #[test]
    fn a_bare_table_is_read_rightly_or_refused(points in steels(), style in styles()) {
        let in_si = style.units.map(|unit| unit.name) == ["A/m", "T"];
        match read(&style.rows(&points).concat()) {
            Ok(found) => prop_assert!(agree(&found, &points)),
            Err(error) => prop_assert!(!in_si && error.to_string().contains("--h-unit"), "{error}"),
        }
    }

    #[test]
    fn a_damaged_row_is_named(
        points in steels(),
        style in styles(),
        row in any::<prop::sample::Index>(),
        damage in select(&["NaN", "inf", "-1", "1x2", "n/a", "#N/A", "?", ""][..]),
    ) {
        let mut rows = style.rows(&points);
        let row = 1 + row.index(rows.len() - 1);
        let kept = rows[row].split(style.separator).next().unwrap_or_default();
        rows[row] = format!("{kept}{}{damage}\n", style.separator);
        let error = read(&(style.heading("B") + &rows.concat())).unwrap_err().to_string();
        prop_assert!(error.starts_with(&format!("steel:{}:", row + 2)), "{error}");
    }

    #[test]
    fn any_text_gives_a_rising_curve_or_bad_input(text in "([HBJ#\"(\\[{:]|A/m|é|[0-9]{1,4}|e-?[0-9]{1,3}|[-.,; \t\n]{1,2}){0,60}") {
        match read(&text) {
            Ok(found) => prop_assert!(found.windows(2).all(|pair| pair[0].0 < pair[1].0 && pair[0].1 < pair[1].1)),
            Err(error) => prop_assert!(matches!(error, Error::Input { .. }), "{}", error),
        }
    }
}
