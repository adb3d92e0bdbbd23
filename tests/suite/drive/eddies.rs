//! Eddy currents in magnets and wires, against the fields of sources in free space.

use super::{rows, servo};
use crate::common::{assert_close, json, machine, number};
use num_complex::Complex64;
use serde_json::Value;
use std::f64::consts::{PI, SQRT_2, TAU};

/// Nothing in it has a permeability above 1.
const AIR_CORED: &str = r#"
length = 50
poles = 2
stator = { slots = 6, inner_radius = 22, outer_radius = 40, material = 1, slot = { depth = 8, angle = 20 } }
winding = { phases = 3, turns = 10, layers = 1 }
operating_point = { speed = 6000 }
[inner_rotor]
inner_radius = 12
outer_radius = 20
material = 1
magnets = { mounting = "surface", thickness = 4, arc = 1, magnetisation = "parallel", remanence = 1, permeability = 1 }
"#;
const SPEED: f64 = 100.0 * TAU;
const MU0: f64 = 4e-7 * PI;

fn air_cored(flags: &[&str]) -> Value {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("air.toml");
    std::fs::write(&path, AIR_CORED).unwrap();
    json(&[&["analyse", path.to_str().unwrap(), "--outputs=magnet_loss_w,proximity_loss_w"], flags].concat())
}

/// In the rotor's frame, the potential of 100 A rms inside the winding is the sum of `c r^n cos(n angle + 6 k position)`,
/// for n = 6 k - 1 and 6 k + 1. These are the n and c of one k.
fn waves(k: i32) -> [(i32, f64); 2] {
    let half_slot = 10_f64.to_radians();
    let density = 10.0 * 100.0 * SQRT_2 / (half_slot * (0.030_f64.powi(2) - 0.022_f64.powi(2)));
    [6 * k - 1, 6 * k + 1].map(|order| {
        let n = f64::from(order);
        let radial = (0.030_f64.powf(2.0 - n) - 0.022_f64.powf(2.0 - n)) / (2.0 - n);
        (order, MU0 * density / (TAU * n) * 3.0 * radial * 2.0 * (n * half_slot).sin() / n)
    })
}

/// Points of a magnet of this half angle, each with its area.
fn magnet(half_angle: f64) -> Vec<(f64, f64, f64)> {
    let cell = |index: i32| {
        let (radius, angle) = (
            0.016 + 0.004 * (f64::from(index % 40) + 0.5) / 40.0,
            half_angle * ((f64::from(index / 40) + 0.5) / 100.0 - 1.0),
        );
        (radius, angle, radius * 1e-4 * half_angle / 100.0)
    };
    (0..8000).map(cell).collect()
}

#[test]
fn magnet_loss_under_a_stators_harmonics_matches_their_series() {
    let flags = ["--current=100", "--set=conductivity=0.7", "--set=arc=0.5"];
    let points = magnet(PI / 4.0);
    let area: f64 = points.iter().map(|(.., area)| area).sum();
    let (mut plain, mut thin) = (0.0, 0.0);
    for k in 1..=5 {
        let sum = |term: &dyn Fn(i32, f64) -> Complex64| waves(k).iter().map(|&(n, c)| term(n, c)).sum::<Complex64>();
        let wave = |n: i32, radius: f64, angle: f64| Complex64::from_polar(radius.powi(n), f64::from(n) * angle);
        let potential = |radius: f64, angle: f64| sum(&|n, c| c * wave(n, radius, angle));
        let mean =
            points.iter().map(|&(radius, angle, area)| area * potential(radius, angle)).sum::<Complex64>() / area;
        // Two magnets, at the mean of a sine's square.
        let scale = 2.0 * 0.05 * 0.7e6 * (6.0 * f64::from(k) * SPEED).powi(2) / 2.0;
        for &(radius, angle, area) in &points {
            plain += scale * area * (potential(radius, angle) - mean).norm_sqr();
            // The radial and the tangential flux density have the same amplitude.
            let slope = sum(&|n, c| c * f64::from(n) / radius * wave(n, radius, angle));
            thin += scale * area * 2.0 * slope.norm_sqr() * 1e-4_f64.powi(2) / 12.0;
        }
    }
    let loss = |more: &[&str]| number(&air_cored(&[&flags, more].concat())["magnet_loss_w"]);
    assert_close(loss(&[]), plain, 0.01);
    // Slices of 0.1 mm lose as laminations do.
    assert_close(loss(&["--set=axial_segments=500"]), thin, 0.02);
    assert!((0.8..0.95).contains(&(loss(&["--set=axial_segments=1"]) / plain)));
}

#[test]
fn the_servos_magnets_lose_what_sampled_potentials_give_and_warn_of_a_thin_skin() {
    let at = |speed: &str| {
        json(&["analyse", &machine("servo-12s10p"), "--set=conductivity=0.667", speed, "--outputs=magnet_loss_w"])
    };
    let rated = at("--speed=3000");
    assert_close(number(&rated["magnet_loss_w"]), 7.8, 0.02);
    assert_eq!(rated["warnings"], serde_json::json!([]));
    assert!(at("--speed=100000")["warnings"].to_string().contains("skin depth"));
}

#[test]
fn proximity_loss_in_a_turning_dipole_field_matches_its_closed_form() {
    let sheet = air_cored(&["--set=wire_diameter=1", "--set=strands=2"]);
    // |B| is this over r^2, and B turns at the speed.
    let strength = (0.020_f64.powi(2) - 0.016_f64.powi(2)) / 2.0;
    let mean_square = strength * strength / (0.022_f64 * 0.030).powi(2);
    let strand = PI * 58e6 * 1e-3_f64.powi(4) / 64.0 * SPEED * SPEED * mean_square * 0.05;
    assert_close(number(&sheet["proximity_loss_w"]), 6.0 * 10.0 * 2.0 * strand, 0.005);
}

#[test]
fn the_map_and_the_sheet_count_the_same_losses() {
    let lossy = [
        "--set=stator.material=M270-35A",
        "--set=conductivity=0.667",
        "--set=wire_diameter=1.2",
        "--set=friction=0.02",
    ];
    let map = servo("map", &[&lossy, &["--max-current=15", "--dc-voltage=200", "--max-speed=6000"]]);
    for table in ["envelope", "envelope_generating"] {
        let point = rows(&map, table).last().unwrap();
        let flags = [
            format!("--current={}", point["current_rms_a"]),
            format!("--current-angle={}", point["current_angle_deg"]),
        ];
        let sheet = servo("analyse", &[&lossy, &["--speed=6000", &flags[0], &flags[1]]]);
        assert_close(number(&point["magnet_loss_w"]), number(&sheet["magnet_loss_w"]), 0.03);
        assert_close(number(&point["loss_total_w"]), number(&sheet["loss_total_w"]), 0.01);
    }
}
