//! Masses and inertia, against rings and sectors.

use super::servo;
use crate::common::{assert_close, number};
use std::f64::consts::PI;

#[test]
fn the_parts_of_the_servo_weigh_what_their_sectors_do() {
    let keys =
        "--outputs=mass_kg,mass_stator_iron_kg,mass_rotor_iron_kg,mass_magnets_kg,mass_copper_kg,rotor_inertia_kg_m2";
    let sheet = servo("analyse", &[&[keys, "--set=stator.stacking_factor=0.95", "--set=end_turn_length=20"]]);
    let ring = |inner: f64, outer: f64| PI * (outer * outer - inner * inner) * 1e-6 * 0.05;
    let wound = ring(30.5, 45.5) * 12.0 * 17.0 / 360.0;
    let stator = 0.95 * 7650.0 * (ring(28.5, 50.0) - wound - ring(28.5, 30.5) * 12.0 * 4.0 / 360.0);
    let (rotor, magnets, copper) =
        (7650.0 * ring(17.0, 24.5), 7500.0 * 0.86 * ring(24.5, 27.5), 8900.0 * 0.45 * wound * 1.4);
    for (part, mass) in [("stator_iron", stator), ("rotor_iron", rotor), ("magnets", magnets), ("copper", copper)] {
        assert_close(number(&sheet[format!("mass_{part}_kg")]), mass, 1e-9);
    }
    assert_close(number(&sheet["mass_kg"]), stator + rotor + magnets + copper, 1e-9);
    let inertia =
        (rotor * (17.0_f64.powi(2) + 24.5_f64.powi(2)) + magnets * (24.5_f64.powi(2) + 27.5_f64.powi(2))) / 2e6;
    assert_close(number(&sheet["rotor_inertia_kg_m2"]), inertia, 1e-4);
}
