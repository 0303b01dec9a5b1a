//! The parallel building blocks that the operations share.

pub(crate) mod keys;
pub(crate) mod morsels;
pub(crate) mod partition;
pub(crate) mod partitioned_gather;
pub(crate) mod radix;
pub(crate) mod selection;
