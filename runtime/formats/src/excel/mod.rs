//! Excel workbooks.

mod read;
mod write;

pub use read::{SheetChoice, read_excel};
pub use write::write_excel;

/// A sheet's numbers are floats, which hold every integer up to this.
const LARGEST_EXACT: u64 = 1 << 53;
