//! The unknowns that remain once each pitch has eliminated its own: faces, seams and hubs.

use super::Pitch;
use super::numbers::Numbers;
use super::rings::Rings;
use super::tiles::{Builder, Pattern, Unknown};
use crate::grid::Stencil;
use crate::lanes::Buffer;
use crate::layout::{Layout, Symmetry};
use crate::subdomain::Slot;

#[derive(Debug)]
pub(super) struct Interface {
    pub numbers: Numbers,
    /// Of a vector. Unknowns in the open air follow the last body.
    pub length: usize,
    /// Each place in a vector that is on the interface.
    pub places: Vec<(u32, Unknown)>,
    /// One place for each unknown, at which it has its own sign. Those that only fill up a tile have none.
    pub homes: Vec<Option<u32>>,
    /// The faces' own energy in the gaps and in open air.
    pub rings: (Pattern, Buffer),
    /// The pattern of what the pitches leave.
    pub condensed: Pattern,
    /// For each body, pitch after pitch: where each entry of its remainder goes in `condensed`.
    pub remainders: Vec<Vec<Slot>>,
}

impl Interface {
    pub fn new(layout: &Layout, symmetry: Symmetry, stencil: &Stencil, pitches: &[Pitch]) -> Self {
        let mut numbers = Numbers::new(symmetry, pitches);
        let of_bodies = numbers.clone();
        let (mut rings, (condensed, remainders)) = rayon::join(
            || Rings::new(&mut numbers, layout, stencil, pitches),
            || condensed_pattern(&of_bodies, pitches),
        );
        let mut places = Vec::new();
        for (body, pitch) in pitches.iter().enumerate() {
            for (index, node) in (0..pitch.modelled).flat_map(|index| numbers.kept(body).map(move |node| (index, node)))
            {
                places.push((pitch.indices(index)(node) as u32, numbers.unknown(body, index, node)));
            }
        }
        let end = pitches.last().map_or(0, Pitch::next_offset);
        places.extend((end as u32..).zip(&rings.outside).map(|(place, &unknown)| (place, (unknown, 1.0))));
        let mut homes = vec![None; numbers.size()];
        for &(place, (unknown, _)) in places.iter().filter(|(_, (_, sign))| *sign > 0.0) {
            homes[unknown as usize] = Some(place);
        }
        (0..).zip(&homes).filter(|(_, home)| home.is_none()).for_each(|(unknown, _)| rings.hold(unknown));
        Self {
            length: end + rings.outside.len(),
            rings: rings.finish(homes.len()),
            condensed: condensed.finish(numbers.size()),
            numbers,
            places,
            homes,
            remainders,
        }
    }
}

fn condensed_pattern(numbers: &Numbers, pitches: &[Pitch]) -> (Builder, Vec<Vec<Slot>>) {
    let mut builder = Builder::default();
    let of_body = |(body, pitch): (usize, &Pitch)| {
        let mut slots = Vec::with_capacity(pitch.modelled * pitch.plan.remainder.len());
        let mut unknowns = vec![(0, 0.0); pitch.roles.len()];
        for index in 0..pitch.modelled {
            numbers.kept(body).for_each(|node| unknowns[node as usize] = numbers.unknown(body, index, node));
            slots.extend(pitch.plan.remainder.iter().map(|&[a, b]| {
                let slot = builder.slot(unknowns[a as usize], unknowns[b as usize]);
                Slot { weight: if a == b { slot.weight / 2.0 } else { slot.weight }, ..slot }
            }));
        }
        slots
    };
    let slots = pitches.iter().enumerate().map(of_body).collect();
    (builder, slots)
}
