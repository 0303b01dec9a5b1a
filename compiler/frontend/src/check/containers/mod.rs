//! Reading and replacing the parts of arrays, maps and records.

pub mod indexing;
pub mod maps;
pub mod positions;
pub mod records;
pub mod replacement;
