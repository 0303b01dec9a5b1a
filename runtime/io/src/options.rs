//! The options that the readers share.

use quintet_table::names;

use crate::report::Watcher;

/// An option that is `None` is inferred from the file.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    pub delimiter: Option<String>,
    pub decimal: Option<String>,
    pub encoding: Option<String>,
    /// How many lines come before the table.
    pub skip: Option<usize>,
    pub header: Option<bool>,
    /// Cells that are none in a column of any type.
    pub missing: Option<Vec<String>>,
    /// Keep rows that have nothing but delimiters.
    pub keep_empty: bool,
    /// Leave formula guards on.
    pub raw: bool,
    pub schema: Option<String>,
    /// The columns that the program uses, in any letter case. The readers of whole CSV and Parquet
    /// files [prune](quintet_table::Column::pruned) the others, and make no notes about their cells.
    pub used_columns: Option<Vec<String>>,
    pub watcher: Option<Watcher>,
}

impl ReadOptions {
    /// A test of whether the program uses the column of a name.
    pub fn is_used(&self) -> impl Fn(&str) -> bool + use<> {
        let used = self.used_columns.as_deref().map(names::among);
        move |name| used.as_ref().is_none_or(|is_used| is_used(name))
    }
}
