//! Doing something once for each distinct text of a column, in place of once for each row.

use super::{Column, RowIndices, Values, check_row_count};
use crate::kernels::keys::Grouping;

/// With fewer rows than this for each string of the dictionary, too little is saved.
const LEAST_ROWS_FOR_EACH: usize = 4;

impl Column {
    /// Each value that some row has, none included, in order of first appearance. It is `None`
    /// unless the column is coded text with far fewer values than rows.
    pub fn distinct_values(&self) -> Option<Self> {
        let Values::Text(texts) = self.values() else { return None };
        let (dictionary, _) = texts.dictionary()?;
        check_row_count(self.len()).ok()?;
        (dictionary.len() <= self.len() / LEAST_ROWS_FOR_EACH)
            .then(|| self.pick(&RowIndices::new(&self.grouping().first_rows)))
    }

    /// For each row, the cell of `results` at the position of the row's value in
    /// [`Self::distinct_values`], or none if `results` is too short. The name is that of `results`.
    pub fn broadcast_distinct(&self, results: &Self) -> Self {
        results.pick(&self.grouping())
    }

    fn grouping(&self) -> Grouping {
        Grouping::new(std::slice::from_ref(self))
    }
}
