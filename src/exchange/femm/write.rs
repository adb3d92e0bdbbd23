//! Writes a problem as a `.fem`, in millimetres.

use super::model::{Boundary, Circuit, Condition, Direction, Edge, Label, Problem};
use crate::material::femm_records::Material;
use num_complex::Complex64;

pub(super) fn text(problem: &Problem) -> String {
    let header = [
        ("Format", "4.0".into()),
        ("Frequency", "0".into()),
        ("Precision", "1e-08".into()),
        ("MinAngle", "30".into()),
        ("DoSmartMesh", "0".into()),
        ("Depth", short(problem.depth * 1e3)),
        ("LengthUnits", "millimeters".into()),
        ("ProblemType", "planar".into()),
        ("Coordinates", "cartesian".into()),
        ("ACSolver", "0".into()),
        ("Comment", quoted(&problem.comment)),
    ];
    let (lines, arcs): (Vec<Edge>, Vec<Edge>) = problem.edges.iter().partition(|edge| edge.angle == 0.0);
    let parts = [
        header.map(|(key, value)| format!("[{key}] = {value}\n")).concat(),
        "[PointProps] = 0\n".into(),
        list("BdryProps", &problem.boundaries, boundary),
        list("BlockProps", &problem.materials, material),
        list("CircuitProps", &problem.circuits, circuit),
        list("NumPoints", &problem.points, |&at| format!("{}\t0\t0\n", point(at))),
        list("NumSegments", &lines, edge),
        list("NumArcSegments", &arcs, edge),
        list("NumHoles", &problem.holes, |&at| format!("{}\t0\n", point(at))),
        list("NumBlockLabels", &problem.labels, label),
    ];
    parts.concat()
}

fn list<T>(key: &str, items: &[T], write: impl Fn(&T) -> String) -> String {
    format!("[{key}] = {}\n{}", items.len(), items.iter().map(write).collect::<String>())
}

/// Twelve decimals, which drop the noise of converting units.
fn short(value: f64) -> String {
    ((value * 1e12).round() / 1e12 + 0.0).to_string()
}

/// FEMM has no escapes but that for a line break, and reads at most 1023 bytes of a line.
fn quoted(text: &str) -> String {
    let plain = text.replace('\n', "\\n").replace('"', "'").replace(char::is_control, " ");
    format!("\"{}\"", &plain[..plain.floor_char_boundary(900)])
}

fn point(at: Complex64) -> String {
    format!("{}\t{}", short(at.re * 1e3), short(at.im * 1e3))
}

fn property(index: Option<usize>) -> usize {
    index.map_or(0, |index| index + 1)
}

fn record(kind: &str, (key, name): (&str, &str), numbers: &[(&str, f64)], table: &str) -> String {
    let entries: String = numbers.iter().map(|&(key, value)| format!("    <{key}> = {}\n", short(value))).collect();
    format!("  <Begin{kind}>\n    <{key}> = {}\n{entries}{table}  <End{kind}>\n", quoted(name))
}

fn boundary(boundary: &Boundary) -> String {
    let (kind, c0, turns) = match boundary.condition {
        Condition::FixedPotential(_) | Condition::AppliedField | Condition::Idle => (0, 0.0, [0.0; 2]),
        Condition::Mixed(c0) => (2, c0, [0.0; 2]),
        Condition::Periodic { reversed } => (4 + u8::from(reversed), 0.0, [0.0; 2]),
        Condition::AirGap { reversed, turns } => (6 + u8::from(reversed), 0.0, turns.map(f64::to_degrees)),
    };
    let zeros = ["A_0", "A_1", "A_2", "Phi", "c0i", "c1", "c1i", "Mu_ssd", "Sigma_ssd"].map(|key| (key, 0.0));
    let set = [("BdryType", kind.into()), ("c0", c0), ("innerangle", turns[0]), ("outerangle", turns[1])];
    record("Bdry", ("BdryName", &boundary.name), &[&set[..], &zeros].concat(), "")
}

fn material(material: &Material) -> String {
    let zeros = ["H_cAngle", "J_im", "Sigma", "d_lam", "Phi_h", "Phi_hx", "Phi_hy", "NStrands", "WireD"];
    let set = [
        ("Mu_x", material.permeability[0]),
        ("Mu_y", material.permeability[1]),
        ("H_c", material.coercivity),
        ("J_re", material.current_density / 1e6),
        ("LamType", material.lamination as f64),
        ("LamFill", material.fill),
        ("BHPoints", material.points.len() as f64),
    ];
    let table: String = material.points.iter().map(|&(h, b)| format!("      {}\t{}\n", short(b), short(h))).collect();
    let numbers = [&set[..6], &zeros.map(|key| (key, 0.0)), &set[6..]].concat();
    record("Block", ("BlockName", &material.name), &numbers, &table)
}

fn circuit(circuit: &Circuit) -> String {
    let numbers = [("TotalAmps_re", circuit.current), ("TotalAmps_im", 0.0), ("CircuitType", circuit.series.into())];
    record("Circuit", ("CircuitName", &circuit.name), &numbers, "")
}

fn edge(edge: &Edge) -> String {
    let shape = match edge.angle {
        0.0 => short(edge.step * 1e3),
        angle => format!("{}\t{}", short(angle.to_degrees()), short(edge.step.to_degrees())),
    };
    format!("{}\t{}\t{shape}\t{}\t0\t{}\n", edge.ends[0], edge.ends[1], property(edge.boundary), edge.group)
}

fn label(label: &Label) -> String {
    let (angle, formula) = match &label.direction {
        Direction::Fixed(angle) => (short(angle.to_degrees().rem_euclid(360.0)), String::new()),
        Direction::Formula(formula) => ("0".into(), format!("\t{}", quoted(&formula.0))),
    };
    let (at, size) = (point(label.at), short(label.mesh_size * 1e3));
    let (material, circuit) = (property(label.material), property(label.circuit));
    format!("{at}\t{material}\t{size}\t{circuit}\t{angle}\t{}\t{}\t0{formula}\n", label.group, label.turns)
}
