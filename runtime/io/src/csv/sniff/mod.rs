//! Finding the delimiter and the header from the top of a file.

pub(crate) mod body;
pub(crate) mod delimiter;
pub(crate) mod layout;
mod sample;
