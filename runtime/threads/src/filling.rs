//! Filling one vector from several threads, without first clearing it on one.

use std::mem::{MaybeUninit, take};

/// What is still empty of one piece of a vector.
pub struct Filler<'a, T>(&'a mut [MaybeUninit<T>]);

impl<T> Filler<'_, T> {
    /// Values that the piece has no room for are left out.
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

/// Pieces end to end. Each comes as an item and a length, and `work` gives its values. Those that
/// it does not give are the default. A single piece starts no thread.
pub fn fill<I: Send, T: Copy + Default + Send>(
    pieces: impl IntoIterator<Item = (I, usize)>,
    work: impl Fn(I, &mut Filler<T>) + Sync,
) -> Vec<T> {
    let pieces: Vec<(I, usize)> = pieces.into_iter().collect();
    let length = pieces.iter().map(|(_, length)| length).sum();
    let mut values = Vec::with_capacity(length);
    let mut rest = &mut values.spare_capacity_mut()[..length];
    let fillers = pieces.into_iter().map(|(item, length)| {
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
    fn a_piece_has_its_length_whatever_it_is_given() {
        let pieces = [(1..3, 2), (3..9, 1), (0..0, 0), (4..5, 3)];
        assert_eq!(fill(pieces, |values, filler| filler.extend(values)), [1, 2, 3, 4, 0, 0]);
    }
}
