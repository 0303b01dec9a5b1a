//! Columns that the program never uses pass through every call that only moves rows.

use quintet_table::{Cell, Column, Statistic, Table};

fn table(rows: i64) -> Table {
    let ints = |name, cell: fn(i64) -> Option<i64>| Column::from_ints(name, (0..rows).map(cell));
    let columns = vec![
        ints("Spare", Some),
        ints("Key", |row| (row % 7 > 0).then_some(row % 1000)),
        ints("row", Some),
    ];
    Table::new(columns).unwrap()
}

/// The call gives the same with and without the unused column, which stays pruned.
fn check(whole: &Table, call: impl Fn(&Table) -> Table) {
    let (expected, actual) = (call(whole), call(&whole.prune_except(&["KEY", "row"])));
    assert_eq!(actual.columns().len(), expected.columns().len());
    for (actual, expected) in actual.columns().iter().zip(expected.columns()) {
        assert_eq!((actual.name(), actual.len()), (expected.name(), expected.len()));
        assert_eq!(actual.is_pruned(), actual.name().starts_with("Spare"));
        assert!(actual.is_pruned() || actual.cells().eq(expected.cells()));
    }
}

#[test]
fn an_unread_column_stays_pruned() {
    for whole in [&table(50), &table(70_000)] {
        let mask = Column::from_bools("", (0..whole.rows()).map(|row| Some(row % 3 == 0)));
        check(whole, |t| t.filter(&mask).unwrap());
        check(whole, |t| t.sort_by(&["Key"], &[true]).unwrap());
        check(whole, |t| t.head(5));
        check(whole, |t| t.tail(5));
        check(whole, |t| t.slice(3..9));
        check(whole, |t| t.sample(9, 1).unwrap());
        check(whole, |t| t.select(&["row", "Spare"]).unwrap());
        check(whole, |t| t.drop(&["row"]).unwrap());
        check(whole, |t| t.rename("Spare", "Spare too").unwrap());
        check(whole, |t| t.with(mask.renamed("mask")).unwrap());
        check(whole, |t| t.group_by(&["Key"]).unwrap().head(2));
        check(whole, |t| t.group_by(&["Key"]).unwrap().part(1));
        check(whole, |t| {
            let groups = t.group_by(&["Key"]).unwrap();
            let sums = groups.aggregate(t.column("row").unwrap(), Statistic::Sum).unwrap();
            groups.summarize(&[sums]).unwrap()
        });
        check(whole, |t| t.distinct(&["Key"]).unwrap());
        check(whole, |t| t.drop_none(&["Key"]).unwrap());
        check(whole, |t| Table::concat(&[t, t]).unwrap());
        for how in ["inner", "left", "right", "full", "semi", "anti"] {
            for key in ["Key", "row"] {
                let how = how.parse().unwrap();
                check(whole, |t| t.slice(3..t.rows()).join(&t.head(20), &[key], &[], how).unwrap());
            }
        }
    }
}

#[test]
fn an_pruned_column_costs_nothing_and_has_no_cells() {
    let vast = Table::new(vec![Column::pruned("spare", 1 << 40)]).unwrap().tail(1 << 39);
    assert_eq!((vast.rows(), vast.columns()[0].cell(3)), (1 << 39, Cell::None));
}
