//! What a program can do with a table.

pub(crate) mod describe;
pub(crate) mod filter;
pub(crate) mod groups;
pub(crate) mod join;
pub(crate) mod render;
pub(crate) mod reshape;
pub(crate) mod select;
pub(crate) mod sort;
pub(crate) mod validate;
