//! Collecting the whole program's warnings, some of which depend on which functions have effects.

use std::collections::{HashMap, HashSet};

use super::allowing::with_hint;
use crate::check::Checker;
use crate::diagnostic::{Diagnostic, Warning};
use crate::ir::{FunctionId, LibCall, Operator, Statement};
use crate::source::Span;

/// An assertion counts, since a function may be called only to make it.
fn has_effect(statement: &Statement) -> bool {
    statement.writes().any(|variable| variable.global().is_some())
        || statement.operator().is_some_and(|operator| {
            operator.meets_world()
                || operator.libcall() == Some(LibCall::FailAssertion)
                || matches!(operator, Operator::Activate(_) | Operator::Dispatch(_))
        })
}

impl Checker<'_> {
    /// `explain` adds the calls that led to the instance which has the warning.
    pub(in crate::check) fn collect_warnings(
        &self,
        instances: &[FunctionId],
        explain: impl Fn(FunctionId, Diagnostic) -> Diagnostic,
    ) -> Vec<Diagnostic> {
        let effectful = self.effectful(instances);
        let mut by_definition: HashMap<Span, Vec<FunctionId>> = HashMap::new();
        for &id in instances {
            by_definition.entry(self.finished(id).definition).or_default().push(id);
        }
        let (mut warnings, mut losing) = (self.lost_at_top_level(), HashSet::new());
        for function in &self.definitions.functions {
            let own = by_definition.get(&function.name.span);
            let has_no_effect = own.is_some_and(|own| !own.iter().any(|id| effectful.contains(id)));
            let lost = self.lost_in(function, has_no_effect && Self::returns_nothing(function));
            losing.extend((!lost.is_empty()).then_some(function.name.span));
            warnings.extend(lost);
        }
        let mut unlike: HashMap<Span, HashSet<FunctionId>> = HashMap::new();
        for &id in instances {
            for warning in self.finished(id).findings.warnings() {
                if warning.warning == Some(Warning::UnlikeTypes) {
                    unlike.entry(warning.span).or_default().insert(id);
                }
            }
        }
        for &id in instances {
            let instance = self.finished(id);
            // Warn of unlike types only if every specialisation of the function does.
            let holds_always = |warning: &&Diagnostic| {
                let count = by_definition[&instance.definition].len();
                unlike.get(&warning.span).is_none_or(|own| own.len() >= count)
            };
            // Reversed, so that of two warnings at one span the later, better informed one is kept.
            let own = instance.findings.warnings().iter().rev().filter(holds_always);
            // If the callee has a `lost-change` warning, that already explains its useless calls.
            let pure_calls = instance.findings.discarded().iter().filter(|(callee, _)| {
                !effectful.contains(callee) && !losing.contains(&self.finished(*callee).definition)
            });
            let own = own.chain(pure_calls.map(|(_, warning)| warning));
            warnings.extend(own.map(|warning| match warning.warning {
                Some(Warning::UnusedResult | Warning::CommentDivision) => warning.clone(),
                _ => explain(id, warning.clone()),
            }));
        }
        warnings.sort_by_key(|warning| (warning.span, warning.warning));
        warnings.dedup_by_key(|warning| (warning.span, warning.warning));
        warnings.into_iter().map(with_hint).collect()
    }

    /// The instances that may have side effects, directly or through their calls.
    fn effectful(&self, instances: &[FunctionId]) -> HashSet<FunctionId> {
        let (mut callers, mut pending) = (HashMap::<_, Vec<_>>::new(), Vec::new());
        for &id in instances {
            let instance = self.finished(id);
            for &(callee, _) in instance.findings.calls() {
                callers.entry(callee).or_default().push(id);
            }
            let mut body = instance.function.body.iter();
            if instance.findings.has_halted()
                || body.any(|statement| statement.any(&mut has_effect))
            {
                pending.push(id);
            }
        }
        let mut effectful = HashSet::new();
        while let Some(id) = pending.pop() {
            if effectful.insert(id) {
                pending.extend(callers.get(&id).into_iter().flatten());
            }
        }
        effectful
    }
}
