//! Reads a `.fem`, or the copy of it that opens an `.ans`.

use super::formula::Formula;
use super::model::{Boundary, Circuit, Condition, Direction, Edge, Label, Pin, Problem, length_unit};
use crate::error::{Error, Place, Result};
use crate::material::femm_records::{Line, Lines, Material, SAVE_AGAIN};
use num_complex::Complex64;

/// Whether the text starts as a FEMM model or solution does.
pub(super) fn is_problem(text: &str) -> bool {
    let keys = ["[format]", "[frequency]", "[lengthunits]", "[problemtype]"];
    let opens = |line: &str| keys.iter().any(|key| line.trim_start().to_ascii_lowercase().starts_with(key));
    text.lines().take(20).any(opens)
}

/// Reads up to `[Solution]` or the end of the file.
pub(super) fn problem(lines: &mut Lines, place: &Place) -> Result<Problem> {
    // The defaults are FEMM's.
    let problem = Problem { unit: 0.0254, lacks_depth: true, ..Problem::default() };
    let mut reader = Reader { problem, ..Reader::default() };
    while let Some(line) = lines.peek().filter(|line| !line.text.eq_ignore_ascii_case("[Solution]")) {
        lines.next();
        match line.entry(['[', ']']) {
            Some((key, value)) => reader.entry(&key.to_ascii_lowercase(), value, line, lines)?,
            None if reader.seen.is_empty() => {}
            None => return Err(line.refuse("expected `[key] = value`: is the count above too small?", SAVE_AGAIN)),
        }
    }
    if !reader.seen.contains(&"labels") {
        return Err(Error::input(place.clone(), "the file is truncated: it has no [NumBlockLabels]", SAVE_AGAIN));
    }
    if let Some(refusal) = reader.inherits.filter(|_| reader.names_earlier) {
        return Err(refusal);
    }
    let mut problem = reader.problem;
    let unit = problem.unit;
    problem.depth = if problem.lacks_depth { 1.0 } else { problem.depth * unit };
    let labels = problem.labels.iter_mut().map(|label| &mut label.at);
    problem.points.iter_mut().chain(&mut problem.holes).chain(labels).for_each(|point| *point *= unit);
    Ok(problem)
}

/// `count` items, each from `read`.
pub(super) fn list<'a, T>(
    lines: &mut Lines<'a>,
    (line, count): (Line, &str),
    what: &str,
    mut read: impl FnMut(&mut Lines<'a>) -> Result<T>,
) -> Result<Vec<T>> {
    (0..lines.announced(line, count, what)?).map(|_| read(lines)).collect()
}

/// `count` rows, each from `read`.
pub(super) fn table<T>(
    lines: &mut Lines,
    count: (Line, &str),
    what: &str,
    mut read: impl FnMut(Line) -> Result<T>,
) -> Result<Vec<T>> {
    let within = format!("the table of {what}");
    list(lines, count, what, |lines| read(lines.within(&within)?))
}

/// A reference, counted from 0, to one of `count` things.
pub(super) fn index(line: Line, value: f64, count: usize, what: &str) -> Result<usize> {
    if value < 0.0 || value >= count as f64 || value.fract() != 0.0 {
        return Err(line.refuse(format!("this row refers to a {what} that the file lacks: it has {count}"), SAVE_AGAIN));
    }
    Ok(value as usize)
}

/// A reference to a property, counted from 1, with 0 for none.
fn property(line: Line, value: f64, count: usize, what: &str) -> Result<Option<usize>> {
    (value > 0.0).then(|| index(line, value - 1.0, count, what)).transpose()
}

#[derive(Default)]
struct Reader {
    problem: Problem,
    pins: Vec<Pin>,
    /// The refusal of an incremental or frozen problem. FEMM solves one as any other unless it names a solution.
    inherits: Option<Error>,
    names_earlier: bool,
    /// The lists so far. One that came twice could shrink under the references to it.
    seen: Vec<&'static str>,
}

impl Reader {
    fn entry(&mut self, key: &str, value: &str, line: Line, lines: &mut Lines) -> Result<()> {
        let what = match key {
            "pointprops" => "point properties",
            "bdryprops" => "boundaries",
            "blockprops" => "materials",
            "circuitprops" => "circuits",
            "numpoints" => "points",
            "numsegments" => "segments",
            "numarcsegments" => "arcs",
            "numholes" => "holes",
            "numblocklabels" => "labels",
            _ => return self.header(key, value, line),
        };
        if self.seen.contains(&what) {
            return Err(line.refuse(format!("the {what} are listed twice"), SAVE_AGAIN));
        }
        self.seen.push(what);
        let (count, problem) = ((line, value), &mut self.problem);
        let point = |row: Line| row.numbers().map(|[x, y]| Complex64::new(x, y));
        match key {
            "pointprops" => self.pins = list(lines, count, what, pin)?,
            "bdryprops" => problem.boundaries = list(lines, count, what, boundary)?,
            "blockprops" => problem.materials = list(lines, count, what, Material::read)?,
            "circuitprops" => problem.circuits = list(lines, count, what, circuit)?,
            "numpoints" => {
                let pin = |row: Line| {
                    let given = row.text.split_whitespace().nth(2).map_or(Ok(0.0), |word| row.number(word))?;
                    property(row, given, self.pins.len(), "point property")
                };
                for (at, pin) in table(lines, count, what, |row| Ok((point(row)?, pin(row)?)))? {
                    problem.pins.extend(pin.map(|pin| (problem.points.len(), self.pins[pin])));
                    problem.points.push(at);
                }
            }
            "numholes" => problem.holes = table(lines, count, what, point)?,
            "numblocklabels" => problem.labels = table(lines, count, what, |row| label(row, problem))?,
            _ => {
                let edges = table(lines, count, what, |row| edge(row, problem, what == "arcs"))?;
                problem.edges.extend(edges);
            }
        }
        Ok(())
    }

    fn header(&mut self, key: &str, value: &str, line: Line) -> Result<()> {
        match key {
            "frequency" if line.number(value)? != 0.0 => {
                let problem = format!("this is an AC problem, at {value} Hz, and only static fields can be read");
                return Err(line.refuse(problem, "set the frequency to 0 in FEMM's Problem dialog"));
            }
            "problemtype" if !value.eq_ignore_ascii_case("planar") => {
                let problem = format!("this problem is {value:.40}, and only planar ones can be read");
                return Err(line.refuse(problem, "give the planar cross-section of a radial-flux machine"));
            }
            "prevtype" if line.number(value)? != 0.0 => {
                let problem = "this problem takes its permeability from an earlier solution";
                self.inherits = Some(line.refuse(problem, "give that earlier solution instead"));
            }
            "prevsoln" => self.names_earlier = !value.is_empty(),
            "conductorprops" => {
                let problem = "this is an electrostatic, heat-flow or current-flow problem";
                return Err(line.refuse(problem, "give a magnetic one: a .fem or an .ans"));
            }
            "lengthunits" => {
                self.problem.unit = length_unit(value).map_err(|cure| line.refuse("unknown unit of length", cure))?;
            }
            "depth" if line.number(value)? <= 0.0 => {
                return Err(line.refuse("the depth is not positive", "set the stack length in FEMM's Problem dialog"));
            }
            "depth" => (self.problem.depth, self.problem.lacks_depth) = (line.number(value)?, false),
            "comment" => self.problem.comment = value.into(),
            _ => {}
        }
        Ok(())
    }
}

fn pin(lines: &mut Lines) -> Result<Pin> {
    let record = lines.record("Point")?;
    let (current, imaginary) = (record.number("I_re", 0.0)?, record.number("I_im", 0.0)?);
    Ok(if current == 0.0 && imaginary == 0.0 {
        Pin::Potential(record.number("A_re", 0.0)?)
    } else {
        Pin::Current(current)
    })
}

fn boundary(lines: &mut Lines) -> Result<Boundary> {
    let record = lines.record("Bdry")?;
    let turns = [record.number("innerangle", 0.0)?, record.number("outerangle", 0.0)?].map(f64::to_radians);
    let is_set = |key: &str| record.number(key, 0.0).map(|value| value != 0.0);
    let condition = match record.number("BdryType", 0.0)? as u8 {
        0 if is_set("A_1")? || is_set("A_2")? => Condition::AppliedField,
        0 => Condition::FixedPotential(record.number("A_0", 0.0)? * record.number("Phi", 0.0)?.to_radians().cos()),
        2 if is_set("c1")? => Condition::AppliedField,
        2 => Condition::Mixed(record.number("c0", 0.0)?),
        kind @ (4 | 5) => Condition::Periodic { reversed: kind == 5 },
        kind @ (6 | 7) => Condition::AirGap { reversed: kind == 7, turns },
        _ => Condition::Idle,
    };
    Ok(Boundary { name: record.text("BdryName"), condition })
}

fn circuit(lines: &mut Lines) -> Result<Circuit> {
    let record = lines.record("Circuit")?;
    Ok(Circuit {
        name: record.text("CircuitName"),
        current: record.number("TotalAmps_re", 0.0)?,
        series: record.number("CircuitType", 0.0)? == 1.0,
    })
}

fn edge(row: Line, problem: &Problem, is_arc: bool) -> Result<Edge> {
    let [from, to, angle, step, boundary] = if is_arc {
        row.numbers()?
    } else {
        row.numbers().map(|[from, to, _, boundary]| [from, to, 0.0, 0.0, boundary])?
    };
    if is_arc && !(0.0..360.0).contains(&angle) {
        return Err(row.refuse(format!("an arc cannot span {angle} degrees"), SAVE_AGAIN));
    }
    let point = |value| index(row, value, problem.points.len(), "point");
    Ok(Edge {
        ends: [point(from)?, point(to)?],
        // The centre of a flatter arc is lost in rounding.
        angle: if angle < 1e-4 { 0.0 } else { angle.to_radians() },
        step: step.to_radians(),
        boundary: property(row, boundary, problem.boundaries.len(), "boundary")?,
        group: 0,
    })
}

fn label(row: Line, problem: &Problem) -> Result<Label> {
    let [x, y, material, _, circuit, angle, group] = row.numbers()?;
    let (columns, formula) = row.text.split_once('"').unwrap_or((row.text, ""));
    let later = |column: usize, default| columns.split_whitespace().nth(column).map_or(Ok(default), |w| row.number(w));
    let formula = formula.trim_end_matches('"').trim();
    Ok(Label {
        at: Complex64::new(x, y),
        material: property(row, material, problem.materials.len(), "material")?,
        mesh_size: 0.0,
        circuit: property(row, circuit, problem.circuits.len(), "circuit")?,
        // FEMM reads a whole number.
        turns: later(7, 1.0)?.trunc(),
        direction: match formula {
            "" => Direction::Fixed(angle.to_radians()),
            formula => Direction::Formula(Formula(formula.into())),
        },
        group: group as usize,
        is_default: later(8, 0.0)? as u8 & 2 != 0,
    })
}
