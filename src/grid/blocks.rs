//! A body's grid lines, and the blocks between them.

/// A rectangle of grid lines: index 0 counts outward, index 1 counter-clockwise.
pub(super) type Block = [[usize; 2]; 2];

/// A stretch of a grid line. Direction 0 runs outward along a column line, 1 along a row line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Edge {
    pub direction: usize,
    pub line: usize,
    pub ends: [usize; 2],
}

impl Edge {
    /// The row line and the column line of one end.
    pub fn vertex(self, end: usize) -> [usize; 2] {
        if self.direction == 0 { [self.ends[end], self.line] } else { [self.line, self.ends[end]] }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Partition {
    /// The place of each row line between `Frame::levels`, in proportion to its layer's `Scale`.
    pub heights: Vec<f64>,
    /// The row line of each level.
    pub level_rows: Vec<usize>,
    /// The angle of each column line, at each level.
    pub angles: Vec<Vec<f64>>,
    /// Of the row lines and of the column lines: a block is split first at the highest.
    pub ranks: [Vec<isize>; 2],
    /// The vertices where the field is singular.
    pub corners: Vec<[usize; 2]>,
    /// The blocks of each patch.
    pub blocks: Vec<Vec<Block>>,
}

impl Partition {
    pub fn is_corner(&self, vertex: [usize; 2]) -> bool {
        self.corners.contains(&vertex)
    }

    /// Of the row lines, or of the column lines at the first level.
    pub fn positions(&self, direction: usize) -> &[f64] {
        if direction == 0 { &self.heights } else { &self.angles[0] }
    }

    /// The one edge that stands for an edge and for its image in the pitch's mirror. The two seams are such images.
    pub fn original(&self, edge: Edge) -> Edge {
        let (last, [from, to]) = (self.angles[0].len() - 1, edge.ends);
        edge.min(match edge.direction {
            0 => Edge { line: last - edge.line, ..edge },
            _ => Edge { ends: [last - to, last - from], ..edge },
        })
    }
}
