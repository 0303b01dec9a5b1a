//! DAVE's own file format, to and from text. Reading gives back exactly what writing was given.

mod read;
mod write;

pub use read::from_dave;
pub use write::{append_dave, to_dave};

const OPENING: &str = "<DAVE>";
const CLOSING: &str = "</DAVE>";
