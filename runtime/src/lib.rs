//! What every compiled program links against.
//!
//! | module | holds |
//! | --- | --- |
//! | `heap` | the raw memory of values |
//! | `value` | tagged values, and their comparison, conversion and printing |
//! | `process` | start-up, output and failure, and all the state of the running program |
//! | `support` | the functions that generated code calls by itself |
//! | `library` | the functions that `stdlib` declares; no other module may import it |
//!
//! Nothing here lists all the functions, so a program is linked with only those that it calls.

// A `char` crosses as 32 bits, and compiled code makes only valid ones.
#![expect(improper_ctypes_definitions)]

mod heap;
mod library;
mod process;
mod support;
mod value;
