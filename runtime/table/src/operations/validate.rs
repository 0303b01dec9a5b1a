//! Checking a table against rules.

use crate::data::column::{Column, Values, check_row_count};
use crate::data::table::Table;
use crate::error::{Error, quote_name};
use crate::kernels::keys::Numbering;

impl Table {
    /// A table of `rule failed first_row`. Each rule is a mask under the rule's name, and fails in
    /// the rows that are false or none.
    pub fn validate(&self, rules: &[Column]) -> Result<Self, Error> {
        let (mut counts, mut first_rows) = (Vec::new(), Vec::new());
        for rule in rules {
            let subject = format!("the rule {}", quote_name(rule.name()));
            rule.check_length(&subject, self.rows())?;
            let mask = rule.to_mask(&subject)?;
            counts.push(Some(mask.truths().iter().filter(|&&holds| !holds).count() as i64));
            first_rows.push(mask.truths().iter().position(|&holds| !holds).map(|row| row as i64));
        }
        Self::new(vec![
            Column::from_texts("rule", rules.iter().map(|rule| Some(rule.name()))),
            Column::from_ints("failed", counts),
            Column::from_ints("first_row", first_rows),
        ])
    }
}

impl Column {
    /// A mask of the rows whose value is in no other row. Values are equal as they are in groups.
    pub fn is_unique(&self) -> Result<Self, Error> {
        check_row_count(self.len())?;
        let numbering = Numbering::of_columns(std::slice::from_ref(self));
        let sizes = numbering.sizes();
        let mask = numbering.numbers.iter().map(|&number| sizes[number as usize] == 1).collect();
        Ok(Self::complete(self.name(), Values::Bool(mask), self.len()))
    }
}
