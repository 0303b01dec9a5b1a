//! Random tables, and the plainest possible meaning of their cells.

use std::cmp::Ordering;

use fastrand::Rng;
use quintet_table::{Cell, Column, ColumnType, Table};

pub const TYPES: [ColumnType; 4] =
    [ColumnType::Int, ColumnType::Float, ColumnType::Bool, ColumnType::Text];

const INTS: [i64; 9] = [0, 1, 2, -1, 1 << 53, (1 << 53) + 1, i64::MIN, i64::MAX, 1 << 40];
const FLOATS: [f64; 11] = [
    0.0,
    -0.0,
    f64::NAN,
    1.0,
    2.5,
    -f64::NAN,
    (1u64 << 53) as f64,
    i64::MAX as f64,
    f64::INFINITY,
    f64::NEG_INFINITY,
    -5e-324,
];
const TEXTS: [&str; 9] = [
    "abcdefg",
    "abcdefgh",
    "abcdefghijklmnop",
    "abcdefghijklmnoq",
    "abcdefg\0",
    "",
    "b",
    "é",
    "\0",
];

/// Picks from here up stand for ordinary values.
const PLAIN: usize = 100;

pub fn row_count(random: &mut Rng) -> usize {
    let most = [0, 3, 20, 150, 150, 500][random.usize(..6)];
    random.usize(..=most)
}

pub fn column(random: &mut Rng, name: &str, column_type: ColumnType, rows: usize) -> Column {
    let gaps = [0, 0, 0, 0, 2, 2, 5, 10][random.usize(..8)];
    // The first picks are the hard cases, which would keep a column off the paths for plain values.
    let (first, variety) = match random.usize(..5) {
        0 | 1 => (0, random.usize(1..14)),
        2 | 3 => (PLAIN, random.usize(1..14)),
        _ => (PLAIN, random.usize(1..=rows * 4 + 1)),
    };
    let (step, base) = ([1, 1, 1, 1000][random.usize(..4)], [-3, 0, 1 << 45][random.usize(..3)]);
    let mut picks: Vec<Option<usize>> = (0..rows)
        .map(|_| (random.usize(..10) >= gaps).then(|| first + random.usize(..variety)))
        .collect();
    if first == PLAIN && random.usize(..6) == 0 {
        picks.iter_mut().flatten().zip(PLAIN..).for_each(|(pick, own)| *pick = own);
        random.shuffle(&mut picks);
    }
    let plain = |pick: usize| pick.checked_sub(PLAIN).map(|pick| pick as i64 * step + base);
    let picks = picks.into_iter();
    let column = match column_type {
        ColumnType::Int => Column::from_ints(
            name,
            picks.map(|pick| {
                Some(INTS.get(pick?).copied().or(plain(pick?)).unwrap_or(random.i64(-99..99)))
            }),
        ),
        ColumnType::Float => Column::from_floats(
            name,
            picks.map(|pick| {
                let plain = plain(pick?).map(|int| int as f64 / 10.0);
                Some(FLOATS.get(pick?).copied().or(plain).unwrap_or(random.f64() - 0.5))
            }),
        ),
        ColumnType::Bool => Column::from_bools(name, picks.map(|pick| Some(pick? % 2 == 0))),
        _ => Column::from_texts(
            name,
            picks.map(|pick| {
                let other = plain(pick?).unwrap_or(random.i64(0..256)).to_string();
                Some(TEXTS.get(pick?).map_or(other, |&own| own.into()))
            }),
        ),
    };
    // Gathering and editing leave text in other layouts than building does.
    match random.usize(..4) {
        0 => column.take(&(0..rows).map(|_| random.usize(..=rows)).collect::<Vec<_>>()),
        1 => {
            let mut edited = column.clone();
            (0..rows / 3).for_each(|row| edited.set(row * 3, column.cell(row)));
            edited
        }
        _ => column,
    }
}

/// Keys `a`, `b`… of the given types, and `row`, which counts.
pub fn table(random: &mut Rng, types: &[ColumnType]) -> Table {
    let rows = row_count(random);
    let keys = types.iter().zip(["a", "b", "c"]);
    let mut columns: Vec<_> = keys.map(|(&own, name)| column(random, name, own, rows)).collect();
    columns.push(Column::from_ints("row", (0..rows as i64).map(Some)));
    Table::new(columns).unwrap()
}

pub fn cells(table: &Table, row: usize) -> Vec<Cell<'_>> {
    table.columns().iter().map(|column| column.cell(row)).collect()
}

/// As text, where NaN equals itself and the zeros differ.
pub fn assert_rows(table: &Table, expected: &[Vec<Cell>]) {
    let actual: Vec<_> = (0..table.rows()).map(|row| cells(table, row)).collect();
    assert_eq!(format!("{actual:?}"), format!("{expected:?}"));
}

pub fn assert_chosen(actual: &Table, source: &Table, rows: impl IntoIterator<Item = usize>) {
    assert_eq!(actual.schema(), source.schema());
    assert_rows(actual, &rows.into_iter().map(|row| cells(source, row)).collect::<Vec<_>>());
}

pub fn same(left: Cell, right: Cell) -> bool {
    match (left, right) {
        (Cell::Float(left), Cell::Float(right)) => left == right || left.is_nan() && right.is_nan(),
        (Cell::Int(int), Cell::Float(float)) | (Cell::Float(float), Cell::Int(int)) => {
            float.fract() == 0.0 && float as i128 == i128::from(int)
        }
        _ => left == right,
    }
}

pub fn order(left: Cell, right: Cell, descending: bool) -> Ordering {
    let lateness = |cell| match cell {
        Cell::None => 2,
        Cell::Float(value) => u8::from(value.is_nan()),
        _ => 0,
    };
    let by_value = match (left, right) {
        (Cell::Int(left), Cell::Int(right)) => left.cmp(&right),
        (Cell::Float(left), Cell::Float(right)) => {
            left.partial_cmp(&right).unwrap_or(Ordering::Equal)
        }
        (Cell::Bool(left), Cell::Bool(right)) => left.cmp(&right),
        (Cell::Text(left), Cell::Text(right)) => left.cmp(right),
        _ => Ordering::Equal,
    };
    lateness(left).cmp(&lateness(right)).then(if descending {
        by_value.reverse()
    } else {
        by_value
    })
}
