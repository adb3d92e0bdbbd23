//! Slotless fields that are known exactly, and the order at which the grid converges to them.

use crate::common::{assert_close, motor};
use crate::promise::peak;
use fluxgap::{Accuracy, Drive, Machine, Model, Settings, Solver};
use std::f64::consts::{PI, TAU};

const MU0: f64 = 4e-7 * PI;
const NO_IRON: [&str; 3] = ["stator.material=1", "inner_rotor.material=1", "inner_rotor.magnets.permeability=1"];

/// Two full poles magnetised in parallel are one uniformly magnetised tube, here with no iron near it.
fn tube(keys: &[&str]) -> Machine {
    motor(&[&NO_IRON[..], &["poles=2", "inner_rotor.magnets.arc=1"], keys].concat())
}

/// A and (Br, Bt) of that tube: a cylinder of 27.5 mm less one of 24.5 mm.
fn tube_field(radius: f64, angle: f64) -> [f64; 3] {
    let cylinder = |size: f64| if radius < size { [1.0, -1.0] } else { [(size / radius).powi(2); 2] };
    let [radial, tangential] = [0, 1].map(|part| 0.6 * (cylinder(0.0275)[part] - cylinder(0.0245)[part]));
    [radial * radius * angle.sin(), radial * angle.cos(), tangential * angle.sin()]
}

#[test]
fn a_magnetised_tube_has_its_closed_form_in_every_region() {
    for bore in ["inner_rotor.inner_radius=17", "inner_rotor.inner_radius=0"] {
        let machine = tube(&[bore]);
        let model = Model::new(&machine, Accuracy::Fine).unwrap();
        let solution = Solver::new(&model).solve(&Drive::sinusoidal(0.0, 0.0).at(&machine, 0.4)).unwrap();
        let field = solution.field().unwrap();
        for radius in [0.0, 0.005, 0.02, 0.026, 0.0277, 0.028, 0.03, 0.04, 0.047, 0.08] {
            for angle in (0..50).map(|step| f64::from(step) * 0.131 - 0.2) {
                let (found, [potential, br, bt]) = (field.at(radius, angle), tube_field(radius, angle - 0.4));
                assert!((found.potential - potential).abs() < 5e-9, "A at {radius}, {angle}: {found:?}");
                assert!((found.br - br).hypot(found.bt - bt) < 2e-5, "B at {radius}, {angle}: {found:?}");
            }
        }
        assert!(solution.torque().abs() < 1e-5);
    }
}

/// Zhu, Howe, Bolte and Ackermann (1993), for a recoil permeability of 1.
#[test]
fn radial_magnets_between_ideal_irons_give_the_classical_gap_field() {
    let hair_thin = ["stator.slot.opening_angle=0.002", "stator.slot.opening_depth=1"];
    let irons =
        ["stator.material=ideal", "inner_rotor.material=ideal", NO_IRON[2], "inner_rotor.magnets.magnetisation=radial"];
    let machine = motor(&[&hair_thin[..], &irons].concat());
    let model = Model::new(&machine, Accuracy::Fine).unwrap();
    let solution = Solver::new(&model).solve(&Drive::sinusoidal(0.0, 0.0).at(&machine, 0.0)).unwrap();
    let (br, _) = solution.gaps().next().unwrap().sample(360);
    let [yoke, magnet, middle] = [24.5, 27.5, 28.0].map(|radius: f64| radius / 28.5);
    let harmonic = |odd: f64, angle: f64| {
        let (n, inner) = (5.0 * odd, yoke / magnet);
        let remanence = 1.2 * 4.0 / (odd * PI) * (odd * PI * 0.86 / 2.0).sin();
        let shape = ((n - 1.0) + 2.0 * inner.powf(n + 1.0) - (n + 1.0) * inner.powf(2.0 * n))
            / (2.0 * (1.0 - yoke.powf(2.0 * n)));
        let decay = middle.powf(n - 1.0) * magnet.powf(n + 1.0) + (magnet / middle).powf(n + 1.0);
        remanence * n / (n * n - 1.0) * shape * decay * (n * angle).cos()
    };
    let exact =
        |degree: usize| (0..200).map(|k| harmonic(f64::from(2 * k + 1), (degree as f64).to_radians())).sum::<f64>();
    assert!(peak(br.iter().enumerate().map(|(degree, found)| found - exact(degree))) < 1e-3);
}

/// One layer of 12 slots and 2 poles in free space, as the Fourier series of its sheets of current.
#[test]
fn coils_in_free_space_have_their_closed_form_field_and_inductance() {
    let layout = r#"winding.layout=["A+ A+ C- C- B+ B+ A- A- C+ C+ B- B-"]"#;
    let machine = motor(&[&NO_IRON[..], &["poles=2", "winding.layers=1", layout]].concat());
    let model = Model::new(&machine, Accuracy::Fine).unwrap();
    let drive = Drive::fixed(vec![10.0, 0.0, 0.0]).without_magnets();
    let solution = Solver::new(&model).solve(&drive.at(&machine, 0.3)).unwrap();

    let (top, bottom, width) = (0.0285f64, 0.0435f64, 8f64.to_radians());
    let area = width * (bottom * bottom - top * top) / 2.0;
    // For an odd order: the current density's amplitude about 15 degrees, and A's radial shape.
    let density = |n: f64| 300.0 / area * 8.0 / (PI * n) * (n * width / 2.0).sin() * (n * PI / 12.0).cos();
    let shape = |n: f64, r: f64| {
        let within = r.clamp(top, bottom);
        let below = |edge: f64| edge * edge * (edge / r).powf(n) / (n + 2.0);
        let above = |edge: f64| edge * edge * (r / edge).powf(n) / (2.0 - n);
        let inside = if r > top { below(within) - below(top) } else { 0.0 };
        MU0 / (2.0 * n) * (inside + if r < bottom { above(bottom) - above(within) } else { 0.0 })
    };
    let orders = || (0..1000).map(|k| f64::from(2 * k + 1));
    let exact =
        |r: f64, angle: f64| orders().map(|n| density(n) * shape(n, r) * (n * (angle - PI / 12.0)).cos()).sum::<f64>();
    let field = solution.field().unwrap();
    for (radius, angle) in [(0.036, 0.0), (0.03, 0.55), (0.042, PI + 0.03), (0.036, 0.2), (0.02, 0.1), (0.06, 3.0)] {
        assert_close(field.at(radius, angle).potential, exact(radius, angle), 1e-4);
    }
    let rings = (0..400).map(|step| top + (f64::from(step) + 0.5) / 400.0 * (bottom - top));
    let twice_energy = rings.map(|r| orders().map(|n| density(n).powi(2) * shape(n, r)).sum::<f64>() * r).sum::<f64>();
    assert_close(solution.flux_linkages()[0], 0.05 * twice_energy * TAU / 2.0 * (bottom - top) / 400.0 / 10.0, 1e-4);
}

#[test]
fn the_error_of_b_falls_at_the_order_of_the_stencils() {
    // Slots with parallel walls are gridded, so the whole stator is.
    let machine = tube(&["stator.slots=3", "stator.slot.width=28", "stator.outer_radius=120"]);
    for order in 1..=3 {
        let measure = |cells: usize| {
            let mut settings = Settings::default();
            (settings.order, settings.cells) = (Some(order), Some(cells));
            let model = Model::new(&machine, settings).unwrap();
            let solution = Solver::new(&model).solve(&Drive::sinusoidal(0.0, 0.0).at(&machine, 0.4)).unwrap();
            let field = solution.field().unwrap();
            let points = (0..2000).map(|i| (0.05 + 0.0699 * f64::from(i % 37) / 37.0, f64::from(i) * 0.0173));
            let squares = points.map(|(r, angle)| (field.at(r, angle).br - tube_field(r, angle - 0.4)[1]).powi(2));
            (-(cells as f64).ln(), 0.5 * squares.sum::<f64>().ln())
        };
        let [first, last] = [2, 8].map(measure);
        let slope = (last.1 - first.1) / (last.0 - first.0);
        assert!((slope - order as f64).abs() < 0.3, "order {order} converges at {slope}");
    }
}
