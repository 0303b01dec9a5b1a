//! The ways in which languages differ in meaning. The checker asks these, and never which language it is in.

use quintet_abi::Notation;

use crate::ir::Type;

#[derive(Clone, Copy, PartialEq)]
pub enum Width {
    Narrow,
    Wide,
}

impl Width {
    pub fn integer(self) -> Type {
        match self {
            Width::Narrow => Type::Int,
            Width::Wide => Type::Long,
        }
    }

    pub fn real(self) -> Type {
        match self {
            Width::Narrow => Type::Float,
            Width::Wide => Type::Double,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Variables {
    Declared,
    /// Declared, but in scope to the end of the function. Any variable may hold none.
    Hoisted,
    /// Made by assignment, for the whole function. A variable's type can only widen.
    KeepType,
    /// Made by assignment, for the whole function. A variable has the type of its latest value.
    ChangeType,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Division {
    /// `/` on two ints truncates.
    Truncating,
    /// As `Truncating`, and `%` takes ints only.
    Whole,
    /// `/` gives a float.
    Real,
    /// `/` gives a float and `%` an int, and a zero on the right stops the program.
    Guarded,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Joining {
    Nowhere,
    /// In `print`'s arguments, where it also joins any other value as its printed text.
    InPrint,
    Everywhere,
}

/// What it means for a function to end without a value.
#[derive(Clone, Copy, PartialEq)]
pub enum BareReturn {
    /// The function is `void`, and so must all its paths be.
    Void,
    Error,
    None,
}

/// What messages call each kind of value.
pub struct Words {
    pub text: &'static str,
    pub none: &'static str,
    /// `None` where an array's type is written, as `int[]` is.
    pub array: Option<&'static str>,
    pub map: &'static str,
    pub record: &'static str,
    pub column: &'static str,
    pub table: &'static str,
}

pub struct Rules {
    pub int: Width,
    pub float: Width,
    /// The width of the sizes and indices that the library gives.
    pub size: Width,
    /// Without them, a character is a string.
    pub has_characters: bool,
    pub variables: Variables,
    pub functions_see_top_level: bool,
    /// Whether names that start with a capital are kept for tuples.
    pub reserves_capitals: bool,
    pub bare_return: BareReturn,

    pub division: Division,
    /// Whether a line break can end a statement, so that `x = n // 2` parses, with a comment.
    pub ends_statements_at_line_ends: bool,
    /// Whether comparisons give 1 and 0, and any other int is true too.
    pub has_integer_truth: bool,
    /// Whether an int is a condition, and `!` on one gives an int.
    pub has_integer_conditions: bool,
    /// Whether `int(x)` rounds down, and `bool(text)` is true for any text but the empty one.
    pub converts_plainly: bool,
    /// Whether `==` on unlike types is false, and not an error.
    pub compares_unlike: bool,
    /// Where `+` joins a string with a number.
    pub joins_numbers: Joining,
    /// Whether a whole float serves as an index or a size.
    pub takes_whole_floats: bool,

    /// Whether `*` and `^` on matrices are the matrix product and power.
    pub has_matrix_product: bool,
    /// Whether two dimensions hold numbers only.
    pub has_numeric_matrices: bool,
    /// Whether a mismatch between shapes that come from literals is a compile error.
    pub follows_shapes: bool,
    /// Whether brackets in brackets are arrays of arrays, whose lengths may differ.
    pub nests_arrays: bool,
    /// Whether a container is a plain run of values: `for` yields a matrix's elements and a map's
    /// values, a number indexes a map by position, and `.length`, `.height` and `.key` exist.
    pub has_positional_containers: bool,

    /// Whether callbacks may fire after each statement.
    pub has_callbacks: bool,
    pub notation: Notation,
    pub words: Words,
}

impl Rules {
    /// What holds unless a language says otherwise.
    pub const COMMON: Rules = Rules {
        int: Width::Wide,
        float: Width::Wide,
        size: Width::Wide,
        has_characters: false,
        variables: Variables::Declared,
        functions_see_top_level: true,
        reserves_capitals: false,
        bare_return: BareReturn::Void,
        division: Division::Truncating,
        ends_statements_at_line_ends: false,
        has_integer_truth: false,
        compares_unlike: false,
        joins_numbers: Joining::Nowhere,
        has_integer_conditions: false,
        converts_plainly: false,
        takes_whole_floats: false,
        has_matrix_product: false,
        has_numeric_matrices: false,
        follows_shapes: false,
        nests_arrays: false,
        has_positional_containers: false,
        has_callbacks: false,
        notation: Notation::Plain,
        words: Words {
            text: "string",
            none: "none",
            array: None,
            map: "map",
            record: "record",
            column: "column",
            table: "table",
        },
    };

    pub fn declares_variables(&self) -> bool {
        matches!(self.variables, Variables::Declared | Variables::Hoisted)
    }

    /// The type that a value has in this language, which may lack the narrow numbers and characters.
    pub fn own_type(&self, type_: &Type) -> Type {
        match type_ {
            Type::Int => self.int.integer(),
            Type::Float => self.float.real(),
            Type::Char if !self.has_characters => Type::Text,
            Type::Optional(inner) => self.own_type(inner).or_none(),
            Type::Array(array) => {
                Type::shaped(self.own_type(&array.element), array.rank, array.has_tuples)
            }
            _ => type_.clone(),
        }
    }
}
