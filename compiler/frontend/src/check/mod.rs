//! Names, inference and specialisation, and lowering to the typed IR in the same walk.
//!
//! The whole program is checked in rounds. A round that learns something it had already relied on
//! (see `facts`) is thrown away, diagnostics and all; the first that learns nothing is the result.
//! A check that cannot go on returns [`Halt`], which ends its statement and nothing more.

mod advice;
mod callbacks;
mod calls;
mod coerce;
mod containers;
mod expressions;
mod frame;
mod index;
mod infer;
mod rules;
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
pub use advice::{Fix, Habit, HabitKind, habits};
use frame::Frame;
pub use index::{Index, TypeInfo};
use infer::definitions::Definitions;
pub use infer::entry::Purpose;
use infer::facts::Facts;
use infer::instances::Instance;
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
    /// In the order of their places.
    pub warnings: Vec<Diagnostic>,
}

/// The error has been reported, or a type that is needed is not known yet in this round.
#[derive(Debug)]
struct Halt;

type Checked<T> = Result<T, Halt>;

/// One round.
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
    /// The function that computes each `~e`, by its callback's owner and its own place.
    captures: HashMap<(FunctionId, Span), FunctionId>,
    settings: Settings,
    /// Only an editor pays for an index.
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

/// The program, or its errors in the order of their places.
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
        advice::drop_echoes(&mut diagnostics);
        diagnostics.sort_by_key(|diagnostic| diagnostic.span);
        diagnostics.dedup_by_key(|diagnostic| diagnostic.span);
        return (Err(diagnostics), outcome.index);
    }
}
