//! The notation of the `schema:` option and of a DAVE file's header: `str species; float mass`.

use hashbrown::HashSet;
use quintet_table::messages::{quote, quote_name};
use quintet_table::{ColumnType, Declaration, Error, MOST_COLUMNS};

use super::quoting;

/// Reads the value of `schema:`.
pub fn parse_schema(schema: &str) -> Result<Vec<Declaration>, Error> {
    parse(schema, "`schema:`")
}

/// The text that [`parse_schema`] reads back, unless a column is mixed.
pub fn schema_text(declarations: &[Declaration]) -> String {
    let mut text = String::new();
    for Declaration { name, column_type } in declarations {
        text += &format!("{column_type} ");
        quoting::write(name, &mut text);
        text += "; ";
    }
    text.pop();
    text
}

/// `subject` is what errors call the text.
pub(crate) fn parse(schema: &str, subject: &str) -> Result<Vec<Declaration>, Error> {
    let (mut declarations, mut names) = (Vec::new(), HashSet::new());
    let mut rest = schema.trim();
    loop {
        let malformed = || {
            Error(format!(
                "{subject} needs a type and a name for each column, as in \
                 \"str species; float mass\", but has {}",
                quote(rest)
            ))
        };
        let (word, after) = rest.split_once(char::is_whitespace).ok_or_else(malformed)?;
        let column_type = match word {
            "int" | "long" => ColumnType::Int,
            "float" | "double" => ColumnType::Float,
            "bool" => ColumnType::Bool,
            "str" | "string" | "char" => ColumnType::Text,
            _ => {
                return Err(Error(format!(
                    "{subject} has {} where a type belongs; the types are int, float, bool and str",
                    quote_name(word)
                )));
            }
        };
        let (name, after) = name(after.trim_start()).ok_or_else(malformed)?;
        if !names.insert(name.clone()) {
            return Err(Error(format!("{subject} has the column {} twice", quote_name(&name))));
        }
        if names.len() > MOST_COLUMNS {
            return Err(Error(format!("{subject} is over the limit of 100,000 columns")));
        }
        declarations.push(Declaration { name, column_type });
        rest = after.trim_start();
        if rest.is_empty() {
            return Ok(declarations);
        }
    }
}

/// A bare or quoted name, and what follows its semicolon.
fn name(text: &str) -> Option<(String, &str)> {
    let Some(quoted) = text.strip_prefix('"') else {
        let (name, rest) = text.split_once(';').unwrap_or((text, ""));
        return (!name.is_empty()).then(|| (name.trim_end().into(), rest));
    };
    let (name, rest) = quoting::read_quoted(quoted)?;
    let rest = rest.trim_start();
    Some((name.into(), if rest.is_empty() { rest } else { rest.strip_prefix(';')? }))
}
