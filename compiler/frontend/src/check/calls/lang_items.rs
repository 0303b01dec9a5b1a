//! The library functions that the checker itself calls, for operators, subscripts and the like.

use std::collections::HashMap;
use std::ops::Index;

use crate::syntax::ast::Function;

macro_rules! lang_items {
    ($($item:ident = $name:literal,)*) => {
        /// Each is declared in `stdlib`, where its comment says what it does.
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub enum LangItem {
            $($item,)*
        }

        const NAMES: &[&str] = &[$($name,)*];
    };
}

lang_items! {
    All = "all",
    And = "_and",
    Any = "any",
    AreStale = "_are_stale",
    AreUnlike = "_are_unlike",
    AssignBlock = "_assign_block",
    BlanksAreNone = "_blanks_are_none",
    Block = "_block",
    Cell = "_cell",
    CharFromCode = "_char_from_code",
    Cols = "cols",
    ColumnKind = "_column_kind",
    ColumnLike = "_column_like",
    Compare = "_compare",
    CompareTagged = "_compare_tagged",
    CompareTexts = "_compare_texts",
    ConvertTruths = "_convert_truths",
    DatesClash = "_dates_clash",
    EmptyTable = "_empty_table",
    Eprint = "eprint",
    Fail = "_fail",
    FailAssertion = "_fail_assertion",
    FailOperands = "_fail_operands",
    FailZero = "_fail_zero",
    Field = "_field",
    Floor = "floor",
    Gather = "_gather",
    GivesMask = "_gives_mask",
    GroupsHave = "_groups_have",
    HasText = "_has_text",
    IsChosen = "_is_chosen",
    IsNotFalse = "_is_not_false",
    IsTrue = "_is_true",
    Item = "_item",
    Items = "_items",
    JoinPrinted = "_join_printed",
    JoinTexts = "_join_texts",
    KeyAt = "_key_at",
    KeyField = "_key_field",
    Keys = "keys",
    Len = "len",
    Letter = "_letter",
    Lines = "_lines",
    Map = "_map",
    Matmul = "matmul",
    MatrixPower = "_matrix_power",
    Max = "max",
    NamedLike = "_named_like",
    Next = "_next",
    NextBatch = "_next_batch",
    Open = "_open",
    Option = "_option",
    Or = "_or",
    OrZero = "_or_zero",
    OwnName = "_own_name",
    ParseBool = "_parse_bool",
    ParseChar = "_parse_char",
    ParseDouble = "_parse_double",
    ParseLong = "_parse_long",
    PerRow = "_per_row",
    Power = "_power",
    Range = "range",
    Regrouped = "_regrouped",
    Report = "_report",
    ReportTimings = "_report_timings",
    RequireSize = "_require_size",
    ReverseOrder = "_reverse_order",
    Rows = "rows",
    SizeField = "_size_field",
    Slice = "_slice",
    Spread = "_spread",
    Stack = "_stack",
    TaggedTruth = "_tagged_truth",
    ToText = "_to_text",
    TruthsLike = "_truths_like",
    TypeOf = "_type_of",
    Values = "values",
    Warn = "_warn",
    Whole = "_whole",
    WithCell = "_with_cell",
    WithCharacter = "_with_character",
    WithColumn = "_with_column",
    WithItem = "_with_item",
    WithLast = "_with_last",
    WithNewCells = "_with_new_cells",
    WithRow = "_with_row",
    WithSlice = "_with_slice",
    WithSubstring = "_with_substring",
    WithoutItem = "_without_item",
}

/// The overloads of each item, looked up once.
#[derive(Default)]
pub struct LangItems<'a>(Vec<Vec<&'a Function>>);

impl<'a> LangItems<'a> {
    /// Panics if the library lacks an item. It is built into the compiler, so any test finds that.
    pub fn resolve(library: &HashMap<&'a str, Vec<&'a Function>>) -> Self {
        let find = |name| library.get(name).unwrap_or_else(|| panic!("`stdlib` lacks `{name}`"));
        Self(NAMES.iter().map(|name| find(name).clone()).collect())
    }
}

impl<'a> Index<LangItem> for LangItems<'a> {
    type Output = [&'a Function];

    fn index(&self, item: LangItem) -> &Self::Output {
        &self.0[item as usize]
    }
}
