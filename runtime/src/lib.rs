//! What every compiled program links against.
//!
//! `heap` owns the raw memory of values. `support`, `outlined`, `sweeps` and `fused_columns` hold the
//! functions that generated code calls by itself, and `library` those that `stdlib` declares. Nothing
//! here lists them all, so the linker drops whatever a program does not call.

// A `char` crosses as 32 bits, and compiled code makes only valid ones.
#![expect(improper_ctypes_definitions)]

mod attempt;
mod callbacks;
mod cast;
mod cells;
mod compare;
mod display;
mod failure;
mod fused_columns;
mod handle;
mod hashing;
mod heap;
mod library;
mod map;
mod options;
mod ordering;
mod outlined;
mod output;
mod progress;
mod replace;
mod start;
mod support;
mod sweeps;
mod value;
