//! The random choices that the generators share.

use fastrand::Rng;

pub trait Dice {
    fn chance(&mut self, percent: u32) -> bool;

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T;
}

impl Dice for Rng {
    fn chance(&mut self, percent: u32) -> bool {
        self.u32(0..100) < percent
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.usize(..choices.len())].clone()
    }
}
