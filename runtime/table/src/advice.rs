//! The ends of run-time messages that say what to write instead.

use std::sync::{Mutex, PoisonError};

use crate::error::quote_name;
use crate::parse::date_forms::DateText;
use crate::{Column, ColumnType};

/// What other tools read from a table as attributes. The compiler finds these in the library's doc
/// comments, but cannot tell them from the columns of a dynamic table. A test holds the two together.
pub const TABLE_ATTRIBUTES: &[(&str, &str)] = &[
    ("at", "t"),
    ("columns", "names(t)"),
    ("dtypes", "describe(t)"),
    ("empty", "rows(t) == 0"),
    ("height", "rows(t)"),
    ("iat", "t"),
    ("iloc", "t"),
    ("index", "range(rows(t))"),
    ("length", "rows(t)"),
    ("loc", "t"),
    ("schema", "describe(t)"),
    ("shape", "[rows(t), cols(t)]"),
    ("values", "to_matrix(t)"),
    ("width", "cols(t)"),
];

/// Each key that a join has dropped, with the name that it kept. Only messages read it.
static JOINED_KEYS: Mutex<Vec<(String, String)>> = Mutex::new(Vec::new());

pub(crate) fn note_joined_key(dropped: &str, kept: &str) {
    const MOST: usize = 64;
    let mut keys = JOINED_KEYS.lock().unwrap_or_else(PoisonError::into_inner);
    let is_new = !keys.iter().any(|known| known.0 == dropped && known.1 == kept);
    if dropped != kept && is_new && keys.len() < MOST {
        keys.push((dropped.into(), kept.into()));
    }
}

/// For a name that is not among a table's `names`.
pub(crate) fn for_absent_column<'a>(
    names: impl Iterator<Item = &'a str> + Clone,
    wanted: &str,
) -> Option<String> {
    let keys = JOINED_KEYS.lock().unwrap_or_else(PoisonError::into_inner);
    let is_there = |kept: &str| names.clone().any(|name| name == kept);
    if let Some((_, kept)) = keys.iter().find(|(dropped, kept)| dropped == wanted && is_there(kept))
    {
        let kept = quote_name(kept);
        return Some(format!("a join keeps its key under the first table's name, {kept}"));
    }
    if let Some(advice) = for_sort_order(names, wanted) {
        return Some(advice);
    }
    Some(match TABLE_ATTRIBUTES.iter().find(|(name, _)| *name == wanted)?.1 {
        "t" => "`t[i]` is a row, and `filter(t, mask)` those that pass a test".into(),
        "[rows(t), cols(t)]" => "`rows(t)` and `cols(t)` are a table's sizes".into(),
        fix => format!("for `t.{wanted}`, write `{fix}`"),
    })
}

/// For `'-price'`, `'price desc'` or `'desc'`, which other tools take for an order.
pub fn for_sort_order<'a>(
    mut names: impl Iterator<Item = &'a str>,
    wanted: &str,
) -> Option<String> {
    let lowered = wanted.to_lowercase();
    let column = lowered.strip_prefix('-').or(lowered.strip_suffix(" desc"));
    let is_order = matches!(&*lowered, "desc" | "descending")
        || column.is_some_and(|column| names.any(|name| name.to_lowercase() == column));
    is_order
        .then(|| "to sort downwards, give the column's name alone, and `descending: true`".into())
}

/// For a column that does not have its table's number of `rows`.
pub(crate) fn for_length(column: &Column, rows: usize) -> &'static str {
    match column.column_type() {
        ColumnType::Text if column.len() < rows => {
            "; if it is a slice, that takes a column's rows: for a part of each text, slice each \
             cell in a `for` loop, or call `year`, `month` or `day` on dates"
        }
        _ => "",
    }
}

/// For a cell that is not a number, in a column that is wanted as numbers.
pub fn for_date_or_amount(column: &str, cell: &str) -> Option<String> {
    let is_name = column.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_')
        && column.starts_with(|first: char| !first.is_ascii_digit());
    let column = if is_name { format!("t.{column}") } else { format!("t[{column:?}]") };
    if DateText::read(cell.trim()).is_some() {
        return Some(format!(
            "a date is text: `parse_date({column})` makes it ISO 8601, for `year`, `month` and \
             `days_between` to take"
        ));
    }
    amount_advice(&column, cell)
}

/// For a `cell` with a currency or a unit. `subject` is what the advice calls its text.
pub fn amount_advice(subject: &str, cell: &str) -> Option<String> {
    let replace = |text, (old, new)| format!("replace({text}, {old:?}, {new:?})");
    let plain = amount_replacements(cell.trim())?.into_iter().fold(subject.to_owned(), replace);
    Some(format!("an amount is text: `float({plain})` converts it"))
}

/// What makes a plain number of one with a currency before it, or a unit after it.
fn amount_replacements(cell: &str) -> Option<Vec<(&str, &str)>> {
    const LONGEST: usize = 40;
    if cell.len() > LONGEST {
        return None;
    }
    let is_digit = |letter: char| letter.is_ascii_digit();
    let (start, end) = (cell.find(is_digit)?, cell.rfind(is_digit)? + 1);
    let (before, number, after) =
        (cell[..start].trim_matches(['-', '+']), &cell[start..end], &cell[end..]);
    // A currency's code has at most three letters.
    let letters = before.chars().filter(|letter| letter.is_alphabetic()).count();
    let is_currency = letters == 0 || letters <= 3 && before.ends_with([' ', '$']);
    if !is_currency || !number.chars().all(|letter| is_digit(letter) || ",.".contains(letter)) {
        return None;
    }
    let units = [before, after].into_iter().filter(|unit| !unit.is_empty());
    let mut replacements: Vec<_> = units.map(|unit| (unit, "")).collect();
    if replacements.is_empty() {
        return None;
    }
    match number.rsplit_once(',') {
        Some((whole, last)) if whole.contains('.') || last.len() < 3 => {
            replacements.extend(whole.contains('.').then_some((".", "")));
            replacements.push((",", "."));
        }
        Some(_) => replacements.push((",", "")),
        None => {}
    }
    Some(replacements)
}

#[test]
fn dates_and_amounts_are_told_from_words() {
    assert_eq!(
        ["n.a.", "A12", "Market 5"].map(|cell| for_date_or_amount("x", cell)),
        [None, None, None]
    );
    for (cell, advice) in [
        ("2024-01-31T09:30", "`parse_date(t.x)`"),
        ("3 March 2024", "`parse_date(t.x)`"),
        ("12%", r#"`float(replace(t.x, "%", ""))`"#),
        ("-$1,200.50", r#"`float(replace(replace(t.x, "$", ""), ",", ""))`"#),
        ("1,5 kg", r#"`float(replace(replace(t.x, " kg", ""), ",", "."))`"#),
    ] {
        assert!(for_date_or_amount("x", cell).is_some_and(|own| own.contains(advice)), "{cell}");
    }
}
