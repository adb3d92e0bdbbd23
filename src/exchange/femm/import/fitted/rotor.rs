//! The tables of a rotor and its magnets.

use super::iron::{self, yoke_end};
use super::misfit::Misfit;
use crate::exchange::section::{
    Draft, Kind, Piece, Poles, Ring, Section, Survey, TOUCHING, brief, commonest, degrees, median_ring, mm, radii,
    wrapped,
};
use std::f64::consts::{PI, TAU};

/// Refuses magnets that lie under iron, or that stand like spokes between poles of iron.
pub(super) fn refuse_buried(survey: &Survey, side: usize) -> Result<(), Misfit> {
    let Some(rings) = survey.rotors[side] else { return Ok(()) };
    let ring = median_ring(rings, Kind::Magnet);
    let above = || rings.iter().filter(|other| (other.radius() > ring.radius()) == (side == 0));
    let (mut covered, mut radial) = (0.0, 0.0);
    for (piece, angle, share) in samples(ring) {
        covered += if above().any(|other| other.kind_at(angle) == Kind::Iron) { share } else { 0.0 };
        radial += share * survey.section.magnetisation(piece, ring.radius(), angle).re.abs();
    }
    let problem = if covered > 0.4 {
        format!("the magnets are buried: iron lies between {:.0} % of them and the air gap", 100.0 * covered)
    } else if radial < 0.4 {
        "the magnets are buried as spokes: they are magnetised around the rotor, between poles of iron".into()
    } else {
        return Ok(());
    };
    Err(Misfit(problem))
}

/// Points along the magnets of a ring, each with its share of them.
fn samples(ring: &Ring) -> impl Iterator<Item = (&Piece, f64, f64)> {
    let total = ring.angle(Kind::Magnet);
    ring.of(Kind::Magnet).flat_map(move |piece| {
        let count = (piece.width() / total * 500.0).ceil().max(8.0);
        let angle = move |index: usize| piece.angles[0] + piece.width() * (index as f64 + 0.5) / count;
        (0..count as usize).map(move |index| (piece, angle(index), piece.width() / total / count))
    })
}

pub(super) fn describe(survey: &Survey, side: usize, draft: &mut Draft) -> Result<(), Misfit> {
    let (Some(rings), Some(poles)) = (survey.rotors[side], survey.poles[side]) else { return Ok(()) };
    let (section, name) = (survey.section, ["inner_rotor", "outer_rotor"][side]);
    let ring = median_ring(rings, Kind::Magnet);
    let blocks = blocks(section, ring);
    let layer = layer(rings, ring, &blocks, draft);
    let (face, back, way) = if side == 0 { (layer[1], layer[0], -1.0) } else { (layer[0], layer[1], 1.0) };
    let (end, drawn_end) = (yoke_end(section, rings, back, way), radii(rings)[side]);
    if (end - drawn_end).abs() > 1e-3 * back && rings.iter().any(|ring| ring.has(Kind::Iron)) {
        let (end, drawn) = (mm(end), mm(drawn_end));
        draft.note(format!("The rotor's yoke is a ring of equal area, which ends at {end} mm, not {drawn}."));
    }
    draft.table(name).set("inner_radius", mm(face.min(end))).set("outer_radius", mm(face.max(end)));
    iron::describe(section, rings, name, draft);

    let beside = rings.iter().filter(|ring| (layer[0]..layer[1]).contains(&ring.radius()));
    let toothed: Vec<&Ring> = beside.filter(|ring| ring.has(Kind::Iron)).collect();
    let layer_weight = (layer[1] * layer[1] - layer[0] * layer[0]) / 2.0;
    let iron_height = toothed.iter().map(|ring| ring.weight()).sum::<f64>() / layer_weight;
    let is_inset = iron_height > 0.5;
    if (0.02..0.98).contains(&iron_height) {
        let (height, taken) = (100.0 * iron_height, if is_inset { "to reach the gap" } else { "away" });
        draft.note(format!("The iron between the magnets, {height:.0} % of their height, is taken {taken}."));
    }
    let proud = (radii(rings)[1 - side] - face).abs();
    if rings[[rings.len() - 1, 0][side]].has(Kind::Iron) && proud > 1e-4 * face {
        draft.note(format!("The iron between the magnets is cut back by {:.2} mm, to their face.", 1e3 * proud));
    }
    draft.table(&format!("{name}.magnets")).set_text("mounting", if is_inset { "inset" } else { "surface" });
    draft.set("thickness", mm(layer[1] - layer[0]));

    let area: f64 = rings.iter().map(|ring| ring.weight() * ring.angle(Kind::Magnet)).sum();
    let fill = (area / layer_weight / TAU).min(1.0);
    let is_ring = blocks.len() < poles.count && fill > 0.99;
    if !is_ring && !blocks.len().is_multiple_of(poles.count) {
        let problem = format!("{} magnets make {} poles, so the poles are not alike", blocks.len(), poles.count);
        return Err(Misfit(problem));
    }
    let (pattern, error) = pattern(section, ring, &blocks, poles, side);
    if pattern == "halbach" {
        draft.set("segments", if is_ring { 8 } else { blocks.len() / poles.count });
        if is_ring {
            draft.note("The ring's smoothly turning magnetisation becomes 8 pieces a pole, 0.6 % weaker.");
        } else if fill < 0.999 {
            draft.note(format!("The Halbach ring is full, where its pieces fill {:.1} % of it.", 100.0 * fill));
        }
    } else {
        spans(&blocks, poles, fill, if is_inset { &toothed } else { &[] }, draft);
    }
    draft.set_text("magnetisation", pattern);
    if error > 0.1_f64.to_radians() {
        draft.note(format!("The magnetisation is {pattern}, {:.1} degrees rms off that drawn.", error.to_degrees()));
    }
    grade(section, ring, draft);
    Ok(())
}

/// Writes the arc, the recess and the segments. `toothed` are the rings with iron between inset magnets.
fn spans(blocks: &[[f64; 2]], poles: Poles, fill: f64, toothed: &[&Ring], draft: &mut Draft) {
    let (pitch, segments) = (TAU / poles.count as f64, (blocks.len() / poles.count).max(1));
    let offset = |angle: f64| wrapped(angle - poles.angle, pitch);
    // The spacing of even pieces follows from their variance about the pole's centre.
    let variance = blocks.iter().map(|[from, to]| offset((from + to) / 2.0).powi(2)).sum::<f64>() / blocks.len() as f64;
    let (count, width) = (segments as f64, fill * pitch / segments as f64);
    let spacing = if segments > 1 { (12.0 * variance / (count * count - 1.0)).sqrt().max(width) } else { width };
    let span = ((count - 1.0) * spacing + width).min(pitch);
    draft.set("arc", brief(span / pitch));
    if !toothed.is_empty() {
        let between_poles = |piece: &&Piece| offset(piece.middle()).abs() > (span - width) / 2.0;
        let iron =
            |ring: &&Ring| ring.weight() * ring.of(Kind::Iron).filter(between_poles).map(Piece::width).sum::<f64>();
        let whole: f64 = toothed.iter().map(|ring| ring.weight() * TAU).sum();
        let recess = 1.0 - toothed.iter().map(iron).sum::<f64>() / whole;
        if recess > span / pitch + 1e-4 {
            draft.set("recess_arc", brief(recess));
        }
    }
    if segments > 1 {
        draft.set("segments", segments).set("segment_gap", degrees(spacing - width));
    }
}

/// The angles of each magnet. Pieces that touch and are magnetised alike are one, as where a sector cuts it.
fn blocks(section: &Section, ring: &Ring) -> Vec<[f64; 2]> {
    let pieces: Vec<&Piece> = ring.of(Kind::Magnet).collect();
    let mut joined = Vec::new();
    for (index, piece) in pieces.iter().enumerate() {
        let before = pieces[(index + pieces.len() - 1) % pieces.len()];
        let end = section.magnetisation(before, ring.radius(), before.angles[1]);
        let start = section.magnetisation(piece, ring.radius(), piece.angles[0]);
        joined.push(wrapped(piece.angles[0] - before.angles[1], TAU).abs() < TOUCHING && (end - start).norm() < 1e-3);
    }
    let first = joined.iter().position(|joined| !joined).unwrap_or(0);
    let mut blocks: Vec<[f64; 2]> = Vec::new();
    for index in (first..pieces.len()).chain(0..first) {
        match blocks.last_mut() {
            Some(block) if joined[index] => block[1] += pieces[index].width(),
            _ => blocks.push(pieces[index].angles),
        }
    }
    blocks
}

/// The mean inner and outer radius of the magnets, but for their edges, which need not be radial.
fn layer(rings: &[Ring], ring: &Ring, blocks: &[[f64; 2]], draft: &mut Draft) -> [f64; 2] {
    const COLUMNS: u8 = 16;
    let middle = rings.partition_point(|other| other.radii[0] < ring.radii[0]);
    let column = |angle: f64| {
        let is_magnet = |ring: &&Ring| ring.kind_at(angle) == Kind::Magnet;
        let inner = rings[..middle].iter().rev().take_while(is_magnet).last().unwrap_or(ring);
        [inner.radii[0], rings[middle..].iter().take_while(is_magnet).last().unwrap_or(ring).radii[1]]
    };
    let shares = (0..COLUMNS).map(|i| 0.1 + 0.8 * (f64::from(i) + 0.5) / f64::from(COLUMNS));
    let angles = |&[from, to]: &[f64; 2]| shares.clone().map(move |share| from + (to - from) * share);
    let columns: Vec<[f64; 2]> = blocks.iter().take(64).flat_map(angles).map(column).collect();
    let mean = [0, 1].map(|end| columns.iter().map(|column| column[end]).sum::<f64>() / columns.len() as f64);
    let stray = columns.iter().flat_map(|c| [c[0] - mean[0], c[1] - mean[1]]).fold(0.0, |most, d| d.abs().max(most));
    if stray > 5e-3 * (mean[1] - mean[0]) {
        draft.note(format!(
            "The magnets' faces become concentric arcs, which moves them by up to {:.2} mm.",
            stray * 1e3
        ));
    }
    mean
}

/// The magnetisation that fits best, and its rms error as an angle.
fn pattern(section: &Section, ring: &Ring, blocks: &[[f64; 2]], poles: Poles, side: usize) -> (&'static str, f64) {
    let pairs = (poles.count / 2) as f64;
    let mut errors = [("radial", 0.0), ("parallel", 0.0), ("halbach", 0.0)];
    for (piece, angle, share) in samples(ring) {
        let drawn = section.magnetisation(piece, ring.radius(), angle).arg();
        let block = blocks.iter().find(|[from, to]| (angle - from).rem_euclid(TAU) <= to - from);
        // A ring of one piece is taken pole by pole.
        let to_centre = block.filter(|_| blocks.len() >= poles.count).map(|[a, b]| wrapped((a + b) / 2.0 - angle, TAU));
        let lean = to_centre.unwrap_or(0.0);
        let electrical = pairs * (angle + lean - poles.angle);
        let polarity = if electrical.cos() > 0.0 { 0.0 } else { PI };
        let parallel = to_centre.unwrap_or_else(|| wrapped(poles.angle - angle, PI / pairs));
        let models = [polarity, polarity + parallel, lean + if side == 0 { -electrical } else { electrical }];
        for (error, model) in errors.iter_mut().zip(models) {
            error.1 += share * wrapped(drawn - model, TAU).powi(2);
        }
    }
    // A Halbach ring is full, and one of a single piece a pole is a parallel one.
    let kinds = if ring.angle(Kind::Magnet) > 0.85 * TAU && blocks.len() != poles.count { 3 } else { 2 };
    let best = errors[1..kinds].iter().fold(errors[0], |best, &next| if next.1 < best.1 - 1e-9 { next } else { best });
    (best.0, best.1.sqrt())
}

/// Writes the remanence and the permeability.
fn grade(section: &Section, ring: &Ring, draft: &mut Draft) {
    let magnets =
        || ring.of(Kind::Magnet).filter_map(|piece| Some((section.drawing.magnet(piece.fill)?, piece.width())));
    let main = commonest(magnets().map(|(magnet, width)| (magnet.remanence.to_bits(), width)));
    let Some((magnet, _)) = magnets().find(|(magnet, _)| Some(magnet.remanence.to_bits()) == main) else { return };
    draft.set_named("remanence", brief(magnet.remanence), &magnet.name).set("permeability", brief(magnet.permeability));
    let stray = magnets().map(|(other, _)| (other.permeability - magnet.permeability).abs()).fold(0.0, f64::max);
    if stray > 1e-3 {
        draft.note(format!("All magnets are of \"{}\", where some differ by {stray:.3} in permeability.", magnet.name));
    }
}
