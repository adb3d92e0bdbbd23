//! The finest grid lines in one direction, and the nested intervals that coarser cells may span.

/// Cell sizes on [0, 1] that grow geometrically from both ends up to a limit.
#[derive(Clone, Copy, Debug)]
pub(super) struct Grading {
    pub ends: [f64; 2],
    pub largest: f64,
    /// What a cell may gain in size, as a multiple of its distance from an end.
    pub growth: f64,
}

impl Grading {
    pub fn uniform(cells: usize) -> Self {
        Self { ends: [1e9; 2], largest: 1.0 / cells as f64, growth: 1.0 }
    }

    /// How many cells fit between an end and a distance from it.
    fn reach(&self, end: usize, distance: f64) -> f64 {
        let (rate, origin) = (self.growth.ln_1p(), self.ends[end] / self.growth);
        let graded = (self.largest / rate - origin).clamp(0.0, distance);
        (graded / origin).ln_1p() / rate + (distance - graded) / self.largest
    }

    /// How many cells lie below `x`.
    fn below(&self, x: f64) -> f64 {
        let meeting = (0.5 + (self.ends[1] - self.ends[0]) / self.growth / 2.0).clamp(0.0, 1.0);
        self.reach(0, x.min(meeting)) + self.reach(1, 1.0 - meeting) - self.reach(1, 1.0 - x.max(meeting))
    }

    pub fn cells(&self) -> usize {
        // No round number, so that rounding never treats two mirror images differently.
        const SLACK: f64 = 0.2137;
        ((self.below(1.0) - SLACK).ceil() as usize).max(1)
    }

    /// The lower edge of each cell.
    pub fn starts(self) -> impl Iterator<Item = f64> {
        let (cells, total) = (self.cells(), self.below(1.0));
        (0..cells).map(move |cell| {
            let (mut low, mut high) = (0.0, if cell == 0 { 0.0 } else { 1.0 });
            while high - low > 1e-15 {
                let middle = (low + high) / 2.0;
                *(if self.below(middle) < total * cell as f64 / cells as f64 { &mut low } else { &mut high }) = middle;
            }
            low
        })
    }
}

/// Intervals between grid lines, any two of which are nested or disjoint. The first is the whole.
#[derive(Debug)]
pub(super) struct Tree(pub Vec<Interval>);

#[derive(Debug)]
pub(super) struct Interval {
    pub lines: [usize; 2],
    pub children: std::ops::Range<usize>,
}

/// Where an interval is split: at all its walls of the highest rank, which is above zero, or else at that line of the
/// highest rank which is nearest its middle. Equally near lines are both taken, so that a symmetric grid stays symmetric.
pub(super) fn cuts([first, last]: [usize; 2], positions: &[f64], ranks: &[isize]) -> Vec<usize> {
    let (middle, length) = ((positions[first] + positions[last]) / 2.0, positions[last] - positions[first]);
    let score = |line: usize| {
        let miss = if ranks[line] > 0 { 0.0 } else { (positions[line] - middle).abs() / length };
        ranks[line] as f64 - miss
    };
    let best = (first + 1..last).map(score).fold(f64::NEG_INFINITY, f64::max);
    (first + 1..last).filter(|&line| score(line) > best - 1e-6).collect()
}

impl Tree {
    pub fn new(whole: [usize; 2], positions: &[f64], ranks: &[isize]) -> Self {
        let mut intervals = vec![Interval { lines: whole, children: 0..0 }];
        let mut next = 0;
        while let Some(&Interval { lines: [first, last], .. }) = intervals.get(next) {
            let mut cuts = cuts([first, last], positions, ranks);
            if !cuts.is_empty() {
                cuts.insert(0, first);
                cuts.push(last);
                intervals[next].children = intervals.len()..intervals.len() + cuts.len() - 1;
                intervals.extend(cuts.windows(2).map(|pair| Interval { lines: [pair[0], pair[1]], children: 0..0 }));
            }
            next += 1;
        }
        Self(intervals)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn grading_is_geometric_and_mirrors() {
        let grading = Grading { ends: [1.0 / 15.0, 1e9], largest: 1e9, growth: 1.0 };
        let starts: Vec<f64> = grading.starts().collect();
        let mirrored: Vec<f64> = Grading { ends: [1e9, 1.0 / 15.0], ..grading }.starts().collect();
        for (i, expected) in [1.0, 3.0, 7.0].into_iter().enumerate() {
            assert!((starts[i + 1] - expected / 15.0).abs() < 1e-12);
            assert!((mirrored[3 - i] - (1.0 - expected / 15.0)).abs() < 1e-12);
        }
    }
}
