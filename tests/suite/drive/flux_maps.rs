//! The flux maps that leave the program.

use super::{IDEAL, INSET, Linear, rows, servo};
use crate::common::{assert_close, number};
use std::collections::HashMap;

/// The numeric arrays of a MAT file by their dotted names, each as its columns.
fn arrays(bytes: &[u8], path: &str, names: &[String], found: &mut HashMap<String, Vec<Vec<f64>>>) {
    for (index, matrix) in elements(bytes).into_iter().enumerate() {
        let parts = elements(matrix);
        let own = String::from_utf8_lossy(parts[2]);
        let name = format!("{path}{}", names.get(index).map_or(&*own, String::as_str));
        match parts[0][0] {
            2 => {
                let trimmed = |name: &[u8]| String::from_utf8_lossy(name).trim_end_matches('\0').to_owned();
                let fields: Vec<String> = parts[4].chunks(word(parts[3])).map(trimmed).collect();
                let size: usize = parts[5..].iter().map(|field| 8 + field.len()).sum();
                arrays(&matrix[matrix.len() - size..], &format!("{name}."), &fields, found);
            }
            6 => {
                let values: Vec<f64> =
                    parts[3].chunks(8).map(|bytes| f64::from_le_bytes(bytes.try_into().unwrap())).collect();
                found.insert(name, values.chunks(word(parts[1])).map(<[f64]>::to_vec).collect());
            }
            _ => {}
        }
    }
}

fn word(bytes: &[u8]) -> usize {
    u32::from_le_bytes(bytes[..4].try_into().unwrap()) as usize
}

fn elements(mut bytes: &[u8]) -> Vec<&[u8]> {
    let mut found = Vec::new();
    while !bytes.is_empty() {
        let (start, size) = if word(bytes) >> 16 > 0 { (4, word(bytes) >> 16) } else { (8, word(&bytes[4..])) };
        found.push(&bytes[start..start + size]);
        bytes = &bytes[(start + size).next_multiple_of(8)..];
    }
    found
}

#[test]
fn both_layouts_and_the_inverse_hold_the_linear_machine_in_their_own_axes() {
    const ONE_GRID: &str = "--order=2";
    let folder = tempfile::tempdir().unwrap();
    let linear = Linear::of(&servo("analyse", &[&IDEAL, &INSET, &[ONE_GRID]]));
    let map =
        servo("map", &[&IDEAL, &INSET, &[ONE_GRID, "--max-current=10", "--out", folder.path().to_str().unwrap()]]);
    let mut found = HashMap::new();
    for file in ["motulator.mat", "fdfq_idiq_n256.mat"] {
        let bytes = std::fs::read(folder.path().join(file)).unwrap();
        assert_eq!(&bytes[124..128], b"\0\x01IM");
        arrays(&bytes[128..], "", &[], &mut found);
    }
    for prefix in ["", "motorModel.FluxMap_dq."] {
        let array = |name: &str| &found[&format!("{prefix}{name}")];
        assert!(array("Id").is_sorted_by(|a, b| a[0] < b[0]) && array("Iq")[0].is_sorted_by(|a, b| a < b));
        let [id, iq, fd, fq, torque] = ["Id", "Iq", "Fd", "Fq", "T"].map(|name| array(name)[20][50]);
        let [d, q, flux_d, flux_q] = if prefix.is_empty() { [id, iq, fd, fq] } else { [-iq, id, -fq, fd] };
        assert_close(flux_d, linear.flux + linear.ld * d, 2e-3);
        assert_close(flux_q, linear.lq * q, 2e-3);
        assert_close(torque, linear.torque(d, q), 2e-3);
    }
    assert_eq!((found["Id"].len(), found["Id"][0].len(), found["per.tempPP"][0][0]), (256, 256, 20.0));

    let inside: Vec<_> = rows(&map, "inverse").iter().filter(|row| !row["id_peak_a"].is_null()).collect();
    assert!(inside.len() > 900 && folder.path().join("inverse.csv").exists());
    for row in inside {
        assert!((number(&row["id_peak_a"]) - (number(&row["psi_d_peak_wb"]) - linear.flux) / linear.ld).abs() < 0.03);
        assert!((number(&row["iq_peak_a"]) - number(&row["psi_q_peak_wb"]) / linear.lq).abs() < 0.03);
    }
}
