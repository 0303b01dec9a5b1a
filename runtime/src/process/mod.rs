//! The running program: its start, its command line, its output and its failure.

pub mod attempt;
pub mod failure;
pub mod options;
pub mod output;
pub mod progress;
pub mod replace;
pub mod start;
