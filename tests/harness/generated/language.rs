//! The ways in which the five languages differ, other than in spelling.

use super::model::FIELDS;
use super::model::Type::{self, Array, Bool, Float, Int, Map, Matrix, Maybe, Record, Text};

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
        let rarer = [Array(&Float), Array(&Text), Array(&Bool), Matrix(&Float)];
        let own = match self {
            Self::Dave => vec![Record, Record, Array(&Maybe)],
            Self::Jme => {
                vec![Map(&Int), Map(&Array(&Int)), Map(&Map(&Text)), Map(&Maybe), Array(&Maybe)]
            }
            Self::Dcl => vec![Int, Int],
            Self::Darn => vec![Matrix(&Int)],
            Self::Dampl => {
                let maps = [&Int, &Maybe, &Array(&Text), &Matrix(&Float), &Record].map(Map);
                [&maps[..], &[Record, Array(&Maybe), Array(&Map(&Int))]].concat()
            }
        };
        [&shared[..], &rarer, &own].concat()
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

    pub fn record(self, name: &str, fields: impl Iterator<Item = String>) -> String {
        if self == Self::Dampl {
            return format!("{name}{{{}}}", fields.collect::<Vec<_>>().join(", "));
        }
        let titles = FIELDS.iter().map(|field| field.0);
        let fields: Vec<_> =
            titles.zip(fields).map(|(title, value)| format!("{title}: {value}")).collect();
        format!("{{{}}}", fields.join(", "))
    }
}
