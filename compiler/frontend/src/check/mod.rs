//! Names, inference and specialisation, and lowering to the typed IR in the same walk.
//!
//! The whole program is checked in rounds, to a fixed point. A round that widens a type it had
//! already relied on (see `facts`) is discarded with its diagnostics; the first round that does not
//! is the result. A check that cannot continue returns [`Halt`], which abandons only the current
//! statement.

mod advice;
mod callbacks;
mod calls;
mod coerce;
mod containers;
mod expressions;
mod frame;
mod index;
mod infer;
mod statements;
mod tables;
mod types;
mod variables;
mod warnings;

#[cfg(test)]
mod library_tests;

use std::collections::HashMap;

use crate::diagnostic::Diagnostic;
use crate::ir::{self, FunctionId, GlobalId};
use crate::load::Parsed;
use crate::source::Span;
use frame::Frame;
use infer::definitions::Definitions;
use infer::facts::Facts;
use infer::instances::Instance;

pub use advice::{Fix, Habit, HabitKind, habits};
pub use index::{Index, TypeInfo};
pub use infer::entry::Purpose;
pub use tables::samples::is_reader;

#[derive(Clone, Copy, Default)]
pub struct Settings {
    pub purpose: Purpose,
    /// Whether callbacks report their firings.
    pub traces_callbacks: bool,
    /// Whether a warning at run time stops the program.
    pub denies_warnings: bool,
}

/// A program without errors.
pub struct Accepted {
    pub program: ir::Program,
    /// In source order.
    pub warnings: Vec<Diagnostic>,
}

/// Abandons a statement: an error was reported, or a type it needs is not yet known in this round.
#[derive(Debug)]
struct Halt;

type Checked<T> = Result<T, Halt>;

/// The state of one round of checking.
struct Checker<'a> {
    parsed: &'a Parsed,
    definitions: &'a Definitions<'a>,
    facts: &'a mut Facts,
    /// `None` while the instance is being checked.
    instances: HashMap<FunctionId, Option<Instance>>,
    /// The definitions of the instances that are being checked, outermost first.
    active: Vec<Span>,
    globals: Vec<ir::Global>,
    global_ids: HashMap<variables::GlobalKey, GlobalId>,
    is_busy: Option<GlobalId>,
    /// The function that computes each `~e`, keyed by its callback's owner and the span of the
    /// `~e`.
    captures: HashMap<(FunctionId, Span), FunctionId>,
    settings: Settings,
    /// Whether to build an [`Index`], which only an editor needs.
    builds_index: bool,
    /// The function being checked.
    frame: Frame<'a>,
}

impl<'a> Checker<'a> {
    fn new(
        parsed: &'a Parsed,
        definitions: &'a Definitions<'a>,
        facts: &'a mut Facts,
        settings: Settings,
    ) -> Self {
        let (instances, globals, global_ids, is_busy, captures) = Default::default();
        Self {
            parsed,
            definitions,
            facts,
            instances,
            active: Vec::new(),
            globals,
            global_ids,
            is_busy,
            captures,
            settings,
            builds_index: false,
            frame: Frame::entry(parsed),
        }
    }
}

/// The program, or its errors in source order.
pub fn check(parsed: &Parsed, settings: Settings) -> Result<Accepted, Vec<Diagnostic>> {
    check_in_rounds(parsed, settings, false).0
}

/// As [`check`], and with the types and definitions that were found, even if there are errors.
pub fn check_with_index(
    parsed: &Parsed,
    settings: Settings,
) -> (Result<Accepted, Vec<Diagnostic>>, Index) {
    check_in_rounds(parsed, settings, true)
}

fn check_in_rounds(
    parsed: &Parsed,
    settings: Settings,
    builds_index: bool,
) -> (Result<Accepted, Vec<Diagnostic>>, Index) {
    let mut diagnostics = parsed.diagnostics.clone();
    let definitions = Definitions::collect(parsed, &mut diagnostics);
    advice::translate_fixes(&mut diagnostics, parsed, &definitions);
    let mut facts = Facts::default();
    loop {
        facts.start_round();
        let checker = Checker::new(parsed, &definitions, &mut facts, settings);
        let outcome = Checker { builds_index, ..checker }.check_program();
        if facts.has_changed() || outcome.diagnostics.is_empty() && facts.settle(&outcome.pending) {
            continue;
        }
        diagnostics.extend(outcome.diagnostics);
        if diagnostics.is_empty() {
            let program = outcome.program.expect("checking halted without an error");
            return (Ok(Accepted { program, warnings: outcome.warnings }), outcome.index);
        }
        advice::drop_follow_on_errors(&mut diagnostics);
        diagnostics.sort_by_key(|diagnostic| diagnostic.span);
        diagnostics.dedup_by_key(|diagnostic| diagnostic.span);
        return (Err(diagnostics), outcome.index);
    }
}
