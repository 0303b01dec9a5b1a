//! The table calls, against examples and against a model that works a row at a time.

mod calls;
mod large;
mod model;
mod properties;
mod pruning;
