//! How each of the five languages writes what advice has to show.

use super::site::Site;
use crate::source::Language::{self, Dampl, Darn, Dave, Dcl, Jme, Library};

pub fn name(language: Language) -> &'static str {
    match language {
        Dave => "DAVE",
        Jme => "JME",
        Dcl => "DCL",
        Darn | Library => "DARN",
        Dampl => "DaMPL",
    }
}

pub fn semicolon(language: Language) -> &'static str {
    if language == Dave { "" } else { ";" }
}

impl Site<'_> {
    pub fn name(&self) -> &'static str {
        name(self.language)
    }

    /// `DAVE has no lambdas`
    pub fn lacks(&self, what: impl AsRef<str>) -> String {
        format!("{} has no {}", self.name(), what.as_ref())
    }

    /// That the language has no such sign or word as the one at this position.
    pub fn lacks_word(&self, index: isize) -> String {
        self.lacks(format!("`{}`", self.word(index)))
    }

    pub fn has_types(&self) -> bool {
        !matches!(self.language, Jme | Dampl)
    }

    /// What starts the declaration of a variable whose type is inferred.
    pub fn auto(&self) -> &'static str {
        if self.has_types() { "auto " } else { "" }
    }

    pub fn semicolon(&self) -> &'static str {
        semicolon(self.language)
    }

    pub fn none(&self) -> &'static str {
        if self.language == Jme { "null" } else { "none" }
    }

    pub fn truth(&self) -> &'static str {
        if self.language == Dampl { "True" } else { "true" }
    }

    pub fn else_if(&self) -> &'static str {
        if matches!(self.language, Dave | Darn) { "elif" } else { "else if" }
    }

    pub fn array(&self, elements: &str) -> String {
        match self.language {
            Jme if elements.is_empty() => "[0]".into(),
            Jme => format!("{{{elements}}}"),
            _ => format!("[{elements}]"),
        }
    }

    /// What holds values of several types under names, with an example.
    pub fn record(&self, name: &str) -> String {
        match self.language {
            Dave => "a record, as in `{x: 1, y: 'a'}`".into(),
            Dampl => format!("a tuple, which is declared as `tuple {name}{{x, y}};`"),
            Jme => "a map, as in `{\"x\" => 1, \"y\" => \"a\"}`".into(),
            _ => "a table, as in `table(x: [1], y: [\"a\"])`".into(),
        }
    }

    /// A header such as `if` and its condition, which may be empty, with a body on the same line.
    pub fn block(&self, keyword: &str, condition: &str, body: &str) -> String {
        let header = match self.language {
            _ if condition.is_empty() => keyword.into(),
            Dave | Dampl => format!("{keyword} {condition}"),
            _ => format!("{keyword} ({condition})"),
        };
        match (self.language, body) {
            (Dave, "…") => format!("{header}:"),
            (Dave, _) => format!("{header}: {body}"),
            (_, "…") => format!("{header} {{ … }}"),
            _ => format!("{header} {{ {body}; }}"),
        }
    }

    /// A definition, from a result type and parameters that have types where they are needed.
    pub fn function(&self, result: &str, name: &str, parameters: &str, body: &str) -> String {
        let keyword = match self.language {
            Dave => "def",
            Jme => "function",
            Dampl => "fun",
            _ => result,
        };
        self.block(&format!("{keyword} {name}({parameters})"), "", body)
    }

    /// This language's name for a type of any language, if it writes one.
    pub fn type_named(&self, foreign: &str) -> Option<&'static str> {
        let is_dave = self.language == Dave;
        let either = |dave, others| if is_dave { dave } else { others };
        Some(match foreign.to_lowercase().as_str() {
            "int" | "integer" | "short" | "byte" | "int32" | "int32_t" | "i32" => "int",
            "long" | "unsigned" | "size_t" | "int64" | "int64_t" | "i64" | "uint64_t"
            | "uint32_t" | "usize" => either("int", "long"),
            "float" => "float",
            "double" | "real" | "number" | "numeric" | "float64" | "f64" => {
                either("float", "double")
            }
            "bool" | "boolean" | "logical" if self.language == Dcl => "int",
            "bool" | "boolean" | "logical" => "bool",
            "str" | "string" | "text" => either("str", "string"),
            "char" => "char",
            "tbl" | "table" | "dataframe" => either("tbl", "auto"),
            "rec" | "record" => either("rec", "auto"),
            "fld" | "column" | "series" => either("fld", "auto"),
            "auto" | "list" | "array" | "arraylist" | "vector" | "matrix" | "dict" | "map" => {
                "auto"
            }
            _ => return None,
        })
    }

    /// Whether this word is a type in this language.
    pub fn is_own_type(&self, index: isize) -> bool {
        match self.language {
            Dave => self.is(index, "int float double bool str char tbl rec fld auto"),
            Dcl => self.is(index, "int long float double char string void auto"),
            Darn | Library => self.is(index, "int long float double char bool string void auto"),
            Jme | Dampl => false,
        }
    }
}
