//! Sorting by several keys: by the first, and then each run of ties by the next.

use crate::column::{Column, Values, check_row_count};
use crate::error::{Error, counted};
use crate::keys::{Keys, Numbering};
use crate::radix::{self, Item};
use crate::table::Table;
use crate::texts::Texts;

/// The bytes of text in a word. The last byte counts them, and is one more if the text goes on.
const TEXT_STEP: usize = 7;

impl Table {
    /// Stable, with NaN after the numbers and none last in either direction. `descending` is
    /// empty, or has one direction for all the names, or one for each.
    pub fn sort_by(&self, names: &[&str], descending: &[bool]) -> Result<Self, Error> {
        if descending.len() > 1 && descending.len() != names.len() {
            return Err(Error(format!(
                "`descending:` has {} for {}; give one, or one for each",
                counted(descending.len(), "value"),
                counted(names.len(), "column")
            )));
        }
        let keys = self.keys(names, "sort_by")?;
        let keys = keys.iter().map(Column::to_ordered).collect::<Result<Vec<_>, _>>()?;
        let mut levels: Vec<Level> = Vec::new();
        for (position, key) in keys.iter().enumerate() {
            let direction = descending.get(position).or(descending.first());
            let level = Level::new(key, direction == Some(&true));
            if let (Some(Level::Words(major)), Level::Words(minor)) = (levels.last_mut(), &level)
                && major.absorb(minor)
            {
                continue;
            }
            levels.push(level);
        }
        Ok(self.gather(&order(&levels, self.rows())))
    }
}

impl Column {
    /// The rows in the order that [`Table::sort_by`] would give them.
    pub fn argsort(&self, descending: bool) -> Result<Vec<usize>, Error> {
        check_row_count(self.len())?;
        let rows = order(&[Level::new(&self.to_ordered()?, descending)], self.len());
        Ok(rows.into_iter().map(|row| row as usize).collect())
    }
}

/// Text as ints that sort alike.
pub(crate) struct Ranks {
    /// For each row.
    pub ranks: Vec<i64>,
    /// A row that has each rank.
    pub rows: Vec<u32>,
}

impl Ranks {
    pub fn new(column: &Column, texts: &Texts) -> Self {
        let Numbering { numbers, first_rows } = Numbering::new(&Keys::of(column));
        let distinct = texts.gather(first_rows.iter().map(|&row| row as usize));
        let sorted = order(&[Level::text(&distinct, None, false)], distinct.len());
        let mut rank_of_number = vec![0u32; sorted.len()];
        sorted.iter().zip(0..).for_each(|(&number, rank)| rank_of_number[number as usize] = rank);
        Self {
            ranks: numbers.iter().map(|&number| rank_of_number[number as usize].into()).collect(),
            rows: sorted.iter().map(|&number| first_rows[number as usize]).collect(),
        }
    }
}

/// One or more keys, as words that sort as they do.
enum Level<'a> {
    Words(Keys),
    /// Read a few bytes at a time, and only as far as ties make it necessary.
    Text {
        texts: &'a Texts,
        column: Option<&'a Column>,
        descending: bool,
        shared_bytes: usize,
    },
}

impl<'a> Level<'a> {
    fn new(column: &'a Column, descending: bool) -> Self {
        let keys = match column.values() {
            Values::Int(values) => Keys::of_ints(values, descending),
            Values::Bool(values) => Keys::of_ints(values, descending),
            Values::Float(values) => Keys::of_floats(values, descending),
            Values::Text(texts) if texts.is_repetitive() => {
                Keys::of_ints(&Ranks::new(column, texts).ranks, descending)
            }
            Values::Text(texts) => return Self::text(texts, Some(column), descending),
            Values::Mixed(_) => Keys::of(column),
        };
        Self::Words(keys.with_none_last(column))
    }

    /// `column` says which rows are none.
    fn text(texts: &'a Texts, column: Option<&'a Column>, descending: bool) -> Self {
        let present = (0..texts.len()).filter(|&row| column.is_none_or(|own| own.has_value(row)));
        let mut present = present.map(|row| texts.bytes(row));
        let first = present.next().unwrap_or_default();
        let shared = present.try_fold(first.len(), |shared, text| {
            let shared = first[..shared].iter().zip(text).take_while(|(a, b)| a == b).count();
            (shared > 0).then_some(shared)
        });
        Self::Text { texts, column, descending, shared_bytes: shared.unwrap_or(0) }
    }

    #[inline]
    fn word(&self, row: usize, depth: usize) -> u64 {
        match *self {
            Self::Words(ref keys) => keys.words[row],
            Self::Text { column: Some(column), .. } if !column.has_value(row) => u64::MAX,
            Self::Text { texts, descending, shared_bytes, .. } => {
                let rest = texts.bytes(row).get(shared_bytes + depth..).unwrap_or_default();
                let bytes = rest.iter().take(TEXT_STEP).zip((1..8).rev());
                let word = bytes
                    .fold(rest.len().min(TEXT_STEP + 1) as u64, |word, (&byte, place)| {
                        word | u64::from(byte) << (8 * place)
                    });
                if descending { u64::MAX - 1 - word } else { word }
            }
        }
    }

    /// Whether rows that tie on this word may still differ further on in the same key.
    fn goes_on(&self, word: u64) -> bool {
        let &Self::Text { descending, .. } = self else { return false };
        let word = if descending { (u64::MAX - 1).wrapping_sub(word) } else { word };
        usize::from(word as u8) == TEXT_STEP + 1
    }
}

fn order(levels: &[Level], rows: usize) -> Vec<u32> {
    let mut items: Vec<Item> = (0..rows as u32).map(|row| Item { word: 0, row }).collect();
    let mut spare = vec![Item::default(); rows];
    // A stack rather than recursion, as texts may tie for any length.
    let mut pending = vec![(0..rows, 0, 0)];
    while let Some((range, position, depth)) = pending.pop() {
        let (level, mut start) = (&levels[position], range.start);
        let items = &mut items[range];
        items.iter_mut().for_each(|item| item.word = level.word(item.row as usize, depth));
        radix::sort(items, &mut spare[..items.len()]);
        let is_last = position + 1 == levels.len();
        if is_last && matches!(level, Level::Words(_)) {
            continue;
        }
        for ties in items.chunk_by(|left, right| { left.word } == { right.word }) {
            let range = start..start + ties.len();
            start = range.end;
            if ties.len() > 1 && level.goes_on(ties[0].word) {
                pending.push((range, position, depth + TEXT_STEP));
            } else if ties.len() > 1 && !is_last {
                pending.push((range, position + 1, 0));
            }
        }
    }
    items.iter().map(|item| item.row).collect()
}
