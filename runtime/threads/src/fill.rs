//! Filling one vector from several threads, without first clearing it on one.

use std::mem::{MaybeUninit, take};

/// What is still empty of one part of a vector.
pub struct Filler<'a, T>(&'a mut [MaybeUninit<T>]);

impl<T> Filler<'_, T> {
    /// Values that the part has no room for are left out.
    #[inline]
    pub fn extend(&mut self, values: impl IntoIterator<Item = T>) {
        let mut count = 0;
        for (slot, value) in self.0.iter_mut().zip(values) {
            slot.write(value);
            count += 1;
        }
        self.0 = &mut take(&mut self.0)[count..];
    }
}

/// Builds a vector from parts, in parallel. Each part comes as an item and a length, and `work`
/// gives its values. Any that it does not give are the default. A single part starts no thread.
pub fn fill<I: Send, T: Copy + Default + Send>(
    parts: impl IntoIterator<Item = (I, usize)>,
    work: impl Fn(I, &mut Filler<T>) + Sync,
) -> Vec<T> {
    let parts: Vec<(I, usize)> = parts.into_iter().collect();
    let length = parts.iter().map(|(_, length)| length).sum();
    let mut values = Vec::with_capacity(length);
    let mut rest = &mut values.spare_capacity_mut()[..length];
    let fillers = parts.into_iter().map(|(item, length)| {
        let (own, after) = take(&mut rest).split_at_mut(length);
        rest = after;
        (item, Filler(own))
    });
    crate::map(fillers, |(item, mut filler)| {
        work(item, &mut filler);
        filler.0.fill(MaybeUninit::new(T::default()));
    });
    // SAFETY: the fillers cover the first `length` elements, and `map` has run every one. A filler
    // gives up only elements that it has written, and the rest were filled just above.
    unsafe { values.set_len(length) };
    values
}

#[cfg(test)]
mod tests {
    use super::fill;

    #[test]
    fn a_part_has_its_length_whatever_it_is_given() {
        let parts = [(1..3, 2), (3..9, 1), (0..0, 0), (4..5, 3)];
        assert_eq!(fill(parts, |values, filler| filler.extend(values)), [1, 2, 3, 4, 0, 0]);
    }
}
