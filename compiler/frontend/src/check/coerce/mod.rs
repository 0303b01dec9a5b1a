//! Conversions between types, and extending operations on scalars to other values.

pub mod broadcast;
pub mod conversion;
pub mod explicit;
pub mod int_bools;
pub mod tag_switch;
pub mod tagged;
pub mod tagged_numbers;
