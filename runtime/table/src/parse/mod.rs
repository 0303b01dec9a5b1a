//! What a cell's text could be read as. The readers of files infer types with this, and the engine
//! uses it to say why a column of text is not numbers.

pub(crate) mod date_forms;
pub(crate) mod evidence;
pub(crate) mod number;

pub use evidence::{Evidence, is_missing_marker, is_space, parse_bool, trim};
pub use number::{Mark, Numeral, is_number};
