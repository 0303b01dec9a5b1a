//! What the text above a clause suggests about a name. It only picks between fixes.

use super::pieces::Kind;
use super::site::Site;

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

    /// Guesses a variable's kind from the start of the value that it was last assigned.
    pub fn holds(&self, name: isize) -> Option<Holds> {
        let is_assigned =
            |pair: &[super::Piece]| pair[0].text == self.word(name) && pair[1].is("=");
        let start = self.preceding().windows(2).rposition(is_assigned)?;
        let value = &self.preceding()[start + 2..];
        let is = |index: usize, choices| value.get(index).is_some_and(|piece| piece.is(choices));
        let (first, style) = (value.first()?, self.style());
        if first.kind == Kind::Text {
            Some(Holds::Text)
        } else if first.is("table tbl read_csv read_json read_parquet read_excel")
            || style.table_readers.contains(&first.text)
        {
            Some(Holds::Table)
        } else {
            let is_map = style.has_map_literals() && first.is("{") && (is(1, "}") || is(2, ": =>"));
            is_map.then_some(Holds::Map)
        }
    }
}
