//! How tables, columns and texts are stored.

pub(crate) mod bitmap;
pub(crate) mod cell;
pub(crate) mod column;
pub mod names;
pub(crate) mod table;
pub(crate) mod texts;
