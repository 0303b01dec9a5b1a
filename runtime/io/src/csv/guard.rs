//! The `'` that keeps a spreadsheet from running a text cell as a formula.

use quintet_table::parse::{Mark, Numeral};

/// The cell without its guard, or `None` if it has none.
#[inline]
pub(crate) fn remove(cell: &str) -> Option<&str> {
    cell.strip_prefix('\'').filter(|text| is_needed(text))
}

/// Text that already looks guarded gets one more, so that taking one off gives it back.
#[inline]
pub(crate) fn is_needed(text: &str) -> bool {
    looks_like_formula(text.trim_start_matches('\''))
}

fn looks_like_formula(text: &str) -> bool {
    text.starts_with(['=', '+', '-', '@', '\t', '\r'])
        && text.len() > 1
        && Numeral::scan(text, Mark::Point).is_none()
}
