//! The runtime functions that generated code calls by itself.

use super::Type;

/// Any pointer.
const POINTER: Type = Type::Text;
const LONG: Type = Type::Long;

/// Each symbol with its parameters and result, also for the calls that passes add. A test holds
/// this against the runtime's source.
pub const SUPPORT: &[(&str, &[Type], Type)] = &[
    ("quintet_start", &[Type::Int, POINTER, POINTER, POINTER], Type::Int),
    ("quintet_new_array", &[POINTER, Type::Bool, LONG, LONG, LONG, LONG], POINTER),
    ("quintet_unshare", &[POINTER], POINTER),
    ("quintet_grow", &[POINTER], POINTER),
    ("quintet_fail_shapes", &[POINTER, POINTER], Type::Never),
    ("quintet_free_text", &[POINTER], Type::Void),
    ("quintet_free_array", &[POINTER], Type::Void),
    ("quintet_free_map", &[POINTER], Type::Void),
    ("quintet_free_handle", &[POINTER], Type::Void),
    ("quintet_free_column", &[POINTER], Type::Void),
    ("quintet_free_table", &[POINTER], Type::Void),
    ("quintet_free_any", &[POINTER], Type::Void),
    ("quintet_tag", &[POINTER, POINTER], Type::Any),
    ("quintet_cast", &[POINTER, POINTER, POINTER], Type::Void),
    ("quintet_identical", &[POINTER, POINTER, POINTER], Type::Bool),
    ("quintet_dispatch", &[POINTER, LONG], Type::Bool),
    ("quintet_attempt", &[POINTER, POINTER], Type::Any),
    ("quintet_parallel", &[POINTER, LONG, LONG, LONG], Type::Void),
    ("quintet_claim_failure", &[], Type::Void),
    ("quintet_vector_bytes", &[], LONG),
    ("quintet_scratch", &[LONG], POINTER),
    ("quintet_free_scratch", &[POINTER, LONG], Type::Void),
    ("quintet_sweep_summary", &[POINTER, LONG, LONG, LONG], Type::Any),
    ("quintet_sweep_column", &[POINTER, LONG, LONG, POINTER], POINTER),
    ("quintet_typed_column", &[POINTER, LONG], POINTER),
    ("quintet_column_values", &[POINTER], POINTER),
    ("quintet_column_presence", &[POINTER, LONG, POINTER], POINTER),
    ("quintet_distinct_values", &[POINTER], POINTER),
    ("quintet_spread_distinct", &[POINTER, POINTER], POINTER),
    ("quintet_keeping", &[POINTER, POINTER], POINTER),
    ("quintet_read_parquet_using", &[POINTER, POINTER, POINTER], POINTER),
    (
        "quintet_read_csv_using",
        &[
            POINTER,
            POINTER,
            POINTER,
            POINTER,
            POINTER,
            POINTER,
            POINTER,
            Type::Bool,
            Type::Bool,
            POINTER,
            POINTER,
        ],
        POINTER,
    ),
    ("quintet_require_lengths", &[LONG, LONG], Type::Void),
    ("quintet_transposed_product_float", &[POINTER, POINTER, Type::Bool, Type::Bool], POINTER),
    ("quintet_transposed_product_double", &[POINTER, POINTER, Type::Bool, Type::Bool], POINTER),
    ("quintet_fail", &[POINTER], Type::Never),
    ("quintet_fail_index", &[LONG, LONG, LONG, LONG], Type::Never),
    ("quintet_fail_arithmetic", &[LONG, LONG, LONG, LONG], Type::Never),
    ("quintet_fail_narrowing", &[LONG], Type::Never),
    ("quintet_fail_truncation", &[Type::Double, LONG], Type::Never),
];
