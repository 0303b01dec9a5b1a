//! Builds one text column, with one dictionary, from batches of rows that threads prepare at once.
//!
//! A thread only looks strings up. Those that it does not find are added when its batch is stored,
//! in the order of the rows, so the codes do not depend on the threads.

use std::ops::Range;
use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard};

use super::dictionary::{ABSENT, Dictionary};
use super::{Strings, TRIAL_ENTRIES, Texts};

/// Stands in a batch for the next of its own strings.
const NOVEL: u32 = ABSENT;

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
    novel: Strings,
}

impl TextBatch {
    #[inline]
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

    /// Adds rows. `cell` gives the bytes from a row's start on, and its length. If they are not at
    /// once found to be a verbatim string, `resolve` either returns a code or pushes the row's text.
    #[inline(always)]
    pub fn extend<'a>(
        &mut self,
        rows: usize,
        dictionary: &Dictionary,
        cell: impl Fn(usize) -> (&'a [u8], usize),
        mut resolve: impl FnMut(usize, &mut Novel) -> Option<u32>,
    ) {
        let (first, mut novel) = (self.codes.len(), Novel(&mut self.novel));
        self.codes.resize(first + rows, NOVEL);
        let codes = &mut self.codes[first..];
        if dictionary.find_most(codes, cell) {
            return;
        }
        for (row, code) in codes.iter_mut().enumerate().filter(|(_, code)| **code == NOVEL) {
            *code = resolve(row, &mut novel).unwrap_or(NOVEL);
        }
    }
}

pub struct Novel<'a>(&'a mut Strings);

impl Novel<'_> {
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

    /// `is_verbatim` says which strings later batches may find without resolving them.
    pub fn append(
        &mut self,
        batch: &mut TextBatch,
        shared: &SharedDictionary,
        is_verbatim: fn(&str) -> bool,
    ) {
        let TextBatch { codes, novel } = batch;
        if self.plain.is_none() && novel.len() > 0 {
            let mut dictionary = shared.0.write().unwrap_or_else(PoisonError::into_inner);
            let entries = dictionary.strings.len();
            let is_full = entries.saturating_add(novel.len()) >= NOVEL as usize;
            if is_full || (entries > TRIAL_ENTRIES && entries > self.codes.len() / 2) {
                // The strings stay, for the batches that have already been given codes.
                dictionary.stop_finding();
                let expected_rows = self.codes.capacity();
                self.plain = Some(dictionary.strings.spelled_out(&std::mem::take(&mut self.codes)));
                self.reserve(expected_rows);
            } else {
                for (index, code) in codes.iter_mut().filter(|code| **code == NOVEL).enumerate() {
                    *code = dictionary.admit(novel.get(index), is_verbatim);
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
                (dictionary.strings.spelled_out(&self.codes), None)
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
