//! Tables from and to JSON, XML, Parquet and Excel files. `docs/files.md` gives the rules.
//!
//! Nothing here prints. A reader takes a path and names the file in its errors and notes. A writer
//! takes a sink, and leaves the name to its caller.

#![forbid(unsafe_code)]

mod excel;
mod input;
mod json;
mod output;
mod parquet;
mod xml;

pub use excel::{SheetChoice, read_excel, write_excel};
pub use json::{is_json_lines, read_json, write_json};
pub use parquet::{read_parquet, write_parquet};
pub use xml::{read_xml, write_xml};
