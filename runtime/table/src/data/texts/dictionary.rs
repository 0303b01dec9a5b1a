//! Distinct strings with their codes, made for looking up many rows at once.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

use super::Strings;

/// The code of a string that was not found.
pub(super) const ABSENT: u32 = u32::MAX;

/// How many rows go through each step of a lookup together, so that their cache misses overlap.
const GROUP: usize = 128;

/// A sparse table finds nearly every string at the first probe. A small one can afford to be
/// sparser.
const SLOTS_PER_STRING: usize = 4;
const SLOTS_PER_FEW_STRINGS: usize = 64;
const MOST_CHEAP_SLOTS: usize = 1 << 16;

/// A string of up to 15 bytes with its length, which is compared without following a pointer.
#[derive(Clone, Copy, PartialEq)]
struct Key(u64, u64);

impl Key {
    const LONGEST: usize = 15;

    /// Equal to no string's key.
    const NONE: Self = Self(0, u64::MAX);

    /// The key of the first `length` bytes. It is quicker if at least 16 bytes can be loaded. All
    /// strings that are too long share one key.
    #[inline(always)]
    fn new(bytes: &[u8], length: usize) -> Self {
        /// For each length, the bits to keep and those to set.
        static MASKS: [(Key, u64); Key::LONGEST + 2] = {
            let (mut shapes, mut length) = ([(Key(0, 0), 0xfe << 56); Key::LONGEST + 2], 0);
            while length <= Key::LONGEST {
                let kept = (1u128 << (8 * length)) - 1;
                shapes[length] = (Key(kept as u64, (kept >> 64) as u64), (length as u64) << 56);
                length += 1;
            }
            shapes
        };
        let loaded = match bytes.first_chunk() {
            Some(bytes) => u128::from_le_bytes(*bytes),
            None => load_short(bytes),
        };
        let (kept, set) = MASKS[length.min(Self::LONGEST + 1)];
        Self(loaded as u64 & kept.0, (loaded >> 64) as u64 & kept.1 | set)
    }
}

/// Not inlined, so that its loop has the registers to itself.
#[inline(never)]
fn load_keys<'a>(keys: &mut [Key], first: usize, cell: &impl Fn(usize) -> (&'a [u8], usize)) {
    for (index, key) in keys.iter_mut().enumerate() {
        let (bytes, length) = cell(first + index);
        *key = Key::new(bytes, length);
    }
}

#[inline(always)]
fn load_short(bytes: &[u8]) -> u128 {
    bytes.iter().rev().fold(0, |loaded, &byte| loaded << 8 | u128::from(byte))
}

pub struct Dictionary {
    pub(super) strings: Strings,
    /// The short verbatim strings, by linear probing: a code plus one, or zero. A power of two.
    slots: Vec<u32>,
    /// Indexed by a slot's value, which is a code plus one.
    keys: Vec<Key>,
    others: HashTable<u32>,
    hasher: DefaultHashBuilder,
    seeds: [u64; 2],
}

impl Default for Dictionary {
    fn default() -> Self {
        let hasher = DefaultHashBuilder::default();
        let seeds = [0, 1].map(|index| hasher.hash_one(index));
        let (strings, others) = Default::default();
        Self { strings, slots: vec![0; 2], keys: vec![Key::NONE], others, hasher, seeds }
    }
}

impl Dictionary {
    /// Sets the codes of most rows that are short verbatim strings, and returns whether that was
    /// all of them. The others are left [`ABSENT`].
    #[inline(always)]
    pub(super) fn find_most<'a>(
        &self,
        codes: &mut [u32],
        cell: impl Fn(usize) -> (&'a [u8], usize),
    ) -> bool {
        if self.keys.len() <= 1 + self.others.len() {
            return false;
        }
        let (mut keys, mut has_all) = ([Key::NONE; GROUP], true);
        for (group, codes) in codes.chunks_mut(GROUP).enumerate() {
            let keys = &mut keys[..codes.len()];
            load_keys(keys, group * GROUP, &cell);
            has_all &= self.probe_first_slots(keys, codes);
        }
        has_all
    }

    #[inline(never)]
    fn probe_first_slots(&self, keys: &[Key], codes: &mut [u32]) -> bool {
        let mut homes = [0; GROUP];
        homes.iter_mut().zip(keys).for_each(|(home, key)| *home = self.home(*key));
        codes.iter_mut().zip(&homes).for_each(|(code, &home)| *code = self.slots[home]);
        let mut has_all = true;
        for (code, key) in codes.iter_mut().zip(keys) {
            let stored = self.keys[*code as usize];
            let is_found = (stored.0 ^ key.0) | (stored.1 ^ key.1) == 0;
            *code = std::hint::select_unpredictable(is_found, *code, 0).wrapping_sub(1);
            has_all &= is_found;
        }
        has_all
    }

    /// The code of the first `length` bytes.
    #[inline(always)]
    pub fn find(&self, bytes: &[u8], length: usize) -> Option<u32> {
        if length <= Key::LONGEST && self.keys.len() > 1 {
            let slot = self.slots[self.probe(Key::new(bytes, length))];
            if slot != 0 {
                return Some(slot - 1);
            }
        }
        if self.others.is_empty() {
            return None;
        }
        let bytes = &bytes[..length];
        let is_equal = |&code: &u32| self.strings.bytes(code as usize) == bytes;
        self.others.find(self.hasher.hash_one(bytes), is_equal).copied()
    }

    /// The code of a string, which is added if it is new.
    pub(super) fn intern(&mut self, text: &str, is_verbatim: fn(&str) -> bool) -> u32 {
        if let Some(code) = self.find(text.as_bytes(), text.len()) {
            return code;
        }
        let code = self.strings.len() as u32;
        self.strings.push(text);
        if text.len() > Key::LONGEST || !is_verbatim(text) {
            let hash = |&code: &u32| self.hasher.hash_one(self.strings.bytes(code as usize));
            self.others.insert_unique(hash(&code), code, hash);
            self.keys.push(Key::NONE);
            return code;
        }
        self.keys.push(Key::new(text.as_bytes(), text.len()));
        let count = self.strings.len() - self.others.len();
        let wanted =
            (count * SLOTS_PER_FEW_STRINGS).min(MOST_CHEAP_SLOTS).max(count * SLOTS_PER_STRING);
        let mut unplaced = code as usize + 1..self.keys.len();
        if wanted > self.slots.len() {
            (self.slots, unplaced.start) = (vec![0; wanted.next_power_of_two()], 1);
        }
        for index in unplaced.filter(|&index| self.keys[index] != Key::NONE) {
            let place = self.probe(self.keys[index]);
            self.slots[place] = index as u32;
        }
        code
    }

    /// Frees the lookup tables and keeps the strings. Nothing may be interned afterwards.
    pub(super) fn stop_finding(&mut self) {
        *self = Self { strings: std::mem::take(&mut self.strings), ..Self::default() };
    }

    #[inline(always)]
    fn home(&self, key: Key) -> usize {
        let product = u128::from(key.0 ^ self.seeds[0]) * u128::from(key.1 ^ self.seeds[1]);
        let mixed = (product as u64 ^ (product >> 64) as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (mixed >> (64 - self.slots.len().trailing_zeros())) as usize
    }

    /// The slot that has the key, or else the empty one where it would go.
    #[inline(always)]
    fn probe(&self, key: Key) -> usize {
        let mut place = self.home(key);
        while self.slots[place] != 0 && self.keys[self.slots[place] as usize] != key {
            place = (place + 1) & (self.slots.len() - 1);
        }
        place
    }
}
