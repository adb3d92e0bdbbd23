//! A machine at one operating point as a FEMM model.

use super::draw::{Cell, Pen, Rim};
use super::faces::{Faces, Nib, Paint};
use super::materials;
use crate::exchange::femm::comment::{self, COILS, FINE_TURNS, SIGNATURE, UNSEALED, whole_turns};
use crate::exchange::femm::formula::Formula;
use crate::exchange::femm::model::{Boundary, Circuit, Condition, Direction, Label, Problem};
use crate::exchange::femm::write;
use crate::layout::{Body, Fill, Layer, Layout, Region, Symmetry, Wall};
use crate::machine::{Excitation, Machine, Surroundings, phase_name};
use crate::material::MU0;
use crate::material::femm_records::Material;
use crate::shape::Face;
use num_complex::Complex64;
use std::f64::consts::PI;

/// Multiplies every mesh size. It keeps FEMM's torque within about 0.5 % even where that is small, as on inset rotors.
const FINENESS: f64 = 0.8;

/// A `.fem`, and what is needed to read its results.
pub(in crate::exchange::femm) struct Export {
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
pub(in crate::exchange::femm) fn export(
    machine: &Machine,
    excitation: &Excitation,
    sliding: bool,
    mesh_scale: f64,
) -> Export {
    let (layout, winding) = (&Layout::new(machine), &machine.winding);
    let sector = if sliding { layout.symmetry } else { Symmetry::NONE };
    let problem = Problem { depth: machine.length, ..Problem::default() };
    let mesh_scale = FINENESS * mesh_scale;
    let mut drawing = Drawing { machine, layout, excitation, sector, sliding, mesh_scale, problem };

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
        if body.drawing.is_some() { drawing.drawn_body(body, margins) } else { drawing.body(body, margins) }
    }

    // So far a label's turns are its share of a coil side.
    let mut problem = drawing.problem;
    let are_whole = problem.labels.iter().all(|label| (label.turns.abs() - 1.0).abs() < 1e-6);
    let turns = if are_whole { whole_turns(winding.turns, winding.parallel_paths) } else { FINE_TURNS };
    for label in problem.labels.iter_mut().filter(|label| label.circuit.is_some()) {
        label.turns = (label.turns * turns).round();
    }
    let share = winding.turns_per_path() / turns;
    let circuit = |(phase, current)| Circuit { name: phase_name(phase).into(), current: current * share, series: true };
    problem.circuits = excitation.currents.iter().enumerate().map(circuit).collect();
    let flux_linkage_factor = share * sector.copies as f64;
    problem.comment = format!(
        "{SIGNATURE}: 1/{} of the machine, rotor (group 1) at {:.4} degrees.\n\
         A phase links {flux_linkage_factor} times the flux of its circuit.\n{COILS}{} x {}\n{UNSEALED}\n{}",
        sector.copies,
        excitation.position.to_degrees(),
        winding.turns,
        winding.parallel_paths,
        machine.name
    );
    let circuits = problem.circuits.iter().map(|circuit| circuit.name.clone()).collect();
    Export { text: comment::sealed(&write::text(&problem)), sector, air_gaps, circuits, flux_linkage_factor }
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
    problem: Problem,
}

fn size_near_gaps(layout: &Layout, radius: f64) -> f64 {
    let near = |[inner, outer]: [f64; 2]| (outer - inner) / 3.0 + (radius - (inner + outer) / 2.0).abs() / 10.0;
    layout.gaps().map(near).fold(f64::INFINITY, f64::min)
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
                Margin { ring: None, rim: self.rim("Inside", Condition::FixedPotential(0.0), PI) }
            }
            Surroundings::FluxTight => Margin { ring: disc(materials::linear("Flux barrier", BARRIER)), rim: free },
        }
    }

    fn outside(&mut self) -> Margin {
        if self.layout.surroundings == Surroundings::FluxTight {
            return Margin { ring: None, rim: self.rim("Outside", Condition::FixedPotential(0.0), PI) };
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
            // A drawn shape that touches its body's circle would leave a cusp of air, so it takes a skin of the gap.
            let skins = [[inner, inner + length / 4.0], [outer - length / 4.0, outer]];
            let ring = |side: usize| bodies[side].drawing.as_ref().map(|_| (skins[side], air(), 1.5 * size));
            return [0, 1].map(|side| Margin { ring: ring(side), rim: Rim { boundary: None, step: size / middle } });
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
            let ring = rings.find(|ring| cell.fill == Fill::Air && ring.0 == cell.radii);
            let material = ring.map_or_else(|| self.material(cell.fill), |ring| ring.1.clone());
            self.label(cell.centre() * Complex64::cis(turn), material, cell.mesh_size, body.turns_with_rotor);
            let fill = if let Fill::Coil { .. } = cell.fill { body.fill_in(cell.fill, cell.pitch) } else { cell.fill };
            self.add_source(fill, 1.0, turn);
        }
    }

    fn drawn_body(&mut self, body: &Body, margins: &[Margin; 2]) {
        let turn = if body.turns_with_rotor && !self.sliding { self.excitation.position } else { 0.0 };
        let gap = self.layout.gaps().map(|[inner, outer]| outer - inner).fold(f64::INFINITY, f64::min);
        let radii = [0, 1].map(|side| margins[side].ring.as_ref().map_or(body.radii(), |ring| ring.0)[side]);
        let barrier = margins[0].ring.as_ref().map(|ring| &ring.1).filter(|&material| *material != air());
        let inside = barrier.map_or(Paint::Fill(Fill::Air), |_| Paint::Barrier);
        let faces = Faces::new(body, self.sector, radii, inside, gap / 2000.0);

        let (layout, scale) = (self.layout, self.mesh_scale);
        let size = |radius: f64| size_near_gaps(layout, radius) * scale;
        let (step, group) = ((4.0 * scale).min(10.0).to_radians(), body.turns_with_rotor.into());
        let nib = Nib { size: &size, corner: scale / 10.0, step, turn, group, antiperiodic: self.sector.antiperiodic };
        faces.outline(&mut self.problem, [margins[0].rim, margins[1].rim], &nib);

        let area_of = |wanted: Paint| {
            faces.painting.faces().filter(|(_, paint)| **paint == wanted).map(|(face, _)| face.area()).sum::<f64>()
        };
        for (face, &paint) in faces.painting.faces() {
            let (fill, material) = match paint {
                Paint::Fill(fill) => (fill, self.material(fill)),
                Paint::Barrier => (Fill::Air, barrier.cloned().unwrap_or_else(air)),
            };
            let mesh_size = self.face_mesh_size(face, radii, margins);
            self.label(face.inside * Complex64::cis(turn), material, mesh_size, body.turns_with_rotor);
            let share = match fill {
                Fill::Coil { row, slot } => {
                    // A side that the sector cuts is made whole by its image.
                    let slots = self.machine.stator.slots;
                    let images = (0..self.sector.copies).map(|copy| (slot + copy * slots / self.sector.copies) % slots);
                    face.area() / images.map(|slot| area_of(Paint::Fill(Fill::Coil { row, slot }))).sum::<f64>()
                }
                _ => 1.0,
            };
            self.add_source(fill, share, turn);
        }
    }

    /// A face that reaches the rim of a margin takes that margin's size.
    fn face_mesh_size(&self, face: &Face, radii: [f64; 2], margins: &[Margin; 2]) -> f64 {
        let (least, greatest) = face.radii().into_inner();
        let reaches = [least < 1.000_001 * radii[0] + 1e-9 * greatest, greatest > 0.999_999 * radii[1]];
        let of_margins =
            margins.iter().zip(reaches).filter_map(|(margin, reaches)| margin.ring.as_ref().filter(|_| reaches));
        let nearest = [least, greatest]
            .map(|radius| size_near_gaps(self.layout, radius))
            .into_iter()
            .fold(f64::INFINITY, f64::min);
        let own = (nearest + (greatest - least) / 40.0).min(size_near_gaps(self.layout, face.inside.norm()))
            * self.mesh_scale;
        of_margins
            .map(|ring| ring.2)
            .reduce(f64::min)
            .map_or(own, |size| size.max(face.clearance / 8.0 * self.mesh_scale))
    }

    fn material(&self, fill: Fill) -> Material {
        match fill {
            Fill::Air => air(),
            Fill::Iron(part) => materials::iron(part.iron(self.machine)),
            Fill::Coil { .. } => materials::linear("Coil", 1.0),
            Fill::Magnet(magnet) => materials::magnet(&magnet, self.excitation.magnets),
        }
    }

    /// Fine where a region is thin or near a gap, where the field changes fastest.
    fn mesh_size(&self, body: &Body, cell: &Cell) -> f64 {
        let [width, height] = cell.extent();
        let by_gap = size_near_gaps(self.layout, cell.centre().norm());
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

    /// Gives the last label its magnetisation, or its `share` of a coil side.
    fn add_source(&mut self, fill: Fill, share: f64, turn: f64) {
        let Some(label) = self.problem.labels.last_mut() else { return };
        match fill {
            Fill::Coil { row, slot } => {
                let side = self.layout.winding.layout[row][slot];
                (label.circuit, label.turns) = (Some(side.phase), f64::from(side.sign) * share);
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
