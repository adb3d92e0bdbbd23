//! A machine made discrete: everything that is the same at every position and current.

use super::coil::Coil;
use super::interface::Interface;
use super::memory::{self, Footprint};
use super::trial::Errors;
use super::{Pitch, Settings, Trial};
use crate::context::Context;
use crate::error::{Error, Place, Result};
use crate::grid::{Grid, Role, Site, Stencil};
use crate::lanes::Buffer;
use crate::layout::{Body, Fill, Layout, Part, Symmetry};
use crate::machine::{Excitation, Machine, Surroundings};
use crate::material::{MU0, Permeability};
use crate::subdomain::{Coupling, Spectrum};
use crate::timings::Stage;
use rayon::prelude::*;
use std::f64::consts::TAU;
use std::sync::OnceLock;

const MOST_UNKNOWNS: usize = 3_000_000;
const MOST_GAP_ENTRIES: f64 = 5e7;
/// The series of a gap runs until order x thickness is this: a harmonic then fades by 1e-7 across it.
const SERIES_DEPTH: f64 = 16.0;

/// All that decides a model.
#[derive(Clone, Debug)]
pub(super) struct Blueprint {
    pub machine: Machine,
    pub layout: Layout,
    pub settings: Settings,
    pub order: usize,
    /// For each body.
    pub grids: Vec<Grid>,
    /// For each body, whether its back is taken for flux-tight although it lies in open air.
    pub is_shut: Vec<bool>,
}

impl Blueprint {
    /// Of the body with this index.
    pub fn site(&self, index: usize) -> Site {
        let thickness = |gap: usize| self.layout.gaps().nth(gap).map(|[inner, outer]| (outer / inner).ln());
        let gaps = [index.checked_sub(1), Some(index)].map(|gap| thickness(gap?));
        let is_tight = self.layout.surroundings == Surroundings::FluxTight || self.is_shut[index];
        let closed =
            [0, 1].map(|side| gaps[side].is_none() && (is_tight || self.layout.bodies[index].radii()[side] == 0.0));
        Site {
            gaps,
            closed,
            pole_pitch: TAU / self.machine.poles as f64,
            slot_pitch: TAU / self.machine.slots() as f64,
        }
    }
}

/// The grid, the subdomains and the loads of a machine. Threads share one model, each with its own
/// [`Solver`](crate::Solver).
#[derive(Debug)]
pub struct Model {
    pub(super) blueprint: Blueprint,
    /// Of the study that the model serves.
    pub(crate) context: Context,
    pub(crate) symmetry: Symmetry,
    pub(crate) stencil: Stencil,
    /// One for each body, from the inside out.
    pub(crate) pitches: Vec<Pitch>,
    pub(crate) gaps: Vec<Gap>,
    pub(super) interface: Interface,
    footprint: Footprint,
    /// The trials on this grid.
    pub(super) tried: Vec<Tried>,
    /// A warning, where they found that the promise could not be kept.
    pub(crate) shortfall: Option<String>,
    /// This model with a grid in its ideal iron, made when the field in that iron is first asked for.
    pub(crate) filled: OnceLock<Box<Model>>,
}

#[derive(Debug)]
pub(super) struct Tried {
    pub trial: Trial,
    pub potentials: Buffer,
    pub errors: Errors,
}

#[derive(Debug)]
pub(crate) struct Gap {
    /// Of its analytical ring.
    pub radii: [f64; 2],
    /// The mean radius of the whole gap, with any skins.
    pub middle: f64,
    /// In ln r.
    pub thickness: f64,
    /// 1 where the rotor is inside the gap, -1 where it is outside.
    pub turn: f64,
    pub spectra: [Spectrum; 2],
    pub(super) coupling: Coupling,
}

impl Model {
    /// The same machine on the same grid, with other materials in its iron parts.
    pub(crate) fn with_irons(&self, change: impl Fn(Part, &Permeability) -> Permeability) -> Result<Self> {
        let mut blueprint = self.blueprint.clone();
        blueprint.layout.irons.iter_mut().for_each(|(part, iron)| *iron = change(*part, iron));
        Self::of(blueprint, &self.context)
    }

    pub(super) fn of(blueprint: Blueprint, context: &Context) -> Result<Self> {
        let Blueprint { ref machine, ref layout, settings, .. } = blueprint;
        let _timer = context.time(Stage::Model);
        let symmetry = if settings.symmetry { layout.symmetry } else { Symmetry::NONE };
        let stencil = Stencil::new(blueprint.order);
        let mesh = |(index, body): (usize, &Body)| {
            let ideal = |part| matches!(layout.iron(part), Permeability::Ideal);
            let mesh = blueprint.grids[index].mesh(body, &blueprint.site(index), &stencil, ideal)?;
            Some((mesh, body.pitches / symmetry.copies))
        };
        let meshes: Option<Vec<_>> = layout.bodies.par_iter().enumerate().map(mesh).collect();
        let meshes = meshes.ok_or_else(|| too_large(machine))?;
        if meshes.iter().map(|(mesh, modelled)| mesh.roles.len() * modelled).sum::<usize>() > MOST_UNKNOWNS {
            return Err(too_large(machine));
        }
        let build = |((mesh, modelled), body)| Pitch::new(mesh, body, layout, &stencil, modelled);
        let mut pitches: Vec<Pitch> = meshes.into_par_iter().zip(&layout.bodies).map(build).collect();
        for index in 1..pitches.len() {
            pitches[index].offset = pitches[index - 1].next_offset();
        }
        let gap = |(index, (radii, [inner, outer])): (usize, ([f64; 2], [f64; 2]))| {
            let face = |side: usize| pitches[index + side].faces[1 - side].as_ref().expect("a gap has two faces");
            let faces = [0, 1].map(|side| (face(side), layout.bodies[index + side].pitches));
            let thickness = (radii[1] / radii[0]).ln();
            // However wide the gap, the series reaches well past the poles' own harmonic.
            let highest = SERIES_DEPTH * settings.density.clamp(1.0, 2.0) / thickness + machine.poles as f64;
            let spectrum = |(face, count)| Spectrum::new(&stencil, face, count, symmetry, highest);
            let [inner_face, outer_face] = faces;
            Gap {
                radii,
                middle: (inner + outer) / 2.0,
                thickness,
                turn: if layout.bodies[index].turns_with_rotor { 1.0 } else { -1.0 },
                spectra: rayon::join(|| spectrum(inner_face), || spectrum(outer_face)).into(),
                coupling: Coupling::new(thickness, &stencil, faces, symmetry),
            }
        };
        let gaps: Vec<Gap> = layout.rings().zip(layout.gaps()).enumerate().map(gap).collect();
        if gaps.iter().any(|gap| gap.coupling.size() > MOST_GAP_ENTRIES) {
            return Err(too_large(machine));
        }
        let footprint = Footprint::new(&pitches, gaps.iter().map(|gap| gap.coupling.size()).sum());
        let cure = "lower option `accuracy` or option `density`, allow symmetry, or free some memory";
        memory::require(footprint.model + footprint.solver, &machine.name, cure)?;
        let interface = Interface::new(layout, symmetry, &stencil, &pitches);
        Ok(Self {
            blueprint,
            context: context.clone(),
            symmetry,
            stencil,
            pitches,
            gaps,
            interface,
            footprint,
            tried: Vec::new(),
            shortfall: None,
            filled: OnceLock::new(),
        })
    }

    /// The machine that is modelled.
    pub fn machine(&self) -> &Machine {
        &self.blueprint.machine
    }

    /// The number of unknown potentials.
    pub fn unknowns(&self) -> usize {
        let eliminated = |pitch: &Pitch| {
            let private = (0u32..)
                .zip(&pitch.roles)
                .filter(|&(node, role)| *role == Role::Private && pitch.plan.is_eliminated(node));
            private.count() * pitch.modelled
        };
        self.interface.homes.iter().flatten().count() + self.pitches.iter().map(eliminated).sum::<usize>()
    }

    pub(crate) fn layout(&self) -> &Layout {
        &self.blueprint.layout
    }

    pub(crate) fn settings(&self) -> Settings {
        self.blueprint.settings
    }

    /// The largest of the trials' estimates, if there are any.
    pub(crate) fn errors(&self) -> Option<Errors> {
        self.tried.iter().map(|tried| tried.errors).reduce(Errors::max)
    }

    /// The field of a trial that is near enough to start a solve from.
    pub(crate) fn start_for(&self, excitation: &Excitation) -> Option<&Buffer> {
        /// In electrical radians.
        const FARTHEST: f64 = 0.6;
        let away = |tried: &Tried| (tried.trial.excitation.position - excitation.position).abs();
        let alike = self.tried.iter().filter(|tried| tried.trial.excitation.magnets == excitation.magnets);
        let nearest = alike.min_by(|a, b| away(a).total_cmp(&away(b)))?;
        (away(nearest) * (self.machine().poles / 2) as f64 <= FARTHEST).then_some(&nearest.potentials)
    }

    /// Whether any iron has a B-H curve.
    pub(crate) fn saturates(&self) -> bool {
        self.pitches.iter().any(|pitch| pitch.kernels.saturates())
    }

    /// A zero at every node.
    pub(crate) fn vector(&self) -> Buffer {
        Buffer::zeros(self.interface.length)
    }

    /// mu0 times the current that a phase current of one ampere puts into a coil side of a modelled pitch,
    /// and that phase.
    fn coil_side(&self, pitch: &Pitch, index: usize, coil: &Coil) -> (f64, usize) {
        let winding = &self.layout().winding;
        let row = &winding.layout[coil.row];
        let side = row[(index * pitch.span + coil.slot) % row.len()];
        (MU0 * winding.turns_per_path() * f64::from(side.sign), side.phase)
    }

    /// mu0 times the current density that these phase currents give a fill of a modelled pitch.
    pub(crate) fn current_density(&self, pitch: &Pitch, index: usize, fill: Fill, currents: &[f64]) -> f64 {
        let Fill::Coil { row, slot } = fill else { return 0.0 };
        let coil =
            pitch.coils.iter().find(|coil| (coil.row, coil.slot) == (row, slot)).expect("each such fill has its coil");
        let (source, phase) = self.coil_side(pitch, index, coil);
        source * currents[phase] / coil.area
    }

    /// Sets `load` to that of these phase currents and, if asked, of the magnets.
    pub(crate) fn load(&self, currents: &[f64], magnets: bool, load: &mut Buffer) {
        load.fill(0.0);
        for pitch in &self.pitches {
            for index in 0..pitch.modelled {
                let place = pitch.indices(index);
                let mut add = |factor: f64, weights: &[(u32, f64)]| {
                    weights.iter().for_each(|&(node, weight)| load[place(node)] += factor * weight)
                };
                if magnets {
                    add(pitch.polarity(index), &pitch.magnets);
                }
                for coil in &pitch.coils {
                    let (source, phase) = self.coil_side(pitch, index, coil);
                    add(source * currents[phase], &coil.mean);
                }
            }
        }
    }

    /// Turns an energy of the modelled sector, for each metre and times mu0, into that of the whole machine.
    pub(crate) fn energy_scale(&self) -> f64 {
        self.layout().length * self.symmetry.copies as f64 / MU0
    }

    /// Sets `load` to the derivative of a phase's flux linkage to the potentials.
    pub(crate) fn linkage_load(&self, phase: usize, load: &mut Buffer) {
        let mut currents = vec![0.0; self.layout().winding.phases];
        currents[phase] = self.energy_scale();
        self.load(&currents, false, load);
    }

    /// The flux linkage of each phase. It is linear, so it also turns slopes into slopes.
    pub(crate) fn flux_linkages(&self, potentials: &[f64], currents: &[f64]) -> Vec<f64> {
        let mut linkages = vec![0.0; currents.len()];
        let length = self.layout().length * self.symmetry.copies as f64;
        for pitch in &self.pitches {
            for (index, coil) in (0..pitch.modelled).flat_map(|i| pitch.coils.iter().map(move |coil| (i, coil))) {
                let ((source, phase), place) = (self.coil_side(pitch, index, coil), pitch.indices(index));
                let mean: f64 = coil.mean.iter().map(|&(node, weight)| weight * potentials[place(node)]).sum();
                linkages[phase] += length * source / MU0 * (mean + coil.own * source * currents[phase]);
            }
        }
        linkages
    }

    /// The largest flux linkage that these potentials give any phase.
    pub(super) fn peak_linkage(&self, potentials: &[f64]) -> f64 {
        let linkages = self.flux_linkages(potentials, &vec![0.0; self.layout().winding.phases]);
        linkages.iter().fold(0.0, |peak, linkage| linkage.abs().max(peak))
    }

    /// Refuses to run more `solvers` at once than the memory holds.
    pub(crate) fn require_memory(&self, solvers: usize) -> Result<()> {
        let cure = "each thread needs its share: lower option `threads`, or option `accuracy`";
        memory::require(self.footprint.solver * solvers as f64, &self.machine().name, cure)
    }

    pub(super) fn too_large(&self) -> Error {
        too_large(self.machine())
    }
}

pub(super) fn too_large(machine: &Machine) -> Error {
    Error::input(
        Place::named(&machine.name),
        format!("the problem is beyond the limit of {MOST_UNKNOWNS} unknowns, or of memory for its factor"),
        "lower option `accuracy` or option `density`, allow symmetry, or check that the air gap is not too thin",
    )
}
