//! Joins what feeds the coil sides into phases. A drawing may have a feed for a phase, for half of one, or for a slot.

use crate::files::limits;
use crate::machine::{CoilSide, Winding};
use crate::shape::Point;
use std::f64::consts::{FRAC_PI_3, PI, TAU};

/// One drawn coil side.
pub(super) struct Side {
    /// Its index among the groups.
    pub group: usize,
    /// With their sign; 1 or -1 where the drawing has none.
    pub turns: f64,
    pub ampere_turns: f64,
}

/// The sides with one feed.
pub(super) struct Group<'a> {
    pub name: &'a str,
    pub has_turns: bool,
    pub current: f64,
    /// The sum of its sides' directions at their electrical angles.
    pub phasor: Point,
}

/// The phase that a group belongs to.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Member {
    pub phase: usize,
    /// -1 where it is connected the other way round.
    pub sign: f64,
}

/// A member for each group.
pub(super) type Joining = Vec<Member>;

pub(super) struct Joined {
    pub winding: Winding,
    pub currents: Vec<f64>,
    pub members: Joining,
}

/// The likeliest joining whose phases are alike, and each have one current.
pub(super) fn balanced(sides: &[Side], groups: &[Group], slots: usize, poles: usize) -> Option<Joined> {
    let is_balanced = |joined: &Joined| {
        let (winding, phasors) = (&joined.winding, joined.winding.phasors(poles / 2));
        let count = |phase: usize| winding.layout.iter().flatten().filter(|side| side.phase == phase).count();
        (0..winding.phases).all(|phase| count(phase) * winding.phases == sides.len())
            && phasors.iter().all(|sum| (sum.norm() / phasors[0].norm() - 1.0).abs() <= 0.1)
    };
    let mut all: Vec<Joined> = joinings(groups).iter().filter_map(|joining| join(sides, joining, slots)).collect();
    all.retain(is_balanced);
    // Names can mislead, and then the sides of a phase cancel.
    let index = all.iter().position(|joined| joined.winding.factor(poles / 2) > 0.3).unwrap_or(0);
    let Joined { winding, members, .. } = all.get(index)?;
    let reversed = reversed_phases(&winding.phasors(poles / 2));
    let righted =
        |member: &Member| Member { sign: if reversed[member.phase] { -member.sign } else { member.sign }, ..*member };
    wire(sides, members.iter().map(righted).collect(), slots)
}

/// The fewest phases to reverse so that an odd number of them make a regular star.
fn reversed_phases(phasors: &[Point]) -> Vec<bool> {
    let phases = phasors.len();
    let half_steps = |phasor: &Point| (phasor / phasors[0]).arg() / PI * phases as f64;
    let is_regular = phasors.iter().all(|phasor| (half_steps(phasor) - half_steps(phasor).round()).abs() < 0.1);
    let is_between = |phasor: &Point| phases % 2 == 1 && is_regular && half_steps(phasor).round() % 2.0 != 0.0;
    let most_are = 2 * phasors.iter().filter(|phasor| is_between(phasor)).count() > phases;
    phasors.iter().map(|phasor| is_between(phasor) != most_are).collect()
}

/// The ways in which groups may form phases, the likeliest first.
fn joinings(groups: &[Group]) -> Vec<Joining> {
    let largest = groups.iter().map(|group| group.current.abs()).fold(0.0, f64::max);
    let member = |phase: usize, is_back: bool| Member { phase, sign: if is_back { -1.0 } else { 1.0 } };
    let as_drawn: Joining = (0..groups.len()).map(|index| member(index, false)).collect();

    // Three phases lie in belts of 60 electrical degrees.
    let belts = groups.iter().take(24).map(|first| {
        let belt = |group: &Group| (((group.phasor / first.phasor).arg() + 1e-6 + TAU) / FRAC_PI_3) as usize % 6;
        groups.iter().map(|group| member(belt(group) % 3, belt(group) >= 3)).collect()
    });
    let by_current = groups.iter().map(|group| {
        let alike = |other: &Group| (other.current.abs() - group.current.abs()).abs() <= 5e-3 * largest;
        member(groups.iter().position(alike).unwrap_or(0), group.current < 0.0)
    });
    // Where shapes and currents leave it open, only names such as A+ and A-, or A and a, can tell.
    let stem = |group: &Group| group.name.replace(['+', '-', ' '], "").to_lowercase();
    let stems: Vec<String> = groups.iter().map(stem).collect();
    let by_name = (0..groups.len()).map(|index| {
        let first = stems.iter().position(|stem| *stem == stems[index]).unwrap_or(index);
        let has_minus =
            |index: usize| groups[index].name.trim().ends_with('-') || groups[index].name.trim().starts_with('-');
        let is_lower = |index: usize| !groups[index].name.contains(char::is_uppercase);
        member(first, has_minus(index) != has_minus(first) || is_lower(index) != is_lower(first))
    });
    let on_axis = |group: &Group| groups.iter().filter(|o| (o.phasor / group.phasor).arg().sin().abs() < 1e-6).count();
    let by_name: Joining = by_name.collect();
    let names_pair = by_name != as_drawn;
    let are_phases = groups.iter().all(|group| group.has_turns && on_axis(group) == 1)
        && (groups.len() <= 3 || (largest == 0.0 && !names_pair));
    let first = [(are_phases, as_drawn.clone()), (names_pair, by_name)].into_iter().filter(|way| way.0);
    first.map(|way| way.1).chain(belts).chain([by_current.collect(), as_drawn]).collect()
}

/// Numbers the phases in the order of their first groups, and gives each the direction of that group.
pub(super) fn join(sides: &[Side], joining: &Joining, slots: usize) -> Option<Joined> {
    let mut leaders: Joining = Vec::new();
    let mut members = Vec::new();
    for member in joining {
        let phase = leaders.iter().position(|leader| leader.phase == member.phase).unwrap_or(leaders.len());
        leaders.extend((phase == leaders.len()).then_some(*member));
        members.push(Member { phase, sign: member.sign * leaders[phase].sign });
    }
    wire(sides, members, slots)
}

/// The winding, if each phase has one current, and as many sides out as back.
fn wire(sides: &[Side], members: Joining, slots: usize) -> Option<Joined> {
    let phases = members.iter().map(|member| member.phase + 1).max().filter(|&phases| phases <= limits::PHASES)?;
    let coil_side = |side: &Side| {
        let Member { phase, sign } = members[side.group];
        CoilSide { phase, sign: (sign * side.turns).signum() as i8 }
    };
    let layout: Vec<CoilSide> = sides.iter().map(coil_side).collect();
    let count = |phase: usize, sign: i8| layout.iter().filter(|&&side| side == CoilSide { phase, sign }).count();
    let counts: Vec<usize> = (0..phases).map(|phase| count(phase, 1)).collect();
    if (0..phases).any(|phase| counts[phase] == 0 || count(phase, -1) != counts[phase]) {
        return None;
    }
    let current = |(side, coil): (&Side, &CoilSide)| side.ampere_turns / side.turns.abs() * f64::from(coil.sign);
    let mut currents = vec![0.0; phases];
    for pair in sides.iter().zip(&layout) {
        currents[pair.1.phase] += current(pair) / (2 * counts[pair.1.phase]) as f64;
    }
    let largest = sides.iter().zip(&layout).map(|pair| current(pair).abs()).fold(0.0, f64::max);
    if sides.iter().zip(&layout).any(|pair| (current(pair) - currents[pair.1.phase]).abs() > 0.01 * largest) {
        return None;
    }
    let turns = sides.iter().map(|side| side.turns.abs()).sum::<f64>() / sides.len() as f64;
    let winding = Winding::of_layout(phases, layout.chunks(slots).map(<[_]>::to_vec).collect());
    Some(Joined { winding: Winding { turns, ..winding }, currents, members })
}
