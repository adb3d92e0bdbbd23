//! The `[winding]` table. A drawing may have a circuit or a material for a phase, for half of one, or for a slot.

use super::Draft;
use crate::error::Result;
use crate::exchange::femm::brief;
use crate::exchange::femm::export::recorded_coils;
use crate::exchange::femm::geometry::{Coils, Patch, Survey, commonest};
use crate::files::limits;
use crate::machine::{Arrangement, CoilSide, Combination, Winding};
use num_complex::Complex64;
use std::f64::consts::{FRAC_PI_3, TAU};

/// What feeds a region.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Feed {
    Circuit(usize),
    Material(Option<usize>),
}

/// One drawn coil side.
struct Side {
    /// Its index among the groups.
    group: usize,
    /// With their sign; 1 or -1 where the file has none.
    turns: f64,
    ampere_turns: f64,
}

/// The sides with one feed.
struct Group<'a> {
    name: &'a str,
    has_turns: bool,
    current: f64,
    /// The sum of its sides' directions at their electrical angles.
    phasor: Complex64,
}

/// A key and a sign for each group. Those with the same key form a phase.
type Joining = Vec<(usize, f64)>;

struct Found {
    winding: Winding,
    currents: Vec<f64>,
    notes: Vec<String>,
}

/// Returns the phase currents, if the winding is the drawing's.
pub(super) fn describe(survey: &Survey, coils: &Coils, poles: usize, draft: &mut Draft) -> Result<Vec<f64>> {
    let patches = || coils.slots.iter().flatten();
    let area: f64 = patches().map(|patch| patch.area).sum();
    let divides = |&arrangement: &Arrangement| {
        let row = |share: f64| patches().filter(|p| p.first_share(arrangement) == share).map(|p| p.area).sum::<f64>();
        row(0.0).min(row(1.0)) > 0.35 * area
    };
    let double = [Arrangement::SideBySide, Arrangement::Stacked].into_iter().filter(divides).map(|found| (2, found));
    let ways: Vec<(usize, Arrangement)> = double.chain([(1, Arrangement::SideBySide)]).collect();
    let drawn = ways.iter().find_map(|&(rows, arrangement)| find(survey, coils, poles, rows, arrangement));
    let Found { winding, currents, notes } = drawn.map_or_else(|| generated(survey, coils, poles, ways[0]), Ok)?;

    notes.into_iter().for_each(|note| draft.note(note));
    let (turns, paths) = recorded_coils(&survey.section.problem.comment, winding.turns).unwrap_or((winding.turns, 1));
    draft.table("winding").set("phases", winding.phases).set("turns", brief(turns));
    if paths > 1 {
        draft.set("parallel_paths", paths);
    }
    if winding.layout.len() == 2 {
        let is_stacked = winding.arrangement == Arrangement::Stacked;
        draft.set_text("arrangement", if is_stacked { "stacked" } else { "side-by-side" });
    }
    let rows: String = winding.rows().iter().map(|row| format!("  \"{row}\",\n")).collect();
    draft.set("layout", format!("[\n{rows}]"));
    Ok(currents.iter().map(|current| current * winding.turns * paths as f64 / turns).collect())
}

/// The star of slots' winding, where the drawing has none that a machine file can hold.
fn generated(survey: &Survey, coils: &Coils, poles: usize, (rows, arrangement): (usize, Arrangement)) -> Result<Found> {
    let slots = survey.slots;
    let mut tried = [3, 5, 2, 1, 7].into_iter().flat_map(|phases| [rows, 3 - rows].map(|layers| (phases, layers)));
    let winding = tried.find_map(|(phases, layers)| Combination { slots, poles, phases, layers }.wind(None).ok());
    let winding = winding.ok_or_else(|| {
        let problem = format!("the drawing has no whole winding, and {slots} slots with {poles} poles allow none");
        survey.section.refuse(problem, "put every coil side into a series circuit, with signed turns")
    })?;
    let turns = coils.slots.iter().map(|slot| slot.iter().filter_map(|patch| patch.turns).map(f64::abs).sum::<f64>());
    let turns = (turns.fold(0.0, f64::max) / winding.layout.len() as f64).max(1.0);
    let wound = coils.slots.iter().filter(|slot| !slot.is_empty()).count();
    let note = format!(
        "The winding is generated, since the drawing's coils, in {wound} of {slots} slots, form no balanced phases. \
         Check its layout and turns."
    );
    Ok(Found { winding: Winding { turns, arrangement, ..winding }, currents: Vec::new(), notes: vec![note] })
}

fn find(survey: &Survey, coils: &Coils, poles: usize, rows: usize, arrangement: Arrangement) -> Option<Found> {
    let (problem, slots) = (survey.section.problem, survey.slots);
    let feed = |patch: &Patch| {
        let label = &problem.labels[patch.label];
        label.circuit.map_or(Feed::Material(label.material), Feed::Circuit)
    };
    let parts = coils.sides(rows, arrangement);
    let mut feeds: Vec<Feed> = parts.iter().flatten().map(|(patch, _)| feed(patch)).collect();
    feeds.sort();
    feeds.dedup();
    let name = |feed: &Feed| match *feed {
        Feed::Circuit(index) => problem.circuits[index].name.as_str(),
        Feed::Material(index) => index.map_or("", |index| &problem.materials[index].name),
    };
    let group = |feed| Group { name: name(feed), has_turns: false, current: 0.0, phasor: Complex64::ZERO };
    let mut groups: Vec<Group> = feeds.iter().map(group).collect();

    let mut sides = Vec::new();
    for (index, parts) in parts.iter().enumerate() {
        let main = commonest(parts.iter().map(|(patch, share)| (feed(patch), patch.area * share)))?;
        let area: f64 = parts.iter().map(|(patch, share)| patch.area * share).sum();
        let own = || parts.iter().filter(|(patch, _)| feed(patch) == main);
        let turns: f64 =
            own().map(|(patch, share)| share * patch.turns.unwrap_or(patch.sign * patch.area / area)).sum();
        if turns.abs() < 1e-6 || own().map(|(patch, share)| patch.area * share).sum::<f64>() < 0.9 * area {
            return None;
        }
        let ampere_turns = parts.iter().map(|(patch, share)| share * patch.ampere_turns).sum();
        let side = Side { group: feeds.binary_search(&main).ok()?, turns, ampere_turns };
        let group = &mut groups[side.group];
        (group.has_turns, group.current) = (own().all(|part| part.0.turns.is_some()), ampere_turns / turns);
        group.phasor += Complex64::from_polar(turns.signum(), TAU * (poles / 2 * index % slots) as f64 / slots as f64);
        sides.push(side);
    }
    let mut found = joinings(&groups).iter().find_map(|joining| join(&sides, joining, slots, poles))?;
    found.winding.arrangement = arrangement;
    if !groups.iter().all(|group| group.has_turns) {
        found.notes.push("The drawing has ampere-turns but no turns, so each coil has 1 turn.".into());
    }
    Some(found)
}

/// The ways in which groups may form phases, the likeliest first.
fn joinings(groups: &[Group]) -> Vec<Joining> {
    let largest = groups.iter().map(|group| group.current.abs()).fold(0.0, f64::max);
    let first_like = |alike: &dyn Fn(&Group) -> bool| groups.iter().position(alike).unwrap_or(0);
    let as_drawn: Joining = (0..groups.len()).map(|index| (index, 1.0)).collect();

    // Three phases lie in belts of 60 electrical degrees.
    let belts = groups.iter().take(24).map(|first| {
        let belt = |group: &Group| (((group.phasor / first.phasor).arg() + 1e-6) / FRAC_PI_3 + 6.0) as usize % 6;
        groups.iter().map(|group| (belt(group) % 3, if belt(group) < 3 { 1.0 } else { -1.0 })).collect()
    });
    let by_current = groups.iter().map(|group| {
        let alike = |other: &Group| (other.current.abs() - group.current.abs()).abs() <= 5e-3 * largest;
        (first_like(&alike), group.current.signum())
    });
    // Where shapes and currents leave it open, only names such as A+ and A- can tell.
    let stem = |group: &Group| group.name.replace(['+', '-'], "");
    let by_name = groups.iter().map(|group| {
        let is_back = group.name.trim_end().ends_with('-') || group.name.trim_start().starts_with('-');
        (first_like(&|other| stem(other) == stem(group)), if is_back { -1.0 } else { 1.0 })
    });
    let on_axis = |group: &Group| groups.iter().filter(|o| (o.phasor / group.phasor).arg().sin().abs() < 1e-6).count();
    let are_phases = groups.iter().all(|g| g.has_turns && on_axis(g) == 1) && (groups.len() <= 3 || largest == 0.0);
    let by_name: Joining = by_name.collect();
    let names_decide = largest == 0.0 && by_name != as_drawn;
    let first = [(are_phases, as_drawn.clone()), (names_decide, by_name.clone())].into_iter().filter(|way| way.0);
    first.map(|way| way.1).chain(belts).chain([by_name, by_current.collect(), as_drawn]).collect()
}

/// The winding that a joining gives, if it is balanced and each of its phases has one current.
fn join(sides: &[Side], joining: &Joining, slots: usize, poles: usize) -> Option<Found> {
    // Each phase takes its place and its direction from its first group.
    let mut leaders: Joining = Vec::new();
    for &(key, sign) in joining {
        leaders.extend(leaders.iter().all(|leader| leader.0 != key).then_some((key, sign)));
    }
    let coil_side = |side: &Side| {
        let (key, sign) = joining[side.group];
        let phase = leaders.iter().position(|leader| leader.0 == key)?;
        Some(CoilSide { phase, sign: (sign * leaders[phase].1 * side.turns).signum() as i8 })
    };
    let layout: Vec<CoilSide> = sides.iter().map(coil_side).collect::<Option<_>>()?;
    let phases = leaders.len();
    let count = |phase: usize, sign: i8| layout.iter().filter(|&&side| side == CoilSide { phase, sign }).count();
    let is_even = |phase: usize| [1, -1].map(|sign| 2 * phases * count(phase, sign)) == [sides.len(); 2];
    if phases > limits::PHASES || !(0..phases).all(is_even) {
        return None;
    }

    let current = |(side, coil): (&Side, &CoilSide)| side.ampere_turns / side.turns.abs() * f64::from(coil.sign);
    let mut currents = vec![0.0; phases];
    for pair in sides.iter().zip(&layout) {
        currents[pair.1.phase] += current(pair) * phases as f64 / sides.len() as f64;
    }
    let largest = sides.iter().zip(&layout).map(|pair| current(pair).abs()).fold(0.0, f64::max);
    let winding = Winding::of_layout(phases, layout.chunks(slots).map(<[_]>::to_vec).collect());
    let phasors = winding.phasors(poles / 2);
    if sides.iter().zip(&layout).any(|pair| (current(pair) - currents[pair.1.phase]).abs() > 0.01 * largest)
        || phasors.iter().any(|sum| (sum.norm() / phasors[0].norm() - 1.0).abs() > 0.1)
    {
        return None;
    }
    let turns = sides.iter().map(|side| side.turns.abs()).sum::<f64>() / sides.len() as f64;
    let stray = sides.iter().map(|side| (side.turns.abs() - turns).abs()).fold(0.0, f64::max);
    let note = format!("All coils have {} turns, where some differ by {}.", brief(turns), brief(stray));
    let notes = Vec::from_iter((stray > 1e-3 * turns).then_some(note));
    Some(Found { winding: Winding { turns, ..winding }, currents, notes })
}
