//! Builds one text column, with one dictionary, from batches of rows that threads prepare at once.
//!
//! A thread only looks strings up. Those that it does not find are added when its batch is stored,
//! in the order of the rows, so the codes do not depend on the threads.

use std::ops::Range;
use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard};

use super::dictionary::{ABSENT, Dictionary};
use super::{Strings, TRIAL_ENTRIES, Texts};

/// The code of a row whose string was not in the dictionary. Such rows take the batch's new strings
/// in order.
const NEW: u32 = ABSENT;

#[derive(Default)]
pub struct SharedDictionary(RwLock<Dictionary>);

impl SharedDictionary {
    #[inline]
    pub fn read(&self) -> RwLockReadGuard<'_, Dictionary> {
        self.0.read().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Consecutive rows.
#[derive(Default)]
pub struct TextBatch {
    codes: Vec<u32>,
    new_strings: Strings,
}

impl TextBatch {
    #[inline]
    pub fn clear(&mut self) {
        self.codes.clear();
        self.new_strings.offsets.truncate(1);
        self.new_strings.bytes.clear();
    }

    /// Adds a row without looking it up.
    #[inline]
    pub fn push(&mut self, text: &str) {
        self.codes.push(NEW);
        self.new_strings.push(text);
    }

    /// Adds rows. `cell` gives the bytes from a row's start on, and its length. For each row that
    /// the fast lookup misses, `resolve` either returns a code or pushes the row's text.
    #[inline(always)]
    pub fn extend<'a>(
        &mut self,
        rows: usize,
        dictionary: &Dictionary,
        cell: impl Fn(usize) -> (&'a [u8], usize),
        mut resolve: impl FnMut(usize, &mut NewStrings) -> Option<u32>,
    ) {
        let (first, mut new_strings) = (self.codes.len(), NewStrings(&mut self.new_strings));
        self.codes.resize(first + rows, NEW);
        let codes = &mut self.codes[first..];
        if dictionary.find_most(codes, cell) {
            return;
        }
        for (row, code) in codes.iter_mut().enumerate().filter(|(_, code)| **code == NEW) {
            *code = resolve(row, &mut new_strings).unwrap_or(NEW);
        }
    }
}

pub struct NewStrings<'a>(&'a mut Strings);

impl NewStrings<'_> {
    #[inline]
    pub fn push(&mut self, text: &str) {
        self.0.push(text);
    }
}

/// All the rows so far.
#[derive(Default)]
pub struct TextStore {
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

    /// The addresses of the room that later rows will take.
    pub fn spare(&mut self) -> Range<usize> {
        match &mut self.plain {
            None => spare(&mut self.codes),
            Some(plain) => spare(&mut plain.offsets),
        }
    }

    /// `is_verbatim` says which strings may enter the fast lookup, which compares a cell's raw
    /// bytes.
    pub fn append(
        &mut self,
        batch: &mut TextBatch,
        shared: &SharedDictionary,
        is_verbatim: fn(&str) -> bool,
    ) {
        let TextBatch { codes, new_strings } = batch;
        if self.plain.is_none() && new_strings.len() > 0 {
            let mut dictionary = shared.0.write().unwrap_or_else(PoisonError::into_inner);
            let entries = dictionary.strings.len();
            let is_full = entries.saturating_add(new_strings.len()) >= NEW as usize;
            if is_full || (entries > TRIAL_ENTRIES && entries > self.codes.len() / 2) {
                // The strings stay, for the batches that have already been given codes.
                dictionary.stop_finding();
                let expected_rows = self.codes.capacity();
                self.plain = Some(dictionary.strings.decoded(&std::mem::take(&mut self.codes)));
                self.reserve(expected_rows);
            } else {
                for (index, code) in codes.iter_mut().filter(|code| **code == NEW).enumerate() {
                    *code = dictionary.intern(new_strings.get(index), is_verbatim);
                }
            }
        }
        match &mut self.plain {
            None => self.codes.extend_from_slice(codes),
            Some(plain) if new_strings.len() == codes.len() => plain.append(new_strings),
            Some(plain) => {
                let (dictionary, mut next) = (shared.read(), 0..);
                for &code in codes.iter() {
                    plain.push(match code {
                        NEW => new_strings.get(next.next().unwrap_or_default()),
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
                (dictionary.strings.decoded(&self.codes), None)
            }
            None => (dictionary.strings, Some(self.codes)),
        };
        Texts { strings: Arc::new(strings), codes, ..Texts::default() }
    }
}

/// The addresses of a buffer's unused capacity.
pub fn spare<T>(buffer: &mut Vec<T>) -> Range<usize> {
    let spare = buffer.spare_capacity_mut().as_ptr_range();
    spare.start.addr()..spare.end.addr()
}
