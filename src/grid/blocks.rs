//! A body's grid lines, and the blocks between them.

/// A rectangle of grid lines: index 0 counts outward, index 1 counter-clockwise.
pub(super) type Block = [[usize; 2]; 2];

pub(super) struct Partition {
    /// The place of each row line between `Frame::levels`, in proportion to its layer's `Scale`.
    pub heights: Vec<f64>,
    /// The row line of each level.
    pub level_rows: Vec<usize>,
    /// The angle of each column line, at each level.
    pub angles: Vec<Vec<f64>>,
    /// The blocks of each patch.
    pub blocks: Vec<Vec<Block>>,
}
