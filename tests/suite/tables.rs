//! The one reader of tables, through each command that uses it: nothing is dropped or guessed without a word.

use crate::common::{Run, assert_close, assert_refused, json, machine, number, numbers, root, run};
use serde_json::Value;
use std::io::Write;
use tempfile::TempDir;

const CURVE: [&str; 4] = ["80,0.5", "900,1.4", "15000,1.8", "139000,2.1"];

fn case(name: &str) -> String {
    root().join("tests/data/tables").join(name).display().to_string()
}

fn write(folder: &TempDir, name: &str, contents: impl AsRef<[u8]>) -> String {
    std::fs::write(folder.path().join(name), contents).unwrap();
    folder.path().join(name).display().to_string()
}

fn archive(parts: &[(&str, String)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, text) in parts {
        zip.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// Sheets of rows whose cells are parted by commas. A cell is a number, a formula with no value yet, or text.
fn xlsx(sheets: &[(&str, &[&str])]) -> Vec<u8> {
    let cell = |(text, column): (&str, char), row: usize| match text.strip_prefix('=') {
        Some(formula) => format!("<c r='{column}{row}'><f>{formula}</f></c>"),
        None if text.parse::<f64>().is_ok() => format!("<c r='{column}{row}'><v>{text}</v></c>"),
        None => format!("<c r='{column}{row}' t='inlineStr'><is><t>{text}</t></is></c>"),
    };
    let (mut listed, mut links, mut parts) = (String::new(), String::new(), Vec::new());
    const SCHEMA: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    for ((name, rows), path) in sheets.iter().zip(["xl/worksheets/a.xml", "xl/worksheets/b.xml"]) {
        listed += &format!("<sheet name='{name}' r:id='{name}'/>");
        links += &format!("<Relationship Id='{name}' Type='{SCHEMA}/worksheet' Target='/{path}'/>");
        let cells =
            |(row, number): (&&str, usize)| row.split(',').zip('A'..).map(|c| cell(c, number)).collect::<String>();
        let rows: String = rows.iter().zip(1..).map(|row| format!("<row>{}</row>", cells(row))).collect();
        parts.push((path, format!("<worksheet><sheetData>{rows}</sheetData></worksheet>")));
    }
    let root = format!("<Relationship Id='w' Type='{SCHEMA}/officeDocument' Target='xl/workbook.xml'/>");
    parts.push(("_rels/.rels", format!("<Relationships>{root}</Relationships>")));
    parts.push(("xl/workbook.xml", format!("<workbook xmlns:r='{SCHEMA}'><sheets>{listed}</sheets></workbook>")));
    parts.push(("xl/_rels/workbook.xml.rels", format!("<Relationships>{links}</Relationships>")));
    archive(&parts)
}

fn ods(rows: &[&str]) -> Vec<u8> {
    let cell = |text: &str| match text.parse::<f64>() {
        Ok(_) => format!("<table:table-cell office:value-type='float' office:value='{text}'/>"),
        Err(_) => format!("<table:table-cell office:value-type='string'><text:p>{text}</text:p></table:table-cell>"),
    };
    let row =
        |row: &&str| format!("<table:table-row>{}</table:table-row>", row.split(',').map(cell).collect::<String>());
    let table = format!("<table:table table:name='One'>{}</table:table>", rows.iter().map(row).collect::<String>());
    archive(&[
        ("mimetype", "application/vnd.oasis.opendocument.spreadsheet".into()),
        ("META-INF/manifest.xml", "<manifest:manifest/>".into()),
        ("content.xml", format!("<office:document-content>{table}</office:document-content>")),
    ])
}

fn sweep(list: &str) -> Run {
    run(&["sweep", &machine("servo-12s10p"), "--designs", list, "--outputs=frequency_hz", "--accuracy=draft", "--json"])
}

/// Each design's value of a key, and the notes.
#[track_caller]
fn designs(list: &str, key: &str) -> (Vec<f64>, String) {
    let done = sweep(list);
    assert_eq!(done.status, 0, "{}", done.stderr);
    let rows: Vec<Value> = serde_json::from_str(&done.stdout).unwrap();
    (rows.iter().map(|row| number(&row["parameters"][key])).collect(), done.stderr)
}

fn compare(table: &str, flags: &[&str]) -> Value {
    json(&[&["compare", &machine("jing-12s8p"), table, "--speed=1000"], flags].concat())["files"][0].take()
}

/// The tables hold our own torque, to five digits.
#[track_caller]
fn assert_agrees(found: &Value) {
    assert!(number(&found["waves"][0]["difference_percent"]) < 0.3, "{found}");
}

fn b_at(file: &str, fields: &str, flags: &[&str]) -> Vec<f64> {
    let found = numbers(&json(&[&["material", file, "--at-h", fields], flags].concat())["b_t"]);
    found.iter().map(|b| (b * 1e6).round() / 1e6).collect()
}

#[test]
fn an_ambiguous_number_or_an_open_quote_is_refused_at_its_line() {
    let folder = TempDir::new().unwrap();
    for (list, words) in [
        (case("thousands.csv"), ["thousands.csv:3", "ambiguous", "write 1500"]),
        (write(&folder, "one.csv", "speed\n750\n1.500\n"), ["one.csv:3", "ambiguous", "1.5000"]),
        (case("open-quote.csv"), ["open-quote.csv:2", "quote", "close"]),
        (write(&folder, "two.csv", "current,note\n10,\"big\n12,\"small\n"), ["two.csv:2", "quote", "close"]),
    ] {
        let done = sweep(&list);
        assert!(done.status == 2 && words.iter().all(|word| done.stderr.contains(word)), "{}", done.stderr);
    }
    let table = write(&folder, "t.csv", "angle;torque\n0;1.500\n1;12.000\n");
    assert_refused(&["compare", &machine("jing-12s8p"), &table], &["t.csv:2", "ambiguous"]);
    // No magnet has 1125 T.
    assert_eq!(designs(&write(&folder, "br.csv", "remanence\n1.125\n"), "remanence").0, [1.125]);
}

#[test]
fn every_line_of_a_list_is_a_design_or_is_named() {
    assert_eq!(designs(&case("hash-ids.csv"), "current").0, [10.0, 12.0, 14.0]);
    let folder = TempDir::new().unwrap();
    let list = write(&folder, "l.csv", "Trials\ncurrent,note\n10,\"two\nlines\"\n# 11,out\n12,3\" rotor\n");
    let (currents, notes) = designs(&list, "current");
    assert_eq!(currents, [10.0, 12.0]);
    assert!(["titles: line 1", "comments: line 5", "next lines: line 3"].iter().all(|n| notes.contains(n)), "{notes}");
}

#[test]
fn workbooks_serve_as_lists_curves_and_results() {
    let folder = TempDir::new().unwrap();
    let list = ["id,length", "first,50.125", "second,60"];
    let curve = [&["H (A/m),B (T)"], &CURVE[..]].concat();
    let results = ["angle,torque", "0,0.21249", "2.5,0.21861"];
    let as_xlsx: fn(&[&str]) -> Vec<u8> = |rows| xlsx(&[("About", &["Made in May"]), ("Data", rows)]);
    for book in [as_xlsx, ods] {
        assert_eq!(designs(&write(&folder, "list", book(&list)), "length").0, [50.125, 60.0]);
        assert_eq!(b_at(&write(&folder, "curve", book(&curve)), "900,15000", &[]), [1.4, 1.8]);
        assert_agrees(&compare(&write(&folder, "results", book(&results)), &[]));
    }
    let two = write(&folder, "two.xlsx", xlsx(&[("Cold", &["80,0.6", "900,1.5", "15000,1.9"]), ("Hot", &CURVE)]));
    assert_refused(&["material", &two], &["`Cold`", "`Hot`", "--name"]);
    assert_eq!(b_at(&two, "900", &["--name=hot"]), [1.4]);
    let formula = write(&folder, "f.xlsx", xlsx(&[("BH", &["H,B", "80,0.5", "=A2*3,1", "900,1.4"])]));
    assert_refused(&["material", &formula], &["f.xlsx[BH]:3", "=A2*3"]);
    assert_refused(&["material", &write(&folder, "cut.xlsx", &as_xlsx(&curve)[..300])], &["cut.xlsx", "workbook"]);
}

#[test]
fn headers_and_their_units_hold() {
    assert_agrees(&compare(&case("dotted-header.csv"), &[]));
    assert_agrees(&compare(&case("unknown-unit.csv"), &[]));
    // New names do not undo the header's unit.
    assert_agrees(&compare(&case("unknown-unit.csv"), &["--columns=position,torque"]));
    let folder = TempDir::new().unwrap();
    let by_likeness = compare(&write(&folder, "t.csv", "Time [ms],y\n0,0.21249\n0.83333,0.23322\n"), &[]);
    assert_agrees(&by_likeness);
    assert!(by_likeness["findings"].to_string().contains("`y` as Torque by likeness"));

    let jing = machine("jing-12s8p");
    for header in ["angle,torque (furlong)", "angle [furlong],torque", "angle,torque\ndeg,furlong", "x,y (furlong)"] {
        let table = write(&folder, "t.csv", format!("{header}\n0,0.21249\n2.5,0.21861\n"));
        assert_refused(&["compare", &jing, &table], &["t.csv", "`furlong`", "--columns"]);
    }
    for header in ["H (furlong),B", "H,B\nfurlong,T", "H in furlong,B", "x (furlong),y (rod)", "Here H in furlong/s"] {
        let table = write(&folder, "b.csv", format!("{header}\n{}", CURVE.join("\n")));
        assert_refused(&["material", &table], &["b.csv:", "furlong", "--h-unit"]);
    }
    for list in ["length (furlong)\n1\n", "length\nfurlong\n1\n"] {
        assert!(sweep(&write(&folder, "l.csv", list)).stderr.contains("not in `furlong`"));
    }
    assert_eq!(designs(&write(&folder, "l.csv", "length,turns\nmm,-\n40,9\n"), "length").0, [40.0]);
}

#[test]
fn a_row_without_a_value_and_a_column_of_text_are_reported() {
    for (name, line) in [("empty-first-cell.csv", "line 2"), ("na-row.csv", "line 4")] {
        let found = compare(&case(name), &[]);
        assert_agrees(&found);
        assert!(found["warnings"].to_string().contains(line), "{found}");
    }
    let folder = TempDir::new().unwrap();
    let found = compare(&write(&folder, "t.csv", "run,angle,torque\nfirst,0,0.21249\nsecond,2.5,0.21861\n"), &[]);
    assert_agrees(&found);
    assert!(found["findings"].to_string().contains("`run` holds text"), "{found}");
}

#[test]
fn one_far_row_does_not_make_a_table_polarisation() {
    assert_eq!(b_at(&case("far_last_row.txt"), "65000", &[]), [2.05]);
    let folder = TempDir::new().unwrap();
    let lower = std::fs::read_to_string(case("far_last_row.txt")).unwrap().replace("3.5 ", "2.3 ");
    assert_eq!(b_at(&write(&folder, "b.txt", lower), "65000", &[]), [2.05]);
}

#[test]
fn every_command_says_what_was_inferred() {
    let (servo, set) = (machine("servo-12s10p"), format!("--set=stator.material={}", case("count_line.jhb")));
    for command in
        [&["check"][..], &["solve"], &["rotate", "--steps=2"], &["sweep", "--vary=length=9", "--outputs=frequency_hz"]]
    {
        let done = run(&[command, &[&servo, &set, "--accuracy=draft"]].concat());
        let words = ["count_line.jhb", "line 2 is read as a count", "column 2 is H in A/m"];
        assert!(
            done.status == 0 && words.iter().all(|word| done.stderr.contains(word)),
            "{command:?}: {}",
            done.stderr
        );
    }
    assert_eq!(run(&["check", &servo]).stderr, "");
}

#[test]
fn other_programs_curves_are_read() {
    for name in ["count_line.jhb", "two_lists.pro", "steel.xlsx"] {
        assert_eq!(b_at(&case(name), "900,15000", &[]), [1.4, 1.8], "{name}");
    }
    let folder = TempDir::new().unwrap();
    let script = write(&folder, "bh.m", "B = [0.5 1.4 ...\n 1.8 2.1]; % T\nH = [80 900 15000 139000];\n");
    assert_eq!(b_at(&script, "900,15000", &[]), [1.4, 1.8]);
    let short = write(&folder, "bh.py", "B = [0.5, 1.4, 1.8]\nH = [80, 900, 15000, 139000]\n");
    assert_refused(&["material", &short], &["bh.py:2", "4 values"]);
    assert_refused(&["material", &case("magnet_curve.tab")], &["magnet's curve", "1.2 T", "`remanence`"]);
}

#[test]
#[ignore = "needs ../shared"]
fn real_workbooks_and_femag_files_are_read() {
    let folder = root().join("../shared/real/steel");
    let path = |name: &str| folder.join(name).display().to_string();
    assert_eq!(b_at(&path("M400-50A.xlsx"), "100,200", &[]), [0.5, 0.9]);
    assert_close(b_at(&path("test_BH_Import.xlsx"), "86.050582", &[])[0], 0.48, 1e-6);
    assert_eq!(b_at(&path("M270-50A_1000Hz_L.jhb"), "339", &[]), [0.97]);
    assert_refused(&["material", &path("aniso.jhb")], &["ambiguous", "--columns b,h,_"]);
    assert_eq!(b_at(&path("aniso.jhb"), "47", &["--columns=b,h,_"]), [0.2]);
    assert_refused(&["material", &path("N30UH_80C.tab")], &["magnet's curve", "1.044 T"]);
}

#[test]
fn a_first_or_last_row_with_a_word_in_it_is_not_lost() {
    let (folder, rows) = (TempDir::new().unwrap(), CURVE.join("\n"));
    for (text, line) in [
        (format!("H,B\nmissing,0.2\n{rows}"), 2),
        (format!("approximately 40,0.2\n{rows}"), 1),
        (format!("measured,40,0.2\n{rows}").replace(',', " "), 1),
    ] {
        assert_refused(&["material", &write(&folder, "b.txt", text)], &[&format!("b.txt:{line}:")]);
    }
    let found = json(&["material", &write(&folder, "b.txt", format!("Density,7650\n{rows}\nmissing,2.2"))]);
    assert!(["line 1 is read as a title", "line 6 is not read"].iter().all(|n| found["notes"].to_string().contains(n)));
}

#[cfg(unix)]
#[test]
fn a_quote_in_a_file_name_is_read_as_toml_reads_it() {
    let folder = TempDir::new().unwrap();
    write(&folder, "a\"b.csv", CURVE.join("\n"));
    let servo = std::fs::read_to_string(machine("servo-12s10p")).unwrap().replace("test-steel.csv", "a\\\"b.csv");
    assert_eq!(json(&["check", &write(&folder, "m.toml", servo)])["materials"]["stator"], "a\"b.csv");
}

#[test]
fn a_name_is_suggested_only_where_it_is_near() {
    let (folder, servo) = (TempDir::new().unwrap(), machine("servo-12s10p"));
    let set = |key: &str| run(&["check", &servo, "--set", key]);
    let remarks = sweep(&write(&folder, "l.csv", "length,Remarks\n50,fine\n"));
    assert!(
        remarks.stderr.contains("note, notes, comment") && set("magnets.material=N42SH").stderr.contains("`grade`")
    );
    for done in [
        remarks,
        set("winding.insulation=F"),
        set("magnets.material=N42SH"),
        set("mounting=glued"),
        set("stator.material=wood"),
    ] {
        assert!(done.status == 2 && !done.stderr.contains("did you mean"), "{}", done.stderr);
    }
    assert!(set("winding.fill_facter=0.4").stderr.contains("did you mean `winding.fill_factor`"));
}

#[test]
fn each_percentage_has_its_scale_beside_it() {
    let solution = root().join("tests/fixtures/lubin-24s4p.ans").display().to_string();
    let arguments = ["compare", &machine("lubin-24s4p"), &solution];
    let found = json(&arguments);
    let torque = &found["files"][0]["values"][0];
    let difference = (number(&found["torque_nm"]) - number(&found["reference_torque_nm"])).abs();
    assert_close(number(&torque["difference_percent"]) / 100.0 * number(&torque["scale_nm"]), difference, 1e-9);
    let text = run(&arguments).stdout;
    let shown = text.lines().find(|line| line.starts_with("Torque ")).unwrap().rsplit(' ').next().unwrap();
    assert_close(shown.parse().unwrap(), number(&torque["scale_nm"]), 0.01);
}
