//! The generator behind every `seed:`. A seed's sequence is a promise to users, and a crate may
//! change its numbers between versions, so it is written out here.

/// Holds the generator's state. It is not for secrets.
pub struct SplitMix64(pub u64);

impl SplitMix64 {
    /// Mixes the seed first, so that related seeds start far apart.
    #[inline]
    pub fn from_mixed_seed(seed: u64) -> Self {
        Self(mix(seed))
    }

    #[inline]
    pub fn next_u64(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        mix(self.0)
    }
}

#[inline]
fn mix(bits: u64) -> u64 {
    let bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}

#[test]
fn the_sequence_is_that_of_the_reference_implementation() {
    let mut generator = SplitMix64(0);
    let first = [(); 3].map(|()| generator.next_u64());
    assert_eq!(first, [0xe220_a839_7b1d_cdaf, 0x6e78_9e6a_a1b9_65f4, 0x06c4_5d18_8009_454f]);
}
