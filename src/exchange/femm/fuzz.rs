//! Each reader on bytes of any kind, for the fuzz targets and the property tests. Refusals are fine; panics are not.

use super::compare::{Hints, Reference, examine};
use crate::error::Place;
use crate::files::decode;
use crate::files::table::TableFile;
use crate::material::{self, Source};

/// A `.fem`, read and imported.
pub fn model(bytes: &[u8]) {
    let _ = super::machine_file(&decode(bytes), "fuzz.fem".as_ref());
}

/// An `.ans`, read as far as the field in its gaps.
pub fn solution(bytes: &[u8]) {
    if let Ok(Reference::Solution(problem, mesh)) = reference(bytes) {
        let _ = examine(&problem, &mesh);
    }
}

/// The text of a plot, or a table against position.
pub fn table(bytes: &[u8]) {
    let _ = reference(bytes);
}

fn reference(bytes: &[u8]) -> crate::Result<Reference> {
    Reference::parse(&TableFile::from_bytes(bytes, Place::default())?, &Hints::default())
}

/// A list of designs.
pub fn list(bytes: &[u8]) {
    let Ok(file) = TableFile::from_bytes(bytes, Place::default()) else { return };
    let Ok(Some(list)) = file.list(&|name| name.contains('e')) else { return };
    let mut marks = list.marks();
    for cell in list.rows().flat_map(|row| row.cells) {
        marks.see(&cell);
        let _ = marks.value(&cell);
    }
}

/// A DXF drawing, read and imported.
pub fn drawing(bytes: &[u8]) {
    let _ = crate::exchange::dxf::understand(&[(Place::default(), bytes.into())], None, &Default::default());
}

/// A `matlib.dat`.
pub fn library(bytes: &[u8]) {
    let _ = material::femm_records::materials(&decode(bytes), &Place::default());
}

/// A B-H table.
pub fn curve(bytes: &[u8]) {
    let _ =
        TableFile::from_bytes(bytes, Place::default()).map(|file| material::read_bh_file(&file, &Source::default()));
}

/// A machine file, read and laid out.
pub fn machine(bytes: &[u8]) {
    let text = decode(bytes);
    // A machine file names B-H files, and a made-up path must not lead out of the working folder.
    if !text.contains(['/', '\\']) {
        let _ = crate::Machine::parse(&text).map(|machine| crate::layout::Layout::new(&machine));
    }
}

const DRAWN_MOTOR: &str = include_str!("../../../tests/data/drawn/buried.toml");

/// A formula, as the width of a magnet.
pub fn formula(bytes: &[u8]) {
    let text = DRAWN_MOTOR.replace("width = 20", &format!("width = {}", toml::Value::from(decode(bytes))));
    let _ = crate::Machine::parse(&text);
}

/// Three bytes a point, as a magnet's outline, which is painted and meshed.
pub fn outline(bytes: &[u8]) {
    const MOST_POINTS: usize = 12;
    let point = |bytes: &[u8; 3]| {
        let [x, y, bend] = bytes.map(|byte| f64::from(byte.cast_signed()));
        [x / 5.0, y / 5.0, 2.5 * bend]
    };
    let points: Vec<[f64; 3]> = bytes.as_chunks().0.iter().take(MOST_POINTS).map(point).collect();
    let text = format!("{DRAWN_MOTOR}[[inner_rotor.regions]]\nfill = 'magnet'\ndirection = 0\noutline = {points:?}");
    let _ = crate::Machine::parse(&text).and_then(|machine| crate::Model::new(&machine, crate::Accuracy::Draft));
}

#[cfg(test)]
mod tests {
    use super::super::export::export;
    use super::super::parse::parse;
    use super::super::write;
    use super::*;
    use crate::{Drive, Machine};
    use proptest::prelude::*;
    use proptest::sample::{Index, select};

    const SOLUTION: &str = include_str!("../../../tests/fixtures/lubin-24s4p.ans");
    const TABLE: &str = "% Column 0: Length, mm\n% Column 1: B.n, Tesla\n0\t0.5\t\n1\t0.6\t\n2\t0.4\t\n3\t0.1\t\n";

    /// The text with some of its words replaced.
    fn damaged(text: &'static str) -> impl Strategy<Value = String> {
        let word = select(
            &["0", "-1", "1", "2", "7", "180", "1e29", "1e-300", "99999999999", "nan", "", "\"", "\n", "\u{e9}"][..],
        );
        proptest::collection::vec((any::<Index>(), word), 1..6).prop_map(move |edits| {
            let mut words: Vec<String> = text.split_inclusive(char::is_whitespace).map(String::from).collect();
            for (index, word) in edits {
                let old = index.get_mut(&mut words);
                *old = format!("{word}{}", &old[old.trim_end().len()..]);
            }
            words.concat()
        })
    }

    fn unsolved() -> &'static str {
        SOLUTION.split("[Solution]").next().unwrap()
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 48, failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn no_reader_panics_on_a_damaged_file(fem in damaged(unsolved()), ans in damaged(SOLUTION), plot in damaged(TABLE)) {
            for reader in [model, drawing, library, curve, machine] {
                reader(fem.as_bytes());
            }
            solution(ans.as_bytes());
            table(plot.as_bytes());
            list(plot.as_bytes());
        }

        #[test]
        fn no_formula_or_outline_panics(bytes in proptest::collection::vec(any::<u8>(), 0..13)) {
            formula(&bytes);
            outline(&bytes);
        }

        #[test]
        fn a_solution_cut_anywhere_is_refused(cut in 0..SOLUTION.trim_end().rfind(char::is_whitespace).unwrap()) {
            prop_assert!(reference(&SOLUTION.as_bytes()[..cut]).is_err());
        }

        #[test]
        fn what_is_written_reads_back(position in -7.0..7.0, current in 0.0..1e3, sliding: bool) {
            let machine = Machine::read("machines/vahaj-9s8p.toml").unwrap();
            let excitation = Drive::sinusoidal(current, 0.3).at(&machine, position);
            let (first, _) = parse(&export(&machine, &excitation, sliding, 1.0).text, &Place::default()).unwrap();
            let (second, _) = parse(&write::text(&first).replace('\n', "\r\n"), &Place::default()).unwrap();
            prop_assert!(first.circuits.iter().zip(excitation.currents).all(|(read, set)| (read.current - set).abs() < 1e-9));
            prop_assert!(first.points.iter().zip(&second.points).all(|(a, b)| (a - b).norm() < 1e-14));
            prop_assert_eq!((first.edges.len(), first.labels.len()), (second.edges.len(), second.labels.len()));
        }
    }
}
