//! The plots against the rotor's position, and their spectra.

use super::plate::{CYCLES, HARMONIC, POSITION, Plate, Quantity, amplitudes};
use crate::machine::{RPM, phase_name};
use crate::report::significant;
use crate::study::repeat::electrical_periods;
use crate::study::sheet::{Curves, Sheet, TorquePoint, is_lopsided, line_voltage};
use crate::study::waveform::Waveform;
use std::f64::consts::TAU;

const TORQUE: Quantity = Quantity("Torque (N m)", "torque", "_nm");
const TORQUE_AMPLITUDE: Quantity = Quantity("Amplitude (N m)", "torque_peak", "_nm");
const MEAN_TORQUE: Quantity = Quantity("Mean torque (N m)", "torque_mean", "_nm");
const EMF: Quantity = Quantity("EMF (V)", "emf", "_v");

fn by_phase(waves: &[Waveform]) -> Vec<(String, Waveform)> {
    waves.iter().enumerate().map(|(phase, wave)| (phase_name(phase).into(), wave.clone())).collect()
}

fn at_speed(sheet: &Sheet) -> String {
    format!("at {} rpm", (sheet.operation.speed / RPM) as f32)
}

pub(super) fn cogging(sheet: &Sheet) -> Vec<Plate> {
    let Some(wave) = &sheet.cogging else { return Vec::new() };
    let (cycles, spectrum) = ((TAU / wave.period).round(), vec![(String::new(), amplitudes(wave))]);
    vec![
        Plate::waves("cogging", "Cogging torque", TORQUE, &[(String::new(), wave.clone())])
            .caption(format!("One of the {cycles} periods in a turn, without current.")),
        Plate::spectrum(
            "cogging_spectrum",
            "Spectrum of the cogging torque",
            [CYCLES, TORQUE_AMPLITUDE],
            cycles,
            spectrum,
        ),
    ]
}

pub(super) fn emf(sheet: &Sheet) -> Vec<Plate> {
    let Some(idle) = &sheet.idle else { return Vec::new() };
    let emfs: Vec<Waveform> = idle.slopes.iter().map(|slope| slope.clone().scaled(sheet.operation.speed)).collect();
    let (line, speed) = (sheet.circuit.line_name().zip(line_voltage(&sheet.circuit, &emfs)), at_speed(sheet));
    let mut spectra = vec![("Phase".to_owned(), amplitudes(&emfs[0]))];
    spectra.extend(line.as_ref().map(|(_, line)| ("Line".to_owned(), amplitudes(line))));
    let linkage = Quantity("Flux linkage (Wb)", "flux_linkage", "_wb");
    let linkage_axes = [HARMONIC, Quantity("Amplitude (Wb)", "flux_linkage_peak", "_wb")];
    let linkage_spectrum = vec![(String::new(), amplitudes(&idle.linkages[0]))];
    let emf_axes = [HARMONIC, Quantity("Amplitude (V)", "emf_peak", "_v")];
    let mut plates = vec![
        Plate::waves("flux_linkage", "Flux linkage without current", linkage, &by_phase(&idle.linkages)),
        Plate::spectrum(
            "flux_linkage_spectrum",
            "Spectrum of phase A's flux linkage",
            linkage_axes,
            1.0,
            linkage_spectrum,
        ),
        Plate::waves("emf_phase", &format!("Phase EMF {speed}"), EMF, &by_phase(&emfs)),
    ];
    if let Some(line) = line {
        let plate = Plate::waves("emf_line", &format!("Line EMF {speed}"), EMF, &[line]);
        plates.push(plate.caption(format!("Connection: {}.", sheet.circuit.connection_name())));
    }
    let spectrum = Plate::spectrum("emf_spectrum", &format!("Spectrum of the EMF {speed}"), emf_axes, 1.0, spectra);
    plates.push(spectrum.caption("Of phase A, and of that line."));
    plates
}

pub(super) fn torque(sheet: &Sheet) -> Vec<Plate> {
    let load = sheet.load.as_ref().filter(|_| sheet.operation.current > 0.0);
    let Some((load, split)) = load.and_then(|load| Some((load, load.split.as_ref()?))) else { return Vec::new() };
    let parts = [
        ("Total", &load.torque),
        ("Magnet", &split.magnet),
        ("Reluctance", &split.reluctance),
        ("Cogging", &split.cogging),
    ];
    let parts = parts.map(|(name, wave)| (name.to_owned(), wave.clone()));
    let spectrum = vec![(String::new(), amplitudes(&load.torque))];
    vec![
        Plate::waves("torque", "Torque under load", TORQUE, &[(String::new(), load.torque.clone())]),
        Plate::spectrum(
            "torque_spectrum",
            "Spectrum of the torque ripple",
            [HARMONIC, TORQUE_AMPLITUDE],
            1.0 / electrical_periods(&sheet.machine) as f64,
            spectrum,
        ),
        Plate::waves("torque_parts", "Parts of the torque, at frozen permeability", TORQUE, &parts)
            .caption("With the permeability frozen at the loaded state, so that the parts add up to the total. Cogging is then the torque of the magnets alone, which has a mean in saturated iron."),
    ]
}

pub(super) fn curves(sheet: &Sheet, curves: &Curves) -> Vec<Plate> {
    let amperes = significant(curves.current, 4);
    let assumed = if sheet.operation.current > 0.0 { "" } else { " As there is no current, 5 A/mm² is assumed." };
    let degrees = |angle: f64| (1e9 * angle.to_degrees()).round() / 1e9;
    let curve =
        |name: &str, title: String, axis: Quantity, points: &[TorquePoint], across: &dyn Fn(&TorquePoint) -> f64| {
            let series = vec![
                ("As built".to_owned(), points.iter().map(|point| point.torque).collect()),
                ("Ideal iron".to_owned(), points.iter().map(|point| point.ideal_iron_torque).collect()),
            ];
            let plate = Plate::new(name, &title, [axis, MEAN_TORQUE], points.iter().map(across).collect(), series);
            plate.caption(format!("The lines part as the iron saturates.{assumed}"))
        };
    let marked =
        |plate: Plate, at: f64| if sheet.operation.current > 0.0 { plate.marked("operating point", at) } else { plate };
    let current = Quantity("Current (A rms)", "current_rms", "_a");
    let angle = Quantity("Current angle (electrical deg)", "current_angle", "_deg");
    let at_angle =
        format!("Torque against current, at {} deg", (10.0 * degrees(sheet.operation.current_angle)).round() / 10.0);
    let at_current = format!("Torque against current angle, at {amperes} A rms");
    vec![
        Plate::waves("static_torque", "Static torque", TORQUE, &[(String::new(), curves.static_torque.clone())])
            .caption(format!("With currents of {amperes} A rms held at the instant of phase A's peak.{assumed}")),
        marked(
            curve("torque_against_current", at_angle, current, &curves.against_current, &|point| point.current),
            curves.current,
        ),
        marked(
            curve("torque_against_angle", at_current, angle, &curves.against_angle, &|point| degrees(point.angle)),
            degrees(sheet.operation.current_angle),
        ),
    ]
}

pub(super) fn terminals(sheet: &Sheet) -> Vec<Plate> {
    let Some(load) = &sheet.load else { return Vec::new() };
    let mut plates = Vec::new();
    if sheet.operation.current > 0.0 {
        let (title, voltage) = (format!("Phase voltage {}", at_speed(sheet)), Quantity("Voltage (V)", "voltage", "_v"));
        plates.extend([
            Plate::waves(
                "current",
                "Phase current",
                Quantity("Current (A)", "current", "_a"),
                &by_phase(&load.currents),
            ),
            Plate::waves("voltage", &title, voltage, &by_phase(&load.voltages))
                .caption("Across each winding, with its resistance. The end turns' leakage counts where it is given."),
        ]);
    }
    let kinds = [
        ("inductance", "Inductance at frozen permeability", &load.apparent, "With the permeability frozen"),
        ("inductance_incremental", "Incremental inductance", &load.incremental, "For a small change of current"),
    ];
    for (name, title, inductances, meaning) in kinds {
        let Some(inductances) = inductances else { continue };
        let named = by_phase(&inductances.first_row).into_iter().map(|(to, wave)| (format!("A-{to}"), wave));
        let plate =
            Plate::waves(name, title, Quantity("Inductance (H)", "inductance", "_h"), &named.collect::<Vec<_>>());
        plates.push(plate.caption(format!("{meaning} at the operating point. A-A is the self inductance.")));
    }
    plates
}

pub(super) fn force(sheet: &Sheet) -> Vec<Plate> {
    let (Some(idle), Some(currents), Some(load)) = (&sheet.idle, &sheet.currents_force, &sheet.load) else {
        return Vec::new();
    };
    let forces = [("Magnets", &idle.force), ("Currents", currents), ("Both", &load.force)];
    let steps = Plate::steps(forces.iter().map(|(_, force)| &force.0[0]));
    let series = forces.map(|(name, force)| (name.to_owned(), force.magnitudes(steps))).into();
    let quantity = Quantity("Force (N)", "force", "_n");
    let size =
        Plate::periodic("force", "Unbalanced magnetic force", [POSITION, quantity], idle.force.0[0].period, series);
    if !is_lopsided(&sheet.machine) {
        return vec![size.caption("The machine repeats around the circle, so the pulls on its rotor cancel.")];
    }
    let components = ["x", "y"].map(String::from).into_iter().zip(load.force.0.clone()).collect::<Vec<_>>();
    vec![
        size.caption("The magnitude of the force on the rotor, from each source alone and from both."),
        Plate::waves("force_components", "Force at the operating point", quantity, &components)
            .caption("On the rotor, in the stator's frame. Slot 1 lies on the x axis."),
    ]
}
