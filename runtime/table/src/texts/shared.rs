//! Builds one text column, with one dictionary, from batches of rows that threads prepare at once.
//!
//! A thread only looks strings up. Those that it does not find are added when its batch is stored,
//! in the order of the rows, so the codes do not depend on the threads.

use std::hash::BuildHasher;
use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard};

use hashbrown::{DefaultHashBuilder, HashTable};

use super::{Strings, TRIAL_ENTRIES, Texts};

/// Stands in a batch for the next of its own strings.
const NOVEL: u32 = u32::MAX;

/// A string of up to 15 bytes with its length, which is compared without following a pointer.
#[derive(Clone, Copy, PartialEq)]
struct ShortKey([u64; 2]);

impl ShortKey {
    const LONGEST: usize = 15;

    /// Of the first `length` bytes. It is quicker if more follow.
    #[inline(always)]
    fn new(bytes: &[u8], length: usize) -> Self {
        const MASKS: [u128; 16] = {
            let (mut masks, mut length) = ([0; 16], 0);
            while length < 16 {
                masks[length] = (1 << (8 * length)) - 1;
                length += 1;
            }
            masks
        };
        let loaded = match bytes.first_chunk() {
            Some(bytes) => u128::from_le_bytes(*bytes),
            None => bytes.iter().rev().fold(0, |loaded, &byte| loaded << 8 | u128::from(byte)),
        };
        let kept = loaded & MASKS[length];
        Self([kept as u64, (kept >> 64) as u64 | (length as u64) << 56])
    }

    #[inline(always)]
    fn hash(self, hasher: &DefaultHashBuilder) -> u64 {
        // Mixed twice, since once leaves keys such as `id001` and `id002` in few buckets.
        hasher.hash_one(hasher.hash_one(u128::from(self.0[0]) | u128::from(self.0[1]) << 64))
    }
}

#[derive(Default)]
pub(crate) struct Dictionary {
    strings: Strings,
    short: HashTable<(ShortKey, u32)>,
    long: HashTable<u32>,
    hasher: DefaultHashBuilder,
}

impl Dictionary {
    /// The code of the first `length` bytes.
    #[inline(always)]
    pub fn find(&self, bytes: &[u8], length: usize) -> Option<u32> {
        if length > ShortKey::LONGEST {
            return self.find_long(&bytes[..length]);
        }
        let key = ShortKey::new(bytes, length);
        self.short.find(key.hash(&self.hasher), |entry| entry.0 == key).map(|entry| entry.1)
    }

    fn find_long(&self, bytes: &[u8]) -> Option<u32> {
        if self.long.is_empty() {
            return None;
        }
        let is_equal = |&code: &u32| self.strings.bytes(code as usize) == bytes;
        self.long.find(self.hasher.hash_one(bytes), is_equal).copied()
    }

    fn admit(&mut self, text: &str) -> u32 {
        let bytes = text.as_bytes();
        if let Some(code) = self.find(bytes, bytes.len()) {
            return code;
        }
        let Self { strings, short, long, hasher, .. } = self;
        let code = strings.len() as u32;
        strings.push(text);
        if bytes.len() > ShortKey::LONGEST {
            let hash = |&code: &u32| hasher.hash_one(strings.bytes(code as usize));
            long.insert_unique(hash(&code), code, hash);
        } else {
            let key = ShortKey::new(bytes, bytes.len());
            short.insert_unique(key.hash(hasher), (key, code), |entry| entry.0.hash(hasher));
        }
        code
    }
}

#[derive(Default)]
pub(crate) struct SharedDictionary(RwLock<Dictionary>);

impl SharedDictionary {
    pub fn read(&self) -> RwLockReadGuard<'_, Dictionary> {
        self.0.read().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Consecutive rows.
#[derive(Default)]
pub(crate) struct TextBatch {
    codes: Vec<u32>,
    novel: Strings,
}

impl TextBatch {
    pub fn clear(&mut self) {
        self.codes.clear();
        self.novel.offsets.truncate(1);
        self.novel.bytes.clear();
    }

    /// Adds a row without looking it up.
    #[inline]
    pub fn push(&mut self, text: &str) {
        self.codes.push(NOVEL);
        self.novel.push(text);
    }

    /// Adds rows. For each, `find` either returns a code or pushes the row's text.
    #[inline(always)]
    pub fn extend(&mut self, rows: usize, mut find: impl FnMut(usize, &mut Novel) -> Option<u32>) {
        let (first, mut novel) = (self.codes.len(), Novel(&mut self.novel));
        self.codes.resize(first + rows, NOVEL);
        for (row, code) in self.codes[first..].iter_mut().enumerate() {
            *code = find(row, &mut novel).unwrap_or(NOVEL);
        }
    }
}

pub(crate) struct Novel<'a>(&'a mut Strings);

impl Novel<'_> {
    #[inline]
    pub fn push(&mut self, text: &str) {
        self.0.push(text);
    }
}

/// All the rows so far.
#[derive(Default)]
pub(crate) struct TextStore {
    codes: Vec<u32>,
    /// Instead of the codes, once the dictionary is given up.
    plain: Option<Strings>,
}

impl TextStore {
    /// Makes room for this many rows in all.
    pub fn reserve(&mut self, rows: usize) {
        match &mut self.plain {
            None => self.codes.reserve_exact(rows.saturating_sub(self.codes.len())),
            Some(plain) => {
                let more = rows.saturating_sub(plain.len());
                // Only a hint: a few long strings may promise more than there is memory.
                let bytes = more.saturating_mul(plain.bytes.len() / plain.len().max(1) + 1);
                plain.bytes.reserve_exact(bytes.min(plain.bytes.len().saturating_mul(64)));
                plain.offsets.reserve_exact(more);
            }
        }
    }

    pub fn append(&mut self, batch: &mut TextBatch, shared: &SharedDictionary) {
        let TextBatch { codes, novel } = batch;
        if self.plain.is_none() && novel.len() > 0 {
            let mut dictionary = shared.0.write().unwrap_or_else(PoisonError::into_inner);
            let entries = dictionary.strings.len();
            let is_full = entries.saturating_add(novel.len()) >= NOVEL as usize;
            if is_full || (entries > TRIAL_ENTRIES && entries > self.codes.len() / 2) {
                // The strings stay, for the batches that have already been given codes.
                (dictionary.short, dictionary.long) = Default::default();
                let expected_rows = self.codes.capacity();
                self.plain = Some(spelled_out(&std::mem::take(&mut self.codes), &dictionary));
                self.reserve(expected_rows);
            } else {
                for (index, code) in codes.iter_mut().filter(|code| **code == NOVEL).enumerate() {
                    *code = dictionary.admit(novel.get(index));
                }
            }
        }
        match &mut self.plain {
            None => self.codes.extend_from_slice(codes),
            Some(plain) if novel.len() == codes.len() => plain.append(novel),
            Some(plain) => {
                let (dictionary, mut next) = (shared.read(), 0..);
                for &code in codes.iter() {
                    plain.push(match code {
                        NOVEL => novel.get(next.next().unwrap_or_default()),
                        _ => dictionary.strings.get(code as usize),
                    });
                }
            }
        }
    }

    pub fn finish(self, shared: SharedDictionary) -> Texts {
        let dictionary = shared.0.into_inner().unwrap_or_else(PoisonError::into_inner);
        let (strings, codes) = match self.plain {
            Some(plain) => (plain, None),
            None if dictionary.strings.len() > self.codes.len() / 2 => {
                (spelled_out(&self.codes, &dictionary), None)
            }
            None => (dictionary.strings, Some(self.codes)),
        };
        Texts { strings: Arc::new(strings), codes, ..Texts::default() }
    }
}

fn spelled_out(codes: &[u32], dictionary: &Dictionary) -> Strings {
    let mut strings = Strings::default();
    codes.iter().for_each(|&code| strings.push(dictionary.strings.get(code as usize)));
    strings
}
