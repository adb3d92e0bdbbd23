//! Seeded random numbers.

/// SplitMix64: a seed gives the same machine on every platform and in every release.
pub struct Dice(u64);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(seed.wrapping_mul(0x2545_f491_4f6c_dd1d))
    }

    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = [(30, 0xbf58_476d_1ce4_e5b9), (27, 0x94d0_49bb_1331_11eb), (31, 1)];
        let bits = mixed.iter().fold(self.0, |z: u64, &(shift, factor)| (z ^ (z >> shift)).wrapping_mul(factor));
        low + (high - low) * (bits >> 11) as f64 / (1u64 << 53) as f64
    }

    /// Evenly over the decades.
    pub fn spread(&mut self, low: f64, high: f64) -> f64 {
        self.between(low.ln(), high.ln()).exp()
    }

    pub fn chance(&mut self, share: f64) -> bool {
        self.between(0.0, 1.0) < share
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.between(0.0, choices.len() as f64) as usize].clone()
    }

    /// Mostly from `low` to `high`, but at times hair-thin.
    pub fn share(&mut self, low: f64, high: f64) -> f64 {
        if self.chance(0.15) { self.spread(1e-3, low) } else { self.between(low, high) }
    }
}
