//! Leaving out what a picture cannot show: shapes beyond a window, and points closer than a pixel.

use super::picture::{Point, Shape};

/// The line through the first, lowest, highest and last point of each half pixel across.
pub(super) fn thinned(line: &[Point]) -> Vec<Point> {
    let mut kept = Vec::new();
    for column in line.chunk_by(|[x, _], [next, _]| (2.0 * x).floor() == (2.0 * next).floor()) {
        let by_height = |a: &usize, b: &usize| column[*a][1].total_cmp(&column[*b][1]);
        let extremes = [(0..column.len()).min_by(by_height), (0..column.len()).max_by(by_height)];
        let mut chosen: Vec<usize> = extremes.into_iter().flatten().chain([0, column.len() - 1]).collect();
        chosen.sort_unstable();
        chosen.dedup();
        kept.extend(chosen.into_iter().map(|index| column[index]));
    }
    kept
}

/// One side of a window.
#[derive(Clone, Copy)]
struct Edge {
    axis: usize,
    limit: f64,
    /// 1 where the window lies above the limit, and -1 where it lies below.
    inward: f64,
}

impl Edge {
    fn keeps(self, point: Point) -> bool {
        self.inward * (point[self.axis] - self.limit) >= 0.0
    }

    /// Where the way between two points crosses it, if it does.
    fn crossing(self, from: Point, to: Point) -> Option<Point> {
        let share = (self.limit - from[self.axis]) / (to[self.axis] - from[self.axis]);
        (self.keeps(from) != self.keeps(to)).then(|| [0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis])))
    }

    fn cut(self, shape: Shape) -> Vec<Shape> {
        match shape {
            Shape::Text { at, size, .. } => {
                let room = Self { limit: self.limit + self.inward * size, ..self };
                Vec::from_iter(room.keeps(at).then_some(shape))
            }
            Shape::Polygon { points, colour } => {
                let sides = points.iter().zip(points.iter().cycle().skip(1));
                let corners =
                    sides.flat_map(|(&from, &to)| [self.keeps(from).then_some(from), self.crossing(from, to)]);
                let points: Vec<Point> = corners.flatten().collect();
                Vec::from_iter((points.len() > 2).then_some(Shape::Polygon { points, colour }))
            }
            Shape::Line { points, colour, width } => {
                let (mut runs, mut run) = (Vec::new(), Vec::new());
                for (index, &point) in points.iter().enumerate() {
                    run.extend(index.checked_sub(1).and_then(|before| self.crossing(points[before], point)));
                    if self.keeps(point) {
                        run.push(point);
                    } else {
                        runs.push(std::mem::take(&mut run));
                    }
                }
                runs.push(run);
                runs.into_iter()
                    .filter(|run| run.len() > 1)
                    .map(|points| Shape::Line { points, colour, width })
                    .collect()
            }
        }
    }
}

/// What lies between two corners.
pub(super) fn clipped(mut shapes: Vec<Shape>, [least, greatest]: [Point; 2]) -> Vec<Shape> {
    for axis in 0..2 {
        for edge in [Edge { axis, limit: least[axis], inward: 1.0 }, Edge { axis, limit: greatest[axis], inward: -1.0 }]
        {
            shapes = shapes.into_iter().flat_map(|shape| edge.cut(shape)).collect();
        }
    }
    shapes
}
