//! The memory layouts that compiled code and the runtime agree on.
//!
//! The compiler takes its offsets from these definitions, so the two cannot drift apart. Every
//! heap object starts with its reference count, and all-zero bytes are a value that owns nothing.

/// What a [`Descriptor`] describes, and the tag of a value whose type is known only at run time.
#[repr(u64)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    None,
    Bool,
    Char,
    /// Only in descriptors: a tagged value holds every integer as a `Long`.
    Int,
    Long,
    Float,
    Double,
    /// Only in descriptors: the element, then one byte that says whether it is present.
    Optional,
    /// Only in descriptors: a tag and eight bytes of payload.
    Any,
    Text,
    Array,
    /// An array whose innermost dimension prints in parentheses.
    Tuple,
    Record,
    Map,
    Column,
    Table,
    /// Groups, a grouped column, or a file that is read in parts.
    Handle,
}

/// A tagged value owns a heap object exactly when its tag is at least this.
pub const FIRST_HEAP_KIND: Kind = Kind::Text;

/// A type, as the runtime needs it to copy, free, compare and print a value.
#[repr(C)]
#[derive(Debug)]
pub struct Descriptor {
    pub kind: Kind,
    pub size: usize,
    /// The dimensions of an array.
    pub rank: usize,
    /// What an array or an optional holds.
    pub element: Option<&'static Descriptor>,
    /// A record's name, or empty.
    pub name: StaticText,
    /// A record's first field.
    pub fields: Option<&'static Field>,
}

/// One field of a record.
#[repr(C)]
#[derive(Debug)]
pub struct Field {
    pub name: StaticText,
    pub offset: usize,
    pub descriptor: &'static Descriptor,
    pub next: Option<&'static Field>,
}

/// UTF-8 text that lives as long as the program.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct StaticText {
    start: *const u8,
    length: usize,
}

// SAFETY: the text is never written.
unsafe impl Sync for StaticText {}

impl StaticText {
    /// It points at a real byte. `memcmp` on the dangling address of `""` takes hundreds of cycles.
    pub const EMPTY: StaticText = StaticText { start: c"".as_ptr().cast(), length: 0 };
    pub fn as_str(self) -> &'static str {
        // SAFETY: only the compiler makes these, from constant UTF-8 in the executable.
        unsafe {
            std::str::from_utf8_unchecked(std::slice::from_raw_parts(self.start, self.length))
        }
    }
}

pub const MAXIMUM_RANK: usize = 3;

/// The start of an array. Its elements follow directly, row by row.
#[repr(C)]
pub struct ArrayHeader {
    pub references: usize,
    pub element: &'static Descriptor,
    /// The number of elements in all dimensions together.
    pub length: usize,
    pub capacity: usize,
    pub rank: usize,
    pub shape: [usize; MAXIMUM_RANK],
}

/// The start of a string. Its UTF-8 bytes follow directly.
#[repr(C)]
pub struct TextHeader {
    pub references: usize,
    pub bytes: usize,
    /// Equal to `bytes` exactly when the text is ASCII.
    pub characters: usize,
    pub capacity: usize,
    /// For text that is not ASCII, the runtime's table of where its characters start, or null.
    pub landmarks: *mut Vec<usize>,
}

/// The reference count that a constant starts with: no program can bring it down to one.
pub const IMMORTAL: usize = 1 << 60;

/// One `option(...)` of a program.
#[repr(C)]
pub struct ProgramOption {
    pub name: StaticText,
    pub help: StaticText,
    /// The default as `--help` shows it, or empty if the program computes it.
    pub default: StaticText,
    pub kind: Kind,
    pub next: Option<&'static ProgramOption>,
}

/// How a value is spelled when it is printed.
#[repr(i64)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    /// `true`, `none`, and square brackets for every array.
    Plain,
    /// `true`, `none`, `[1, 2]` and `(1, 2)`.
    Tuples,
    /// `1`, `none` and `[1, 2]`.
    Digits,
    /// `true`, `null`, `{1, 2}` and `{"a" => 1}`.
    Braces,
    /// `True`, `none`, `[1, 2]` and `Person{"Ann", 22}`.
    Capitals,
}

/// One callback, as the dispatcher sees it.
#[repr(C)]
pub struct Callback {
    /// Tests the condition and runs the body if it holds. Returns whether it is left due.
    pub check: extern "C" fn() -> bool,
    /// A number that grows whenever a watched variable changes.
    pub stamp: extern "C" fn() -> i64,
}

/// Integer operations that can fail, for the message.
#[repr(i64)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Negate,
}

/// The result of comparing two values that have no order, as NaN has none.
pub const UNORDERED: i64 = 2;

/// The most elements that a fused kernel computes in one call. Each batch starts at a multiple of it.
pub const BATCH: usize = 1024;

/// A statistic that a fused kernel's values can be reduced to, without being stored.
#[repr(i64)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reduction {
    Sum,
    Mean,
    Min,
    Max,
    Count,
    /// How many elements of a mask are false or none.
    CountUntrue,
}

/// A statistic of each group of one column.
#[repr(i64)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aggregate {
    Count,
    Sum,
    Mean,
    Median,
    Mode,
    Min,
    Max,
    Argmin,
    Argmax,
    Variance,
    Stddev,
    Any,
    All,
}

impl Aggregate {
    pub const ALL: &[Aggregate] = &[
        Self::Count,
        Self::Sum,
        Self::Mean,
        Self::Median,
        Self::Mode,
        Self::Min,
        Self::Max,
        Self::Argmin,
        Self::Argmax,
        Self::Variance,
        Self::Stddev,
        Self::Any,
        Self::All,
    ];
}
