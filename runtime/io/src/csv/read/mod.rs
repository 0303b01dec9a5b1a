//! Reading a file block by block, into one table or a table at a time.

pub(crate) mod assemble;
pub(crate) mod chunks;
pub(crate) mod pass;
pub(crate) mod prefault;
pub(crate) mod whole;
