//! The first rows of a file, as one delimiter splits them.

use crate::csv::tokenize::rows::{FaultKind, Rows};
use crate::infer::field::Field;
use crate::infer::header::{Row, Sample};

const MOST_ROWS: usize = 2000;
const MOST_FIELDS: usize = 1_000_000;
const MOST_FAULTS: usize = 20;

impl<'a> Sample<'a> {
    pub fn take(mut position: Rows<'a>) -> Self {
        Self::take_counting_faults(&mut position).0
    }

    /// Whether the text is long enough that more would give the same sample. A quarter must be left
    /// over, because other delimiters may find fewer rows in it.
    pub fn fits(mut position: Rows<'a>) -> bool {
        let length = position.rest.len();
        Self::take_counting_faults(&mut position).1 == 0 && position.rest.len() > length / 4
    }

    fn take_counting_faults(position: &mut Rows<'a>) -> (Self, usize) {
        let mut sample = Self { rows: Vec::new(), has_too_many_columns: false };
        let (mut fields, mut field_count, mut faults) = (Vec::new(), 0, 0);
        while sample.rows.len() < MOST_ROWS && field_count < MOST_FIELDS && faults < MOST_FAULTS {
            let Rows { line, rest, .. } = *position;
            match position.read(&mut fields) {
                Ok(false) => break,
                Ok(true) if fields.iter().all(Field::is_blank) => {}
                Ok(true) => {
                    field_count += fields.len();
                    sample.rows.push(Row { line, rest, fields: fields.clone() });
                }
                // Skip the bad line and go on. Otherwise a wrong delimiter, which sees no fault,
                // would win.
                Err(fault) => {
                    sample.has_too_many_columns |= fault.kind == FaultKind::ManyColumns;
                    faults += 1;
                    position.skip_line();
                }
            }
        }
        (sample, faults)
    }
}
