//! Seeded comparisons with the model.
//!
//! The crate's unit tests include this file too. There a morsel is 64 rows and every threshold is as
//! small, so these tables are shared between threads and take the paths of large ones.

use std::collections::HashMap;

use fastrand::Rng;
use quintet_statistics::{self as statistics, Number};
use quintet_table::{Cell, Column, ColumnType, JoinKind, Statistic, Table};

use crate::model::{self, TYPES, assert_chosen, assert_rows, cells, order, same};

fn for_many_tables(check: impl Fn(&mut Rng, &Table, &[&str])) {
    for seed in 0..600 {
        println!("seed {seed}");
        let random = &mut Rng::with_seed(seed);
        let types: Vec<_> = (0..random.usize(1..=3)).map(|_| TYPES[random.usize(..4)]).collect();
        let table = model::table(random, &types);
        check(random, &table, &["a", "b", "c"][..types.len()]);
    }
}

#[test]
fn filter_keeps_the_true_rows() {
    for_many_tables(|random, table, _| {
        let mask = model::column(random, "mask", ColumnType::Bool, table.rows());
        let rows = (0..table.rows()).filter(|&row| mask.cell(row) == Cell::Bool(true));
        assert_chosen(&table.filter(&mask).unwrap(), table, rows);
        let complete = (0..table.rows()).filter(|&row| !cells(table, row).contains(&Cell::None));
        assert_chosen(&table.drop_none(&[]).unwrap(), table, complete);
    });
}

fn check_sort(table: &Table, names: &[&str], descending: &[bool]) {
    let keys = table.select(names).unwrap();
    let mut rows: Vec<usize> = (0..table.rows()).collect();
    rows.sort_by(|&left, &right| {
        let keys = keys.columns().iter().zip(descending);
        let mut orders = keys.map(|(key, &down)| order(key.cell(left), key.cell(right), down));
        orders.find(|order| order.is_ne()).unwrap_or(std::cmp::Ordering::Equal)
    });
    assert_chosen(&table.sort_by(names, descending).unwrap(), table, rows);
}

#[test]
fn sorting_is_stable_with_nan_and_none_last() {
    for_many_tables(|random, table, names| {
        check_sort(table, names, &names.iter().map(|_| random.bool()).collect::<Vec<_>>());
    });
}

fn members(table: &Table, keys: usize) -> Vec<Vec<usize>> {
    let mut groups: Vec<Vec<usize>> = Vec::new();
    for row in 0..table.rows() {
        let keys = &table.columns()[..keys];
        let fits = |first| keys.iter().all(|key| same(key.cell(first), key.cell(row)));
        match groups.iter_mut().find(|group| fits(group[0])) {
            Some(group) => group.push(row),
            None => groups.push(vec![row]),
        }
    }
    groups
}

#[test]
fn groups_come_in_order_of_first_appearance() {
    for_many_tables(|_, table, names| {
        let (groups, expected) = (table.group_by(names).unwrap(), members(table, names.len()));
        let firsts = expected.iter().map(|rows| rows[0]);
        assert_chosen(groups.keys(), &table.select(names).unwrap(), firsts.clone());
        assert_chosen(&table.distinct(names).unwrap(), table, firsts);
        assert_chosen(
            &groups.head(2),
            table,
            expected.iter().flat_map(|rows| rows.iter().copied().take(2)),
        );
        let spread = groups.broadcast(&groups.sizes()).unwrap();
        for (group, rows) in expected.iter().enumerate() {
            assert_chosen(&groups.part(group), table, rows.iter().copied());
            assert!(rows.iter().all(|&row| spread.cell(row) == Cell::Int(rows.len() as i64)));
        }
        assert_eq!(groups.part(groups.len()).rows(), 0);
    });
}

fn measured<T: Number>(values: &[T], statistic: Statistic) -> Cell<'static> {
    let result = match statistic {
        Statistic::Sum => Some(statistics::sum(values)),
        Statistic::Mean => statistics::mean(values),
        Statistic::Median => statistics::median(values),
        Statistic::Variance => statistics::variance(values),
        Statistic::Stddev => statistics::stddev(values),
        _ => statistics::quantile(values, 0.3),
    };
    result.map_or(Cell::None, Cell::Float)
}

fn as_int(cell: Cell) -> Option<i64> {
    match cell {
        Cell::Int(value) => Some(value),
        Cell::Bool(value) => Some(value.into()),
        _ => None,
    }
}

fn as_float(cell: Cell) -> Option<f64> {
    if let Cell::Float(value) = cell { Some(value) } else { as_int(cell).map(|int| int as f64) }
}

/// `None` for an overflow.
fn statistic_of(column: &Column, statistic: Statistic) -> Option<Cell<'_>> {
    let present = || column.cells().zip(0..).filter(|(cell, _)| *cell != Cell::None);
    let nan = present().find(|&(cell, _)| as_float(cell).is_some_and(f64::is_nan));
    let first = |down| nan.or(present().min_by(|left, right| order(left.0, right.0, down)));
    let ints: Vec<i64> = column.cells().filter_map(as_int).collect();
    let floats: Vec<f64> = column.cells().filter_map(as_float).collect();
    Some(match statistic {
        Statistic::Count => Cell::Int(present().count() as i64),
        Statistic::Any => Cell::Bool(column.cells().any(|cell| cell == Cell::Bool(true))),
        Statistic::All => Cell::Bool(column.cells().all(|cell| cell == Cell::Bool(true))),
        Statistic::Min | Statistic::Max => {
            first(statistic == Statistic::Max).map_or(Cell::None, |found| found.0)
        }
        Statistic::Argmin | Statistic::Argmax => {
            first(statistic == Statistic::Argmax).map_or(Cell::None, |found| Cell::Int(found.1))
        }
        Statistic::Mode => {
            let count = |cell| column.cells().filter(|&other| same(cell, other)).count();
            let commonest = present().min_by(|left, right| {
                count(right.0).cmp(&count(left.0)).then(order(left.0, right.0, false))
            });
            nan.or(commonest).map_or(Cell::None, |found| found.0)
        }
        _ if column.column_type() == ColumnType::Float => measured(&floats, statistic),
        Statistic::Sum => Cell::Int(statistics::sum_integers(&ints)?),
        _ => measured(&ints, statistic),
    })
}

/// Ints take an exact way in a large table, and so may round otherwise than the kernel does.
fn assert_close(actual: Cell, expected: Cell, scale: f64) {
    let gap = as_float(actual).zip(as_float(expected)).map(|(one, other)| (one - other).abs());
    let is_close = gap.is_some_and(|gap| gap <= scale * 4.0 * f64::EPSILON);
    assert!(is_close || same(actual, expected), "{actual:?} is not {expected:?}");
}

#[test]
fn a_statistic_of_a_group_is_that_of_its_rows_alone() {
    use Statistic::*;
    for_many_tables(|random, table, names| {
        let names = &names[..random.usize(1..=names.len())];
        let (groups, members) = (table.group_by(names).unwrap(), members(table, names.len()));
        let column_type = TYPES[random.usize(..4)];
        let column = model::column(random, "x", column_type, table.rows());
        let parts: Vec<Column> = members.iter().map(|rows| column.take(rows)).collect();
        let all = [
            Count,
            Mode,
            Min,
            Max,
            Argmin,
            Argmax,
            Sum,
            Mean,
            Median,
            Variance,
            Stddev,
            Quantile(0.3),
            Any,
            All,
        ];
        let known = match column_type {
            ColumnType::Text => 6,
            ColumnType::Bool => 14,
            _ => 12,
        };
        for &statistic in &all[..known] {
            let expected: Option<Vec<Cell>> =
                parts.iter().map(|part| statistic_of(part, statistic)).collect();
            match (groups.aggregate(&column, statistic), expected) {
                (Ok(actual), Some(expected)) => {
                    assert_eq!(actual.len(), expected.len());
                    let agree = actual.cells().zip(expected).all(|(one, other)| same(one, other));
                    assert!(agree, "{statistic:?}");
                }
                (actual, expected) => assert!(actual.is_err() && expected.is_none()),
            }
        }
        if column_type == ColumnType::Text {
            return;
        }
        let other = match random.usize(..5) {
            0 => column.clone(),
            pick => model::column(random, "y", TYPES[pick % 2], table.rows()),
        };
        let covariances = groups.covariance(&column, &other).unwrap();
        let correlations = groups.correlation(&column, &other).unwrap();
        for (group, rows) in members.iter().enumerate() {
            let pair = |&row| as_float(column.cell(row)).zip(as_float(other.cell(row)));
            let (xs, ys): (Vec<f64>, Vec<f64>) = rows.iter().filter_map(pair).unzip();
            let cell = |result: Option<f64>| result.map_or(Cell::None, Cell::Float);
            let scale =
                statistics::stddev(&xs).zip(statistics::stddev(&ys)).map_or(0.0, |(x, y)| x * y);
            assert_close(covariances.cell(group), cell(statistics::covariance(&xs, &ys)), scale);
            assert_close(correlations.cell(group), cell(statistics::correlation(&xs, &ys)), 1.0);
        }
    });
}

#[test]
fn every_join_agrees_with_nested_loops() {
    for_many_tables(|random, left, names| {
        let keys = names.len();
        let types = left.columns()[..keys].iter().map(|key| match key.column_type() {
            ColumnType::Int | ColumnType::Float => TYPES[random.usize(..2)],
            own => own,
        });
        let types: Vec<_> = types.collect();
        let right = &model::table(random, &types);
        let partners = |row: usize| {
            (0..right.rows()).filter(move |&partner| {
                left.columns().iter().zip(right.columns()).take(keys).all(|(one, other)| {
                    one.cell(row) != Cell::None && same(one.cell(row), other.cell(partner))
                })
            })
        };
        let partners: Vec<Vec<usize>> =
            (0..left.rows()).map(|row| partners(row).collect()).collect();
        for how in ["inner", "left", "right", "full", "semi", "anti"] {
            let joined = left.join(right, names, &[], how.parse().unwrap()).unwrap();
            if let "semi" | "anti" = how {
                let rows =
                    (0..left.rows()).filter(|&row| partners[row].is_empty() == (how == "anti"));
                assert_chosen(&joined, left, rows);
                continue;
            }
            let mut expected = Vec::new();
            for (row, partners) in partners.iter().enumerate() {
                let mut added: Vec<Cell> =
                    partners.iter().map(|&own| Cell::Int(own as i64)).collect();
                if added.is_empty() && matches!(how, "left" | "full") {
                    added.push(Cell::None);
                }
                expected
                    .extend(added.into_iter().map(|cell| [cells(left, row), vec![cell]].concat()));
            }
            if let "right" | "full" = how {
                for row in
                    (0..right.rows()).filter(|row| !partners.iter().any(|own| own.contains(row)))
                {
                    expected.push(cells(right, row));
                    expected.last_mut().unwrap().insert(keys, Cell::None);
                }
                for key in (0..keys)
                    .filter(|&key| joined.columns()[key].column_type() == ColumnType::Float)
                {
                    for row in &mut expected {
                        row[key] = as_float(row[key]).map_or(Cell::None, Cell::Float);
                    }
                }
            }
            assert_rows(&joined, &expected);
        }
    });
}

#[test]
fn concat_undoes_split() {
    for_many_tables(|random, table, _| {
        let mut parts = table.split(random.i64(1..80)).unwrap();
        parts.push(table.head(0));
        assert_chosen(
            &Table::concat(&parts.iter().collect::<Vec<_>>()).unwrap(),
            table,
            0..table.rows(),
        );
    });
}

#[test]
fn taking_rows_gives_their_cells() {
    for_many_tables(|random, table, _| {
        let (rows, count) = (table.rows(), model::row_count(random));
        let taken: Vec<usize> = (0..count).map(|_| random.usize(..rows + 2)).collect();
        assert_chosen(&table.take(&taken), table, taken);
        let (start, end) = (random.usize(..rows + 2), random.usize(..rows + 2));
        assert_chosen(&table.slice(start..end), table, start..end.min(rows));
    });
}

#[test]
fn distinct_values_spread_back_over_their_rows() {
    let coded = std::cell::Cell::new(0);
    for_many_tables(|_, table, _| {
        let column = &table.columns()[0];
        let Some(values) = column.distinct_values() else { return };
        coded.set(coded.get() + 1);
        let groups = members(table, 1);
        assert!(values.cells().eq(groups.iter().map(|rows| column.cell(rows[0]))));
        assert!(column.broadcast_distinct(&values).cells().eq(column.cells()));
        let positions = Column::from_ints("n", (1..values.len() as i64).map(Some));
        let spread = column.broadcast_distinct(&positions);
        for (group, rows) in groups.iter().enumerate() {
            assert!(rows.iter().all(|&row| spread.cell(row) == positions.cell(group)));
        }
    });
    assert!(coded.get() > 10);
}

/// Enough keys to need more than one hash table and more than one pass of partitioning.
#[test]
fn large_tables_take_other_paths_to_the_same_answers() {
    let random = &mut Rng::with_seed(1);
    let keys: Vec<i64> = (0..200_000).map(|_| random.i64(0..300_000) << 20).collect();
    let table = Table::new(vec![
        Column::from_ints("int", keys.iter().copied().map(Some)),
        Column::from_texts("text", keys.iter().map(|key| Some(format!("key {key}")))),
        Column::from_ints("row", (0..keys.len() as i64).map(Some)),
    ])
    .unwrap();
    let (mut known, mut last_rows, mut sizes) = (HashMap::new(), HashMap::new(), HashMap::new());
    let mut numbers = Vec::new();
    for (key, row) in keys.iter().zip(0..) {
        let next = known.len() as u32;
        numbers.push(*known.entry(key).or_insert(next));
        last_rows.insert(known[key] as usize, row);
        *sizes.entry(key).or_insert(0) += 1;
    }
    for name in ["int", "text"] {
        let groups = table.group_by(&[name]).unwrap();
        assert!(groups.numbers() == numbers);
        let maxima = groups.aggregate(&table.columns()[2], Statistic::Max).unwrap();
        assert!(
            maxima.cells().enumerate().all(|(group, cell)| cell == Cell::Int(last_rows[&group]))
        );
        let joined = table.join(&table, &[name], &[], JoinKind::Inner).unwrap();
        assert_eq!(joined.rows(), sizes.values().map(|size| size * size).sum::<usize>());
        assert_eq!(groups.keys().distinct(&[]).unwrap().rows(), groups.len());
        check_sort(&table, &[name], &[true]);
    }
}
