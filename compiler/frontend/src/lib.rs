//! Source text to the typed IR, without LLVM: loading, parsing and checking.
//!
//! `docs/architecture.md` follows a program through these modules.

pub mod check;
pub mod diagnostic;
pub mod files;
pub mod ir;
pub mod language;
pub mod load;
pub mod reference;
pub mod source;
pub mod syntax;
