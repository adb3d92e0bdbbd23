//! The IEEJ's D model against its published torque. `validation/measured` has the figures' source.

use crate::common::{assert_close, machine, root};
use fluxgap::{Accuracy, Drive, Machine, Model, rotate};

#[derive(serde::Deserialize)]
struct Published {
    current_angle_deg: f64,
    finite_elements_nm: f64,
}

#[test]
fn the_torque_is_within_two_per_cent_of_the_published_analysis_up_to_50_degrees() {
    let machine = Machine::read(machine("ieej-d-24s4p")).unwrap();
    let model = Model::new(&machine, Accuracy::Standard).unwrap();
    // The ripple repeats after 30 degrees.
    let positions: Vec<f64> = (0..15).map(|step| f64::from(2 * step).to_radians()).collect();
    let mut table = csv::Reader::from_path(root().join("validation/measured/ieej-d.csv")).unwrap();
    let mut rows: Vec<Published> = table.deserialize().map(Result::unwrap).collect();
    rows.retain(|row| row.current_angle_deg <= 50.0);
    assert_eq!(rows.len(), 7);
    for row in rows {
        let drive = Drive::sinusoidal(3.0, row.current_angle_deg.to_radians());
        let torques = rotate(&model, &drive, &positions, |_, step| Ok(step.solution.torque())).unwrap();
        assert_close(torques.iter().sum::<f64>() / torques.len() as f64, row.finite_elements_nm, 0.02);
    }
}
