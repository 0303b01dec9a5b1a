//! The types of the IR, which the checker also reasons in.

use std::fmt;
use std::rc::Rc;

use quintet_abi::Kind;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    /// Has no values: the result of `exit`, and the elements of `[]`.
    Never,
    /// The result of a function that gives none.
    Void,
    Bool,
    Char,
    Int,
    Long,
    Float,
    Double,
    Text,
    /// A tagged value, which may be none.
    Any,
    /// Never holds `Any` or another `Optional`. `Optional(Never)` is the type of `none`.
    Optional(Rc<Type>),
    Array(Rc<ArrayType>),
    Record(Rc<RecordType>),
    /// Any cell may be none. The cells' type is `Any` if it is known only at run time.
    Column(Rc<Type>),
    /// With the type of its rows, if that is known at compile time.
    Table(Option<Rc<RecordType>>),
    Map(Rc<MapType>),
    Handle(Rc<HandleType>),

    // Only passes make the rest.
    /// The address of plain elements that something else owns.
    Buffer(Rc<Type>),
    /// That many plain values, in vector registers.
    Lanes(Rc<Type>, usize),
}

/// What only the library can look into. Each `None` is something known only at run time.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum HandleType {
    /// With the positions of the keys among the rows' fields.
    Groups {
        rows: Option<Rc<RecordType>>,
        keys: Option<Vec<usize>>,
    },
    GroupedColumn(Type),
    /// A file that is read in parts.
    Chunks(Option<Rc<RecordType>>),
}

impl HandleType {
    /// The same kind of handle, with nothing known about its contents.
    pub fn vague(&self) -> HandleType {
        match self {
            HandleType::Groups { .. } => HandleType::Groups { rows: None, keys: None },
            HandleType::GroupedColumn(_) => HandleType::GroupedColumn(Type::Any),
            HandleType::Chunks(_) => HandleType::Chunks(None),
        }
    }

    pub fn name(&self) -> &'static str {
        match self {
            HandleType::Groups { .. } => "groups",
            HandleType::GroupedColumn(_) => "grouped column",
            HandleType::Chunks(_) => "chunks",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct MapType {
    pub key: Type,
    pub value: Type,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ArrayType {
    pub element: Type,
    pub rank: usize,
    /// Whether the innermost dimension prints as a tuple. It changes nothing in memory.
    pub has_tuples: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct RecordType {
    /// One of DaMPL's tuples has a name.
    pub name: Option<Rc<str>>,
    pub fields: Vec<(Rc<str>, Type)>,
}

impl Type {
    pub fn none() -> Type {
        Type::Never.or_none()
    }

    /// In three dimensions the innermost are always tuples.
    pub fn array(element: Type, rank: usize) -> Type {
        Type::shaped(element, rank, false)
    }

    pub fn shaped(element: Type, rank: usize, has_tuples: bool) -> Type {
        Type::Array(Rc::new(ArrayType { element, rank, has_tuples: has_tuples || rank == 3 }))
    }

    pub fn column(cell: Type) -> Type {
        Type::Column(Rc::new(cell))
    }

    pub fn map(key: Type, value: Type) -> Type {
        Type::Map(Rc::new(MapType { key, value }))
    }

    pub fn handle(handle: HandleType) -> Type {
        Type::Handle(Rc::new(handle))
    }

    pub fn buffer(element: Type) -> Type {
        Type::Buffer(Rc::new(element))
    }

    pub fn lanes(self, count: usize) -> Type {
        Type::Lanes(Rc::new(self), count)
    }

    /// What each lane holds, or this type if it has no lanes.
    pub fn lane(&self) -> &Type {
        if let Type::Lanes(lane, _) = self { lane } else { self }
    }

    /// Whether it is a number, a character or a bool.
    pub fn is_plain(&self) -> bool {
        self.is_number() || matches!(self, Type::Bool | Type::Char)
    }

    /// The size of a plain value.
    pub fn bytes(&self) -> usize {
        match self {
            Type::Bool => 1,
            Type::Char | Type::Int | Type::Float => 4,
            _ => 8,
        }
    }

    pub fn as_handle(&self) -> Option<&HandleType> {
        match self {
            Type::Handle(handle) => Some(handle),
            _ => None,
        }
    }

    /// The types directly inside this one.
    pub fn parts(&self) -> Vec<&Type> {
        match self {
            Type::Optional(inner) | Type::Column(inner) => vec![inner],
            Type::Array(array) => vec![&array.element],
            Type::Map(map) => vec![&map.key, &map.value],
            Type::Record(record) | Type::Table(Some(record)) => {
                record.fields.iter().map(|(_, field)| field).collect()
            }
            _ => Vec::new(),
        }
    }

    /// How many containers and records lie one inside another.
    pub fn depth(&self) -> usize {
        self.present().parts().into_iter().map(|part| 1 + part.depth()).max().unwrap_or(0)
    }

    pub fn or_none(self) -> Type {
        match self {
            Type::Any | Type::Optional(_) => self,
            _ => Type::Optional(Rc::new(self)),
        }
    }

    /// The type of the values that are not none.
    pub fn present(&self) -> &Type {
        match self {
            Type::Optional(inner) => inner,
            _ => self,
        }
    }

    pub fn is_optional(&self) -> bool {
        matches!(self, Type::Optional(_))
    }

    pub fn can_be_none(&self) -> bool {
        matches!(self, Type::Optional(_) | Type::Any)
    }

    pub fn is_integer(&self) -> bool {
        matches!(self, Type::Int | Type::Long)
    }

    pub fn is_real(&self) -> bool {
        matches!(self, Type::Float | Type::Double)
    }

    pub fn is_number(&self) -> bool {
        self.is_integer() || self.is_real()
    }

    pub fn as_array(&self) -> Option<&ArrayType> {
        match self {
            Type::Array(array) => Some(array),
            _ => None,
        }
    }

    /// What an array, a column or a buffer holds.
    pub fn element(&self) -> Option<Type> {
        match self {
            Type::Array(array) => Some(array.element.clone()),
            Type::Column(cell) => Some(Type::clone(cell).or_none()),
            Type::Buffer(element) => Some(Type::clone(element)),
            _ => None,
        }
    }

    /// Whether this is the type of `[]`, which is also an empty matrix.
    pub fn is_empty_literal(&self) -> bool {
        self.as_array().is_some_and(|array| array.element == Type::Never && array.rank == 1)
    }

    pub fn is_container(&self) -> bool {
        matches!(self, Type::Array(_) | Type::Column(_))
    }

    /// Whether a value of this type can own something on the heap.
    pub fn is_counted(&self) -> bool {
        match self {
            Type::Handle(_)
            | Type::Text
            | Type::Any
            | Type::Array(_)
            | Type::Column(_)
            | Type::Table(_)
            | Type::Map(_) => true,
            Type::Optional(inner) => inner.is_counted(),
            Type::Record(record) => record.fields.iter().any(|(_, field)| field.is_counted()),
            _ => false,
        }
    }

    /// Whether a value of one type is, bit for bit, a value of the other.
    pub fn has_layout_of(&self, other: &Type) -> bool {
        match (self, other) {
            (Type::Array(left), Type::Array(right)) => {
                let are_tables =
                    matches!((&left.element, &right.element), (Type::Table(_), Type::Table(_)));
                (left.element == right.element || are_tables) && left.rank == right.rank
            }
            (Type::Column(_), Type::Column(_))
            | (Type::Table(_), Type::Table(_))
            | (Type::Handle(_), Type::Handle(_))
            | (Type::Map(_), Type::Map(_)) => true,
            _ => self == other,
        }
    }

    pub fn kind(&self) -> Kind {
        match self {
            Type::Never | Type::Void | Type::Buffer(_) | Type::Lanes(..) => Kind::None,
            Type::Bool => Kind::Bool,
            Type::Char => Kind::Char,
            Type::Int => Kind::Int,
            Type::Long => Kind::Long,
            Type::Float => Kind::Float,
            Type::Double => Kind::Double,
            Type::Text => Kind::Text,
            Type::Any => Kind::Any,
            Type::Optional(_) => Kind::Optional,
            Type::Array(array) if array.has_tuples => Kind::Tuple,
            Type::Array(_) => Kind::Array,
            Type::Record(_) => Kind::Record,
            Type::Column(_) => Kind::Column,
            Type::Table(_) => Kind::Table,
            Type::Map(_) => Kind::Map,
            Type::Handle(_) => Kind::Handle,
        }
    }
}

impl RecordType {
    /// As `column_position`, except that a tuple's labels are exact.
    pub fn position(&self, name: &str) -> Option<usize> {
        let is_allowed = |&field: &usize| self.name.is_none() || *self.fields[field].0 == *name;
        self.column_position(name).filter(is_allowed)
    }

    /// Another letter case will do, if no field matches exactly and only one matches so.
    pub fn column_position(&self, name: &str) -> Option<usize> {
        let matching = |test: &dyn Fn(&str) -> bool| {
            (0..self.fields.len()).filter(|&field| test(&self.fields[field].0)).collect::<Vec<_>>()
        };
        let alike = || matching(&|field| field.to_lowercase() == name.to_lowercase());
        matching(&|field| field == name)
            .first()
            .copied()
            .or_else(|| (alike().len() == 1).then(|| alike()[0]))
    }

    /// Whether the two differ at most in the types of their fields.
    pub fn is_like(&self, other: &RecordType) -> bool {
        self.name == other.name
            && self
                .fields
                .iter()
                .map(|(name, _)| name)
                .eq(other.fields.iter().map(|(name, _)| name))
    }
}

/// As the IR's text form has it. Messages use `check::spelling` instead.
impl fmt::Display for Type {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Type::Optional(inner) => write!(formatter, "{inner}?"),
            Type::Array(array) => {
                write!(formatter, "{}[{}]", array.element, ",".repeat(array.rank - 1))
            }
            Type::Map(map) => write!(formatter, "map<{}, {}>", map.key, map.value),
            Type::Handle(handle) => formatter.write_str(handle.name()),
            Type::Buffer(element) => write!(formatter, "buffer<{element}>"),
            Type::Lanes(lane, count) => write!(formatter, "{lane}x{count}"),
            Type::Table(None) => formatter.write_str("table"),
            Type::Table(Some(rows)) => write!(formatter, "table{}", Type::Record(rows.clone())),
            Type::Column(cell) => write!(formatter, "column<{cell}>"),
            Type::Record(record) => {
                let fields: Vec<_> =
                    record.fields.iter().map(|(name, type_)| format!("{name}: {type_}")).collect();
                write!(formatter, "{{{}}}", fields.join(", "))
            }
            _ => formatter.write_str(&format!("{self:?}").to_lowercase()),
        }
    }
}
