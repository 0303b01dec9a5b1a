//! Sorting by several keys: by the first, and then each run of ties by the next.

use std::ops::Range;

use quintet_threads as threads;

use crate::data::column::{Column, RowIndices, Values, check_row_count};
use crate::data::table::Table;
use crate::data::texts::Texts;
use crate::error::{Error, counted};
use crate::kernels::keys::{Keys, Numbering};
use crate::kernels::morsels::mapped;
use crate::kernels::partition::{Buckets, Partitions, bucket_bits};
use crate::kernels::radix::{self, Item, Splitter};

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
            match (levels.last_mut(), Level::new(key, direction == Some(&true))) {
                (Some(Level::Words(major)), Level::Words(minor)) if major.has_room_for(&minor) => {
                    major.absorb(minor);
                }
                (_, level) => levels.push(level),
            }
        }
        Ok(self.gather(&order(levels, self.rows())))
    }
}

impl Column {
    /// The rows in the order that [`Table::sort_by`] would give them.
    pub fn argsort(&self, descending: bool) -> Result<Vec<usize>, Error> {
        check_row_count(self.len())?;
        let rows = order(vec![Level::new(&self.to_ordered()?, descending)], self.len());
        Ok(mapped(&rows, |row| row as usize))
    }
}

/// Text as ints that sort alike.
pub(crate) struct Ranks {
    /// For each row.
    pub ranks: Vec<u32>,
    /// A row that has each rank.
    pub rows: Vec<u32>,
}

impl Ranks {
    /// None counts as the empty string.
    pub fn new(texts: &Texts) -> Self {
        let Numbering { numbers, first_rows } = Numbering::of_texts(texts);
        let distinct = texts.pick(&RowIndices::new(&first_rows));
        let sorted = order(vec![Level::text(&distinct, None, false)], distinct.len());
        let mut rank_of_number = vec![0u32; sorted.len()];
        sorted.iter().zip(0..).for_each(|(&number, rank)| rank_of_number[number as usize] = rank);
        Self {
            ranks: mapped(&numbers, |number| rank_of_number[number as usize]),
            rows: mapped(&sorted, |number| first_rows[number as usize]),
        }
    }
}

/// One or more keys, as words that sort as they do.
enum Level<'a> {
    Words(Keys<'a>),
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
        let Values::Text(texts) = column.values() else {
            return Self::Words(Keys::ordered(column, descending));
        };
        let Some((dictionary, codes)) = texts.dictionary().filter(|_| texts.is_repetitive()) else {
            return Self::text(texts, Some(column), descending);
        };
        let Ranks { mut ranks, rows } = Ranks::new(&dictionary);
        if descending {
            ranks.iter_mut().for_each(|rank| *rank = rows.len() as u32 - 1 - *rank);
        }
        Self::Words(Keys::of_codes(codes, ranks, rows.len()).with_none_last(column))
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
            Self::Words(ref keys) => keys.word(row),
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

    /// The first word of each of these rows.
    fn words(&self, rows: Range<usize>) -> Vec<u64> {
        match self {
            Self::Words(keys) => keys.words(rows),
            Self::Text { .. } => rows.map(|row| self.word(row, 0)).collect(),
        }
    }

    /// For a level that is read a row at a time.
    fn stored(self) -> Self {
        if let Self::Words(keys) = self { Self::Words(keys.stored()) } else { self }
    }

    /// Whether rows that tie on this word may still differ further on in the same key.
    fn goes_on(&self, word: u64) -> bool {
        let &Self::Text { descending, .. } = self else { return false };
        let word = if descending { (u64::MAX - 1).wrapping_sub(word) } else { word };
        usize::from(word as u8) == TEXT_STEP + 1
    }
}

/// Partitions the rows into ranges of their first word, and sorts each range by itself.
fn order(levels: Vec<Level>, rows: usize) -> Vec<u32> {
    let mut levels = levels.into_iter();
    let Some(first) = levels.next() else { return (0..rows as u32).collect() };
    let levels: Vec<Level> = [first].into_iter().chain(levels.map(Level::stored)).collect();
    let item = |(&word, row): (&u64, usize)| Item { word, row: row as u32 };
    let count = 1 << bucket_bits(rows);
    if count == 1 {
        let mut items: Vec<Item> = levels[0].words(0..rows).iter().zip(0..).map(item).collect();
        sort_items(&levels, &mut items);
        return items.iter().map(|item| item.row).collect();
    }
    let splitter = Splitter::new(count, rows, |row| levels[0].word(row, 0));
    let partitions = Partitions::new(rows, |morsel| {
        let words = levels[0].words(morsel.clone());
        let buckets: Vec<u16> = words.iter().map(|&word| splitter.bucket(word)).collect();
        let items = words.iter().zip(morsel).map(item);
        Buckets::scatter(count, buckets.iter().map(|&bucket| bucket.into()).zip(items))
    });
    threads::fill((0..count).map(|bucket| (bucket, partitions.size(bucket))), |bucket, filler| {
        let mut items = partitions.bucket(bucket).collect::<Vec<_>>().concat();
        sort_items(&levels, &mut items);
        filler.extend(items.iter().map(|item| item.row));
    })
}

/// The items come with the first word of the first level.
fn sort_items(levels: &[Level], items: &mut [Item]) {
    let mut spare = vec![Item::default(); items.len()];
    // A stack rather than recursion, as texts may tie for any length.
    let mut pending = vec![(0..items.len(), 0, 0)];
    while let Some((range, position, depth)) = pending.pop() {
        let (level, mut start) = (&levels[position], range.start);
        let items = &mut items[range];
        if (position, depth) != (0, 0) {
            items.iter_mut().for_each(|item| item.word = level.word(item.row as usize, depth));
        }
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
}
