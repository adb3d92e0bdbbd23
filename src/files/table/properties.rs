//! However a table is written, each of its rows is read, or stays in the table for its reader to name.

use super::{Doubt, Table, TableFile, Vocabulary};
use crate::error::Place;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

const VOCABULARY: Vocabulary =
    Vocabulary { knows: |heading| heading.starts_with("col"), is_unit: |cell| cell == "mm", phrases: |_| None };

fn tables(text: &str) -> Vec<Table> {
    TableFile::from_bytes(text.as_bytes(), Place::named("t")).unwrap().tables(&VOCABULARY).unwrap_or_default()
}

fn grids() -> impl Strategy<Value = Vec<Vec<f64>>> {
    let value = prop_oneof![(-2000..20_000).prop_map(f64::from), (-9999..99_999).prop_map(|n| f64::from(n) / 1e3)];
    (2..5_usize).prop_flat_map(move |width| prop::collection::vec(prop::collection::vec(value.clone(), width), 2..8))
}

#[derive(Clone, Debug)]
struct Style {
    separator: &'static str,
    mark: &'static str,
    quote: &'static str,
    title: &'static str,
    line_end: &'static str,
}

fn styles() -> impl Strategy<Value = Style> {
    let separators = select(&[",", ", ", ";", "\t", " ", " | "][..]);
    let titles = select(&["", "Motor of May\n", "# run 7\n\n", "\"An open quote\n", "Speed: 1000\n"][..]);
    (separators, select(&[".", ","][..]), select(&["", "\""][..]), titles, select(&["\n", "\r\n", "\r"][..])).prop_map(
        |(separator, mark, quote, title, line_end)| {
            let mark = if separator.contains(',') && quote.is_empty() { "." } else { mark };
            Style { separator, mark, quote, title, line_end }
        },
    )
}

impl Style {
    fn cells(&self, grid: &[Vec<f64>]) -> Vec<Vec<String>> {
        grid.iter().map(|row| row.iter().map(|value| value.to_string().replace('.', self.mark)).collect()).collect()
    }

    fn text(&self, rows: &[Vec<String>]) -> String {
        let header: Vec<String> = (0..rows[0].len()).map(|index| format!("col{index}")).collect();
        let quoted = |cell: &String| format!("{0}{cell}{0}", self.quote);
        let line = |cells: &Vec<String>| cells.iter().map(quoted).collect::<Vec<_>>().join(self.separator) + "\n";
        (self.title.to_owned() + &line(&header) + &rows.iter().map(line).collect::<String>())
            .replace('\n', self.line_end)
    }
}

proptest! {
    #![proptest_config(ProptestConfig { failure_persistence: None, rng_seed: RngSeed::Fixed(11), ..ProptestConfig::default() })]

    #[test]
    fn every_number_is_read_rightly_or_refused(grid in grids(), style in styles()) {
        let found = tables(&style.text(&style.cells(&grid)));
        prop_assert_eq!(found.len(), 1);
        let (table, columns) = (&found[0], (0..grid[0].len()).collect::<Vec<_>>());
        prop_assert_eq!((table.rows.len(), table.headings.len()), (grid.len(), columns.len()));
        let marks = table.marks(&columns, Doubt::Refuse);
        for (row, values) in table.rows.iter().zip(&grid) {
            for (cell, &value) in row.cells.iter().zip(values) {
                let has_three_decimals = cell.len() > 4 && cell[cell.len() - 4..].starts_with(style.mark);
                prop_assert!(marks.value(cell).map_or(has_three_decimals, |found| found == value), "{cell}");
            }
        }
    }

    #[test]
    fn a_damaged_cell_loses_neither_a_row_nor_the_header(
        grid in grids(),
        style in styles(),
        (row, column) in any::<(Index, Index)>(),
        damage in select(&["#N/A", "#VALUE!", "?", "1x", "nan"][..]),
    ) {
        let mut rows = style.cells(&grid);
        rows[row.index(grid.len())][column.index(grid[0].len())] = damage.into();
        let found = tables(&style.text(&rows));
        prop_assert_eq!(found.len(), 1);
        prop_assert_eq!(found[0].rows.iter().map(|row| row.cells.clone()).collect::<Vec<_>>(), rows);
        prop_assert_eq!(&found[0].headings[0], "col0");
    }

    #[test]
    fn a_list_gives_back_what_a_csv_writer_wrote(
        rows in prop::collection::vec(["[a-z]([a-z0-9 ,;\"\n#]{0,6}[a-z\"])?", "[0-9]{1,3}"], 1..6),
        delimiter in select(&b",;\t"[..]),
    ) {
        let mut writer = csv::WriterBuilder::new().delimiter(delimiter).from_writer(Vec::new());
        writer.write_record(["note", "col"]).unwrap();
        rows.iter().for_each(|row| writer.write_record(row).unwrap());
        let file = TableFile::from_bytes(&writer.into_inner().unwrap(), Place::named("t")).unwrap();
        let list = file.list(&|name| name == "col").unwrap().unwrap();
        prop_assert_eq!(list.rows().map(|row| row.cells).collect::<Vec<_>>(), rows);
    }

    #[test]
    fn no_text_is_a_panic(text in "(col|mm|[#\"(\\[{}\\]:=é]|-->|[0-9]{1,4}|[-.,; \t\n]{1,2}){0,60}") {
        prop_assert!(tables(&text).iter().all(|table| !table.rows.is_empty()));
    }
}
