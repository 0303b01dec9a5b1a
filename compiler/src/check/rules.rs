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
    pub notation: Notation,
}

const DARN: Rules = Rules {
    int: Width::Narrow,
    float: Width::Narrow,
    size: Width::Narrow,
    has_matrix_product: true,
    notation: Notation::Tuples,
};

const LIBRARY: Rules = Rules { size: Width::Wide, has_matrix_product: false, ..DARN };

pub fn of(language: Language) -> &'static Rules {
    match language {
        Language::Darn => &DARN,
        Language::Library => &LIBRARY,
    }
}
