//! What must hold when a table is shared between threads.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::process::Command;
use std::sync::Arc;
use std::thread::{self, ThreadId};

use fastrand::Rng;
use quintet_statistics as statistics;
use quintet_table::{Cell, Column, JoinKind, Opaque, Statistic, Table};

const ROWS: usize = 140_000;

fn keys(random: &mut Rng, name: &str, count: i64) -> Column {
    Column::from_ints(name, (0..ROWS).map(|_| Some(random.i64(0..count))))
}

/// Terms that cancel, so that the order of the additions shows in the result.
fn digest() -> u64 {
    let random = &mut Rng::with_seed(1);
    let mut values: Vec<f64> = (0..ROWS / 2).map(|_| (random.f64() * 100.0).exp()).collect();
    values.extend(values.clone().into_iter().map(|value| -value));
    random.shuffle(&mut values);
    let values = Column::from_floats("x", values.into_iter().map(Some));
    let columns = vec![keys(random, "one", 1), keys(random, "far", 1 << 30), values.clone()];
    let (table, mut hasher) = (Table::new(columns).unwrap(), DefaultHasher::new());
    let mut results = vec![table.sort_by(&["x"], &[]).unwrap().columns()[1].clone()];
    for name in ["one", "far"] {
        let groups = table.group_by(&[name]).unwrap();
        let statistics = [Statistic::Sum, Statistic::Mean, Statistic::Stddev];
        results.extend(statistics.map(|own| groups.aggregate(&values, own).unwrap()));
    }
    results.iter().flat_map(Column::cells).for_each(|cell| format!("{cell:?}").hash(&mut hasher));
    hasher.finish()
}

#[test]
fn one_thread_gives_the_same_bits() {
    let line = format!("digest {}\n", digest());
    if std::env::var("QUINTET_THREADS").is_ok_and(|count| count == "1") {
        return print!("{line}");
    }
    let mut alone = Command::new(std::env::current_exe().unwrap());
    alone.args(["one_thread_gives_the_same_bits", "--nocapture"]).env("QUINTET_THREADS", "1");
    assert!(String::from_utf8(alone.output().unwrap().stdout).unwrap().contains(&line));
}

#[test]
fn sums_and_spreads_keep_their_digits() {
    let random = &mut Rng::with_seed(2);
    let groups = Table::new(vec![keys(random, "key", 3)]).unwrap().group_by(&["key"]).unwrap();
    for (base, scale) in [(0.1, 0.0), (1e9, 1.0), (1.0, 4e-16), (0.0, 1e-200), (1e308, 1e300)] {
        let values: Vec<f64> = (0..ROWS).map(|_| base + scale * random.f64()).collect();
        let column = Column::from_floats("x", values.iter().copied().map(Some));
        let rows = values.iter().zip(groups.numbers());
        let first: Vec<f64> = rows.filter(|(_, group)| **group == 0).map(|(&x, _)| x).collect();
        for (statistic, expected) in [
            (Statistic::Sum, Some(statistics::sum(&first))),
            (Statistic::Mean, statistics::mean(&first)),
            (Statistic::Stddev, statistics::stddev(&first)),
        ] {
            let actual = groups.aggregate(&column, statistic).unwrap();
            assert_eq!(actual.cell(0), Cell::Float(expected.unwrap()), "{statistic:?} of {base}");
        }
    }
}

/// Ranges on either side of 16 bits, and one too wide to keep a total for each of its ints.
#[test]
fn ints_group_alike_in_any_range() {
    let random = &mut Rng::with_seed(4);
    for count in [65_536, 69_000, 500_000] {
        let keys = keys(random, "key", count);
        let groups = Table::new(vec![keys.clone()]).unwrap().group_by(&["key"]).unwrap();
        let mut known = HashMap::new();
        for (cell, &number) in keys.cells().zip(groups.numbers()) {
            let next = known.len() as u32;
            assert_eq!(*known.entry(format!("{cell:?}")).or_insert(next), number);
        }
        let medians = groups.aggregate(&keys, Statistic::Median).unwrap();
        let least = groups.aggregate(&groups.broadcast(&medians).unwrap(), Statistic::Min).unwrap();
        assert!(least.cells().eq(medians.cells()));
        let largest = groups.aggregate(&keys, Statistic::Max).unwrap();
        assert!(largest.cells().eq(groups.keys().columns()[0].cells()));
    }
}

/// Like the runtime's lists, it belongs to the thread that made it.
struct Homebound(ThreadId, usize);

impl Opaque for Homebound {
    fn text(&self) -> String {
        assert_eq!(self.0, thread::current().id());
        self.1.to_string()
    }

    fn equals(&self, other: &dyn Opaque) -> bool {
        self.text() == other.text()
    }
}

impl Drop for Homebound {
    fn drop(&mut self) {
        self.text();
    }
}

#[test]
fn lists_in_cells_stay_on_their_thread() {
    let list = |number| Arc::new(Homebound(thread::current().id(), number)) as Arc<dyn Opaque>;
    let lists: Vec<_> = (0..10).map(list).collect();
    let cells = Column::from_cells("list", (0..ROWS).map(|row| Cell::Other(&lists[row % 10])));
    drop(lists);
    let table = Table::new(vec![cells, keys(&mut Rng::with_seed(3), "key", 1000)]).unwrap();
    let sorted = table.sort_by(&["key"], &[]).unwrap();
    assert_eq!(sorted.group_by(&["list"]).unwrap().head(3).rows(), 30);
    assert_eq!(
        sorted.join(&table.head(5), &["list"], &[], JoinKind::Inner).unwrap().rows(),
        ROWS / 2
    );
}
