//! The `schema:` option: `str species; float mass`.

use crate::column::ColumnType;
use crate::error::{Error, quote, quote_name};

pub(crate) struct Declaration {
    pub name: String,
    pub column_type: ColumnType,
}

pub(crate) fn parse(schema: &str) -> Result<Vec<Declaration>, Error> {
    let mut declarations = Vec::new();
    let mut rest = schema.trim();
    loop {
        let malformed = || {
            Error(format!(
                "`schema:` needs a type and a name for each column, as in \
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
                    "`schema:` has {} where a type belongs; the types are int, float, bool and str",
                    quote_name(word)
                )));
            }
        };
        let (name, after) = name(after.trim_start()).ok_or_else(malformed)?;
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
    let mut name = String::new();
    let mut characters = quoted.chars();
    loop {
        name.push(match characters.next()? {
            '"' => break,
            '\\' => match characters.next()? {
                'n' => '\n',
                'r' => '\r',
                't' => '\t',
                other => other,
            },
            other => other,
        });
    }
    let rest = characters.as_str().trim_start();
    Some((name, if rest.is_empty() { rest } else { rest.strip_prefix(';')? }))
}
