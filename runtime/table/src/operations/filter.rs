//! Choosing rows, which keep their order.

use quintet_numerics::SplitMix64;

use crate::data::bitmap::Bitmap;
use crate::data::column::{Column, Rows, check_row_count};
use crate::data::table::Table;
use crate::error::Error;
use crate::kernels::keys::Grouping;
use crate::kernels::selection::Selection;

impl Table {
    pub fn head(&self, rows: usize) -> Self {
        self.slice(0..rows)
    }

    pub fn tail(&self, rows: usize) -> Self {
        self.slice(self.rows().saturating_sub(rows)..self.rows())
    }

    /// A none in the mask drops its row.
    pub fn filter(&self, mask: &Column) -> Result<Self, Error> {
        mask.check_length("the mask", self.rows())?;
        self.keep(Bitmap::from_predicate(mask.to_mask("the mask")?.truths(), |truth| truth))
    }

    /// The first row with each combination of the named columns, or of all if none is named.
    pub fn distinct(&self, names: &[&str]) -> Result<Self, Error> {
        Ok(self.subset(&Grouping::new(&self.named_or_all(names)?).first_rows))
    }

    /// The rows with a value in every named column, or in all if none is named.
    pub fn drop_none(&self, names: &[&str]) -> Result<Self, Error> {
        let mut is_kept = Bitmap::filled(self.rows(), true);
        let columns = self.named_or_all(names)?;
        columns.iter().filter_map(Column::validity).for_each(|own| is_kept.intersect(own));
        self.keep(is_kept)
    }

    /// That many different rows, or all there are. A seed gives the same ones on every machine.
    pub fn sample(&self, count: usize, seed: u64) -> Result<Self, Error> {
        let (rows, mut generator) = (self.rows(), SplitMix64(seed));
        let mut is_chosen = Bitmap::filled(rows, false);
        // Floyd's algorithm, which makes every subset equally likely with one draw for each row.
        for last in rows.saturating_sub(count)..rows {
            let drawn = ((u128::from(generator.next_u64()) * (last as u128 + 1)) >> 64) as usize;
            let row = if is_chosen.get(drawn) { last } else { drawn };
            is_chosen.set(row, true);
        }
        self.keep(is_chosen)
    }

    /// Cuts the table into tables of at most that many rows.
    pub fn split(&self, rows: i64) -> Result<Vec<Self>, Error> {
        let Some(step) = usize::try_from(rows).ok().filter(|&step| step > 0) else {
            return Err(Error(format!("`split` needs at least 1 row in each part, not {rows}")));
        };
        let part = |start: usize| self.slice(start..start.saturating_add(step));
        Ok((0..self.rows()).step_by(step).map(part).collect())
    }

    /// Takes a bit for each row.
    pub(crate) fn keep(&self, is_kept: Bitmap) -> Result<Self, Error> {
        check_row_count(self.rows())?;
        Ok(self.selected(&Selection::new(is_kept)))
    }

    pub(crate) fn selected(&self, selection: &Selection) -> Self {
        if selection.count() == self.rows() { self.clone() } else { self.pick(selection) }
    }

    /// `rows` must ascend, so a full set of them is the table itself.
    pub(crate) fn subset(&self, rows: &[u32]) -> Self {
        if rows.len() == self.rows() { self.clone() } else { self.gather(rows) }
    }
}
