//! Inferring columns' names and types from their cells, for CSV, JSON, XML and Excel alike.

pub(crate) mod builder;
pub(crate) mod columns;
pub(crate) mod decimal;
pub(crate) mod field;
pub(crate) mod header;
pub(crate) mod names;
pub(crate) mod records;
