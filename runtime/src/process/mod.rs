//! The running program: its start, its command line, its output and its failure.
//! Their state is all in `context`.

pub mod attempt;
pub mod context;
pub mod failure;
pub mod options;
pub mod output;
pub mod progress;
pub mod replace;
pub mod start;
pub mod timer;
