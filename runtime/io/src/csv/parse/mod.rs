//! Turning the fields of one block of a file into values.

pub(crate) mod block;
pub(crate) mod column_chunk;
pub(crate) mod simd_numbers;
pub(crate) mod swar_numbers;
