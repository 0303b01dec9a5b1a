//! Random numbers. A seed's sequence is a promise to users, so the methods here must not change.

use std::hash::{BuildHasher, RandomState};

use quintet_numerics::SplitMix64;

/// Uniform and normal numbers, which are not for secrets.
pub struct Generator {
    bits: SplitMix64,
    /// Normal values are made in pairs.
    spare: Option<f64>,
}

impl Generator {
    pub fn seeded(seed: i64) -> Self {
        Self { bits: SplitMix64::from_mixed_seed(seed as u64), spare: None }
    }

    /// Starts from the operating system's randomness.
    pub fn unpredictable() -> Self {
        Self { bits: SplitMix64(RandomState::new().hash_one(())), spare: None }
    }

    /// From 0 up to but without 1.
    pub fn uniform(&mut self) -> f64 {
        (self.bits.next_u64() >> 11) as f64 * (f64::EPSILON / 2.0)
    }

    /// With mean 0 and standard deviation 1, by Marsaglia's polar method.
    pub fn normal(&mut self) -> f64 {
        if let Some(spare) = self.spare.take() {
            return spare;
        }
        loop {
            let (x, y) = (2.0 * self.uniform() - 1.0, 2.0 * self.uniform() - 1.0);
            let square = x * x + y * y;
            if square > 0.0 && square < 1.0 {
                let factor = (-2.0 * libm::log(square) / square).sqrt();
                self.spare = Some(y * factor);
                return x * factor;
            }
        }
    }
}
