//! The ways in which the five languages differ, other than in spelling.

use super::model::Kind;
use super::model::Type::{
    self, Any, Array, Bool, Column, Cube, Float, Int, Map, Matrix, Maybe, Record, Table, Text,
    Tuples,
};

#[derive(Clone, Copy, PartialEq)]
pub enum Language {
    Dave,
    Jme,
    Dcl,
    Darn,
    Dampl,
}

impl Language {
    pub const ALL: [Self; 5] = [Self::Dave, Self::Jme, Self::Dcl, Self::Darn, Self::Dampl];

    pub fn extension(self) -> &'static str {
        match self {
            Self::Dave => "dave",
            Self::Jme => "jme",
            Self::Dcl => "dcl",
            Self::Darn => "darn",
            Self::Dampl => "mpl",
        }
    }

    /// The types of its variables, repeated to make some likelier.
    pub fn types(self) -> Vec<Type> {
        let shared = [Int, Int, Float, Bool, Text, Maybe, Array(&Int), Array(&Int), Matrix(&Int)];
        let rarer =
            [Array(&Float), Array(&Text), Array(&Bool), Matrix(&Float), Cube(&Int), Cube(&Float)];
        let own = match self {
            Self::Dave => vec![Record, Record, Array(&Maybe)],
            Self::Jme => {
                let maps = [&Int, &Array(&Int), &Map(&Text), &Maybe, &Any, &Any].map(Map);
                [&maps[..], &[Array(&Maybe)]].concat()
            }
            Self::Dcl => vec![Int, Int],
            Self::Darn => vec![Matrix(&Int)],
            Self::Dampl => {
                let maps =
                    [&Int, &Maybe, &Array(&Text), &Matrix(&Float), &Record, &Any, &Any].map(Map);
                [&maps[..], &[Record, Array(&Maybe), Array(&Map(&Int))]].concat()
            }
        };
        [&shared[..], &rarer, &own].concat()
    }

    /// As [`Self::types`], for those that are or hold tables and columns.
    pub fn table_types(self) -> Vec<Type> {
        let shared = [Table, Table, Column(Kind::Number), Column(Kind::Whole), Column(Kind::Truth)];
        let own = match self {
            Self::Dave => vec![Array(&Table), Column(Kind::Text)],
            Self::Jme => vec![Map(&Table)],
            Self::Dcl | Self::Darn => vec![Table],
            Self::Dampl => vec![Tuples, Tuples, Tuples, Tuples, Array(&Table), Map(&Table)],
        };
        [&shared[..], &own].concat()
    }

    /// Whether a value of this type is the same thing in both languages.
    pub fn shares(self, other: Self, of: Type) -> bool {
        let has = |language: Self| {
            let is_truth = matches!(of, Bool | Array(Bool));
            (language.types().contains(&of) || language.table_types().contains(&of))
                && !(is_truth && language == Self::Dcl)
        };
        // Whether DARN prints DaMPL's nested arrays with tuples depends on how they are held.
        let is_nested = matches!(of, Cube(_))
            && matches!((self, other), (Self::Darn, Self::Dampl) | (Self::Dampl, Self::Darn));
        self == other || has(self) && has(other) && of != Record && !is_nested
    }

    pub fn declares_types(self) -> bool {
        !matches!(self, Self::Jme | Self::Dampl)
    }

    /// Its ints have 32 bits, its variables have named types, and it has a `char`.
    pub fn is_like_java(self) -> bool {
        matches!(self, Self::Dcl | Self::Darn)
    }

    pub fn divides_to_a_float(self) -> bool {
        matches!(self, Self::Jme | Self::Dampl)
    }

    pub fn truth(self, holds: bool) -> &'static str {
        let words = match self {
            Self::Dcl => ["0", "1"],
            Self::Dampl => ["False", "True"],
            _ => ["false", "true"],
        };
        words[usize::from(holds)]
    }

    pub fn missing(self) -> &'static str {
        if self == Self::Jme { "null" } else { "none" }
    }

    /// An array of these elements, as it is both written and printed.
    pub fn array(self, elements: impl Iterator<Item = String>) -> String {
        let elements = elements.collect::<Vec<_>>().join(", ");
        if self == Self::Jme { format!("{{{elements}}}") } else { format!("[{elements}]") }
    }

    pub fn map<'a>(self, entries: impl Iterator<Item = (&'a str, String)>) -> String {
        let arrow = if self == Self::Jme { " =>" } else { ":" };
        let entries: Vec<_> =
            entries.map(|(key, value)| format!("{key:?}{arrow} {value}")).collect();
        format!("{{{}}}", entries.join(", "))
    }

    /// A matrix of three dimensions, from the text of each element.
    pub fn cube(self, planes: Vec<Vec<Vec<String>>>) -> String {
        let innermost = |cells: Vec<String>| match self {
            Self::Darn => format!("({})", cells.join(", ")),
            _ => self.array(cells.into_iter()),
        };
        self.array(planes.into_iter().map(|rows| self.array(rows.into_iter().map(innermost))))
    }

    /// Only DaMPL shows a record's name, if it has one.
    pub fn record<'a>(
        self,
        name: Option<&str>,
        fields: impl Iterator<Item = (&'a str, String)>,
    ) -> String {
        if let (Self::Dampl, Some(name)) = (self, name) {
            let values: Vec<_> = fields.map(|field| field.1).collect();
            return format!("{name}{{{}}}", values.join(", "));
        }
        let fields: Vec<_> = fields.map(|(title, value)| format!("{title}: {value}")).collect();
        format!("{{{}}}", fields.join(", "))
    }
}
