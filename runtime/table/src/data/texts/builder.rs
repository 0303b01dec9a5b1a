//! Builds a text column a row at a time, and finds out on the way whether its values repeat.

use std::hash::BuildHasher;
use std::sync::Arc;

use hashbrown::{DefaultHashBuilder, HashTable};

use super::{Strings, TRIAL_ENTRIES, Texts};

/// Starts with a dictionary, and gives it up if most rows turn out to differ.
#[derive(Default)]
pub struct TextsBuilder {
    strings: Strings,
    codes: Vec<u32>,
    lookup: HashTable<u32>,
    hasher: DefaultHashBuilder,
    is_plain: bool,
}

impl TextsBuilder {
    pub fn push(&mut self, text: &str) {
        if self.is_plain {
            return self.strings.push(text);
        }
        let hash = self.hasher.hash_one(text);
        if let Some(&code) = self.lookup.find(hash, |&code| self.strings.get(code as usize) == text)
        {
            return self.codes.push(code);
        }
        let code = self.strings.len() as u32;
        self.strings.push(text);
        self.codes.push(code);
        let rehash = |&code: &u32| self.hasher.hash_one(self.strings.get(code as usize));
        self.lookup.insert_unique(hash, code, rehash);
        if code == u32::MAX || (self.strings.len() > TRIAL_ENTRIES && !self.repeats()) {
            self.drop_dictionary();
        }
    }

    pub fn finish(mut self) -> Texts {
        if !self.is_plain && !self.repeats() {
            self.drop_dictionary();
        }
        Texts {
            strings: Arc::new(self.strings),
            codes: (!self.is_plain).then_some(self.codes),
            garbage: 0,
        }
    }

    fn repeats(&self) -> bool {
        self.strings.len() <= self.codes.len() / 2
    }

    fn drop_dictionary(&mut self) {
        let strings = self.strings.decoded(&self.codes);
        *self = Self { strings, is_plain: true, ..Self::default() };
    }
}
