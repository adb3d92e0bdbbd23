//! A drawn machine's field does not depend on how its period, its mirror or its seam fall.

use crate::common::{assert_close, machine};
use fluxgap::{Accuracy, Drive, Machine, Model, Settings, Solver};

/// The torque and the first phase's flux linkage, under load.
fn figures(name: &str, overrides: &[&str], settings: Settings) -> [f64; 2] {
    let machine = Machine::read_with(machine(name), overrides).unwrap();
    let model = Model::new(&machine, settings).unwrap();
    let solution = Solver::new(&model).solve(&Drive::sinusoidal(12.0, 0.4).at(&machine, 0.05)).unwrap();
    [solution.torque(), solution.flux_linkages()[0]]
}

#[test]
fn the_whole_circle_gives_what_the_sector_does() {
    for name in ["ieej-d-24s4p", "notched-18s12p"] {
        let mut settings = Settings::from(Accuracy::Draft);
        let sector = figures(name, &[], settings);
        settings.symmetry = false;
        for (whole, sector) in figures(name, &[], settings).into_iter().zip(sector) {
            assert_close(whole, sector, 1e-5);
        }
    }
}

/// Iron that is painted over the same iron changes nothing but the period and the mirror.
#[test]
fn a_longer_period_without_a_mirror_changes_nothing() {
    let linear = ["inner_rotor.material=500", "stator.material=500", "inner_rotor.inner_radius=0"];
    let plain = figures(
        "flat-9s6p",
        &[&linear[..], &["inner_rotor.regions.1.material=500"]].concat(),
        Accuracy::Standard.into(),
    );
    for repeat in [1, 2, 3] {
        let repeat = format!("inner_rotor.regions.1.repeat={repeat}");
        let patch =
            ["inner_rotor.regions.1.material=500", "inner_rotor.regions.1.outline=[[3, 1], [8, 2], [5, 6]]", &repeat];
        for (patched, plain) in
            figures("flat-9s6p", &[&linear[..], &patch].concat(), Accuracy::Standard.into()).into_iter().zip(plain)
        {
            assert_close(patched, plain, 2e-3);
        }
    }
}

/// Both are the same stator, turned by half a slot, in which the seam cuts the coil sides.
#[test]
fn a_coil_may_lie_across_the_seam() {
    let solve = |centre: f64, position: f64| {
        let side = |from: f64, to: f64| {
            let points = [(32.0, from), (44.0, from), (44.0, to), (32.0, to)].map(|(radius, angle): (f64, f64)| {
                let (sin, cos) = (centre + angle).to_radians().sin_cos();
                format!("[{}, {}]", radius * cos, radius * sin)
            });
            points.join(", ")
        };
        let regions = format!(
            "stator.regions=[{{fill = 'coil', outline = [{}]}}, {{fill = 'coil', layer = 2, outline = [{}]}}]",
            side(-8.0, 3.0),
            side(3.0, 8.0)
        );
        let machine = Machine::read_with(machine("flat-9s6p"), &[&regions, "stator.material=50"]).unwrap();
        let model = Model::new(&machine, Accuracy::Standard).unwrap();
        let excitation = Drive::fixed(vec![10.0, -3.0, -7.0]).at(&machine, position.to_radians());
        Solver::new(&model).solve(&excitation).unwrap().flux_linkages()
    };
    let (centred, turned) = (solve(0.0, 5.0), solve(20.0, 25.0));
    let largest = crate::promise::peak(centred.clone());
    assert!(centred.iter().zip(&turned).all(|(a, b)| (a - b).abs() < 3e-3 * largest), "{centred:?} {turned:?}");
}
