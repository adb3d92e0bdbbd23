//! The winding of a drawing, and the currents in it.

use super::coils::{Coils, Division, Patch};
use super::phases::{self, Group, Joined, Member, Side};
use super::survey::Survey;
use super::{brief, commonest};
use crate::error::Result;
use crate::machine::{Combination, Winding, phase_name};
use crate::shape::Point;
use std::f64::consts::TAU;

pub(crate) struct Wound {
    pub winding: Winding,
    /// Of each phase. There are none where the winding is not the drawing's.
    pub currents: Vec<f64>,
    /// The rms error of the coil sides' ampere-turns, as a share of their rms.
    pub misplaced_current: f64,
    pub approximations: Vec<String>,
    /// How the drawing was understood, where that changes no field.
    pub remarks: Vec<String>,
}

fn ampere_turns(side: &[(Patch, f64)]) -> f64 {
    side.iter().map(|(patch, share)| share * patch.ampere_turns).sum()
}

impl Wound {
    /// The drawing's own, if its coil sides form balanced phases.
    pub fn balanced(survey: &Survey, coils: &Coils, division: &Division, poles: usize) -> Option<Self> {
        let (parts, slots) = (coils.sides(division), survey.slots);
        let mut feeds: Vec<usize> = parts.iter().flatten().map(|(patch, _)| patch.feed).collect::<Option<_>>()?;
        feeds.sort();
        feeds.dedup();
        let names = feeds.iter().map(|&feed| survey.section.drawing.feeds[feed].as_str());
        let mut groups: Vec<Group> =
            names.map(|name| Group { name, has_turns: false, current: 0.0, phasor: Point::ZERO }).collect();

        let mut sides = Vec::new();
        for (index, parts) in parts.iter().enumerate() {
            let main = commonest(parts.iter().map(|(patch, share)| (patch.feed, patch.area * share)))?;
            let area: f64 = parts.iter().map(|(patch, share)| patch.area * share).sum();
            let own = || parts.iter().filter(|(patch, _)| patch.feed == main);
            let turns: f64 =
                own().map(|(patch, share)| share * patch.turns.unwrap_or(patch.sign * patch.area / area)).sum();
            if turns.abs() < 1e-6 || own().map(|(patch, share)| patch.area * share).sum::<f64>() < 0.9 * area {
                return None;
            }
            let side = Side { group: feeds.binary_search(&main?).ok()?, turns, ampere_turns: ampere_turns(parts) };
            let group = &mut groups[side.group];
            (group.has_turns, group.current) =
                (own().all(|(patch, _)| patch.turns.is_some()), side.ampere_turns / turns);
            group.phasor += Point::from_polar(turns.signum(), TAU * (poles / 2 * index % slots) as f64 / slots as f64);
            sides.push(side);
        }
        let joined = phases::balanced(&sides, &groups, slots, poles)?;
        let mut remarks = Vec::from_iter(membership(&groups, &joined.members));
        if !groups.iter().all(|group| group.has_turns) {
            remarks.push("The drawing has ampere-turns but no turns, so each coil has 1 turn.".into());
        }
        let turns = joined.winding.turns;
        let stray = sides.iter().map(|side| (side.turns.abs() - turns).abs()).fold(0.0, f64::max);
        let note = format!("All coils have {} turns, where some differ by {}.", brief(turns), brief(stray));
        let approximations = Vec::from_iter((stray > 1e-3 * turns).then_some(note));
        Some(Self { approximations, remarks, ..Self::measured(joined, &sides) })
    }

    /// A phase for each series circuit, however unlike they are, and one more for the sides that are in none.
    pub fn by_circuits(survey: &Survey, coils: &Coils, division: &Division) -> Option<Self> {
        let parts = coils.sides(division);
        let turns =
            |side: &[(Patch, f64)]| side.iter().filter_map(|(patch, share)| Some(share * patch.turns?)).sum::<f64>();
        let usual = parts.iter().map(|side| turns(side).abs()).reduce(f64::max).filter(|&most| most > 0.0)?;
        let idle = survey.section.drawing.feeds.len();
        let (mut sides, mut feeds, mut idle_sign) = (Vec::new(), Vec::new(), -1.0);
        for side in &parts {
            let is_idle = turns(side).abs() < 1e-6;
            idle_sign *= if is_idle { -1.0 } else { 1.0 };
            feeds.push(if is_idle {
                idle
            } else {
                commonest(side.iter().map(|(patch, share)| (patch.feed, patch.area * share)))??
            });
            sides.push(Side {
                group: 0,
                turns: if is_idle { idle_sign * usual } else { turns(side) },
                ampere_turns: ampere_turns(side),
            });
        }
        let groups = std::collections::BTreeSet::from_iter(&feeds);
        for (side, feed) in sides.iter_mut().zip(&feeds) {
            side.group = groups.range::<&usize, _>(..feed).count();
        }
        let joining = (0..groups.len()).map(|phase| Member { phase, sign: 1.0 }).collect();
        let joined = phases::join(&sides, &joining, survey.slots)?;
        let last = if groups.contains(&idle) { ", and the sides in none are one more" } else { "" };
        let remark = format!(
            "The circuits form no balanced phases for these poles. Each is a phase as it is{last}, so figures of a \
             sinusoidal drive mean little."
        );
        Some(Self { remarks: vec![remark], ..Self::measured(joined, &sides) })
    }

    /// Coils of one turn, with a phase for each size of ampere-turns. It gives the drawing's field, and no more.
    pub fn by_currents(survey: &Survey, coils: &Coils, division: &Division) -> Option<Self> {
        let drawn: Vec<f64> = coils.sides(division).iter().map(|side| ampere_turns(side)).collect();
        let largest = drawn.iter().fold(0.0, |most, value| value.abs().max(most));
        let is_like = |a: f64, b: f64| (a.abs() - b.abs()).abs() <= 1e-3 * largest;
        let (mut sides, mut joining, mut idle_sign) = (Vec::new(), Vec::new(), -1.0);
        for (group, &ampere_turns) in drawn.iter().enumerate() {
            // Sides without current may run either way, so they take turns.
            let is_idle = is_like(ampere_turns, 0.0);
            idle_sign *= if is_idle { -1.0 } else { 1.0 };
            let sign = if is_idle { idle_sign } else { ampere_turns.signum() };
            sides.push(Side { group, turns: 1.0, ampere_turns });
            joining.push(Member { phase: drawn.iter().position(|&other| is_like(other, ampere_turns))?, sign });
        }
        let joined = phases::join(&sides, &joining, survey.slots).filter(|_| largest > 0.0)?;
        let note = format!(
            "The coils form no balanced phases, so sides of equal ampere-turns make {} phases of 1 turn. The field is \
             the drawing's, but figures of the winding mean little.",
            joined.winding.phases
        );
        Some(Self { approximations: vec![note], ..Self::measured(joined, &sides) })
    }

    /// The star of slots' winding, where the drawing has none that a machine file can hold.
    pub fn generated(survey: &Survey, coils: &Coils, rows: usize, poles: usize) -> Result<Self> {
        let slots = survey.slots;
        let mut tried = [3, 5, 2, 1, 7].into_iter().flat_map(|phases| [rows, 3 - rows].map(|layers| (phases, layers)));
        let winding = tried.find_map(|(phases, layers)| Combination { slots, poles, phases, layers }.wind(None).ok());
        let winding = winding.ok_or_else(|| {
            let problem = format!("the drawing has no whole winding, and {slots} slots with {poles} poles allow none");
            survey.section.drawing.refuse(problem, "put every coil side into a series circuit, with signed turns")
        })?;
        let turns = coils.patches().map(|slot| slot.filter_map(|patch| patch.turns).map(f64::abs).sum::<f64>());
        let turns = (turns.fold(0.0, f64::max) / winding.layout.len() as f64).max(1.0);
        let wound = coils.patches().filter_map(|mut slot| slot.next()).count();
        let note = format!(
            "The winding is generated, since the drawing's coils, in {wound} of {slots} slots, form no balanced phases. \
             Check its layout and turns."
        );
        let is_live = coils.patches().flatten().any(|patch| patch.ampere_turns != 0.0);
        Ok(Self {
            winding: Winding { turns, ..winding },
            currents: Vec::new(),
            misplaced_current: if is_live { 1.0 } else { 0.0 },
            approximations: vec![note],
            remarks: Vec::new(),
        })
    }

    fn measured(Joined { winding, currents, .. }: Joined, sides: &[Side]) -> Self {
        let (mut missed, mut whole) = (0.0, f64::MIN_POSITIVE);
        for (side, coil) in sides.iter().zip(winding.layout.iter().flatten()) {
            missed += (side.ampere_turns - f64::from(coil.sign) * winding.turns * currents[coil.phase]).powi(2);
            whole += side.ampere_turns.powi(2);
        }
        Self {
            winding,
            currents,
            misplaced_current: (missed / whole).sqrt(),
            approximations: Vec::new(),
            remarks: Vec::new(),
        }
    }
}

/// Which feeds make each phase, unless that goes without saying.
fn membership(groups: &[Group], members: &[Member]) -> Option<String> {
    const MOST_NAMED: usize = 12;
    let is_plain = members.iter().enumerate().all(|(index, member)| *member == Member { phase: index, sign: 1.0 });
    let named = |(group, member): (&Group, &Member)| {
        let way = if member.sign < 0.0 { " reversed" } else { "" };
        format!("\"{}\" is phase {}{way}", group.name, phase_name(member.phase))
    };
    let list: Vec<String> = groups.iter().zip(members).map(named).collect();
    (!is_plain && groups.len() <= MOST_NAMED).then(|| list.join(", ") + ".")
}

/// The poles of the strongest field that the coils can make.
pub(super) fn wound_poles(coils: &Coils) -> Option<usize> {
    let slots = coils.patches().count();
    let strength = |pairs: usize| {
        let mut sums = std::collections::BTreeMap::new();
        for (slot, patches) in coils.patches().enumerate() {
            let wave = Point::cis(TAU * (pairs * slot % slots) as f64 / slots as f64);
            for patch in patches {
                *sums.entry(patch.feed).or_insert(Point::ZERO) += wave * patch.turns.unwrap_or(patch.sign);
            }
        }
        sums.values().map(|sum| sum.norm()).sum::<f64>()
    };
    let strengths: Vec<f64> = (1..=slots / 2).map(strength).collect();
    let strongest = strengths.iter().copied().fold(1e-6, f64::max);
    strengths.iter().position(|&strength| strength > 0.8 * strongest).map(|index| 2 * (index + 1))
}
