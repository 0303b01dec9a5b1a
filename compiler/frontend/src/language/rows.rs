//! A row for each language. A row lists only what differs from the common rules and style.

use quintet_abi::Notation;

use super::Language;
use super::rules::{BareReturn, Division, Joining, Rules, Variables, Width, Words};
use super::style::{Blocks, BraceLiteral, Style, TypeNames};
use crate::syntax::{Syntax, dampl, darn, dave, dcl, jme, library};

pub static LANGUAGES: &[Language] = &[
    Language {
        name: "DAVE",
        extensions: &["dave"],
        syntax: dave::SYNTAX,
        rules: Rules {
            variables: Variables::Hoisted,
            bare_return: BareReturn::None,
            division: Division::Whole,
            ends_statements_at_line_ends: true,
            has_integer_conditions: true,
            converts_plainly: true,
            compares_unlike: true,
            joins_numbers: Joining::InPrint,
            words: Words {
                text: "str",
                record: "rec",
                column: "fld",
                table: "tbl",
                ..Rules::COMMON.words
            },
            ..Rules::COMMON
        },
        style: Style {
            blocks: Blocks::Indented,
            brace_literal: BraceLiteral::Record,
            function_keyword: Some("def"),
            else_if: "elif",
            quote: '\'',
            record_example: "a record, as in `{x: 1, y: 'a'}`",
            type_words: &[
                "int", "float", "double", "bool", "str", "char", "tbl", "rec", "fld", "auto",
            ],
            type_names: TypeNames {
                long: "int",
                double: "float",
                bool: "bool",
                text: "str",
                table: "tbl",
                record: "rec",
                column: "fld",
            },
            modifiers: &["constant", "static"],
            constant_keyword: Some("constant"),
            statement_words: &["print", "global", "nonlocal"],
            table_readers: &["load"],
            has_three_part_for: false,
            prefers_sized_declarations: true,
            ..Style::COMMON
        },
    },
    Language {
        name: "DARN",
        extensions: &["darn"],
        syntax: darn::SYNTAX,
        rules: Rules {
            int: Width::Narrow,
            float: Width::Narrow,
            size: Width::Narrow,
            has_characters: true,
            has_matrix_product: true,
            has_numeric_matrices: true,
            follows_shapes: true,
            notation: Notation::Tuples,
            ..Rules::COMMON
        },
        style: Style {
            else_if: "elif",
            type_words: DARN_TYPES,
            has_matrix_and_tuple_types: true,
            ..Style::COMMON
        },
    },
    Language {
        name: "DCL",
        extensions: &["dcl"],
        syntax: dcl::SYNTAX,
        rules: Rules {
            int: Width::Narrow,
            size: Width::Narrow,
            has_characters: true,
            has_integer_truth: true,
            compares_unlike: true,
            joins_numbers: Joining::Everywhere,
            ends_statements_at_line_ends: true,
            has_integer_conditions: true,
            follows_shapes: true,
            has_callbacks: true,
            notation: Notation::Digits,
            ..Rules::COMMON
        },
        style: Style {
            brace_literal: BraceLiteral::Array,
            conditional_keyword: Some("butthistime"),
            type_words: &["int", "long", "float", "double", "char", "string", "void", "auto"],
            type_names: TypeNames { bool: "int", ..Style::COMMON.type_names },
            prefers_sized_declarations: true,
            ..Style::COMMON
        },
    },
    Language {
        name: "JME",
        extensions: &["jme"],
        syntax: jme::SYNTAX,
        rules: Rules {
            variables: Variables::ChangeType,
            functions_see_top_level: false,
            bare_return: BareReturn::Error,
            division: Division::Real,
            takes_whole_floats: true,
            has_positional_containers: true,
            notation: Notation::Braces,
            words: Words { none: "null", array: Some("vector"), ..Rules::COMMON.words },
            ..Rules::COMMON
        },
        style: Style {
            brace_literal: BraceLiteral::ArrayOrMap,
            function_keyword: Some("function"),
            record_example: "a map, as in `{\"x\" => 1, \"y\" => \"a\"}`",
            ..Style::COMMON
        },
    },
    Language {
        name: "DaMPL",
        extensions: &["mpl", "dampl"],
        syntax: dampl::SYNTAX,
        rules: Rules {
            variables: Variables::KeepType,
            reserves_capitals: true,
            bare_return: BareReturn::None,
            division: Division::Guarded,
            compares_unlike: true,
            nests_arrays: true,
            notation: Notation::Capitals,
            words: Words {
                text: "str",
                array: Some("array"),
                map: "dictionary",
                record: "tuple",
                ..Rules::COMMON.words
            },
            ..Rules::COMMON
        },
        style: Style {
            blocks: Blocks::RequiredBraces,
            brace_literal: BraceLiteral::Map,
            function_keyword: Some("fun"),
            true_: "True",
            false_: "False",
            column_sign: "$",
            record_example: "a tuple, which is declared as `tuple NAME{x, y};`",
            ..Style::COMMON
        },
    },
];

/// DARN with generic signatures, in which `stdlib` is written. No user's file is in it.
pub static LIBRARY: Language = Language {
    name: "DARN",
    extensions: &[],
    syntax: Syntax { grammar: library::file, ..darn::SYNTAX },
    rules: Rules {
        int: Width::Narrow,
        float: Width::Narrow,
        has_characters: true,
        functions_see_top_level: false,
        notation: Notation::Tuples,
        ..Rules::COMMON
    },
    style: Style { type_words: DARN_TYPES, ..Style::COMMON },
};

const DARN_TYPES: &[&str] =
    &["int", "long", "float", "double", "char", "bool", "string", "void", "auto"];
