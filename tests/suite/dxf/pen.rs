//! Writes DXF entities by hand, and one motor in them.

use num_complex::Complex64 as Point;

/// The motor that the drawings show: flat buried magnets with air at their ends, and slots with an opening.
pub const MOTOR: &str = r#"
length = 50
poles = 4
winding = { phases = 3, turns = 10, layers = 1 }

[stator]
slots = 12
inner_radius = 30
outer_radius = 55
material = "M270-35A"
regions = [
  { fill = "air", outline = [[29, -1], [32, -1], [32, 1], [29, 1]] },
  { fill = "coil", outline = [[32, -4], [44, -6, 60], [44, 6], [32, 4]] },
]

[inner_rotor]
inner_radius = 8
outer_radius = 29.2
material = "M270-35A"
magnets = { remanence = 1.2, permeability = 1.05 }
regions = [
  { fill = "air", mirror = true, outline = [[20, 13], [24, 13], [21.5, 18]] },
  { fill = "magnet", direction = 0, outline = [[20, -13], [24, -13], [24, 13], [20, 13]] },
]
"#;

/// From a point to a point, turning by so many degrees.
pub type Edge = (Point, Point, f64);

fn at(x: f64, y: f64) -> Point {
    Point::new(x, y)
}

pub fn polar(radius: f64, degrees: f64) -> Point {
    Point::from_polar(radius, degrees.to_radians())
}

fn arc(radius: f64, from: f64, to: f64) -> Edge {
    (polar(radius, from), polar(radius, to), to - from)
}

fn lines(points: &[Point]) -> impl Iterator<Item = Edge> {
    points.windows(2).map(|pair| (pair[0], pair[1], 0.0))
}

/// From the slot's centre line to that of the tooth.
pub fn half_slot() -> Vec<Edge> {
    let lip = (1.0_f64 / 30.0).asin().to_degrees();
    let bottom = at(56.0 - 108_f64.sqrt(), 0.0);
    let wall = [polar(30.0, lip), at(32.0, 1.0), at(32.0, 4.0), at(44.0, 6.0)];
    let rest = [
        (bottom, at(44.0, 6.0), 30.0),
        (at(32.0, 0.0), at(32.0, 1.0), 0.0),
        arc(30.0, lip, 15.0),
        arc(55.0, 0.0, 15.0),
    ];
    lines(&wall).chain(rest).collect()
}

/// From the d axis to the q axis. The last edge parts the magnet from the air at its end.
pub fn half_pole() -> Vec<Edge> {
    let pocket = [at(20.0, 0.0), at(20.0, 13.0), at(21.5, 18.0), at(24.0, 13.0), at(24.0, 0.0)];
    let rest = [arc(8.0, 0.0, 45.0), arc(29.2, 0.0, 45.0), (at(20.0, 13.0), at(24.0, 13.0), 0.0)];
    lines(&pocket).chain(rest).collect()
}

pub fn moved(edges: &[Edge], to: impl Fn(Point) -> Point) -> Vec<Edge> {
    edges.iter().map(|&(from, end, bend)| (to(from), to(end), bend)).collect()
}

/// The first `pitches` of `count`, from their half.
pub fn repeated(half: &[Edge], pitches: usize, count: usize) -> Vec<Edge> {
    let mirrored = half.iter().map(|&(from, to, bend)| (to.conj(), from.conj(), bend));
    let whole: Vec<Edge> = half.iter().copied().chain(mirrored).collect();
    (0..pitches)
        .flat_map(|pitch| moved(&whole, |point| point * polar(1.0, 360.0 * pitch as f64 / count as f64)))
        .collect()
}

pub fn whole() -> Vec<Edge> {
    [repeated(&half_slot(), 12, 12), repeated(&half_pole(), 4, 4)].concat()
}

/// `None` for a line.
fn centre(&(from, to, bend): &Edge) -> Option<Point> {
    (bend != 0.0).then(|| from + (to - from) * Point::new(0.5, 0.5 / (bend.to_radians() / 2.0).tan()))
}

fn point(code: i32, point: Point) -> String {
    format!("{code}\n{}\n{}\n{}\n", point.re, code + 10, point.im)
}

/// Loose lines and arcs, with further `groups` such as a layer.
pub fn loose(edges: &[Edge], groups: &str) -> String {
    let entity = |edge: &Edge| match centre(edge) {
        None => format!("0\nLINE\n{groups}{}{}", point(10, edge.0), point(11, edge.1)),
        Some(centre) => {
            let [from, to] = [edge.0, edge.1].map(|end| (end - centre).arg().to_degrees());
            format!("0\nARC\n{groups}{}40\n{}\n50\n{from}\n51\n{to}\n", point(10, centre), (edge.0 - centre).norm())
        }
    };
    edges.iter().map(entity).collect()
}

pub fn bulged(edges: &[Edge]) -> String {
    let entity = |&(from, to, bend): &Edge| {
        let bulge = (bend.to_radians() / 4.0).tan();
        format!("0\nPOLYLINE\n0\nVERTEX\n{}42\n{bulge}\n0\nVERTEX\n{}0\nSEQEND\n", point(10, from), point(10, to))
    };
    edges.iter().map(entity).collect()
}

fn along(edge: &Edge, steps: u8) -> impl Iterator<Item = Point> {
    let (centre, steps) = (centre(edge), if edge.2 == 0.0 { 1 } else { steps });
    (0..=steps).map(move |step| {
        let share = f64::from(step) / f64::from(steps);
        centre.map_or(edge.0 + (edge.1 - edge.0) * share, |centre| {
            centre + (edge.0 - centre) * polar(1.0, edge.2 * share)
        })
    })
}

pub fn faceted(edges: &[Edge]) -> String {
    edges
        .iter()
        .map(|edge| format!("0\nLWPOLYLINE\n{}", along(edge, 6).map(|at| point(10, at)).collect::<String>()))
        .collect()
}

/// Each arc as the rational quadratic spline that it is.
pub fn splines(edges: &[Edge]) -> String {
    let entity = |&(from, to, bend): &Edge| {
        let half = bend.to_radians() / 2.0;
        let controls =
            [from, from + (to - from) * Point::new(0.5, -half.tan() / 2.0), to].map(|at| point(10, at)).concat();
        format!(
            "0\nSPLINE\n71\n2\n{}{}41\n1\n41\n{}\n41\n1\n{controls}",
            "40\n0\n".repeat(3),
            "40\n1\n".repeat(3),
            half.cos()
        )
    };
    edges.iter().map(entity).collect()
}

pub fn through_fit_points(edges: &[Edge]) -> String {
    edges
        .iter()
        .map(|edge| format!("0\nSPLINE\n71\n3\n{}", along(edge, 24).map(|at| point(11, at)).collect::<String>()))
        .collect()
}

/// `unit` is the header's code for it; 0 says none.
pub fn file(unit: u8, blocks: &str, entities: &str) -> String {
    let section = |name: &str, contents: &str| format!("0\nSECTION\n2\n{name}\n{contents}0\nENDSEC\n");
    section("HEADER", &format!("9\n$INSUNITS\n70\n{unit}\n"))
        + &section("BLOCKS", blocks)
        + &section("ENTITIES", entities)
        + "0\nEOF\n"
}
