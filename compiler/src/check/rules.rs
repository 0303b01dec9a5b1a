//! Where the languages differ in meaning, as one table of data.

use quintet_abi::Notation;

use crate::ir::Type;
use crate::source::Language;

#[derive(Clone, Copy)]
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

pub struct Rules {
    pub int: Width,
    pub float: Width,
    /// Of the sizes and indices that the library gives.
    pub size: Width,
    /// Whether `*` and `^` on matrices are the matrix product and power.
    pub has_matrix_product: bool,
    /// Whether two dimensions hold numbers only.
    pub has_numeric_matrices: bool,
    /// Whether comparisons give 1 and 0, and any other int is true too.
    pub has_integer_truth: bool,
    /// Whether `==` on unlike types is false, and not an error.
    pub compares_unlike: bool,
    /// Whether `+` joins a string with a number.
    pub joins_numbers: bool,
    /// Whether a dispatch follows each statement.
    pub has_callbacks: bool,
    pub notation: Notation,
}

const DARN: Rules = Rules {
    int: Width::Narrow,
    float: Width::Narrow,
    size: Width::Narrow,
    has_matrix_product: true,
    has_numeric_matrices: true,
    has_integer_truth: false,
    compares_unlike: false,
    joins_numbers: false,
    has_callbacks: false,
    notation: Notation::Tuples,
};

const DCL: Rules = Rules {
    int: Width::Narrow,
    float: Width::Wide,
    size: Width::Narrow,
    has_matrix_product: false,
    has_numeric_matrices: false,
    has_integer_truth: true,
    compares_unlike: true,
    joins_numbers: true,
    has_callbacks: true,
    notation: Notation::Digits,
};

const LIBRARY: Rules =
    Rules { size: Width::Wide, has_matrix_product: false, has_numeric_matrices: false, ..DARN };

pub fn of(language: Language) -> &'static Rules {
    match language {
        Language::Darn => &DARN,
        Language::Dcl => &DCL,
        Language::Library => &LIBRARY,
    }
}
