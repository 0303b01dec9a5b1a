//! Random numbers. A seed's sequence is a promise to users, so the methods here must not change.

use std::hash::{BuildHasher, RandomState};

/// SplitMix64, which is not for secrets.
pub struct Generator {
    state: u64,
    /// Normal values are made in pairs.
    spare: Option<f64>,
}

impl Generator {
    /// The seed is mixed, so that related seeds start far apart.
    pub fn seeded(seed: i64) -> Self {
        Self { state: mixed(seed as u64), spare: None }
    }

    /// Starts from the operating system's randomness.
    pub fn unpredictable() -> Self {
        Self { state: RandomState::new().hash_one(()), spare: None }
    }

    /// From 0 up to but without 1.
    pub fn uniform(&mut self) -> f64 {
        self.state = self.state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        (mixed(self.state) >> 11) as f64 * (f64::EPSILON / 2.0)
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

fn mixed(bits: u64) -> u64 {
    let bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}
