//! Writes the parts of a fix in the language of the file that has the error.

use super::site::Site;
use crate::language::style::Style;

impl Site<'_> {
    pub fn name(&self) -> &'static str {
        self.language.name
    }

    pub fn style(&self) -> &'static Style {
        &self.language.style
    }

    /// Whether the word at this position is a keyword of the language.
    pub fn is_reserved(&self, index: isize) -> bool {
        self.language.syntax.lexicon.reserves(self.word(index))
    }

    /// `DAVE has no lambdas`
    pub fn lacks(&self, what: impl AsRef<str>) -> String {
        format!("{} has no {}", self.name(), what.as_ref())
    }

    /// That the language has no such sign or word as the one at this position.
    pub fn lacks_word(&self, index: isize) -> String {
        self.lacks(format!("`{}`", self.word(index)))
    }

    /// What holds values of several types under names, with an example.
    pub fn record(&self, name: &str) -> String {
        self.style().record_example.replace("NAME", name)
    }

    /// A definition, from a result type and parameters that have types where they are needed.
    pub fn function(&self, result: &str, name: &str, parameters: &str, body: &str) -> String {
        let keyword = self.style().function_keyword.unwrap_or(result);
        self.style().block(&format!("{keyword} {name}({parameters})"), "", body)
    }

    /// This language's name for a type of any language, or `None` if the word is no known type.
    pub fn type_named(&self, foreign: &str) -> Option<&'static str> {
        let names = &self.style().type_names;
        Some(match foreign.to_lowercase().as_str() {
            "int" | "integer" | "short" | "byte" | "int32" | "int32_t" | "i32" => "int",
            "long" | "unsigned" | "size_t" | "int64" | "int64_t" | "i64" | "uint64_t"
            | "uint32_t" | "usize" => names.long,
            "float" => "float",
            "double" | "real" | "number" | "numeric" | "float64" | "f64" => names.double,
            "bool" | "boolean" | "logical" => names.bool,
            "str" | "string" | "text" => names.text,
            "char" => "char",
            "tbl" | "table" | "dataframe" => names.table,
            "rec" | "record" => names.record,
            "fld" | "column" | "series" => names.column,
            "auto" | "list" | "array" | "arraylist" | "vector" | "matrix" | "dict" | "map" => {
                "auto"
            }
            _ => return None,
        })
    }

    /// Whether this word is a type in this language.
    pub fn is_own_type(&self, index: isize) -> bool {
        self.style().type_words.contains(&self.word(index))
    }
}
