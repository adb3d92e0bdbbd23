//! One position: symmetry, limits of the iron, hard loads and the command's output.

use crate::common::{assert_close, assert_refused, json, machine, motor, number, numbers, output};
use crate::promise::{Results, peak};
use fluxgap::{Accuracy, Drive, Machine, Model, Settings, Solver};
use num_complex::Complex64;

fn solve(machine: &Machine, symmetry: bool, drive: &Drive) -> Results {
    let mut settings = Settings::default();
    settings.symmetry = symmetry;
    let model = Model::new(machine, settings).unwrap();
    Results::from(&Solver::new(&model).solve(&drive.at(machine, 0.123)).unwrap())
}

/// The Maxwell stress on the inner gap, summed point by point: as a force x + i y, and by its size alone.
fn maxwell_pull(machine: &Machine, symmetry: bool, drive: &Drive, position: f64) -> (Complex64, f64) {
    const POINTS: usize = 4001;
    let mut settings = Settings::default();
    settings.symmetry = symmetry;
    let model = Model::new(machine, settings).unwrap();
    let gap = Solver::new(&model).solve(&drive.at(machine, position)).unwrap().gaps().next().unwrap();
    let (br, bt) = gap.sample(POINTS);
    let scale = gap.radius * machine.length() / 4e-7 / POINTS as f64;
    let direction = |point: usize| Complex64::cis(point as f64 * std::f64::consts::TAU / POINTS as f64);
    let pulls = (0..POINTS).map(|point| Complex64::new(br[point], bt[point]).powi(2) * direction(point) * scale);
    (pulls.clone().sum(), pulls.map(Complex64::norm).sum())
}

#[test]
fn a_sector_equals_the_whole_machine() {
    // In open air, the whole outrunner would get the layers of the next test, and its sector would not.
    let outrunner = Machine::read_with(machine("outrunner-12s14p"), &["surroundings=flux-tight"]).unwrap();
    let named = ["servo-12s10p", "ladghem-12s4p-saturated", "lubin-24s4p"];
    let generated = [["stator.slots=18", "poles=20"], ["stator.slots=12", "poles=8"]].map(|keys| motor(&keys));
    for machine in named.map(|name| Machine::read(machine(name)).unwrap()).iter().chain(&generated).chain([&outrunner])
    {
        let [sector, whole] = [true, false].map(|symmetry| solve(machine, symmetry, &Drive::sinusoidal(25.0, 0.3)));
        assert_close(sector.torque_nm, whole.torque_nm, 1e-7);
        let scale = peak(whole.flux_linkage_wb.clone());
        assert!(peak(sector.flux_linkage_wb.iter().zip(&whole.flux_linkage_wb).map(|(a, b)| a - b)) < 1e-7 * scale);
        assert!(peak(sector.gaps[0].bt_t.iter().zip(&whole.gaps[0].bt_t).map(|(a, b)| a - b)) < 1e-6);
        // The solver knows that such a machine has no pull, so the whole one's is taken from its field.
        let (pull, pressure) = maxwell_pull(machine, false, &Drive::sinusoidal(25.0, 0.3), 0.123);
        assert!((pull - Complex64::new(sector.force_n[0], sector.force_n[1])).norm() < 1e-6 * pressure, "{pull}");
    }
}

/// The whole machine has so many nodes on its backs that layers of sectors stand for the open air.
#[test]
fn layers_of_air_equal_the_open_air_of_a_sector() {
    let weak_iron =
        ["stator.material=3", "inner_rotor.material=3", "inner_rotor.inner_radius=23", "stator.outer_radius=45"];
    for poles in ["poles=8", "poles=40"] {
        let machine = motor(&[&weak_iron[..], &["stator.slots=48", "stator.slot.angle=4", poles]].concat());
        let [sector, whole] = [true, false].map(|symmetry| solve(&machine, symmetry, &Drive::sinusoidal(25.0, 0.3)));
        assert_close(whole.torque_nm, sector.torque_nm, 1e-4);
        assert_close(peak(whole.flux_linkage_wb), peak(sector.flux_linkage_wb), 1e-4);
    }
}

#[test]
fn only_machines_without_symmetry_pull_to_one_side() {
    for (slots, poles, pulls) in [(9, 8, true), (9, 10, true), (12, 10, false)] {
        let machine = motor(&[&format!("stator.slots={slots}"), &format!("poles={poles}")]);
        let model = Model::new(&machine, Accuracy::Standard).unwrap();
        let solution = Solver::new(&model).solve(&Drive::sinusoidal(20.0, 0.0).at(&machine, 0.1)).unwrap();
        let (stress, _) = maxwell_pull(&machine, false, &Drive::sinusoidal(20.0, 0.0), 0.1);
        assert!((stress.re - solution.force()[0]).hypot(stress.im - solution.force()[1]) < 1e-3);
        assert_eq!(stress.norm() > 10.0, pulls, "{slots} slots and {poles} poles: {stress}");
    }
}

#[test]
fn rising_permeability_tends_to_ideal_iron_as_its_inverse() {
    let at = |material: &str| {
        let keys = ["stator", "inner_rotor"].map(|body| format!("{body}.material={material}"));
        let machine = Machine::read_with(machine("servo-12s10p-parallel"), &[&keys[0], &keys[1]]).unwrap();
        let model = Model::new(&machine, Accuracy::Standard).unwrap();
        let torque = Solver::new(&model).solve(&Drive::sinusoidal(14.0, 0.0).at(&machine, 0.03)).unwrap().torque();
        (torque, model.unknowns())
    };
    let (ideal, unknowns) = at("ideal");
    let [first, second, third] = ["1e4", "1e5", "1e6"].map(|material| ideal - at(material).0);
    assert_close(first / second, 10.0, 0.02);
    assert_close(second / third, 10.0, 0.02);
    assert!(3 * unknowns < 2 * at("1e4").1, "ideal iron has no nodes");
}

/// Such contrasts are beyond a single-precision factor, which a saturating body would otherwise get.
#[test]
fn a_huge_permeability_beside_saturating_iron_acts_as_ideal_iron() {
    for (name, body) in [("servo-12s10p", "inner_rotor"), ("servo-12s10p", "stator"), ("inset-36s6p", "stator")] {
        let at = |material: &str| {
            let keys = ["stator.material=M19", "inner_rotor.material=M19", &format!("{body}.material={material}")];
            solve(&Machine::read_with(machine(name), &keys).unwrap(), true, &Drive::sinusoidal(40.0, 0.3))
        };
        let ideal = at("ideal");
        for huge in ["1e7", "1e8"].map(at) {
            assert_close(huge.torque_nm, ideal.torque_nm, 2e-4);
            assert_close(peak(huge.flux_linkage_wb), peak(ideal.flux_linkage_wb.clone()), 2e-4);
        }
    }
}

#[test]
fn the_result_does_not_depend_on_the_solves_before_it() {
    for name in ["servo-12s10p-parallel", "outrunner-12s14p"] {
        let machine = Machine::read(machine(name)).unwrap();
        let model = Model::new(&machine, Accuracy::Standard).unwrap();
        let mut solver = Solver::new(&model);
        let mut at = |current: f64| solver.solve(&Drive::sinusoidal(current, 0.5).at(&machine, 0.2)).unwrap().torque();
        let [cold, _, from_below, _, from_above] = [40.0, 30.0, 40.0, 41.0, 40.0].map(&mut at);
        assert_close(from_below, cold, 1e-9);
        assert_close(from_above, cold, 1e-9);
    }
}

#[test]
fn the_faintest_currents_give_a_field_in_proportion() {
    let machine = Machine::read(machine("servo-12s10p")).unwrap();
    let per_ampere = |current: f64| {
        peak(solve(&machine, true, &Drive::sinusoidal(current, 0.0).without_magnets()).flux_linkage_wb) / current
    };
    assert_close(per_ampere(1e-50), per_ampere(1e-7), 1e-6);
}

#[test]
fn newton_converges_from_zero_at_twenty_times_the_rated_current() {
    let rated =
        [("servo-12s10p", 14.1), ("servo-12s10p-parallel", 16.0), ("inset-36s6p", 60.0), ("outrunner-12s14p", 3.0)];
    for (name, current) in rated {
        let current = (20f64 * current).to_string();
        let at =
            |accuracy| json(&["solve", &machine(name), "--position=3", "--current", &current, "--accuracy", accuracy]);
        let (standard, fine) = (at("standard"), at("fine"));
        assert!(number(&standard["solver"]["newton_iterations"]) < 40.0);
        assert_close(number(&standard["torque_nm"]), number(&fine["torque_nm"]), 0.003);
    }
}

#[test]
fn a_solid_two_pole_rotor_is_the_limit_of_a_small_bore() {
    let with_bore = |bore: &str| {
        let machine = motor(&["poles=2", &format!("inner_rotor.inner_radius={bore}")]);
        solve(&machine, true, &Drive::sinusoidal(10.0, 0.0)).torque_nm
    };
    assert_close(with_bore("0"), with_bore("0.1"), 1e-4);
}

#[test]
fn the_output_says_when_the_current_is_a_default() {
    let folder = tempfile::tempdir().unwrap();
    let text = std::fs::read_to_string(machine("lubin-24s4p")).unwrap();
    let path = folder.path().join("bare.toml").display().to_string();
    std::fs::write(&path, text.split("[operating_point]").next().unwrap()).unwrap();
    assert!(output(&["solve", &path]).contains("current"));
    let solved = json(&["solve", &path]);
    assert_eq!(numbers(&solved["phase_currents_a"]), [0.0; 3]);
    assert_eq!(solved["notes"].as_array().unwrap().len(), 1);
}

#[test]
fn csv_and_json_agree() {
    let arguments = ["solve", &machine("vahaj-9s8p"), "--position", "-3", "--phase-currents", "-4,9,-5"];
    let (table, solved) = (output(&[&arguments[..], &["--csv"]].concat()), json(&arguments));
    let [header, row] = [0, 1].map(|line| table.lines().nth(line).unwrap().split(',').collect::<Vec<_>>());
    let cell = |name: &str| row[header.iter().position(|column| *column == name).unwrap()].parse::<f64>().unwrap();
    assert_eq!(cell("torque_nm"), number(&solved["torque_nm"]));
    assert_eq!(cell("flux_linkage_c_wb"), number(&solved["flux_linkage_wb"][2]));
    assert_eq!(cell("current_a_a"), -4.0);
}

#[test]
fn bad_requests_are_refused() {
    let servo = machine("servo-12s10p");
    assert_refused(&["solve", &servo, "--phase-currents=1,2"], &["--phase-currents", "3 phases"]);
    assert_refused(&["solve", &servo, "--position", "nan"], &["--position"]);
    assert_refused(&["solve", &servo, "--order=6", "--density=20", "--no-symmetry"], &["limit", "--density"]);

    let machine = motor(&[]);
    let model = Model::new(&machine, Accuracy::Draft).unwrap();
    let mut solver = Solver::new(&model);
    assert!(solver.flux_slopes(1.0, &[0.0; 3]).is_err());
    assert!(solver.solve(&Drive::fixed(vec![f64::NAN, 0.0, 0.0]).at(&machine, 0.0)).is_err());
    // An overflow is an error and not a number, and it leaves the solver fit for use.
    assert!(solver.solve(&Drive::fixed(vec![1e300, -1e300, 0.0]).at(&machine, 0.0)).is_err());
    let excitation = Drive::sinusoidal(10.0, 0.0).at(&machine, 0.0);
    assert_close(
        solver.solve(&excitation).unwrap().torque(),
        Solver::new(&model).solve(&excitation).unwrap().torque(),
        1e-9,
    );
}

#[test]
fn solve_and_rotate_put_their_warnings_in_the_json() {
    let folder = tempfile::tempdir().unwrap();
    let (steel, servo) = (folder.path().join("short.csv"), machine("servo-12s10p"));
    std::fs::write(&steel, "H (A/m),B (T)\n0,0\n100,0.6\n200,1\n600,1.3\n").unwrap();
    let material = format!("--set=stator.material={}", steel.display());
    for command in [&["solve"][..], &["rotate", "--steps=2"]] {
        let warnings =
            |flags: &[&str]| json(&[command, &[&servo, "--accuracy=draft"], flags].concat())["warnings"].take();
        assert_eq!(warnings(&[]), serde_json::json!([]));
        let told = warnings(&[&material, "--current=60", "--set=recess_arc=0.9"]).to_string();
        assert!(told.contains("extended") && told.contains("--set recess_arc=0.9"), "{told}");
    }
}
