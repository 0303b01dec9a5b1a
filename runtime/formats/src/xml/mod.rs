//! XML records.

mod names;
mod read;
mod walk;
mod write;

pub use read::read_xml;
pub use write::write_xml;
