//! Tables to and from files.

mod chunks;
pub mod reading;
mod writing;
