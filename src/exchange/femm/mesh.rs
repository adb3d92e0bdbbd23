//! The `[Solution]` of an `.ans`: the potential on a mesh of triangles.

use super::model::{Condition, Problem};
use super::read::{index, list, table};
use crate::error::Result;
use crate::material::femm_records::{Line, Lines, SAVE_AGAIN};
use num_complex::Complex64;

pub(super) struct Mesh {
    pub nodes: Vec<Node>,
    pub triangles: Vec<Triangle>,
    /// The inner and the outer ring of each air-gap element.
    pub air_gaps: Vec<[Rim; 2]>,
}

/// One ring of an air-gap element.
pub(super) struct Rim {
    pub radius: f64,
    /// The angle by which it has been turned.
    pub turn: f64,
    /// Where the first potential lies after that turn, in steps from 0.
    pub shift: f64,
    /// At even steps through the sector.
    pub potentials: Vec<f64>,
}

#[derive(Clone, Copy)]
pub(super) struct Node {
    pub at: Complex64,
    pub potential: f64,
}

pub(super) struct Triangle {
    pub nodes: [usize; 3],
    pub label: usize,
}

impl Mesh {
    /// Reads what follows the problem; `None` if nothing does.
    pub fn read(lines: &mut Lines, problem: &Problem) -> Result<Option<Self>> {
        if lines.next().is_none() {
            return Ok(None);
        }
        let count = next_count(lines, "nodes")?;
        let nodes = table(lines, count, "nodes", |row| {
            row.numbers().map(|[x, y, potential]| Node { at: Complex64::new(x, y) * problem.unit, potential })
        })?;
        let node = |row: Line, value: f64| index(row, value, nodes.len(), "node");
        let count = next_count(lines, "triangles")?;
        let triangles = table(lines, count, "triangles", |row| {
            let [a, b, c, label] = row.numbers()?;
            let label = index(row, label, problem.labels.len(), "block label")?;
            Ok(Triangle { nodes: [node(row, a)?, node(row, b)?, node(row, c)?], label })
        })?;
        let count = next_count(lines, "circuit results")?;
        table(lines, count, "circuit results", |row| row.numbers::<2>())?;

        // Older versions stop here or after the next block, but they have no air-gap elements.
        let sliding = problem.edges.iter().any(|e| matches!(problem.condition(e), Some(Condition::AirGap { .. })));
        if sliding || lines.peek().is_some() {
            let count = next_count(lines, "periodic pairs")?;
            table(lines, count, "periodic pairs", |row| row.numbers::<3>())?;
        }
        let mut air_gaps = Vec::new();
        if sliding {
            let count = next_count(lines, "air-gap elements")?;
            let potential = |row: Line, value: f64| Ok(nodes[node(row, value)?].potential);
            air_gaps = list(lines, count, "air-gap elements", |lines| air_gap(lines, problem.unit, potential))?;
        }
        Ok(Some(Self { nodes, triangles, air_gaps }))
    }

    /// The mean potential over each of the problem's `labels`; zero where one has no triangle.
    pub fn mean_potentials(&self, labels: usize) -> Vec<f64> {
        let mut sums = vec![(0.0, 0.0); labels];
        for triangle in &self.triangles {
            let [a, b, c] = triangle.nodes.map(|node| self.nodes[node]);
            let weight = ((b.at - a.at).conj() * (c.at - a.at)).im.abs();
            sums[triangle.label].0 += weight * (a.potential + b.potential + c.potential) / 3.0;
            sums[triangle.label].1 += weight;
        }
        sums.into_iter().map(|(sum, weight)| if weight > 0.0 { sum / weight } else { 0.0 }).collect()
    }
}

fn next_count<'a>(lines: &mut Lines<'a>, what: &str) -> Result<(Line<'a>, &'a str)> {
    let line = lines.within(&format!("the solution, before its {what}"))?;
    if line.text.contains(char::is_whitespace) {
        return Err(line.refuse(format!("expected the count of {what}: is the count above too small?"), SAVE_AGAIN));
    }
    Ok((line, line.text))
}

/// The two rings, at the angles at which FEMM joined them. In a sector with errors of drawing those are not quite the
/// angles of the nodes, and the torque hangs on the difference.
fn air_gap(lines: &mut Lines, unit: f64, potential: impl Fn(Line, f64) -> Result<f64>) -> Result<[Rim; 2]> {
    const WHAT: &str = "an air-gap element";
    let _name = lines.within(WHAT)?;
    let header = lines.within(WHAT)?;
    let [_, inner_turn, outer_turn, inner, outer, _, _, _, divisions, inner_shift, outer_shift] = header.numbers()?;
    let rows = table(lines, (header, &divisions.to_string()), "air-gap divisions", |row| {
        let [_, _, inner, inner_sign, _, _, outer, outer_sign] = row.numbers()?;
        Ok([inner_sign * potential(row, inner)?, outer_sign * potential(row, outer)?])
    })?;
    // One more row repeats the first, a sector further on.
    lines.within(WHAT)?.numbers::<8>()?;
    Ok([(0, inner, inner_turn, inner_shift), (1, outer, outer_turn, outer_shift)].map(|(side, radius, turn, shift)| {
        Rim {
            radius: radius * unit,
            turn: turn.to_radians(),
            shift,
            potentials: rows.iter().map(|row| row[side]).collect(),
        }
    }))
}
