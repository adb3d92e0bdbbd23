//! The templates with drawn bodies.

use crate::common::{assert_close, json, number, output};
use fluxgap::study::{TemplateOptions, template};
use fluxgap::{Accuracy, Error, Machine, Model, Solver, rotate};
use std::f64::consts::{FRAC_PI_2, PI, SQRT_2, TAU};

const DRAWN: [&str; 6] = ["v", "flat", "spoke", "loaf", "block", "reluctance"];

struct New {
    machine: Machine,
    file: toml::Table,
}

impl New {
    fn with(name: &str, change: impl FnOnce(&mut TemplateOptions)) -> Self {
        let mut options = TemplateOptions::default();
        options.template = name.into();
        change(&mut options);
        let text = template(&options).unwrap_or_else(|error| panic!("{options:?}: {error}"));
        Self { machine: Machine::parse(&text).unwrap(), file: text.parse().unwrap() }
    }

    fn usual(name: &str) -> Self {
        Self::with(name, |_| ())
    }

    /// The parameters that are numbers.
    fn dimensions(&self) -> Vec<(&str, f64)> {
        let parameters = self.file["parameters"].as_table().unwrap().iter();
        parameters.filter_map(|(name, value)| Some((name.as_str(), value.to_string().parse().ok()?))).collect()
    }

    fn dimension(&self, name: &str) -> f64 {
        self.dimensions().into_iter().find(|&(other, _)| other == name).unwrap().1
    }

    /// The shear stress in the gap at a torque, in kPa.
    fn stress(&self, torque: f64) -> f64 {
        torque / (TAU * (self.dimension("bore_radius") / 1e3).powi(2) * self.machine.length()) / 1e3
    }
}

fn torque(machine: &Machine) -> f64 {
    let model = Model::new(machine, Accuracy::Draft).unwrap();
    Solver::new(&model).solve(&machine.drive().at(machine, 0.01)).unwrap().torque()
}

/// The mean and the peak-to-peak torque. Fewer steps would miss the ripple of the second slot harmonic.
fn turn(machine: &Machine) -> (f64, f64) {
    let model = Model::new(machine, Accuracy::Draft).unwrap();
    let sixth = TAU / 3.0 / machine.poles() as f64;
    let positions: Vec<f64> = (0..20).map(|step| f64::from(step) / 20.0 * sixth).collect();
    let mut torques = rotate(&model, &machine.drive(), &positions, |_, step| Ok(step.solution.torque())).unwrap();
    torques.sort_by(f64::total_cmp);
    (torques.iter().sum::<f64>() / 20.0, torques[19] - torques[0])
}

#[test]
fn each_is_a_sound_design_near_its_best_current_angle() {
    for name in DRAWN {
        let new = New::usual(name);
        let (mean, ripple) = turn(&new.machine);
        assert!((10..=15).contains(&new.dimensions().len()), "{name}");
        assert!((8.0..50.0).contains(&new.stress(mean)), "{name}: {} kPa", new.stress(mean));
        assert!(ripple < 0.2 * mean, "{name}: a ripple of {ripple} in {mean} N m");
        let angle: f64 = new.file["operating_point"]["current_angle"].to_string().parse().unwrap();
        for other in [angle - 12.0, angle + 12.0] {
            let (there, _) = turn(&new.machine.replace([("current_angle", other)]).unwrap());
            assert!(there < mean, "{name}: {there} N m at {other} degrees, and {mean} N m at {angle}");
        }
    }
}

#[test]
fn each_fits_any_slots_poles_phases_and_layers() {
    let few = [(3, 2, 3, 2), (3, 4, 3, 2), (2, 2, 1, 1), (8, 2, 2, 1), (12, 10, 3, 1), (20, 18, 5, 2), (72, 2, 3, 1)];
    let many = (2..=60).step_by(2).map(|poles| ([3, 6, 12][poles % 3] * poles / 2, poles, 3, 2));
    for (slots, poles, phases, layers) in few.into_iter().chain(many).chain([(12, 46, 3, 2), (3000, 2000, 3, 2)]) {
        for name in DRAWN {
            let New { machine, .. } = New::with(name, |options| {
                (options.slots, options.poles) = (Some(slots), Some(poles));
                (options.phases, options.layers) = (phases, layers);
            });
            assert_eq!((machine.slots(), machine.poles(), machine.phases()), (slots, poles, phases));
            assert_eq!(machine.warnings(), [""; 0], "{name} with {slots} slots and {poles} poles");
        }
    }
}

#[test]
fn each_drives_forward_with_two_poles_and_with_sixty() {
    for name in DRAWN {
        for (slots, poles) in [(24, 2), (360, 60)] {
            let new = New::with(name, |options| (options.slots, options.poles) = (Some(slots), Some(poles)));
            let stress = new.stress(torque(&new.machine));
            assert!((2.0..70.0).contains(&stress), "{name} with {poles} poles: {stress} kPa");
        }
    }
}

#[test]
fn a_quarter_more_or_less_of_any_dimension_is_sound_or_refused() {
    for name in DRAWN {
        let new = New::usual(name);
        let (usual, mut refused) = (torque(&new.machine), Vec::new());
        for (dimension, value) in new.dimensions() {
            for factor in [0.75, 1.25] {
                let case = format!("{name}: {factor} x {dimension}");
                match new.machine.replace([(dimension, factor * value)]) {
                    Ok(machine) => {
                        assert_eq!(machine.warnings(), [""; 0], "{case}");
                        let ratio = torque(&machine) / usual;
                        assert!((0.3..2.5).contains(&ratio), "{case} gives {ratio} x the torque");
                    }
                    Err(Error::Input { problem, .. }) if problem.contains("do not fit") => refused.push(case),
                    Err(other) => panic!("{case}: {other}"),
                }
            }
        }
        assert!(refused.len() <= 5, "{refused:?}");
    }
}

/// In mm2, from the current that a current density stands for.
fn wound_area(machine: &Machine) -> f64 {
    let machine = machine.replace([("current_density", 1), ("turns", 1)]).unwrap();
    let squares: f64 = machine.drive().at(&machine, 0.0).currents.iter().map(|current| current * current).sum();
    2.0 * (squares / 1.5).sqrt() / SQRT_2
}

#[test]
fn a_slot_has_the_area_between_parallel_teeth_less_its_two_fillets() {
    for (name, outward) in [("v", 1.0), ("loaf", 1.0), ("block", -1.0)] {
        let new = New::usual(name);
        let (half_slot, half_tooth) = (PI / new.machine.slots() as f64, new.dimension("tooth_width") / 2.0);
        let top = new.dimension("bore_radius") + outward * 2.0 * new.dimension("tip_depth");
        let bottom = new.dimension("bore_radius") + outward * new.dimension("slot_depth");
        let along_tooth = |radius: f64| (radius * radius - half_tooth * half_tooth).sqrt();
        let half_angle = |radius: f64| half_slot - (half_tooth / radius).asin();
        let within = |radius: f64| radius * radius * half_angle(radius) - half_tooth * along_tooth(radius);
        let sharp = (within(bottom) - within(top)).abs();
        assert_close(wound_area(&new.machine.replace([("slot_rounding", 0)]).unwrap()), sharp, 1e-6);

        // A fillet of this radius, in a corner that is nearly square.
        let radius = 0.5;
        let corner = FRAC_PI_2 + outward * (half_tooth / bottom).asin();
        let lost = 2.0 * radius * radius * ((corner / 2.0).tan() - corner / 2.0);
        assert_close(sharp - wound_area(&new.machine.replace([("fillet", radius)]).unwrap()), lost, 0.15);
    }
}

#[test]
fn the_magnets_have_the_area_of_their_dimensions() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["v", "flat", "spoke", "loaf", "block"] {
        let new = New::usual(name);
        let (width, thickness) = (new.dimension("magnet_width"), new.dimension("magnet_thickness"));
        let expected = match name {
            "v" => 2.0 * width * thickness,
            "loaf" => {
                let (edge, rise) = (new.dimension("edge_thickness"), thickness - new.dimension("edge_thickness"));
                let radius = rise / 2.0 + width * width / (8.0 * rise);
                width * edge + radius * radius * (width / 2.0 / radius).asin() - width / 2.0 * (radius - rise)
            }
            _ => width * thickness,
        };
        let path = folder.path().join(name).with_extension("toml").display().to_string();
        output(&["new", &path, "--template", name]);
        assert_close(number(&json(&["check", &path])["dimensions"]["magnet_area_of_a_pole_mm2"]), expected, 1e-6);
    }
}
