//! The `field` command: the laws that the field obeys between regions, and its paths.

use crate::common::{FINE, assert_close, assert_refused, json, machine, number, numbers};
use crate::promise::peak;
use fluxgap::{Accuracy, Drive, Machine, Model, Solver};

#[test]
fn the_potential_is_continuous_and_b_is_its_curl_in_every_region() {
    for name in
        ["servo-12s10p-parallel", "outrunner-12s14p", "vahaj-9s8p-stacked", "ladghem-12s4p-mu1000", "inset-36s6p"]
    {
        let machine = Machine::read(machine(name)).unwrap();
        let model = Model::new(&machine, Accuracy::Standard).unwrap();
        let solution = Solver::new(&model).solve(&Drive::sinusoidal(10.0, 0.2).at(&machine, 0.77)).unwrap();
        let (field, middle) = (solution.field().unwrap(), solution.gaps().next().unwrap().radius);
        // A spiral through all layers and more than a full turn.
        const STEPS: i32 = 40_000;
        let point = |step: f64| (middle * (0.2 + 1.8 * step / f64::from(STEPS)), 7.0 * step / f64::from(STEPS));
        let (mut integral, mut worst, mut largest) = (field.at(point(0.0).0, 0.0).potential, 0.0f64, 0.0f64);
        for step in (0..STEPS).map(f64::from) {
            let ((radius, angle), (from, to)) = (point(step + 0.5), (point(step), point(step + 1.0)));
            let value = field.at(radius, angle);
            integral += value.br * radius * (to.1 - from.1) - value.bt * (to.0 - from.0);
            let potential = field.at(to.0, to.1).potential;
            (worst, largest) = (peak([worst, integral - potential]), peak([largest, potential]));
        }
        assert!(worst < 5e-3 * largest, "{name}: {worst} of {largest}");
    }
}

/// These magnets are several sectors each, whose corners must not show.
#[test]
fn br_is_continuous_across_the_face_of_a_magnet() {
    for (name, face, half_arc) in
        [("vahaj-9s8p", 0.032, 18.0), ("inset-36s6p", 0.055, 20.0), ("lubin-24s4p", 0.04, 36.0)]
    {
        let machine = Machine::read(machine(name)).unwrap();
        let model = Model::new(&machine, Accuracy::Standard).unwrap();
        let solution = Solver::new(&model).solve(&machine.drive().at(&machine, 0.0)).unwrap();
        let field = solution.field().unwrap();
        let angles = (-500..=500).map(|step| (f64::from(step) / 500.0 * half_arc).to_radians());
        let jump = peak(angles.map(|angle| field.at(face + 1e-6, angle).br - field.at(face - 1e-6, angle).br));
        assert!(jump < 0.02, "{name}: {jump} T");
    }
}

#[test]
fn the_circle_in_the_gap_is_that_of_solve() {
    for name in ["servo-12s10p", "lubin-15s4p"] {
        let [circle, solved] = ["field", "solve"].map(|command| json(&[command, &machine(name), "--position=4", FINE]));
        for key in ["br_t", "bt_t"] {
            assert!(
                peak(numbers(&circle[key]).iter().zip(numbers(&solved["gaps"][0][key])).map(|(a, b)| a - b)) < 1e-4
            );
        }
    }
}

#[test]
fn a_line_names_its_regions_and_a_point_lies_on_it() {
    let servo = machine("servo-12s10p");
    let line = json(&["field", &servo, "--angle=15", "--from=10", "--to=54", "--points=45"]);
    let mut regions: Vec<&str> = line["region"].as_array().unwrap().iter().map(|name| name.as_str().unwrap()).collect();
    regions.dedup();
    assert_eq!(regions, ["air", "inner_rotor", "magnet", "gap", "tips", "teeth", "stator_yoke", "air"]);
    // The machine is flux-tight.
    assert_eq!([0, 44].map(|end| number(&line["b_t"][end])), [0.0; 2]);
    assert_eq!(number(&line["a_wb_per_m"][44]), 0.0);
    let point = json(&["field", &servo, "--angle=15", "--radius=38"]);
    assert_close(number(&point["br_t"][0]), number(&line["br_t"][28]), 1e-12);
    assert_refused(&["field", &servo, "--angle=15", "--from=-3"], &["negative"]);
    assert_refused(&["field", &servo, "--angle=15", "--radius=30", "--points=9"], &["single point"]);
}
