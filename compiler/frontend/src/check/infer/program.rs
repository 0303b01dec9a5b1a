//! The whole program: the instances that it reaches, their errors, and the IR made of them.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet, VecDeque};
use std::mem;

use super::facts::Fact;
use super::instances::{InstanceKey, passed};
use crate::check::Checker;
use crate::check::frame::Frame;
use crate::check::index::Index;
use crate::check::types::patterns::{Annotation, Bindings};
use crate::check::variables::GlobalKey;
use crate::diagnostic::Diagnostic;
use crate::ir::{self, ENTRY, FunctionId, GlobalId, Type};
use crate::source::Span;
use crate::syntax::ast;

pub struct Outcome {
    /// `None` if any part of it halted.
    pub program: Option<ir::Program>,
    pub diagnostics: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
    pub pending: Vec<(Fact, Type)>,
    pub index: Index,
}

/// For each instance reached, its first caller and the call site.
type Callers = HashMap<FunctionId, Option<(FunctionId, Span)>>;

impl<'a> Checker<'a> {
    pub(crate) fn check_program(&mut self) -> Outcome {
        self.check_once(ENTRY, Span::default(), |checker| {
            checker.frame = Frame::entry(checker.parsed);
            checker.top_level();
        });
        let mut callers = HashMap::new();
        let used = self.reach(ENTRY, &mut callers);
        let mut checked = used.clone();
        let mut definitions: HashSet<Span> =
            used.iter().map(|&id| self.finished(id).definition).collect();
        for &function in &self.definitions.functions {
            if !definitions.contains(&function.name.span)
                && let Some(id) = self.check_uncalled(function)
            {
                let reached = self.reach(id, &mut callers);
                definitions.extend(reached.iter().map(|&id| self.finished(id).definition));
                checked.extend(reached);
            }
        }
        let mut diagnostics: Vec<_> =
            checked.iter().flat_map(|&id| self.errors_of(id, &callers)).collect();
        let warnings = self.collect_warnings(&checked, |id, mut warning| {
            self.add_calls(&mut warning, id, &callers);
            warning
        });
        let options = self.collect_options(&checked, &mut diagnostics);
        let pending =
            used.iter().flat_map(|&id| self.finished(id).findings.pending().to_vec()).collect();
        let index = self.collect_index(&checked);
        Outcome { program: self.assemble(&used, options), diagnostics, warnings, pending, index }
    }

    /// A function that is never called is checked as far as its declared types allow.
    fn check_uncalled(&mut self, function: &'a ast::Function) -> Option<FunctionId> {
        let mut with_rank = |rank: usize| {
            let parameter =
                |parameter: &ast::Parameter| match self.plain_annotation(&parameter.type_) {
                    Annotation::Fixed(type_) | Annotation::Nullable(type_) => Some(type_),
                    Annotation::Matrix(element) => Some(Type::array(element, rank)),
                    Annotation::Inferred | Annotation::Changing | Annotation::Like(_) => None,
                };
            let parameters = passed(function).map(parameter).collect();
            let key = InstanceKey {
                function: function.name.span,
                parameters,
                bindings: Bindings::default(),
                owner: None,
            };
            let id = self.instance(function, &key, function.name.span).ok()?;
            Some((id, self.finished(id).findings.errors().len()))
        };
        // A `matrix` parameter may be 2D or 3D, so keep whichever rank gives fewer errors.
        let flat = with_rank(2)?;
        let fewest = if flat.1 == 0 {
            flat
        } else {
            std::cmp::min_by_key(flat, with_rank(3)?, |tried| tried.1)
        };
        Some(fewest.0)
    }

    /// The instances reachable from `root` that are not yet in `callers`, to which they are added.
    fn reach(&self, root: FunctionId, callers: &mut Callers) -> Vec<FunctionId> {
        let mut reached = Vec::new();
        let mut queue = VecDeque::from([(root, None)]);
        while let Some((id, caller)) = queue.pop_front() {
            if let Entry::Vacant(entry) = callers.entry(id) {
                entry.insert(caller);
                reached.push(id);
                let calls = self.finished(id).findings.calls();
                queue.extend(calls.iter().map(|&(callee, span)| (callee, Some((id, span)))));
            }
        }
        reached
    }

    fn errors_of(&self, id: FunctionId, callers: &Callers) -> Vec<Diagnostic> {
        let mut diagnostics = self.finished(id).findings.errors().to_vec();
        diagnostics.iter_mut().for_each(|diagnostic| self.add_calls(diagnostic, id, callers));
        diagnostics
    }

    /// Adds the calls that led to the instance in which the diagnostic arose.
    fn add_calls(&self, diagnostic: &mut Diagnostic, id: FunctionId, callers: &Callers) {
        const MOST_CALLS_SHOWN: usize = 3;
        let (mut callee, mut shown) = (id, 0);
        while let Some((caller, call)) = callers[&callee] {
            let instance = self.finished(callee);
            match &instance.specialisation {
                _ if instance.function.is_library => {
                    *diagnostic = Diagnostic::new(call, mem::take(&mut diagnostic.message));
                }
                Some(label) if shown < MOST_CALLS_SHOWN => {
                    diagnostic.related.push((call, label.clone()));
                    shown += 1;
                }
                _ => break,
            }
            callee = caller;
        }
    }

    fn collect_options(
        &self,
        ids: &[FunctionId],
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Vec<ir::ProgramOption> {
        let mut found: Vec<_> =
            ids.iter().flat_map(|&id| self.finished(id).findings.options()).collect();
        found.sort_by_key(|(_, span)| *span);
        let mut options: Vec<&(ir::ProgramOption, Span)> = Vec::new();
        for entry @ (option, span) in found {
            match options.iter().find(|(first, _)| first.name == option.name) {
                None => options.push(entry),
                Some((first, _)) if first.type_ == option.type_ => {}
                Some((first, place)) => diagnostics.push(
                    Diagnostic::new(*span, format!("the option `--{}` has two types", option.name))
                        .label(format!("here it is {}", self.spell(&option.type_)))
                        .related(*place, format!("here it is {}", self.spell(&first.type_))),
                ),
            }
        }
        options.into_iter().map(|(option, _)| option.clone()).collect()
    }

    fn assemble(
        &mut self,
        used: &[FunctionId],
        options: Vec<ir::ProgramOption>,
    ) -> Option<ir::Program> {
        let numbers: HashMap<_, _> =
            used.iter().enumerate().map(|(index, &id)| (id, FunctionId(index))).collect();
        let mut functions = Vec::new();
        for id in used {
            let instance =
                self.instances.remove(id)?.filter(|instance| !instance.findings.has_halted())?;
            let mut function = instance.function;
            ir::visit_blocks_mut(&mut function.body, &mut |block| {
                block
                    .iter_mut()
                    .flat_map(ir::Statement::functions_mut)
                    .for_each(|callee| *callee = numbers[callee]);
            });
            let is_own = |(key, _): &(&GlobalKey, &GlobalId)| key.0.owner() == *id && *id != ENTRY;
            function.cells = self.global_ids.iter().filter(is_own).map(|(_, &cell)| cell).collect();
            function.cells.sort();
            functions.push(function);
        }
        Some(ir::Program {
            functions,
            globals: mem::take(&mut self.globals),
            options,
            is_busy: self.is_busy,
            remarks: Vec::new(),
        })
    }
}
