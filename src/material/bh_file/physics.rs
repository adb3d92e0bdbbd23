//! What physics makes certain about a table: the order of its columns, their units, and J for B.

use super::columns::Columns;
use super::labels::{AMPERES_PER_METRE, TESLA, Unit};
use super::{Point, check_rows, how_to_state};
use crate::error::{Error, Place, Result};
use crate::material::MU0;

/// Cobalt iron, the strongest, has 2.45 T. The rest is room for tables that were extended by eye.
const HIGHEST_POLARISATION: f64 = 3.0;
/// No column is taken for J above this, unasked.
const HIGHEST_INFERRED_POLARISATION: f64 = 2.5;
/// A last row this many times as far out as the one before may be there only to keep a look-up in range.
const FAR: f64 = 4.0;
/// Oersteds, the nearest other unit, make H look 80 times too small. They would turn the poorest core material,
/// of permeability 200, into this.
const SURELY_AMPERES_PER_METRE: f64 = 16e3;
/// Above this, only nickel irons, which saturate early.
const HIGHEST_STEEL_PERMEABILITY: f64 = 15e4;

/// The table in A/m and T.
pub(super) struct Reading {
    pub points: Vec<Point>,
    pub notes: Vec<String>,
    /// Whether the notes hold more than the file or the user said.
    pub is_inferred: bool,
    pub warnings: Vec<String>,
}

/// One way to read the two columns.
struct Candidate {
    swapped: bool,
    units: [&'static Unit; 2],
    /// (mu0 H, B or J) in T, without the origin.
    curve: Vec<[f64; 2]>,
}

impl Candidate {
    fn new(points: &[Point], swapped: bool, units: [&'static Unit; 2]) -> Self {
        let scale = |point: &Point| [0, 1].map(|i| point.values[i ^ usize::from(swapped)] * units[i].in_tesla);
        Self { swapped, units, curve: points.iter().map(scale).filter(|[h, _]| *h > 0.0).collect() }
    }

    fn last(&self) -> [f64; 2] {
        self.curve[self.curve.len() - 1]
    }

    fn highest(&self, measure: impl Fn(f64, f64) -> f64) -> f64 {
        self.curve.iter().map(|&[h, b]| measure(h, b)).fold(f64::MIN, f64::max)
    }

    fn permeability(&self) -> f64 {
        self.highest(|h, b| b / h)
    }

    fn polarisation(&self) -> f64 {
        self.highest(|h, b| b - h)
    }

    /// The slope, in units of mu0, from a point to the last.
    fn slope_from(&self, [h, b]: [f64; 2]) -> f64 {
        (self.last()[1] - b) / (self.last()[0] - h)
    }

    fn is_possible(&self) -> bool {
        self.polarisation() <= HIGHEST_POLARISATION && self.permeability() >= 2.0
    }

    fn saturates(&self) -> bool {
        self.last()[1] / self.last()[0] < 0.8 * self.permeability()
    }

    /// Whether the permeability still climbs at the end: the mark of exchanged columns.
    fn bends_upward(&self) -> bool {
        let [h, b] = self.last();
        self.slope_from(self.curve[self.curve.len() - 2]) > 1.2 * b / h
    }

    fn is_too_permeable(&self) -> bool {
        self.permeability() > if self.last()[1] > 1.3 { HIGHEST_STEEL_PERMEABILITY } else { 3e6 }
    }

    /// Whether H in any larger unit would make B rise more slowly than in air, or the iron hardly magnetic.
    fn fixes_the_unit_of_h(&self) -> bool {
        let saturated = self.slope_from(self.curve[self.curve.len() - 2]) < 30.0;
        self.permeability() <= SURELY_AMPERES_PER_METRE || saturated && !self.is_too_permeable()
    }

    /// Whether the top of the curve is flatter than air by more than rounding explains, which B cannot be.
    fn is_flatter_than_air(&self) -> bool {
        ends_flatter_than_air(&self.curve)
    }

    /// Whether the column can only be J. One far row is too little to tell.
    fn is_polarisation(&self) -> bool {
        let (rest, [h_end, value]) = (&self.curve[..self.curve.len() - 1], self.last());
        let is_far = h_end > FAR * rest[rest.len() - 1][0];
        let is_flat = self.is_flatter_than_air() && (!is_far || ends_flatter_than_air(rest));
        is_flat && value <= HIGHEST_INFERRED_POLARISATION
    }

    fn is_a_usual_steel(&self) -> bool {
        (0.5..=2.5).contains(&self.polarisation()) && (200.0..5e4).contains(&self.permeability()) && self.saturates()
    }
}

fn ends_flatter_than_air(curve: &[[f64; 2]]) -> bool {
    let [h_end, b_end] = curve[curve.len() - 1];
    curve.iter().any(|&[h, b]| (b - h) - (b_end - h_end) > 0.005 && (b_end - b) / (h_end - h) < 0.5)
}

/// Refuses a permanent magnet's curve: the second quadrant, with a coercivity that no steel has.
fn check_not_a_magnet(columns: &Columns, file: &Place) -> Result<()> {
    const SOFTEST_MAGNET: f64 = 5e3 * MU0;
    let lowest = |column: usize| columns.points.iter().map(|point| point.values[column]).fold(0.0, f64::min);
    let h_column = usize::from(!columns.ordered && lowest(1) < lowest(0));
    let h_unit = columns.units[0].map_or(1e3 * MU0, |unit| unit.in_tesla);
    let b_unit = columns.units[1].unwrap_or(TESLA);
    let points = || columns.points.iter().map(|point| (point.values[h_column], point.values[1 - h_column]));
    let is_loop =
        points().any(|(h, b)| h >= 0.0 && b < 0.0) || columns.units[0].is_none() && points().any(|(h, _)| h > 0.0);
    let holds_flux = points().any(|(h, b)| h * h_unit < -SOFTEST_MAGNET && b >= 0.0);
    // One negative H among positive ones is a slip in its row.
    let is_slip = points().filter(|&(h, _)| h < 0.0).count() == 1 && points().any(|(h, _)| h > 0.0);
    if is_loop || is_slip || !holds_flux {
        return Ok(());
    }
    let remanence =
        points().find(|&(h, _)| h == 0.0).map(|(_, b)| format!(", with a remanence of {b} {}", b_unit.name));
    let problem = format!("this is a permanent magnet's curve{}, and no steel's", remanence.unwrap_or_default());
    let cure =
        "name a soft magnetic material here; a magnet takes `remanence`, `permeability` and `knee` in its own table";
    Err(Error::input(file.clone(), problem, cure))
}

pub(super) fn interpret(columns: &Columns, file: &Place) -> Result<Reading> {
    let is_j = columns.polarisation == Some(true);
    let largest = |column: usize| columns.points.iter().map(|point| point.values[column]).fold(0.0, f64::max);
    let b_first = !columns.ordered && largest(0) < largest(1);
    let names = if b_first { ["B", "H"] } else { ["H", if is_j { "J" } else { "B" }] };
    check_not_a_magnet(columns, file)?;
    check_rows(&columns.points, names, is_j, file)?;

    let chosen = choose(columns).ok_or_else(|| refusal(columns, file))?;
    let flat = !is_j && chosen.is_flatter_than_air();
    let inferred_j = columns.polarisation.is_none() && chosen.is_polarisation();
    let is_j = is_j || inferred_j;

    let column = |which: usize| columns.indices[which ^ usize::from(chosen.swapped)] + 1;
    let [h_unit, b_unit] = chosen.units;
    let mut notes = columns.notes.clone();
    let second = if is_j { "J" } else { "B" };
    notes.push(format!(
        "column {} is H in {}, column {} is {second} in {}",
        column(0),
        h_unit.name,
        column(1),
        b_unit.name
    ));
    let inferred = [(!columns.ordered, "the order"), (columns.units.contains(&None), "the units")];
    let inferred: Vec<_> = inferred.iter().filter_map(|&(inferred, what)| inferred.then_some(what)).collect();
    if !inferred.is_empty() {
        notes.push(format!("inferred, since no other reading gives a steel: {}", inferred.join(" and ")));
    }
    notes.extend(inferred_j.then(|| "J is inferred, since B cannot rise more slowly than mu0 H".into()));
    notes.extend(is_j.then(|| "B is J + mu0 H".into()));

    let doubts = [
        (
            flat && !is_j,
            "toward the last row B rises more slowly than mu0 H, which no iron does; \
             it is read as B all the same. If the column is J, say so with columns h,j or j,h"
                .into(),
        ),
        (
            chosen.is_too_permeable(),
            format!("the permeability reaches {:.0}; check the unit of H", chosen.permeability()),
        ),
        (!chosen.is_possible(), "no iron has this curve; check the columns and their units".into()),
    ];
    let warnings = doubts.iter().filter(|doubt| doubt.0).map(|(_, doubt)| format!("{file}: {doubt}")).collect();
    let convert = |point: &Point| {
        let h = point.values[usize::from(chosen.swapped)] * (h_unit.in_tesla / MU0);
        let b = point.values[usize::from(!chosen.swapped)] * b_unit.in_tesla;
        Point { values: [h, if is_j { b + MU0 * h } else { b }], place: point.place.clone() }
    };
    let is_inferred = inferred_j || !inferred.is_empty() || !columns.notes.is_empty();
    Ok(Reading { points: columns.points.iter().map(convert).collect(), notes, is_inferred, warnings })
}

/// Every reading that agrees with what is said.
fn candidates(columns: &Columns) -> impl Iterator<Item = Candidate> {
    let units = |which: usize| columns.units[which].map_or_else(|| Unit::all(which == 0).collect(), |unit| vec![unit]);
    let orders = [false, true].into_iter().take(if columns.ordered { 1 } else { 2 });
    let pairs = move || units(0).into_iter().flat_map(move |h| units(1).into_iter().map(move |b| [h, b]));
    orders.flat_map(move |swapped| pairs().map(move |units| Candidate::new(&columns.points, swapped, units)))
}

/// The only reading that is left, if there is just one.
fn choose(columns: &Columns) -> Option<Candidate> {
    let [h_said, b_said] = columns.units.map(|unit| unit.is_some());
    if columns.ordered && h_said && b_said {
        // An idealised table may be stated in full, but columns in the wrong order are off by far more than this.
        return candidates(columns).find(|only| only.polarisation() <= 10.0 && only.permeability() >= 0.99);
    }
    let certain = |candidate: &Candidate| {
        let h = h_said || candidate.units[0] == AMPERES_PER_METRE && candidate.fixes_the_unit_of_h();
        let b = b_said || candidate.units[1] == TESLA || h_said && candidate.is_a_usual_steel();
        h && b && candidate.is_possible()
    };
    let mut left: Vec<_> = candidates(columns).filter(certain).collect();
    left.retain(|candidate| columns.ordered || !candidate.bends_upward());
    if left.len() > 1 {
        left.retain(Candidate::saturates);
    }
    left.pop().filter(|_| left.is_empty())
}

/// Says what is missing, with the likeliest reading as the example.
fn refusal(columns: &Columns, file: &Place) -> Error {
    let free =
        Columns { points: columns.points.clone(), ordered: false, units: [None; 2], notes: Vec::new(), ..*columns };
    let likely = candidates(columns).chain(candidates(&free)).find(Candidate::is_a_usual_steel);
    let (swapped, units) = likely.map_or((false, [AMPERES_PER_METRE, TESLA]), |likely| (likely.swapped, likely.units));
    let mut order = vec!["_"; columns.indices[0].max(columns.indices[1]) + 1];
    order[columns.indices[usize::from(swapped)]] = "h";
    order[columns.indices[usize::from(!swapped)]] = if columns.polarisation == Some(true) { "j" } else { "b" };
    let example = how_to_state(&[("columns", &order.join(",")), ("h_unit", units[0].name), ("b_unit", units[1].name)]);
    let [first, second] = columns.points[columns.points.len() - 1].values;
    let problem = if columns.ordered && !columns.units.contains(&None) {
        let [h, b] = columns.units.map(|unit| unit.map_or("", |unit| unit.name));
        format!("no iron has B = {second} {b} at H = {first} {h}")
    } else {
        let open = if columns.ordered { "the units are" } else { "the order of the columns and their units are" };
        format!("the table is ambiguous: it ends at {first:.4} and {second:.4}, and {open} not certain from that")
    };
    Error::input(file.clone(), problem, format!("find out what the columns hold and state it, for example {example}"))
}
