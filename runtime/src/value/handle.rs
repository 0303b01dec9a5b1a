//! Opaque values, whose contents only the library sees.

use std::cell::RefCell;

use quintet_table::{Column, Groups, Table};

/// Gives the next part of a file.
pub type Reader = Box<dyn FnMut() -> Option<Table>>;

pub enum Handle {
    Groups(Groups),
    /// A cell for each row of the groups' table.
    GroupedColumn(Groups, Column),
    /// A file to be read in parts. Each loop over it opens it anew.
    Chunks(Box<dyn Fn() -> Reader>),
    Reading(RefCell<Reader>),
}

impl Handle {
    pub fn name(&self) -> &'static str {
        match self {
            Handle::Groups(_) => "groups",
            Handle::GroupedColumn(..) => "grouped column",
            Handle::Chunks(_) | Handle::Reading(_) => "chunks",
        }
    }

    pub fn groups(&self) -> &Groups {
        match self {
            Handle::Groups(groups) | Handle::GroupedColumn(groups, _) => groups,
            _ => crate::process::failure::fail(format_args!(
                "expected groups, but the value is {}",
                self.name()
            )),
        }
    }
}
