//! What the text above a clause suggests about a name. It only picks between fixes.

use super::pieces::Kind;
use super::site::Site;
use crate::source::Language::{Dampl, Dave, Jme};

#[derive(Clone, Copy, PartialEq)]
pub enum Holds {
    Text,
    Map,
    Table,
}

impl Site<'_> {
    /// Whether the word at this position has been assigned or given a type.
    pub fn is_declared(&self, name: isize) -> bool {
        self.preceding().windows(2).any(|pair| {
            pair[0].text == self.word(name) && pair[1].is("=")
                || pair[1].text == self.word(name) && self.type_named(pair[0].text).is_some()
        })
    }

    /// By the start of the value that it was last assigned.
    pub fn holds(&self, name: isize) -> Option<Holds> {
        let is_assigned =
            |pair: &[super::Piece]| pair[0].text == self.word(name) && pair[1].is("=");
        let start = self.preceding().windows(2).rposition(is_assigned)?;
        let value = &self.preceding()[start + 2..];
        let is = |index: usize, choices| value.get(index).is_some_and(|piece| piece.is(choices));
        match self.language {
            _ if value.first()?.kind == Kind::Text => Some(Holds::Text),
            _ if is(0, "table tbl read_csv read_json read_parquet read_excel") => {
                Some(Holds::Table)
            }
            Dave if is(0, "load") => Some(Holds::Table),
            Jme | Dampl if is(0, "{") && (is(1, "}") || is(2, ": =>")) => Some(Holds::Map),
            _ => None,
        }
    }
}
