//! Changing columns and tables a cell at a time.

use std::any::Any;
use std::sync::Arc;

use quintet_table::{Cell, Column, ColumnType, Opaque, Table};

struct List(Vec<i64>);

impl Opaque for List {
    fn text(&self) -> String {
        format!("{:?}", self.0)
    }

    fn equals(&self, other: &dyn Opaque) -> bool {
        (other as &dyn Any).downcast_ref::<Self>().is_some_and(|other| other.0 == self.0)
    }
}

#[test]
fn a_column_takes_its_first_type_and_then_widens() {
    let list: Arc<dyn Opaque> = Arc::new(List(vec![1, 2]));
    let mut column = Column::empty("x", ColumnType::Text);
    for (cell, expected) in [
        (Cell::None, "str"),
        (Cell::Int(1), "int"),
        (Cell::Float(2.5), "float"),
        (Cell::Int(3), "float"),
        (Cell::Other(&list), "any"),
    ] {
        column.push(cell);
        assert_eq!(column.column_type().to_string(), expected);
    }
    let numbers = [1.0, 2.5, 3.0].map(Cell::Float);
    assert!(column.cells().eq([Cell::None].into_iter().chain(numbers).chain([Cell::Other(&list)])));
}

#[test]
fn only_a_column_that_never_had_floats_becomes_ints() {
    let untyped = Column::from_cells("x", [Cell::None; 2]);
    let mut emptied = untyped.clone();
    emptied.set(0, Cell::Float(0.5));
    emptied.set(0, Cell::None);
    let picked = Column::from_floats("x", [Some(0.5), None]).take(&[1]);
    for (mut column, expected) in [
        (untyped.take(&[1]), Cell::Int(2)),
        (untyped, Cell::Int(2)),
        (emptied, Cell::Float(2.0)),
        (picked, Cell::Float(2.0)),
    ] {
        column.set(0, Cell::None);
        column.set(0, Cell::Int(2));
        assert_eq!(column.cell(0), expected);
    }
}

#[test]
fn cells_decide_the_type_together() {
    let cells = [Cell::Int(1), Cell::Float(2.5), Cell::Text("a")];
    assert!(Column::from_cells("x", cells).cells().eq(cells));
    assert_eq!(Column::from_cells("x", cells[..2].to_vec()).cell(0), Cell::Float(1.0));
}

#[test]
fn edits_leave_copies_alone() {
    let mut table = Table::new(vec![Column::from_texts("x", [Some("a"); 70])]).unwrap();
    let copy = table.clone();
    table.set_cell(0, 65, Cell::None);
    table.push_row(&[Cell::Text("b")]).unwrap();
    assert_eq!((table.columns()[0].cell(65), table.rows()), (Cell::None, 71));
    table.set_cell(0, 65, Cell::Text("c"));
    table.set_cell(0, 71, Cell::None);
    table.set_cell(1, 0, Cell::None);
    assert!(table.columns()[0].validity().is_none());
    assert!(table.columns()[0].cells().skip(64).eq("a c a a a a b".split(' ').map(Cell::Text)));
    assert!(copy.columns()[0].cells().eq([Cell::Text("a"); 70]));
    assert!(table.push_row(&[]).is_err());
}

#[test]
fn with_replaces_in_place_or_adds() {
    let column = |name, value| Column::from_ints(name, [Some(value)]);
    let mut table = Table::new(Vec::new()).unwrap();
    for (name, value) in [("a", 1), ("b", 2), ("a", 3)] {
        table = table.with(column(name, value)).unwrap();
    }
    assert_eq!((table.position("B"), table.columns()[0].cell(0)), (Ok(1), Cell::Int(3)));
    assert!(table.with(Column::empty("a", ColumnType::Int)).is_err());
}
