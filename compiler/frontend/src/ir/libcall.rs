//! The runtime functions that the compiler knows by name, as in Cranelift's `LibCall`.

use std::rc::Rc;

use super::Type::{self, Any, Bool, Double, Int, Long, Never, Void};

/// Any pointer.
const POINTER: Type = Type::Text;

macro_rules! libcalls {
    ($($(#[$doc:meta])* $name:ident = $symbol:ident($($parameter:expr),*) -> $result:expr;)*) => {
        /// A runtime function that a pass or code generation calls or recognises.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum LibCall {
            $($(#[$doc])* $name,)*
        }

        impl LibCall {
            pub const ALL: &[LibCall] = &[$(LibCall::$name),*];

            pub fn symbol(self) -> &'static str {
                match self {
                    $(LibCall::$name => stringify!($symbol),)*
                }
            }

            /// Its parameters and result. A test compares them with the runtime's source.
            pub fn signature(self) -> (Vec<Type>, Type) {
                match self {
                    $(LibCall::$name => (vec![$($parameter),*], $result),)*
                }
            }
        }
    };
}

libcalls! {
    Start = quintet_start(Int, POINTER, POINTER, POINTER) -> Int;
    NewArray = quintet_new_array(POINTER, Bool, Long, Long, Long, Long) -> POINTER;
    Unshare = quintet_unshare(POINTER) -> POINTER;
    Grow = quintet_grow(POINTER) -> POINTER;
    FailShapes = quintet_fail_shapes(POINTER, POINTER) -> Never;
    FreeText = quintet_free_text(POINTER) -> Void;
    FreeArray = quintet_free_array(POINTER) -> Void;
    FreeMap = quintet_free_map(POINTER) -> Void;
    FreeHandle = quintet_free_handle(POINTER) -> Void;
    FreeColumn = quintet_free_column(POINTER) -> Void;
    FreeTable = quintet_free_table(POINTER) -> Void;
    FreeAny = quintet_free_any(POINTER) -> Void;
    Tag = quintet_tag(POINTER, POINTER) -> Any;
    Cast = quintet_cast(POINTER, POINTER, POINTER) -> Void;
    Identical = quintet_identical(POINTER, POINTER, POINTER) -> Bool;
    Dispatch = quintet_dispatch(POINTER, Long) -> Bool;
    Attempt = quintet_attempt(POINTER, POINTER) -> Any;
    Parallel = quintet_parallel(POINTER, Long, Long, Long) -> Void;
    ClaimFailure = quintet_claim_failure() -> Void;
    VectorBytes = quintet_vector_bytes() -> Long;
    Scratch = quintet_scratch(Long) -> POINTER;
    FreeScratch = quintet_free_scratch(POINTER, Long) -> Void;
    FusedReduction = quintet_fused_reduction(POINTER, Long, Long, Long) -> Any;
    FusedColumn = quintet_fused_column(POINTER, Long, Long, POINTER) -> POINTER;
    TypedColumn = quintet_typed_column(POINTER, Long) -> POINTER;
    ColumnValues = quintet_column_values(POINTER) -> POINTER;
    ColumnPresence = quintet_column_presence(POINTER, Long, POINTER) -> POINTER;
    DistinctValues = quintet_distinct_values(POINTER) -> POINTER;
    SpreadDistinct = quintet_spread_distinct(POINTER, POINTER) -> POINTER;
    PruneColumns = quintet_prune_columns(POINTER, POINTER) -> POINTER;
    RequireLengths = quintet_require_lengths(Long, Long) -> Void;
    TransposedProductFloat = quintet_transposed_product_float(POINTER, POINTER, Bool, Bool) -> POINTER;
    TransposedProductDouble = quintet_transposed_product_double(POINTER, POINTER, Bool, Bool) -> POINTER;
    Fail = quintet_fail(POINTER) -> Never;
    FailIndex = quintet_fail_index(Long, Long, Long, Long) -> Never;
    FailArithmetic = quintet_fail_arithmetic(Long, Long, Long, Long) -> Never;
    FailNarrowing = quintet_fail_narrowing(Long) -> Never;
    FailTruncation = quintet_fail_truncation(Double, Long) -> Never;

    // `stdlib` declares these as natives, and the compiler recognises their calls.
    Block = quintet_block(POINTER, Long, Long, Long, Long, Long, Long, Long) -> POINTER;
    JoinTexts = quintet_join_texts(POINTER, POINTER) -> POINTER;
    Transpose = quintet_transpose(POINTER) -> POINTER;
    ProductInt = quintet_product_int(POINTER, POINTER) -> POINTER;
    ProductLong = quintet_product_long(POINTER, POINTER) -> POINTER;
    ProductFloat = quintet_product_float(POINTER, POINTER) -> POINTER;
    ProductDouble = quintet_product_double(POINTER, POINTER) -> POINTER;
    ColumnLength = quintet_column_length(POINTER) -> Long;
    /// Makes a column of an array, its second argument, with the name of its first.
    ColumnLike = quintet_column_like(POINTER, POINTER) -> POINTER;
    /// Gives its second argument, a column, the name of its first.
    NamedLike = quintet_named_like(POINTER, POINTER) -> POINTER;
    Titled = quintet_titled(POINTER, POINTER) -> POINTER;
    Count = quintet_count(POINTER) -> Long;
    CountTrue = quintet_count_true(POINTER) -> Long;
    CountUntrue = quintet_count_untrue(POINTER) -> Long;
    SumLong = quintet_sum_long(POINTER) -> Long;
    SumDouble = quintet_sum_double(POINTER) -> Double;
    Mean = quintet_mean(POINTER) -> Any;
    Min = quintet_min(POINTER) -> Any;
    Max = quintet_max(POINTER) -> Any;
    FailAssertion = quintet_fail_assertion(POINTER, POINTER, Long) -> Never;
}

/// Which runtime function a native call goes to.
#[derive(Clone, Debug, PartialEq)]
pub enum ExternalName {
    LibCall(LibCall),
    /// The symbol of a function that no pass treats specially.
    Other(Rc<str>),
}

impl ExternalName {
    pub fn new(symbol: &str) -> Self {
        let known = LibCall::ALL.iter().find(|call| call.symbol() == symbol);
        known.map_or_else(|| Self::Other(symbol.into()), |&call| Self::LibCall(call))
    }

    /// For linking and printing. Passes match on [`LibCall`] instead.
    pub fn symbol(&self) -> &str {
        match self {
            Self::LibCall(call) => call.symbol(),
            Self::Other(symbol) => symbol,
        }
    }

    pub fn libcall(&self) -> Option<LibCall> {
        match self {
            Self::LibCall(call) => Some(*call),
            Self::Other(_) => None,
        }
    }
}
