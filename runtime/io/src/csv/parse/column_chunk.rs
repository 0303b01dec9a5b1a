//! One column's cells in one block of a file: their values, and the evidence for the column's type.

use std::sync::atomic::{AtomicBool, Ordering};

use quintet_table::builders::{SharedDictionary, TextBatch};
use quintet_table::parse::{Evidence, Mark, Numeral, is_missing_marker, parse_bool, trim};

use super::simd_numbers;
use super::swar_numbers::{self, NumberClass};
use crate::ReadOptions;
use crate::buffer::Buffer;
use crate::csv::guard;
use crate::csv::tokenize::run::Run;
use crate::infer::builder::Plan;
use crate::infer::columns::{describe_mismatch, is_listed};
use crate::infer::field::Field;

/// How many cells are loaded, and then parsed together.
const LANES: usize = 128;

/// What a pass does with a column.
pub(crate) struct Task {
    /// In a first pass its type is a guess from the first rows.
    pub plan: Plan,
    pub is_kept: bool,
    pub is_declared_number: bool,
    /// Cleared once no cell can add to the evidence.
    pub is_observed: AtomicBool,
    pub dictionary: SharedDictionary,
    /// The markers of `missing:`, trimmed.
    pub missing: Vec<String>,
    pub raw: bool,
}

impl Task {
    /// A task that gathers no evidence for the column's type.
    pub fn new(plan: Plan, is_kept: bool, options: &ReadOptions) -> Self {
        Self {
            plan,
            is_kept,
            is_declared_number: false,
            is_observed: false.into(),
            dictionary: SharedDictionary::default(),
            missing: options.missing.iter().flatten().map(|marker| trim(marker).into()).collect(),
            raw: options.raw,
        }
    }

    /// Whether `missing:` lists a cell, which must have no spaces round it and no doubled quotes.
    #[inline(always)]
    fn lists(&self, text: &[u8], length: usize) -> bool {
        self.missing.iter().any(|marker| marker.as_bytes() == &text[..length])
    }
}

pub(crate) struct ColumnChunk {
    /// Of the type in the task's plan.
    pub values: Buffer<TextBatch>,
    pub observed: Observations,
}

/// Where a cell is, for an error or a note.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub row: usize,
    pub line: usize,
}

/// What parsing a chunk found, apart from the values.
#[derive(Default)]
pub(crate) struct Observations {
    pub none_rows: Vec<usize>,
    /// The cells, with their lines, that changed this block's evidence. Only these can change the
    /// whole file's evidence, so only these are replayed into it.
    pub samples: Vec<(usize, String)>,
    /// The first cell that does not fit the planned type, and the error to give if that type is
    /// final.
    pub mismatch: Option<(Place, String)>,
    pub guards: usize,
    pub first_guard: Option<Place>,
    /// `None` if cells need not be observed.
    evidence: Option<Evidence>,
    seen: NumberClass,
    scratch: Vec<u8>,
}

impl ColumnChunk {
    pub fn new(task: &Task) -> Self {
        Self { values: Buffer::new(task.plan.column_type, 0), observed: Observations::default() }
    }

    /// Empties it for the next block, and keeps its memory.
    pub fn reset(&mut self, task: &Task) {
        match &mut self.values {
            Buffer::Int(values) => values.clear(),
            Buffer::Float(values) => values.clear(),
            Buffer::Bool(values) => values.clear(),
            Buffer::Text(texts) => texts.clear(),
        }
        let mut none_rows = std::mem::take(&mut self.observed.none_rows);
        none_rows.clear();
        let blank = if task.is_declared_number { Evidence::declared } else { Evidence::default };
        let evidence = task.is_observed.load(Ordering::Relaxed).then(blank);
        let seen = if evidence.is_some() { 0 } else { NumberClass::MAX };
        self.observed = Observations { none_rows, evidence, seen, ..Observations::default() };
    }

    /// Adds the cell of an irregular row.
    pub fn push(&mut self, field: Field, row: usize, task: &Task) {
        let (observed, line) = (&mut self.observed, || field.line);
        match &mut self.values {
            Buffer::Int(values) => values.push(observed.value(field, row, line, task)),
            Buffer::Float(values) => values.push(observed.value(field, row, line, task)),
            Buffer::Bool(values) => values.push(observed.value(field, row, line, task)),
            Buffer::Text(texts) => {
                observed.observe_field(field, task);
                if task.is_kept {
                    observed.text(field, row, line, task, |text| texts.push(text));
                }
            }
        }
    }

    /// Adds the cells of a run, which has `first` rows before it in the block.
    pub fn extend(&mut self, run: &Run, first: usize, task: &Task) {
        if run.is_bare(task.plan.position) && task.missing.is_empty() {
            self.extend_with::<true>(run, first, task);
        } else {
            self.extend_with::<false>(run, first, task);
        }
    }

    fn extend_with<const IS_BARE: bool>(&mut self, run: &Run, first: usize, task: &Task) {
        let observed = &mut self.observed;
        match &mut self.values {
            Buffer::Int(own) => values::<_, IS_BARE>(own, observed, run, first, task),
            Buffer::Float(own) => values::<_, IS_BARE>(own, observed, run, first, task),
            Buffer::Bool(own) => values::<_, IS_BARE>(own, observed, run, first, task),
            Buffer::Text(own) => texts::<IS_BARE>(own, observed, run, first, task),
        }
    }
}

trait Value: Default + Copy {
    // Three parsers, each slower than the one before and accepting more forms.
    fn simd(words: [u64; 2], length: u64, mark: Mark) -> (Self, NumberClass);
    fn swar(text: &[u8], length: usize, mark: Mark) -> Option<(Self, NumberClass)>;
    fn general(text: &str, mark: Mark, scratch: &mut Vec<u8>) -> Option<Self>;
}

impl Value for i64 {
    #[inline(always)]
    fn simd(words: [u64; 2], length: u64, _: Mark) -> (Self, NumberClass) {
        simd_numbers::int(words[0], length)
    }

    #[inline(always)]
    fn swar(text: &[u8], length: usize, _: Mark) -> Option<(Self, NumberClass)> {
        swar_numbers::int(text, length)
    }

    fn general(text: &str, mark: Mark, _: &mut Vec<u8>) -> Option<Self> {
        Numeral::scan(text, mark)?.to_int()
    }
}

impl Value for f64 {
    #[inline(always)]
    fn simd(words: [u64; 2], length: u64, mark: Mark) -> (Self, NumberClass) {
        simd_numbers::float(words, length, mark)
    }

    #[inline(always)]
    fn swar(text: &[u8], length: usize, mark: Mark) -> Option<(Self, NumberClass)> {
        swar_numbers::float(text, length, mark)
    }

    fn general(text: &str, mark: Mark, scratch: &mut Vec<u8>) -> Option<Self> {
        Numeral::scan(text, mark)?.to_float(scratch)
    }
}

impl Value for bool {
    #[inline(always)]
    fn simd(words: [u64; 2], length: u64, _: Mark) -> (Self, NumberClass) {
        simd_numbers::bool(words[0], length)
    }

    #[inline(always)]
    fn swar(text: &[u8], length: usize, _: Mark) -> Option<(Self, NumberClass)> {
        let (value, class) =
            simd_numbers::bool(u64::from_le_bytes(*text.first_chunk()?), length as u64);
        (class != 0).then_some((value, class))
    }

    fn general(text: &str, _: Mark, _: &mut Vec<u8>) -> Option<Self> {
        parse_bool(text)
    }
}

#[inline(never)]
fn values<T: Value, const IS_BARE: bool>(
    values: &mut Vec<T>,
    observed: &mut Observations,
    run: &Run,
    first: usize,
    task: &Task,
) {
    let (bytes, position, mark) = (run.text.as_bytes(), task.plan.position, task.plan.mark);
    let before = values.len();
    values.resize(before + run.rows, T::default());
    let (mut low, mut high, mut lengths) = ([0; LANES], [0; LANES], [0; LANES]);
    let mut classes = [0; LANES];
    for (group, slots) in values[before..].chunks_mut(LANES).enumerate() {
        let (top, count) = (group * LANES, slots.len().min(LANES));
        for lane in 0..count {
            let span = run.span::<IS_BARE>(top + lane, position);
            let loaded = bytes.get(span.start..span.start + 16).and_then(|own| own.first_chunk());
            let words = loaded.map_or(0, |own| u128::from_le_bytes(*own));
            (low[lane], high[lane]) = (words as u64, (words >> 64) as u64);
            lengths[lane] = (span.end - span.start) as u64;
        }
        let seen = observed.seen;
        let is_done = run.level.vectorised(
            #[inline(always)]
            || {
                for (lane, slot) in slots[..count].iter_mut().enumerate() {
                    (*slot, classes[lane]) = T::simd([low[lane], high[lane]], lengths[lane], mark);
                }
                classes[..count].iter().fold(true, |all, class| all & (class & seen != 0))
            },
        );
        if is_done && task.missing.is_empty() {
            continue;
        }
        for ((row, slot), class) in (top..).zip(slots).zip(classes) {
            if observed.seen & class != 0 && task.missing.is_empty() {
                continue;
            }
            let span = run.span::<IS_BARE>(row, position);
            let (text, length) = (&bytes[span.start..], span.end - span.start);
            let parsed =
                if class == 0 { T::swar(text, length, mark) } else { Some((*slot, class)) };
            *slot = match parsed {
                Some((value, class)) if observed.seen & class != 0 && !task.lists(text, length) => {
                    value
                }
                _ => slow_value(observed, run, row, first, task),
            };
        }
    }
}

#[inline(never)]
fn slow_value<T: Value>(
    observed: &mut Observations,
    run: &Run,
    row: usize,
    first: usize,
    task: &Task,
) -> T {
    let position = task.plan.position;
    observed.value(run.field(row, position), first + row, || run.line(row, position), task)
}

#[inline(never)]
fn texts<const IS_BARE: bool>(
    batch: &mut TextBatch,
    observed: &mut Observations,
    run: &Run,
    first: usize,
    task: &Task,
) {
    let (bytes, position) = (run.text.as_bytes(), task.plan.position);
    for row in 0..run.rows {
        if observed.evidence.is_none() {
            break;
        }
        let field = run.field(row, position);
        if !is_listed(&field, &task.missing) {
            observed.observe(field.text, || run.line(row, position));
        }
    }
    if !task.is_kept {
        return;
    }
    let dictionary = task.dictionary.read();
    let dictionary = &*dictionary;
    let cell = move |row| {
        let span = run.span::<IS_BARE>(row, position);
        let (text, length) = (&bytes[span.start..], span.end - span.start);
        // The fast lookup never finds the empty string, so a listed cell takes the slow path.
        (text, if IS_BARE || !task.lists(text, length) { length } else { 0 })
    };
    batch.extend(run.rows, dictionary, cell, |row, new_strings| {
        let span = run.span::<IS_BARE>(row, position);
        let (text, length) = cell(row);
        let is_plain = length > 0
            && (text[0].is_ascii_graphic() & (text[0] != b'\''))
            && text[length - 1].is_ascii_graphic()
            && (IS_BARE || !(run.has_doubled_quotes() && text[..length].contains(&b'"')));
        let mut find = |bytes: &[u8], text: &str| {
            let code = dictionary.find(bytes, text.len());
            if code.is_none() {
                new_strings.push(text);
            }
            code
        };
        if is_plain {
            return find(text, &run.text[span]);
        }
        let (field, line) = (run.field(row, position), || run.line(row, position));
        observed.text(field, first + row, line, task, |text| find(text.as_bytes(), text))
    });
}

/// Whether a cell with exactly these bytes needs no trimming, unescaping or unguarding.
pub(crate) fn is_verbatim(text: &str) -> bool {
    !text.is_empty()
        && trim(text).len() == text.len()
        && !text.starts_with('\'')
        && !text.contains('"')
}

impl Observations {
    /// Gathers a cell's evidence without storing its value.
    pub fn observe_field(&mut self, field: Field, task: &Task) {
        if self.evidence.is_some() && !is_listed(&field, &task.missing) {
            self.observe(field.text, || field.line);
        }
    }

    fn observe(&mut self, text: &str, line: impl Fn() -> usize) {
        let Some(evidence) = &mut self.evidence else { return };
        let before = evidence.findings();
        evidence.observe(text, 0);
        if evidence.findings() != before {
            self.samples.push((line(), text.into()));
            if evidence.is_complete() {
                (self.evidence, self.seen) = (None, NumberClass::MAX);
            }
        }
    }

    fn observe_once(&mut self, text: &str, class: NumberClass, line: impl Fn() -> usize) {
        if self.seen & class == 0 {
            self.seen |= class;
            self.observe(text, line);
        }
    }

    #[inline]
    fn value<T: Value>(
        &mut self,
        field: Field,
        row: usize,
        line: impl Fn() -> usize + Copy,
        task: &Task,
    ) -> T {
        let (text, mark) = (trim(field.text), task.plan.mark);
        if text.is_empty() || is_listed(&field, &task.missing) {
            self.none_rows.push(row);
            return T::default();
        }
        if is_missing_marker(text) {
            self.observe_once(text, swar_numbers::MARKER, line);
            self.none_rows.push(row);
            return T::default();
        }
        let mut padded = [0; 32];
        if let Some(start) = padded.get_mut(..text.len()) {
            start.copy_from_slice(text.as_bytes());
            if let Some((value, class)) = T::swar(&padded, text.len(), mark) {
                self.observe_once(text, class, line);
                return value;
            }
        }
        self.observe(text, line);
        if self.mismatch.is_some() {
            return T::default();
        }
        T::general(text, mark, &mut self.scratch).unwrap_or_else(|| {
            self.mismatch =
                Some((Place { row, line: line() }, describe_mismatch(&task.plan, &field)));
            T::default()
        })
    }

    /// Calls `store` with the cell's text, unescaped and unguarded. For none that is the empty
    /// string.
    #[inline]
    fn text<R>(
        &mut self,
        field: Field,
        row: usize,
        line: impl Fn() -> usize,
        task: &Task,
        store: impl FnOnce(&str) -> R,
    ) -> R {
        if (field.text.is_empty() && !field.is_quoted) || is_listed(&field, &task.missing) {
            self.none_rows.push(row);
            return store("");
        }
        let text = field.unescaped();
        let Some(unguarded) = guard::remove(&text).filter(|_| !task.raw) else {
            return store(&text);
        };
        self.guards += 1;
        self.first_guard.get_or_insert_with(|| Place { row, line: line() });
        store(unguarded)
    }
}
