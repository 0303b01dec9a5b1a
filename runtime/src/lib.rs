//! What every compiled program links against.
//!
//! `heap` owns the raw memory of values. `support`, `outlined`, `sweeps` and `fused_columns` hold the
//! functions that generated code calls by itself, and `library` those that `stdlib` declares. Nothing
//! here lists them all, so the linker drops whatever a program does not call.

// A `char` crosses as 32 bits, and compiled code makes only valid ones.
#![expect(improper_ctypes_definitions)]

mod heap;
mod library;
mod process;
mod support;
mod value;
