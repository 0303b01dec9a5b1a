//! How a language writes things, so that an error can show its fix in that language.

#[derive(Clone, Copy, PartialEq)]
pub enum Blocks {
    /// `if (c) { … }`, where a single statement needs no braces.
    Braces,
    /// `if c { … }`
    RequiredBraces,
    /// `if c:` above indented lines, which end without a `;`.
    Indented,
}

/// What a literal in braces makes.
#[derive(Clone, Copy, PartialEq)]
pub enum BraceLiteral {
    Nothing,
    /// `{1, 2}`, as an alternative to `[1, 2]`.
    Array,
    /// `{x: 1}`
    Record,
    /// `{"a": 1}`
    Map,
    /// `{1, 2}` and `{"a" => 1}`. Square brackets hold sizes, so `[0]` is the empty array.
    ArrayOrMap,
}

/// What a declaration writes for each type that some language lacks or names differently.
pub struct TypeNames {
    pub long: &'static str,
    pub double: &'static str,
    pub bool: &'static str,
    pub text: &'static str,
    pub table: &'static str,
    pub record: &'static str,
    pub column: &'static str,
}

pub struct Style {
    pub blocks: Blocks,
    pub brace_literal: BraceLiteral,
    /// `None` where a function starts with its result type.
    pub function_keyword: Option<&'static str>,
    pub else_if: &'static str,
    pub true_: &'static str,
    pub false_: &'static str,
    /// The quote that a fix puts around a string.
    pub quote: char,
    /// What stands between a table and the name of its column.
    pub column_sign: &'static str,
    /// The keyword of `usual KEYWORD (condition) exception`, if there is such an expression.
    pub conditional_keyword: Option<&'static str>,
    /// The best way to keep values of several types together. `NAME` stands for the type's name.
    pub record_example: &'static str,

    /// The words that start a written type. There are none where all types are inferred.
    pub type_words: &'static [&'static str],
    pub type_names: TypeNames,
    /// The words that may stand before a declaration's type.
    pub modifiers: &'static [&'static str],
    /// The one of those that declares a constant.
    pub constant_keyword: Option<&'static str>,
    /// Words that get no advice as foreign statements, because the language has such a statement.
    pub statement_words: &'static [&'static str],
    /// Functions that are the usual way to read a table here, besides the library's `read_` ones.
    pub table_readers: &'static [&'static str],

    /// Whether there is a `for (start; condition; step)`.
    pub has_three_part_for: bool,
    /// Whether `int matrix` and `int tuple` are types, and `(1, 2)` is a value.
    pub has_matrix_and_tuple_types: bool,
    /// Whether a fix makes an array with `int a[n]`, in preference to `zeros(n)`.
    pub prefers_sized_declarations: bool,
}

impl Style {
    /// What holds unless a language says otherwise.
    pub const COMMON: Style = Style {
        blocks: Blocks::Braces,
        brace_literal: BraceLiteral::Nothing,
        function_keyword: None,
        else_if: "else if",
        true_: "true",
        false_: "false",
        quote: '"',
        column_sign: ".",
        conditional_keyword: None,
        record_example: "a table, as in `table(x: [1], y: [\"a\"])`",
        type_words: &[],
        type_names: TypeNames {
            long: "long",
            double: "double",
            bool: "bool",
            text: "string",
            table: "auto",
            record: "auto",
            column: "auto",
        },
        modifiers: &[],
        constant_keyword: None,
        statement_words: &[],
        table_readers: &[],
        has_three_part_for: true,
        has_matrix_and_tuple_types: false,
        prefers_sized_declarations: false,
    };

    pub fn is_indented(&self) -> bool {
        self.blocks == Blocks::Indented
    }

    /// What ends a statement.
    pub fn semicolon(&self) -> &'static str {
        if self.is_indented() { "" } else { ";" }
    }

    pub fn has_types(&self) -> bool {
        !self.type_words.is_empty()
    }

    /// What starts the declaration of a variable whose type is inferred.
    pub fn auto(&self) -> &'static str {
        if self.has_types() { "auto " } else { "" }
    }

    /// What stands before the type in the declaration of a constant.
    pub fn constant(&self) -> String {
        self.constant_keyword.map(|keyword| format!("{keyword} ")).unwrap_or_default()
    }

    pub fn has_map_literals(&self) -> bool {
        matches!(self.brace_literal, BraceLiteral::Map | BraceLiteral::ArrayOrMap)
    }

    pub fn writes_arrays_in_braces(&self) -> bool {
        self.brace_literal == BraceLiteral::ArrayOrMap
    }

    pub fn array(&self, elements: &str) -> String {
        match self.writes_arrays_in_braces() {
            true if elements.is_empty() => "[0]".into(),
            true => format!("{{{elements}}}"),
            false => format!("[{elements}]"),
        }
    }

    /// A header such as `if` and its condition, which may be empty, with a body on the same line.
    /// The body `…` stands for any block.
    pub fn block(&self, keyword: &str, condition: &str, body: &str) -> String {
        let header = match self.blocks {
            _ if condition.is_empty() => keyword.into(),
            Blocks::Braces => format!("{keyword} ({condition})"),
            Blocks::RequiredBraces | Blocks::Indented => format!("{keyword} {condition}"),
        };
        match (self.is_indented(), body) {
            (true, "…") => format!("{header}:"),
            (true, _) => format!("{header}: {body}"),
            (false, "…") => format!("{header} {{ … }}"),
            (false, _) => format!("{header} {{ {body}; }}"),
        }
    }
}
