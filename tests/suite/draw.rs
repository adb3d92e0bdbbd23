//! The pictures of the cross-section and of its field.

use crate::common::{machine, output};
use std::path::Path;

type Point = (f64, f64);

fn draw(folder: &Path, name: &str, flags: &[&str]) {
    output(&[&["draw", &machine(name), "--accuracy=draft", "--out", folder.to_str().unwrap()], flags].concat());
}

/// The flux lines of `field.svg`, in pixels from the machine's axis.
fn flux_lines(folder: &Path) -> Vec<Vec<Point>> {
    let svg = std::fs::read_to_string(folder.join("field.svg")).unwrap();
    let point = |pair: &str| {
        let (x, y) = pair.split_once(',').unwrap();
        (x.parse::<f64>().unwrap() / 8.0 - 262.0, y.parse::<f64>().unwrap() / 8.0 - 294.0)
    };
    let lines = svg.lines().filter(|line| line.contains("stroke=\"#14285A\""));
    lines.map(|line| line.split('"').nth_back(1).unwrap().split_whitespace().map(point).collect()).collect()
}

fn pixels(file: &Path) -> Vec<u8> {
    let mut reader = png::Decoder::new(std::io::Cursor::new(std::fs::read(file).unwrap())).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    reader.next_frame(&mut pixels).unwrap();
    pixels
}

#[test]
fn an_antiperiodic_model_is_drawn_whole_and_with_the_right_signs() {
    let (half, whole) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    draw(half.path(), "servo-12s10p", &["--position=4"]);
    draw(whole.path(), "servo-12s10p", &["--position=4", "--no-symmetry"]);
    let [first, second] = [&half, &whole].map(|folder| pixels(&folder.path().join("field.png")));
    let unlike = first.iter().zip(&second).filter(|(a, b)| a.abs_diff(**b) > 40).count();
    assert!(unlike < first.len() / 1000, "{unlike} values differ");

    // No flux leaves this machine, so a line can end only on its surfaces, which it skims.
    let lines = flux_lines(half.path());
    let on_surface = |&(x, y): &Point| [85.0, 250.0].iter().any(|radius| (x.hypot(y) - radius).abs() < 2.0);
    assert!(lines.iter().all(|line| line.first() == line.last() || on_surface(&line[0])));
    for quarter in [(1.0, 1.0), (1.0, -1.0), (-1.0, 1.0), (-1.0, -1.0)] {
        assert!(lines.iter().flatten().filter(|(x, y)| x * quarter.0 > 0.0 && y * quarter.1 > 0.0).count() > 200);
    }
}

#[test]
fn the_section_names_each_coil_side_where_it_lies() {
    let folder = tempfile::tempdir().unwrap();
    draw(folder.path(), "ladghem-12s4p-mu2", &["--no-field"]);
    assert!(!folder.path().join("field.png").exists());
    let svg = std::fs::read_to_string(folder.path().join("section.svg")).unwrap();
    let label = |text: &str| {
        let value = |index: usize| text.split('"').nth(index).unwrap().parse::<f64>().unwrap() / 8.0;
        let (x, y) = (value(1) - 300.0, 294.0 - value(3));
        let slot = (y.atan2(x).to_degrees() / 30.0).round().rem_euclid(12.0) as usize;
        (x.hypot(y) < 200.0).then(|| (slot, text.lines().nth(1).unwrap().to_owned()))
    };
    let mut found: Vec<_> = svg.split("<text").skip(1).filter_map(label).collect();
    found.sort();
    let names: Vec<String> = found.into_iter().map(|(_, name)| name).collect();
    assert_eq!(names.join(" "), "A+ C− B+ A− C+ B− A+ C− B+ A− C+ B−");
}

#[test]
fn one_file_is_drawn_without_fonts_or_any_field() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("new/empty.PNG");
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_fluxgap"));
    command.env_clear().args(["draw", &machine("jing-12s8p"), "--no-magnets", "--current=0", "--accuracy=draft"]);
    assert!(command.arg("--out").arg(&file).output().unwrap().status.success());
    // The title lies in the first 50 rows.
    assert!(pixels(&file)[..3 * 900 * 50].iter().filter(|&&value| value < 100).count() > 300);
}
