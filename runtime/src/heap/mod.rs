//! Reference-counted objects, behind safe handles. Only the program's own thread touches a count.

mod allocator;
mod array;
mod plain;
mod shared;
pub mod slot;
mod text;

use std::mem::ManuallyDrop;

use quintet_table::{Column, Table};

pub use allocator::live_objects;
pub use array::{Array, Shape};
pub use plain::{ANY, Maybe, Plain, TABLE, TEXT};
pub use shared::Shared;
pub use text::Text;

/// An argument that the caller still owns.
pub type Borrowed<T> = ManuallyDrop<T>;
pub type ColumnArgument = Borrowed<Shared<Column>>;
pub type TableArgument = Borrowed<Shared<Table>>;
