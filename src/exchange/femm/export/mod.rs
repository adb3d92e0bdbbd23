//! A machine at one operating point as a FEMM model.

mod draw;
mod materials;

pub(super) use materials::IDEAL_PERMEABILITY;

use super::formula::Formula;
use super::model::{Boundary, Circuit, Condition, Direction, Label, Problem};
use crate::layout::{Body, Fill, Layer, Layout, Part, Region, Symmetry, Wall};
use crate::machine::{Excitation, Machine, Surroundings, phase_name};
use crate::material::femm_records::Material;
use crate::material::{Iron, MU0};
use draw::{Cell, Pen, Rim};
use num_complex::Complex64;
use std::f64::consts::PI;

/// Multiplies every mesh size. It keeps FEMM's torque within about 0.5 % even where that is small, as on inset rotors.
const FINENESS: f64 = 0.8;

/// Opens the comment of every export, so that one can be told from a user's own model.
pub(crate) const SIGNATURE: &str = "Written by fluxgap";

/// Opens a line of that comment. FEMM itself has no place for parallel paths.
const COILS: &str = "Turns x parallel paths: ";

/// FEMM's turns are whole numbers. Where those of a path are not, the circuit's current makes up for it.
fn whole_turns(turns: f64, paths: usize) -> f64 {
    [turns / paths as f64, turns].into_iter().find(|turns| turns.fract() == 0.0).unwrap_or(1.0)
}

/// The turns and parallel paths that an export's comment records, if its coils still have the `drawn` turns.
pub(super) fn recorded_coils(comment: &str, drawn: f64) -> Option<(f64, usize)> {
    let line = comment.strip_prefix(SIGNATURE)?.split_once(COILS)?.1.split('\\').next()?;
    let (turns, paths) = line.split_once(" x ")?;
    let (turns, paths) = (turns.parse().ok()?, paths.parse().ok()?);
    ((whole_turns(turns, paths) / drawn - 1.0).abs() < 1e-3).then_some((turns, paths))
}

/// A `.fem`, and what is needed to read its results.
pub(crate) struct Export {
    pub text: String,
    pub sector: Symmetry,
    /// The name of each air-gap element, and the sign with which its torque counts toward the rotors'.
    pub air_gaps: Vec<(String, f64)>,
    pub circuits: Vec<String>,
    /// A phase's flux linkage is this many times its circuit's.
    pub flux_linkage_factor: f64,
}

/// The smallest sector with air-gap elements if `sliding`, or else the whole circle with meshed gaps.
/// `mesh_scale` multiplies every mesh size.
pub(crate) fn export(machine: &Machine, excitation: &Excitation, sliding: bool, mesh_scale: f64) -> Export {
    let (layout, winding) = (&Layout::new(machine), &machine.winding);
    let sector = if sliding { layout.symmetry } else { Symmetry::NONE };
    let turns = whole_turns(winding.turns, winding.parallel_paths);
    let share = winding.turns_per_path() / turns;
    let circuit = |(phase, current)| Circuit { name: phase_name(phase).into(), current: current * share, series: true };
    let circuits = excitation.currents.iter().enumerate().map(circuit).collect();
    let problem = Problem { depth: machine.length, circuits, ..Problem::default() };
    let mesh_scale = FINENESS * mesh_scale;
    let mut drawing = Drawing { machine, layout, excitation, sector, sliding, mesh_scale, turns, problem };

    let mut rims = vec![drawing.inside()];
    let mut air_gaps = Vec::new();
    for (index, radii) in layout.gaps().enumerate() {
        let name = if layout.bodies.len() == 2 { "Gap".into() } else { format!("Gap {}", index + 1) };
        let bodies = [&layout.bodies[index], &layout.bodies[index + 1]];
        rims.extend(drawing.gap(&name, radii, bodies));
        air_gaps.extend(sliding.then(|| (name, if bodies[0].turns_with_rotor { 1.0 } else { -1.0 })));
    }
    rims.push(drawing.outside());
    for (body, margins) in layout.bodies.iter().zip(rims.as_chunks().0) {
        drawing.body(body, margins);
    }

    let flux_linkage_factor = share * sector.copies as f64;
    let mut problem = drawing.problem;
    problem.comment = format!(
        "{SIGNATURE}: 1/{} of the machine, rotor (group 1) at {:.4} degrees.\n\
         A phase links {flux_linkage_factor} times the flux of its circuit.\n{COILS}{} x {}\n{}",
        sector.copies,
        excitation.position.to_degrees(),
        winding.turns,
        winding.parallel_paths,
        machine.name
    );
    let circuits = problem.circuits.iter().map(|circuit| circuit.name.clone()).collect();
    Export { text: super::write::text(&problem), sector, air_gaps, circuits, flux_linkage_factor }
}

/// The iron of a part that the machine has, before stacking.
pub(super) fn iron_of(machine: &Machine, part: Part) -> &Iron {
    match (part, &machine.inner_rotor, &machine.outer_rotor) {
        (Part::InnerRotor, Some(rotor), _) | (Part::OuterRotor, _, Some(rotor)) => &rotor.iron,
        _ => &machine.stator.iron,
    }
}

/// What is drawn on one side of a body.
struct Margin {
    /// A ring that is drawn with the body: its radii, its material and its mesh size.
    ring: Option<([f64; 2], Material, f64)>,
    rim: Rim,
}

struct Drawing<'a> {
    machine: &'a Machine,
    layout: &'a Layout,
    excitation: &'a Excitation,
    sector: Symmetry,
    sliding: bool,
    mesh_scale: f64,
    turns: f64,
    problem: Problem,
}

fn air() -> Material {
    materials::linear("Air", 1.0)
}

impl Drawing<'_> {
    fn rim(&mut self, name: &str, condition: Condition, step: f64) -> Rim {
        self.problem.boundaries.push(Boundary { name: name.into(), condition });
        Rim { boundary: Some(self.problem.boundaries.len() - 1), step }
    }

    fn inside(&mut self) -> Margin {
        /// Flux avoids a material this far below air, which leaves the potential on it free to float.
        const BARRIER: f64 = 1e-3;
        let radius = self.layout.bodies[0].radii()[0];
        let free = Rim { boundary: None, step: PI };
        let disc = |material| Some(([0.0, radius], material, radius / 5.0 * self.mesh_scale));
        match self.layout.surroundings {
            _ if radius == 0.0 => Margin { ring: None, rim: free },
            Surroundings::Air => Margin { ring: disc(air()), rim: free },
            // Only where the field reverses is the constant potential known to be zero.
            Surroundings::FluxTight if self.layout.symmetry.antiperiodic => {
                self.problem.holes.extend((self.sector.copies == 1).then_some(Complex64::ZERO));
                Margin { ring: None, rim: self.rim("Inside", Condition::FixedPotential, PI) }
            }
            Surroundings::FluxTight => Margin { ring: disc(materials::linear("Flux barrier", BARRIER)), rim: free },
        }
    }

    fn outside(&mut self) -> Margin {
        if self.layout.surroundings == Surroundings::FluxTight {
            return Margin { ring: None, rim: self.rim("Outside", Condition::FixedPotential, PI) };
        }
        // The boundary lets the lowest harmonic pass exactly, and lies where the next has faded.
        let Symmetry { copies, antiperiodic } = self.layout.symmetry;
        let lowest = copies as f64 / if antiperiodic { 2.0 } else { 1.0 };
        let radius = self.layout.bodies[self.layout.bodies.len() - 1].radii()[1];
        let far = radius * 10_f64.powf(1.0 / (lowest + 1.0));
        let ring = Some(([radius, far], air(), (far - radius) / 5.0 * self.mesh_scale));
        Margin { ring, rim: self.rim("Open air", Condition::Mixed(lowest / (MU0 * far)), PI) }
    }

    fn gap(&mut self, name: &str, [inner, outer]: [f64; 2], bodies: [&Body; 2]) -> [Margin; 2] {
        let (length, middle) = (outer - inner, (inner + outer) / 2.0);
        let narrowest_pitch = middle * bodies[0].pitch().min(bodies[1].pitch());
        let size = (length / 4.0).min(narrowest_pitch / 100.0) * self.mesh_scale;
        if !self.sliding {
            self.label(Complex64::from(middle), air(), 1.5 * size, false);
            return [(); 2].map(|()| Margin { ring: None, rim: Rim { boundary: None, step: size / middle } });
        }
        // FEMM divides an air-gap element into squares, so its thickness sets the mesh along the gap.
        let thickness = size.min(0.45 * length);
        let turns = bodies.map(|body| if body.turns_with_rotor { self.excitation.position } else { 0.0 });
        let condition = Condition::AirGap { reversed: self.sector.antiperiodic, turns };
        let rim = self.rim(name, condition, thickness / middle);
        self.problem.holes.extend((self.sector.copies == 1).then_some(Complex64::from(middle)));
        [[inner, middle - thickness / 2.0], [middle + thickness / 2.0, outer]]
            .map(|radii| Margin { ring: Some((radii, air(), 1.5 * size)), rim })
    }

    fn body(&mut self, body: &Body, margins: &[Margin; 2]) {
        let turn = if body.turns_with_rotor && !self.sliding { self.excitation.position } else { 0.0 };
        let step = (1.5 * self.mesh_scale).min(5.0).to_radians();
        let gap = self.layout.gaps().map(|[inner, outer]| outer - inner).fold(f64::INFINITY, f64::min);
        // Reluctance torque acts on the corners, and converges slowly unless they are far finer than the gap.
        let corner = gap / 100.0 * self.mesh_scale.powi(2);
        let mut problem = std::mem::take(&mut self.problem);
        let mut pen =
            Pen { problem: &mut problem, body, sector: self.sector, turn, step, corner, points: Default::default() };
        let ring = |margin: &Margin| {
            let &(radii, _, mesh_size) = margin.ring.as_ref()?;
            let layer = Layer { radii, regions: vec![Region { wall: Wall::radial(0.0), fill: Fill::Air }] };
            Some(pen.cells(&layer).into_iter().map(|cell| Cell { mesh_size, ..cell }).collect())
        };
        let sized = |cell: Cell| Cell { mesh_size: self.mesh_size(body, &cell), ..cell };
        let own = body.layers.iter().map(|layer| pen.cells(layer).into_iter().map(sized).collect());
        let layers: Vec<Vec<Cell>> = ring(&margins[0]).into_iter().chain(own).chain(ring(&margins[1])).collect();
        pen.outline(&layers, [margins[0].rim, margins[1].rim]);
        self.problem = problem;

        for cell in layers.iter().flatten() {
            let mut rings = margins.iter().filter_map(|margin| margin.ring.as_ref());
            let material = match cell.fill {
                Fill::Air => rings.find(|ring| ring.0 == cell.radii).map_or_else(air, |ring| ring.1.clone()),
                Fill::Iron(part) => materials::iron(iron_of(self.machine, part)),
                Fill::Coil { .. } => materials::linear("Coil", 1.0),
                Fill::Magnet(magnet) => materials::magnet(&magnet, self.excitation.magnets),
            };
            self.label(cell.centre() * Complex64::cis(turn), material, cell.mesh_size, body.turns_with_rotor);
            self.add_source(cell, turn);
        }
    }

    /// Fine where a region is thin or near a gap, where the field changes fastest.
    fn mesh_size(&self, body: &Body, cell: &Cell) -> f64 {
        let [width, height] = cell.extent();
        let radius = cell.centre().norm();
        let near = |[inner, outer]: [f64; 2]| (outer - inner) / 3.0 + (radius - (inner + outer) / 2.0).abs() / 10.0;
        let by_gap = self.layout.gaps().map(near).fold(f64::INFINITY, f64::min);
        let pitch = body.pitch() * cell.radii[1];
        let by_shape = width.min(height).min(pitch).max(width.max(height).min(pitch) / 5.0) / 6.0;
        by_gap.min(by_shape) * self.mesh_scale
    }

    fn label(&mut self, at: Complex64, mut material: Material, mesh_size: f64, turns_with_rotor: bool) {
        // FEMM's editor tells materials apart by name.
        let materials = &mut self.problem.materials;
        while materials.iter().any(|other| other.name == material.name && *other != material) {
            material.name.push('\'');
        }
        let index = materials.iter().position(|other| *other == material).unwrap_or(materials.len());
        materials.extend((index == materials.len()).then_some(material));
        self.problem.labels.push(Label {
            at,
            material: Some(index),
            mesh_size,
            circuit: None,
            turns: 1.0,
            direction: Direction::Fixed(0.0),
            group: turns_with_rotor.into(),
            is_default: false,
        });
    }

    /// Gives the last label its cell's coil or magnetisation.
    fn add_source(&mut self, cell: &Cell, turn: f64) {
        let Some(label) = self.problem.labels.last_mut() else { return };
        match cell.fill {
            Fill::Coil { row, .. } => {
                let row = &self.layout.winding.layout[row];
                let side = row[cell.pitch.rem_euclid(row.len() as i64) as usize];
                (label.circuit, label.turns) = (Some(side.phase), f64::from(side.sign) * self.turns);
            }
            Fill::Magnet(magnet) => {
                let reversed = magnet.remanence < 0.0;
                label.direction = match magnet.direction {
                    Some(angle) => Direction::Fixed(angle + turn + if reversed { PI } else { 0.0 }),
                    None => Direction::Formula(Formula(if reversed { "theta+180" } else { "theta" }.into())),
                };
            }
            Fill::Air | Fill::Iron(_) => {}
        }
    }
}
