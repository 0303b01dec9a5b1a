//! The table operators, and what each does with columns.
//!
//! [`TableOp::info`] is the only place that says so. Schema tracking in the checker and column
//! pruning both work from it.

use quintet_abi::Aggregate;

use super::{Effect, RecordType, Type};

/// An operation on tables or groups. `stdlib` picks one with `= builtin table.NAME`, in snake case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumIter, strum::EnumString)]
#[strum(serialize_all = "snake_case")]
pub enum TableOp {
    ScanCsv,
    ScanParquet,
    ScanJson,
    ScanXml,
    ScanExcel,
    ScanDave,
    ScanChunks,
    OpenChunks,
    NextChunk,

    Empty,
    FromColumns,
    FromParts,

    RowCount,
    ColumnCount,
    ColumnNames,
    /// A column's name as the table spells it.
    ColumnName,
    Column,
    Cell,
    Row,
    ToMatrix,

    Select,
    Drop,
    Rename,
    With,
    FillNone,

    SetColumn,
    SetCell,
    SetRow,
    PushRow,

    Filter,
    DropNone,
    Distinct,
    Sample,
    Sort,
    Head,
    Tail,
    Slice,
    Split,

    Join,
    Concat,
    Pivot,
    Unpivot,

    GroupBy,
    GroupCount,
    GroupSizes,
    /// One group's rows.
    Group,
    GroupHead,
    GroupColumn,
    /// A grouped column, or a value for each group, as a plain column.
    Ungroup,
    Regroup,
    /// `table.aggregate.NAME`. Its kernel gets the aggregate as a last argument.
    #[strum(disabled)]
    Aggregate(Aggregate),
    GroupQuantile,
    GroupCovariance,
    GroupCorrelation,
    Summarize,
    /// Whether a grouped column was grouped from another table. It is for a warning.
    GroupsAreStale,
    GroupsHaveColumn,

    Describe,
    Validate,
    Regress,

    WriteCsv,
    WriteParquet,
    WriteJson,
    WriteXml,
    WriteExcel,
    WriteDave,
}

/// The facts about one operator. A number in them is the position of a parameter in its declaration.
#[derive(Clone, Copy)]
pub struct TableOpInfo {
    /// The runtime function that does the work.
    pub kernel: &'static str,
    pub effect: Effect,
    pub reads: Reads,
    pub output: Output,
    pub pruning: Pruning,
}

/// The columns whose cells an operator reads, apart from those that it only passes on.
#[derive(Clone, Copy)]
pub enum Reads {
    Nothing,
    Named(usize),
    /// The named ones, or all if no name is given.
    NamedOrAll(usize),
    /// The one at the index that this parameter gives.
    Indexed(usize),
    /// The keys of both tables. Those of the right one default to those of the left.
    JoinKeys {
        left: usize,
        right: usize,
    },
    All,
    /// As `All`, and these parameters name columns that must exist.
    AllIncluding(&'static [usize]),
}

/// The columns of an operator's result. "The input" is its first parameter.
#[derive(Clone, Copy)]
pub enum Output {
    /// It gives no table.
    NoTable,
    /// A table whose columns this description cannot predict.
    Unknown,
    /// Those of a file, known if the `schema` option is a literal. The kernel gets the parameters
    /// that are [`read_options`] together, as its last argument.
    Scanned,
    /// Always these.
    Fixed(&'static [(&'static str, CellType)]),
    /// One for each named argument.
    FromColumns(usize),
    /// Titled columns side by side, or the fields of records.
    FromParts(usize),
    /// Those of all these tables, matched by name.
    Stacked(usize),

    /// The input's.
    Same,
    /// The input's, in groups with these keys.
    Grouped(usize),
    /// The input's, without none in the named ones, or in any if no name is given.
    WithoutNone(usize),
    /// The input's, where those that had none may have changed type.
    Filled,
    /// The input's after an assignment to a part of it, whose type `check/tables/changes.rs` gives.
    Assigned,
    /// The input's, and one added or replaced for each named argument.
    Extended(usize),
    /// The input's, except the named ones.
    Without(usize),
    Renamed {
        old: usize,
        new: usize,
    },
    /// The left table's, and the right one's except its keys.
    Joined {
        left: usize,
        right: usize,
        how: usize,
    },

    /// Only the named ones of the input.
    Selected(usize),
    /// The named ones of the input, then `name` and `value`.
    Unpivoted(usize),
    /// The groups' keys, and one for each named argument.
    Summarized(usize),
}

/// The type of the cells in a column of [`Output::Fixed`].
#[derive(Clone, Copy)]
pub enum CellType {
    Text,
    Long,
    OptionalLong,
    OptionalDouble,
}

/// How an operator is spared the columns that the program never uses.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pruning {
    /// It is not: it shares its input's columns, or cannot skip any.
    Never,
    /// It is told which columns to read from its file.
    InScan,
    /// It copies rows, so the unused columns are emptied first.
    BeforeCopying,
}

impl Output {
    /// Whether a use of a column of the result is a use of the input's column of that name.
    pub fn passes_columns_on(self) -> bool {
        match self {
            Output::Same
            | Output::Grouped(_)
            | Output::WithoutNone(_)
            | Output::Filled
            | Output::Assigned
            | Output::Extended(_)
            | Output::Without(_)
            | Output::Renamed { .. }
            | Output::Joined { .. }
            | Output::Stacked(_) => true,
            Output::NoTable
            | Output::Unknown
            | Output::Scanned
            | Output::Fixed(_)
            | Output::FromColumns(_)
            | Output::FromParts(_)
            | Output::Selected(_)
            | Output::Unpivoted(_)
            | Output::Summarized(_) => false,
        }
    }
}

/// The position in [`read_options`] of the names that column pruning fills in. None means all.
pub const USED_COLUMNS: usize = 0;

/// The record in which a scan's options reach its kernel, which the runtime calls `ReadArguments`.
/// An option that the scan does not declare is none or false.
pub fn read_options() -> RecordType {
    let tagged =
        ["used_columns", "delimiter", "decimal", "encoding", "skip", "header", "missing", "schema"];
    let tagged = tagged.map(|name| (name.into(), Type::Any));
    let flags = ["keep_empty", "raw"].map(|name| (name.into(), Type::Bool));
    RecordType { name: None, fields: tagged.into_iter().chain(flags).collect() }
}

const DESCRIPTION: &[(&str, CellType)] = &[
    ("column", CellType::Text),
    ("count", CellType::Long),
    ("missing", CellType::Long),
    ("mean", CellType::OptionalDouble),
    ("stddev", CellType::OptionalDouble),
    ("min", CellType::OptionalDouble),
    ("q1", CellType::OptionalDouble),
    ("median", CellType::OptionalDouble),
    ("q3", CellType::OptionalDouble),
    ("max", CellType::OptionalDouble),
];

const VALIDATION: &[(&str, CellType)] =
    &[("rule", CellType::Text), ("failed", CellType::Long), ("first_row", CellType::OptionalLong)];

impl TableOp {
    pub fn info(self) -> TableOpInfo {
        use Output::*;
        use Reads::*;
        let op = TableOpInfo::new;
        match self {
            Self::ScanCsv => op("quintet_read_csv", Nothing, Scanned).world().skips_columns(),
            Self::ScanParquet => {
                op("quintet_read_parquet", Nothing, Scanned).world().skips_columns()
            }
            Self::ScanJson => op("quintet_read_json", Nothing, Scanned).world(),
            Self::ScanXml => op("quintet_read_xml", Nothing, Scanned).world(),
            Self::ScanExcel => op("quintet_read_excel", Nothing, Scanned).world(),
            Self::ScanDave => op("quintet_load", Nothing, Scanned).world(),
            Self::ScanChunks => op("quintet_read_chunks", Nothing, Scanned).world(),
            Self::OpenChunks => op("quintet_open_chunks", Nothing, Unknown).world(),
            Self::NextChunk => op("quintet_next_chunk", Nothing, Unknown).world(),

            Self::Empty => op("quintet_empty_table", Nothing, Unknown),
            Self::FromColumns => op("quintet_table", Nothing, FromColumns(0)),
            Self::FromParts => op("quintet_table_of_parts", All, FromParts(0)),

            Self::RowCount => op("quintet_table_rows", Nothing, NoTable),
            Self::ColumnCount => op("quintet_table_columns", Nothing, NoTable),
            Self::ColumnNames => op("quintet_names", Nothing, NoTable),
            Self::ColumnName => op("quintet_column_name", Nothing, NoTable),
            Self::Column => op("quintet_table_column", Named(1), NoTable),
            Self::Cell => op("quintet_table_cell", Indexed(1), NoTable),
            Self::Row => op("quintet_table_row", All, NoTable),
            Self::ToMatrix => op("quintet_to_matrix", NamedOrAll(1), NoTable),

            Self::Select => op("quintet_select", Named(1), Selected(1)),
            Self::Drop => op("quintet_drop", Nothing, Without(1)),
            Self::Rename => op("quintet_rename", Named(1), Renamed { old: 1, new: 2 }),
            Self::With => op("quintet_with", Nothing, Extended(1)),
            Self::FillNone => op("quintet_fill_none_table", All, Filled),

            Self::SetColumn => op("quintet_with_column", Nothing, Assigned),
            Self::SetCell => op("quintet_with_cell", All, Assigned),
            Self::SetRow => op("quintet_with_row", All, Assigned),
            Self::PushRow => op("quintet_with_new_cells", All, Assigned),

            Self::Filter => op("quintet_filter_rows", Nothing, Same).copies_rows(),
            Self::DropNone => op("quintet_drop_none", NamedOrAll(1), WithoutNone(1)).copies_rows(),
            Self::Distinct => op("quintet_distinct", NamedOrAll(1), Same).copies_rows(),
            Self::Sample => op("quintet_sample", Nothing, Same).world().copies_rows(),
            Self::Sort => op("quintet_sort_by", NamedOrAll(1), Same).copies_rows(),
            Self::Head => op("quintet_head", Nothing, Same),
            Self::Tail => op("quintet_tail", Nothing, Same),
            Self::Slice => op("quintet_table_slice", Nothing, Same),
            Self::Split => op("quintet_split_table", All, Same),

            Self::Join => {
                let (left, how, right) = (2, 3, 4);
                op("quintet_join_tables", JoinKeys { left, right }, Joined { left, right, how })
                    .copies_rows()
            }
            Self::Concat => op("quintet_concat_tables", All, Stacked(0)),
            Self::Pivot => op("quintet_pivot", AllIncluding(&[1, 2, 3]), Unknown),
            Self::Unpivot => op("quintet_unpivot", All, Unpivoted(1)),

            Self::GroupBy => op("quintet_group_by", NamedOrAll(1), Grouped(1)).copies_rows(),
            Self::GroupCount => op("quintet_group_count", Nothing, NoTable),
            Self::GroupSizes => op("quintet_group_sizes", Nothing, NoTable),
            Self::Group => op("quintet_group", Nothing, Same),
            Self::GroupHead => op("quintet_group_heads", Nothing, Same),
            Self::GroupColumn => op("quintet_grouped_column", Named(1), NoTable),
            Self::Ungroup => op("quintet_per_row", Nothing, NoTable),
            Self::Regroup => op("quintet_regrouped", Nothing, NoTable),
            Self::Aggregate(_) => op("quintet_aggregate", Nothing, NoTable),
            Self::GroupQuantile => op("quintet_group_quantile", Nothing, NoTable),
            Self::GroupCovariance => op("quintet_group_covariance", Nothing, NoTable),
            Self::GroupCorrelation => op("quintet_group_correlation", Nothing, NoTable),
            Self::Summarize => op("quintet_summarize", Nothing, Summarized(1)),
            Self::GroupsAreStale => op("quintet_are_stale", Nothing, NoTable),
            Self::GroupsHaveColumn => op("quintet_groups_have", Nothing, NoTable),

            Self::Describe => op("quintet_describe", All, Fixed(DESCRIPTION)),
            Self::Validate => op("quintet_validate", All, Fixed(VALIDATION)),
            Self::Regress => op("quintet_regress", AllIncluding(&[1, 2]), NoTable),

            Self::WriteCsv => op("quintet_write_csv", All, NoTable).world(),
            Self::WriteParquet => op("quintet_write_parquet", All, NoTable).world(),
            Self::WriteJson => op("quintet_write_json", All, NoTable).world(),
            Self::WriteXml => op("quintet_write_xml", All, NoTable).world(),
            Self::WriteExcel => op("quintet_write_excel", All, NoTable).world(),
            Self::WriteDave => op("quintet_save", All, NoTable).world(),
        }
    }
}

impl TableOpInfo {
    fn new(kernel: &'static str, reads: Reads, output: Output) -> Self {
        Self { kernel, effect: Effect::MayStop, reads, output, pruning: Pruning::Never }
    }

    fn world(self) -> Self {
        Self { effect: Effect::World, ..self }
    }

    fn skips_columns(self) -> Self {
        Self { pruning: Pruning::InScan, ..self }
    }

    fn copies_rows(self) -> Self {
        Self { pruning: Pruning::BeforeCopying, ..self }
    }
}
