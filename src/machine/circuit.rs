//! A winding as a circuit: its phases' axes, their balance, the stars that they form and the paths that they allow.

use super::winding::{CoilSide, Connection, Winding, phase_name};
use num_complex::Complex64;
use num_integer::gcd;
use std::collections::BTreeMap;
use std::f64::consts::{FRAC_PI_2, PI, TAU};

/// Phases count as equal within this share of their EMF, and this many radians.
const TOLERANCE: f64 = 1e-3;
/// A phase that is further from its place in a star, in radians, is not taken for a reversed one.
const NEAR: f64 = 0.35;

/// What every study assumes of the connections.
#[derive(Clone, Debug)]
pub(crate) struct Circuit {
    /// The electrical position at which each phase links the most magnet flux.
    pub axes: Vec<f64>,
    /// Each in the order of its axes. A member's sign is -1 where its ends are swapped.
    pub stars: Vec<Vec<CoilSide>>,
    /// Why the phases are not alike and evenly spaced, if they are not.
    pub imbalance: Option<String>,
    /// The numbers of parallel paths that have equal EMFs.
    pub paths: Vec<usize>,
    shape: Shape,
    connection: Connection,
    line: [CoilSide; 2],
}

/// How the phases of one star lie.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Shape {
    Single,
    /// Two at a right angle, whose star point carries current.
    Quadrature,
    /// Three or more, evenly round the circle.
    Polygon(usize),
}

impl Shape {
    fn size(self) -> usize {
        match self {
            Self::Single => 1,
            Self::Quadrature => 2,
            Self::Polygon(corners) => corners,
        }
    }

    /// The angle from one member to the next.
    fn step(self) -> f64 {
        if self == Self::Quadrature { FRAC_PI_2 } else { TAU / self.size() as f64 }
    }

    /// Those that divide so many phases, the most usual first.
    fn choices(phases: usize) -> Vec<Self> {
        let odd = (3..=phases).step_by(2).map(Self::Polygon);
        let shapes = odd.chain([Self::Polygon(4), Self::Quadrature]);
        let shapes: Vec<Self> = shapes.filter(|shape| phases.is_multiple_of(shape.size())).collect();
        if shapes.is_empty() { vec![Self::Single] } else { shapes }
    }
}

/// The phases as stars of one shape, and the largest angle by which one misses its place.
struct Grouping {
    shape: Shape,
    stars: Vec<Vec<CoilSide>>,
    miss: f64,
}

impl Grouping {
    fn new(axes: &[f64], shape: Shape) -> Self {
        let mut free: Vec<usize> = (0..axes.len()).collect();
        let mut grouping = Self { shape, stars: Vec::new(), miss: 0.0 };
        while let Some(&first) = free.first() {
            let mut star = Vec::new();
            for corner in 0..shape.size() {
                let place = axes[first] + corner as f64 * shape.step();
                let (member, miss) = nearest(axes, &free, place, shape);
                free.retain(|&phase| phase != member.phase);
                grouping.miss = grouping.miss.max(miss);
                star.push(member);
            }
            if 2 * star.iter().filter(|member| member.sign < 0).count() > star.len() {
                star = star.into_iter().map(CoilSide::reversed).collect();
            }
            grouping.stars.push(star);
        }
        if shape == Shape::Quadrature || grouping.miss > NEAR {
            for member in grouping.stars.iter_mut().flatten() {
                member.sign = 1;
            }
        }
        grouping
    }
}

/// The free phase whose axis is nearest to a place, and by how much it misses. Of two as near, one that is not reversed.
fn nearest(axes: &[f64], free: &[usize], place: f64, shape: Shape) -> (CoilSide, f64) {
    // A square has opposite corners already.
    let signs: &[i8] = if shape == Shape::Polygon(4) { &[1] } else { &[1, -1] };
    let candidates = signs.iter().flat_map(|&sign| free.iter().map(move |&phase| CoilSide { phase, sign }));
    let miss = |member: CoilSide| (Complex64::cis(axes[member.phase] - place) * f64::from(member.sign)).arg().abs();
    let nearer = |best: CoilSide, other: CoilSide| if miss(other) < miss(best) - 1e-9 { other } else { best };
    let member = candidates.reduce(nearer).expect("the shape divides the phases");
    (member, miss(member))
}

impl Circuit {
    pub fn of(winding: &Winding, poles: usize) -> Self {
        let (axes, phasors) = (winding.axes(poles / 2), winding.phasors(poles / 2));
        let groupings = Shape::choices(winding.phases).into_iter().map(|shape| Grouping::new(&axes, shape));
        let better = |best: Grouping, other: Grouping| if other.miss < best.miss - TOLERANCE { other } else { best };
        let Grouping { shape, stars, miss } = groupings.reduce(better).expect("there is always a shape");
        Self {
            imbalance: imbalance(winding, &phasors, miss),
            line: strongest_line(&stars, &phasors),
            paths: equal_paths(winding, poles / 2),
            connection: winding.connection,
            axes,
            stars,
            shape,
        }
    }

    /// Whether the phases make a field that turns, and so have d and q axes.
    pub fn has_rotating_field(&self) -> bool {
        self.axes.iter().any(|axis| (axis - self.axes[0]).sin().abs() > 1e-6)
    }

    /// Whether each star's EMFs add up to nothing, so that it can be closed into a delta.
    pub fn can_close(&self) -> bool {
        matches!(self.shape, Shape::Polygon(_))
    }

    pub fn is_delta(&self) -> bool {
        self.connection == Connection::Delta
    }

    /// The phases whose ends must be swapped, unless that is only the custom of numbering an even count of phases
    /// over half a period.
    pub fn reversed_phases(&self) -> Vec<usize> {
        let count = self.axes.len();
        let fills_half = |sense: f64| {
            let follows = |pair: &[f64]| Complex64::cis(pair[1] - pair[0] - sense * PI / count as f64).arg().abs();
            self.axes.windows(2).all(|pair| follows(pair) < TOLERANCE)
        };
        if count.is_multiple_of(2) && (fills_half(1.0) || fills_half(-1.0)) {
            return Vec::new();
        }
        self.stars.iter().flatten().filter(|member| member.sign < 0).map(|member| member.phase).collect()
    }

    /// Each phase's share in the one line voltage that is reported. The same shares are the phases' currents while
    /// one ampere flows between those two terminals. One phase has no line.
    pub fn line_shares(&self) -> Option<Vec<f64>> {
        let [first, second] = self.line;
        let mut shares = vec![0.0; self.axes.len()];
        if self.is_delta() {
            let ring = self.stars.iter().find(|star| star.contains(&first))?;
            for member in ring {
                shares[member.phase] = -f64::from(member.sign) / ring.len() as f64;
            }
        } else {
            shares[second.phase] = -f64::from(second.sign);
        }
        shares[first.phase] += f64::from(first.sign);
        (self.shape != Shape::Single).then_some(shares)
    }

    /// The terminals of [`Self::line_shares`], such as `A-B`. In a delta, terminal A is where phase A starts.
    pub fn line_name(&self) -> Option<String> {
        let [first, second] = self.line.map(|member| phase_name(member.phase));
        (self.shape != Shape::Single).then(|| format!("{first}-{second}"))
    }

    /// The current in a lead for each ampere in a phase.
    pub fn line_current_ratio(&self) -> f64 {
        if self.is_delta() { self.chord(1) } else { 1.0 }
    }

    /// The DC voltage that gives each phase a peak of one volt: the largest voltage between two legs of the inverter.
    pub fn dc_per_phase_volt(&self) -> f64 {
        let widest = self.chord((self.shape.size() / 2).max(1));
        match self.shape {
            Shape::Single => 1.0,
            _ if self.is_delta() => widest / self.chord(1),
            _ => widest,
        }
    }

    /// The voltage between the ends of two phases of a star, so many places apart, in phase voltages.
    fn chord(&self, places: usize) -> f64 {
        2.0 * (places as f64 * self.shape.step() / 2.0).sin()
    }

    /// Such as `star`, or `2 stars (A E -C, B F -D)`.
    pub fn connection_name(&self) -> String {
        let kind = if self.is_delta() { "delta" } else { "star" };
        let member =
            |member: &CoilSide| format!("{}{}", if member.sign < 0 { "-" } else { "" }, phase_name(member.phase));
        let names = |star: &Vec<CoilSide>| star.iter().map(member).collect::<Vec<_>>().join(" ");
        match &self.stars[..] {
            _ if self.shape == Shape::Single => "one phase".into(),
            [star] if star.iter().all(|member| member.sign > 0) => kind.into(),
            [star] => format!("{kind} ({})", names(star)),
            stars => format!("{} {kind}s ({})", stars.len(), stars.iter().map(names).collect::<Vec<_>>().join(", ")),
        }
    }

    /// Such as `1, 2 or 4`.
    pub fn paths_name(&self) -> String {
        let counts: Vec<String> = self.paths.iter().map(usize::to_string).collect();
        match counts.split_last() {
            Some((last, rest)) if !rest.is_empty() => format!("{} or {last}", rest.join(", ")),
            _ => counts.concat(),
        }
    }

    /// The inverter that [`Self::dc_per_phase_volt`] assumes.
    pub fn inverter_name(&self) -> String {
        let bridge = match self.shape {
            Shape::Single => return "a full bridge".into(),
            Shape::Quadrature => "3 legs, one of them at the star point,".into(),
            Shape::Polygon(legs) => format!("{legs} legs"),
        };
        let load = if self.stars.len() == 1 { "a" } else { "each of" };
        format!("{bridge} for {load} {}", self.connection_name())
    }
}

fn imbalance(winding: &Winding, phasors: &[Complex64], miss: f64) -> Option<String> {
    let sizes = || phasors.iter().map(|phasor| phasor.norm());
    let ratio = sizes().fold(f64::INFINITY, f64::min) / sizes().fold(0.0, f64::max);
    let sides = |phase: usize| winding.layout.iter().flatten().filter(|side| side.phase == phase).count();
    if ratio < 1.0 - TOLERANCE {
        Some(format!("its weakest phase links {:.1} % of what its strongest does", 100.0 * ratio))
    } else if miss > TOLERANCE {
        Some(format!("a phase's axis lies {:.1} electrical degrees from an even spacing", miss.to_degrees()))
    } else {
        let odd = (1..winding.phases).find(|&phase| sides(phase) != sides(0))?;
        Some(format!("phase A has {} coil sides and phase {} has {}", sides(0), phase_name(odd), sides(odd)))
    }
}

/// Of the neighbours in each star, the first pair with the highest EMF between them.
fn strongest_line(stars: &[Vec<CoilSide>], phasors: &[Complex64]) -> [CoilSide; 2] {
    let neighbours = |star: &Vec<CoilSide>| -> Vec<[CoilSide; 2]> {
        (0..star.len()).map(|corner| [star[corner], star[(corner + 1) % star.len()]]).collect()
    };
    let mut pairs: Vec<[CoilSide; 2]> = stars.iter().flat_map(neighbours).collect();
    for pair in &mut pairs {
        pair.sort_by_key(|member| member.phase);
    }
    pairs.sort_by_key(|pair| pair.map(|member| member.phase));
    let emf = |pair: [CoilSide; 2]| {
        let [first, second] = pair.map(|member| phasors[member.phase] * f64::from(member.sign));
        (first - second).norm()
    };
    let stronger = |best, other| if emf(other) > (1.0 + TOLERANCE) * emf(best) { other } else { best };
    pairs.into_iter().reduce(stronger).expect("a winding has a phase")
}

/// Paths have equal EMFs where each takes as many coils of every electrical direction.
fn equal_paths(winding: &Winding, pole_pairs: usize) -> Vec<usize> {
    let slots = winding.layout[0].len();
    let every_side = || winding.layout.iter().flat_map(|row| row.iter().copied().enumerate());
    // Where the coils are not known, their sides may be joined in any way.
    let sides = winding.coil_starts().unwrap_or_else(|| every_side().collect());
    let mut alike = BTreeMap::<(usize, usize), usize>::new();
    for (slot, side) in sides {
        let half_turn = if side.sign < 0 { slots } else { 0 };
        *alike.entry((side.phase, (2 * slot * pole_pairs + half_turn) % (2 * slots))).or_default() += 1;
    }
    let coils = (0..winding.phases).map(|phase| every_side().filter(|(_, side)| side.phase == phase).count() / 2);
    let most = alike.into_values().chain(coils).fold(0, gcd);
    (1..=most).filter(|&paths| most.is_multiple_of(paths)).collect()
}
