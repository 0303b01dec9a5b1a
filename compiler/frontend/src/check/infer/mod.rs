//! Whole-program inference: the functions that a program reaches, checked in rounds.

pub mod definitions;
pub mod entry;
pub mod facts;
pub mod instances;
pub mod program;
