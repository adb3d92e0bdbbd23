//! B-H files and the built-in steels, through `fluxgap material`.

use crate::common::{assert_close, assert_refused, json, machine, number, numbers, output, run, shared};
use serde_json::Value;
use std::f64::consts::PI;
use tempfile::TempDir;

const MU0: f64 = 4e-7 * PI;
const STEEL: &str = "0,0\n60,0.5\n120,1.0\n450,1.4\n1200,1.5\n";

fn file(contents: impl AsRef<[u8]>) -> (TempDir, String) {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("steel.txt");
    std::fs::write(&path, contents).unwrap();
    (folder, path.display().to_string())
}

fn read(path: &str, flags: &[&str]) -> Value {
    json(&[&["material", path], flags].concat())
}

/// The rows (H, B) as they were read.
fn table(material: &Value) -> Vec<(f64, f64)> {
    material["table"].as_array().unwrap().iter().map(|row| (number(&row["h_a_per_m"]), number(&row["b_t"]))).collect()
}

fn b_at(material: &str, fields: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let list = fields.into_iter().map(|h| h.to_string()).collect::<Vec<_>>().join(",");
    numbers(&read(material, &["--at-h", &list])["b_t"])
}

/// `expected` is B at 1000 and 10000 A/m on straight lines between the rows, as far as the table goes.
#[track_caller]
fn assert_reads(path: &str, flags: &[&str], expected: &[f64]) -> Vec<(f64, f64)> {
    let material = read(path, &[flags, &["--at-h", "1000,10000"]].concat());
    let rows = table(&material);
    for ((h, &expected), smooth) in [1e3, 1e4].into_iter().zip(expected).zip(numbers(&material["b_t"])) {
        let [(h0, b0), (h1, b1)] = *rows.windows(2).find(|pair| pair[1].0 >= h).unwrap() else { unreachable!() };
        assert_close(b0 + (b1 - b0) * (h - h0) / (h1 - h0), expected, 1e-4);
        assert_close(smooth, expected, 0.01);
    }
    assert_eq!(material["warnings"], serde_json::json!([]), "{path}");
    rows
}

#[test]
#[ignore = "needs ../shared"]
fn real_files_give_their_published_values() {
    let folder = shared("bh");
    let path = |name: &str| folder.join(name).display().to_string();
    for (name, rows, expected) in [
        ("30DH_20C_smooth.tab", 39, &[1.4979, 1.8106][..]),
        ("BH_Cogent_M270_35A_50Hz.txt", 119, &[1.3949, 1.7230]),
        ("BH_Cogent_M800_50A_50Hz.txt", 30, &[1.5612, 1.8577]),
        ("M-19-Steel-BH-Curve-afterJMAGsmooth.BH", 185, &[1.4899, 1.8057]),
        ("Arnon7.BH", 200, &[1.4765, 1.7290]),
        ("TKS_M270-50_A.txt", 25, &[1.4400, 1.7711]),
        ("TKS_M_330-35_A.txt", 27, &[1.4826, 1.7941]),
        ("TKS-M400-65A.txt", 16, &[1.4396, 1.7681]),
        ("h-m.VaPermendur.csv", 32 + 1, &[2.0, 2.29]),
        ("M400-50A.json", 44, &[1.3083, 1.7850]),
        ("BH_M330-35A.txt", 33 + 1, &[1.4726]),
        ("m350-50a_20c.pmf", 25, &[1.4752, 1.7848]),
        ("curve_BH-CERN.dat", 33, &[1.5285, 1.8380]),
    ] {
        assert_eq!(assert_reads(&path(name), &[], expected).len(), rows, "{name}");
    }
    let hiperco = path("Hiperco50A_bh21.txt");
    assert_refused(&["material", &hiperco], &["ambiguous", "--h-unit kA/m", "h_unit = \"kA/m\""]);
    assert_refused(&["material", &hiperco, "--columns", "h,b"], &["--h-unit kA/m"]);
    assert_reads(&hiperco, &["--h-unit", "kA/m"], &[1.9986]);
    assert_reads(&hiperco, &["--columns", "h,b", "--h-unit", "kA/m"], &[1.9986]);
}

#[test]
#[ignore = "needs ../shared"]
fn materials_are_named_in_femm_files() {
    let folder = shared("femm/samples");
    let library = folder.join("matlib.dat").display().to_string();
    assert_reads(&library, &["--name", "1010 Steel"], &[1.4222, 1.8250]);
    assert_reads(&library, &["--name", "m-19 steel"], &[1.4875, 1.8052]);
    assert_reads(&library, &["--name", "Hiperco-50"], &[2.0078, 2.2288]);
    assert_refused(&["material", &library], &["--name", "M-19 Steel"]);
    assert_refused(&["material", &library, "--name", "Hiperko-50"], &["--name Hiperco-50"]);
    assert_refused(&["material", &library, "--name", "N42"], &["permanent magnet"]);
    assert_refused(&["material", &library, "--name", "Supermalloy"], &["Supermalloy#1"]);
    let [first, second] = ["Supermalloy#1", "Supermalloy#2"].map(|name| table(&read(&library, &["--name", name])));
    assert_ne!(first, second);
    let [model, solution] = ["fem", "ans"].map(|ending| folder.join("spm_outer_12s14p").with_extension(ending));
    for path in [model, solution] {
        assert_reads(path.to_str().unwrap(), &["--name", "M-19 Steel"], &[1.4875, 1.8052]);
    }
}

#[test]
fn one_curve_written_in_many_ways_reads_the_same() {
    let utf16: Vec<u8> =
        format!("\u{feff}Stahl für 20 °C\r\n{STEEL}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let femm = "<BeginBlock>\n<BlockName> = \"Mine\"\n<BHPoints> = 4\n0.5 60\n1 120\n1.4 450\n1.5 1200\n<EndBlock>\n";
    let forms: [(&[u8], &[&str]); 17] = [
        (&utf16, &[]),
        ("６０,０．５\n120,1\n450,1.4\n1200,1.5".as_bytes(), &[]),
        (femm.as_bytes(), &[]),
        (b"0,5 60\n1 120\n1,4 450\n1,5 1200", &[]),
        (b"Feldst\xe4rke;Induktion\n60;0,5\n120;1\n450;1,4\n1.200;1,5\n", &[]),
        (b"\"H\",\"B\"\n60,0.5\n120,1\n450,1.4\n\"1,200\",1.5\n", &[]),
        (b",H,B,note\n,kA/m,mT,\n1,0.06,500,\n2,0.12,1000,knee\n3,0.45,1400,\n4,1.2,1500,\n", &[]),
        (b"# H in A/cm, B in gauss\n0.6 5000\n1.2 10000 # knee\n\n4.5 14000\n12 15000\n", &[]),
        (b"H (Oe)\tB (kG)\n0.75398224\t5\n1.5079645\t10\n5.6548668\t14\n15.079645\t15\n", &[]),
        (b"H,J\n60,0.4999246\n120,0.9998492\n450,1.3994345\n1200,1.498492\n", &[]),
        (b"H,B\n1200,1.5\n450,1.4\n120,1\n60,0.5\n", &[]),
        (b"B,P (W/kg)\n1,2\n1.5,4\n\nH,B\n60,0.5\n120,1\nH,B\n450,1.4\n1200,1.5\nDensity,7650\n", &[]),
        (b"// measured\n{\"B\": [\"0.5\", 1, 1.4, 1.5], \"H\": [60, 120, 450, 1200]}", &[]),
        (b"| H | B |\n|---|---|\n| 6.0D+01 | 0.5 |\n| 120 | 1 |\n| 450 | 1.4 |\n| 1200 | 1.5 |\n", &[]),
        (b"7 5 0.06\n8 10 0.12\n9 14 0.45\n9 15 1.2\n", &["--columns", "_,b,h", "--h-unit", "ka/m", "--b-unit", "kG"]),
        (b"cold\n50,0.5\n99,1\nhot\n60,0.5\n120,1\n450,1.4\n1200,1.5\n", &["--name", "hot"]),
        (b"H,B 20C,B 99C\n60,0.6,0.5\n120,1.1,1\n450,1.5,1.4\n1200,1.6,1.5\n", &["--columns", "h,_,b"]),
    ];
    for (form, flags) in forms {
        let (_folder, path) = file(form);
        let rows = table(&read(&path, flags));
        assert_eq!(rows.len(), 5, "{}", String::from_utf8_lossy(form));
        for (row, (h, b)) in rows.iter().zip([(0.0, 0.0), (60.0, 0.5), (120.0, 1.0), (450.0, 1.4), (1200.0, 1.5)]) {
            assert_close(row.0, h, 1e-6);
            assert_close(row.1, b, 1e-6);
        }
    }
}

#[test]
fn what_is_not_certain_is_refused_with_the_flag_that_settles_it() {
    for (text, flag) in [
        ("0.754,0.5\n1.508,1.0\n5.655,1.4\n15.08,1.5\n", "--h-unit"),
        ("0.754,5000\n1.508,10000\n5.655,14000\n15.08,15000\n", "--b-unit"),
        ("H (A/m),B (lines/in2)\n60,0.5\n120,1\n", "--b-unit"),
        ("H (x1000 A/m),B\n60,0.5\n120,1\n", "--h-unit"),
        ("B (T),H (A/m)\n60,0.5\n120,1\n450,1.4\n", "--columns h,b"),
        ("H,B 20C,B 99C\n60,0.6,0.5\n120,1.1,1\n", "--columns"),
        ("60,5,0,5\n120,5,1,1\n", "--columns"),
        ("Polarisation of a steel\n60,0.5\n120,1\n", "--columns"),
        ("cold\n50,0.5\n99,1\nhot\n60,0.5\n120,1\n", "--name"),
    ] {
        let (_folder, path) = file(text);
        assert_refused(&["material", &path], &["steel.txt", flag]);
    }
}

#[test]
fn a_bad_row_is_named() {
    for (text, line, word) in [
        ("H,B\n100,1.0\n", 2, "only one"),
        ("0,0\n100,1.0\n", 2, "only one"),
        ("0,0\n60,NaN\n120,1\n450,1.4\n", 2, "NaN"),
        ("0,0\n60,0.5\n120,1\n9000,1.6\n90000,1.6\n", 5, "B is repeated"),
        ("0,0\n60,0.5\n120,1\n450,0.9\n1200,1.5\n", 4, "B falls"),
        ("0.5,60\n1,120\n1.4,110\n", 3, "H falls"),
        ("60,0.5\n120,1\nmissing,missing\n1200,1.5\n", 3, "missing"),
        ("60,0.5\n120,1\n450,1.4\n1200", 4, "nothing in column 2"),
        ("6O,0.5\n120,1\n450,1.4\n", 1, "6O"),
        ("60,0.5\n120,1\n450,1.4\n1,200,1.5\n", 4, "3 numbers"),
        ("0,0.8\n60,1.0\n120,1.2\n", 1, "origin"),
    ] {
        let (_folder, path) = file(text);
        assert_refused(&["material", &path], &[&format!("steel.txt:{line}:"), word]);
    }
}

#[test]
fn a_short_table_is_extended_to_the_slope_of_air_with_a_warning() {
    let (_folder, path) = file(STEEL);
    let b = b_at(&path, [4e5, 6e5]);
    assert!(b[0] < 2.2 && b[1] > 2.2);
    assert_close(b[1] - b[0], MU0 * 2e5, 0.01);
    assert!(run(&["material", &path, "--at-h", "5e5"]).stderr.contains("extended"));
}

#[test]
#[ignore = "needs ../shared"]
fn built_in_steels_are_within_their_stated_error_of_the_published_tables() {
    let folder = shared("");
    for (steel, source, flags, rms, largest) in [
        ("M400-50A", "bh/M400-50A.json", &[][..], 0.014, 0.036),
        ("M19", "femm/samples/matlib.dat", &["--name", "M-19 Steel"], 0.007, 0.016),
        ("1010", "femm/samples/matlib.dat", &["--name", "1010 Steel"], 0.009, 0.018),
        ("Hiperco-50", "femm/samples/matlib.dat", &["--name", "Hiperco-50"], 0.013, 0.031),
    ] {
        let published = table(&read(folder.join(source).to_str().unwrap(), flags)).split_off(1);
        let fitted = b_at(steel, published.iter().map(|row| row.0));
        let errors: Vec<_> = published.iter().zip(fitted).map(|(row, b)| (b - row.1).abs()).collect();
        assert!(errors.iter().all(|&error| error <= largest), "{steel}: {errors:?}");
        assert!(errors.iter().map(|error| error * error).sum::<f64>() <= rms * rms * errors.len() as f64, "{steel}");
    }
}

#[test]
fn built_in_steels_meet_their_grades() {
    // Cogent's typical polarisation of M270-35A.
    for (b, (h, j)) in b_at("m270 35a", [2500.0, 5000.0, 1e4]).iter().zip([(2500.0, 1.54), (5000.0, 1.65), (1e4, 1.77)])
    {
        assert_close(b - MU0 * h, j, 0.01);
    }
    // The published loss at 1.5 T and 50 Hz, and the fit's largest error.
    let list = json(&["material"]);
    for (name, published, error) in [
        ("M235-35A", 2.25, 0.14),
        ("M270-35A", 2.47, 0.13),
        ("M400-50A", 3.57, 0.23),
        ("M19", 2.56, 0.11),
        ("Vacoflux-50", 1.566, 0.26),
    ] {
        let steel = list.as_array().unwrap().iter().find(|steel| steel["name"] == name).unwrap();
        assert_close(number(&steel["loss_at_1_5_t_50_hz_w_per_kg"]), published, error);
    }
    assert_refused(&["material", "M27O-35"], &["did you mean `M270-35A`"]);
}

#[test]
fn a_machine_file_finds_its_table_by_a_windows_path() {
    let folder = TempDir::new().unwrap();
    std::fs::create_dir(folder.path().join("Stähle")).unwrap();
    std::fs::write(folder.path().join("Stähle/mine.csv"), STEEL).unwrap();
    let servo = std::fs::read_to_string(machine("servo-12s10p")).unwrap();
    for (path, found) in [(r"'.\stähle\Mine.CSV'", true), (r"'Stähle\other.csv'", false)] {
        std::fs::write(folder.path().join("m.toml"), servo.replace("\"test-steel.csv\"", path)).unwrap();
        assert_eq!(fluxgap::Machine::read(folder.path().join("m.toml")).is_ok(), found, "{path}");
    }
}

#[test]
fn the_plots_show_the_table_and_its_extension() {
    let (folder, path) = file(STEEL);
    output(&["material", &path, "--out", folder.path().to_str().unwrap()]);
    let svg = |name: &str| std::fs::read_to_string(folder.path().join(name)).unwrap();
    assert!(svg("bh_curve.svg").contains("extension") && svg("permeability.svg").contains("end of the data"));
}
