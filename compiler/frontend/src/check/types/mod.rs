//! Types: how they relate, how they are written, and what is known of a checked value.

pub mod lattice;
pub mod patterns;
pub mod spelling;
pub mod value;
