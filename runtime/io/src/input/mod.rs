//! From a path to text: opening, unpacking and decoding.

pub(crate) mod decode;
pub(crate) mod source;
pub(crate) mod stream;
