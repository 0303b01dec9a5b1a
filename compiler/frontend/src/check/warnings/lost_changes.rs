//! `lost-change`: a parameter or a `for` variable is changed, and nothing reads it afterwards.
//!
//! Both are copies. The analysis goes by names and by source order, and treats anything uncertain
//! as a read.

use std::collections::HashMap;

use super::is_name;
use crate::check::Checker;
use crate::check::containers::positions::chain;
use crate::diagnostic::{Diagnostic, Warning};
use crate::language::rules::Variables;
use crate::source::Span;
use crate::syntax::ast::{
    Expression, ExpressionKind, Function, Name, Statement, StatementKind, Subscript,
};

/// Reads and changes are numbered in the order in which they run, leaving loops aside.
type Time = usize;

struct Change<'a> {
    target: &'a Expression,
    statement: Span,
    time: Time,
    /// The time after which a read sees the change: the start of its outermost loop, or else
    /// `time`.
    visible_from: Time,
}

struct Binding<'a> {
    name: &'a Name,
    /// What a `for` variable goes over.
    items: Option<&'a Expression>,
    /// The number of enclosing loops, including a `for` variable's own.
    depth: usize,
    changes: Vec<Change<'a>>,
    last_read: Time,
    /// The last time that only its size was read.
    last_measured: Time,
}

impl Binding<'_> {
    fn is_read_after(&self, change: &Change) -> bool {
        let grows = |link: &&Expression| {
            matches!(&link.kind, ExpressionKind::Index { subscripts, .. }
                if matches!(subscripts[..], [Subscript::End]))
        };
        // A loop re-reads `len(x)` in its condition, but that sees only a change of size.
        let resizes = chain(change.target).1.last().is_none_or(grows);
        self.last_read > change.visible_from
            || self.last_measured > if resizes { change.visible_from } else { change.time }
    }
}

struct Walk<'a, 'c> {
    checker: &'c Checker<'c>,
    /// Whether a `for` variable can be read after its loop.
    outlives: bool,
    bindings: Vec<Binding<'a>>,
    /// For each name, the bindings in scope, and those whose loops have ended.
    open: HashMap<&'a str, Vec<usize>>,
    ended: HashMap<&'a str, Vec<usize>>,
    loop_starts: Vec<Time>,
    time: Time,
}

impl<'a, 'c> Walk<'a, 'c> {
    fn new(checker: &'c Checker<'c>, outlives: bool) -> Self {
        let (bindings, open, ended, loop_starts) = Default::default();
        Self { checker, outlives, bindings, open, ended, loop_starts, time: 0 }
    }

    fn tick(&mut self) -> Time {
        self.time += 1;
        self.time
    }

    fn bind(&mut self, name: &'a Name, items: Option<&'a Expression>) {
        self.open.entry(&name.text).or_default().push(self.bindings.len());
        let (depth, changes) = (self.loop_starts.len(), Vec::new());
        self.bindings.push(Binding { name, items, depth, changes, last_read: 0, last_measured: 0 });
    }

    fn current(&self, name: &str) -> Option<usize> {
        self.open.get(name)?.last().copied()
    }

    fn read_at(&mut self, name: &str, time: Time) {
        let ended = || self.ended.get(name).cloned().unwrap_or_default();
        for binding in self.current(name).map_or_else(ended, |current| vec![current]) {
            let last_read = &mut self.bindings[binding].last_read;
            *last_read = time.max(*last_read);
        }
    }

    /// Records an expression's reads. Those of `updated` do not count, as for `x` in `x = x + 1`.
    fn read(&mut self, expression: &Expression, updated: Option<&str>) {
        let measured = match (&expression.kind, self.checker.library_call(expression)) {
            (_, Some(("len" | "rows" | "cols", [only]))) => Some(&only.value),
            (ExpressionKind::Field { base, name }, _)
                if matches!(&*name.text, "length" | "height")
                    && self.checker.rules_at(name.span).has_positional_containers =>
            {
                Some(&**base)
            }
            _ => None,
        };
        let time = self.tick();
        match (&expression.kind, measured.map(|measured| &measured.kind)) {
            (_, Some(ExpressionKind::Name(name))) if let Some(binding) = self.current(name) => {
                self.bindings[binding].last_measured = time;
            }
            (ExpressionKind::Name(name), _) if updated != Some(name) => self.read_at(name, time),
            _ => expression.children().into_iter().for_each(|child| self.read(child, updated)),
        }
    }

    fn change(&mut self, expression: &'a Expression, statement: Span) {
        let (ExpressionKind::Assign { target, .. } | ExpressionKind::Step { target, .. }) =
            &expression.kind
        else {
            return self.read(expression, None);
        };
        let ExpressionKind::Name(name) = &chain(target).0.kind else { return };
        let may_have_effect = |part: &Expression| {
            let is_call = matches!(part.kind, ExpressionKind::Call { .. });
            part.is_assignment() || is_call && self.checker.library_call(part).is_none()
        };
        let updated = (!expression.contains(&may_have_effect)).then_some(&**name);
        self.read(expression, updated);
        let time = self.tick();
        if let Some(binding) = self.current(name).map(|binding| &mut self.bindings[binding]) {
            let visible_from = self.loop_starts.get(binding.depth).copied().unwrap_or(time);
            binding.changes.push(Change { target, statement, time, visible_from });
        }
    }

    fn statement(&mut self, statement: &'a Statement) {
        match &statement.kind {
            StatementKind::Expression(expression) => self.change(expression, statement.span),
            StatementKind::If { arms, otherwise } => {
                for (condition, body) in arms {
                    self.read(condition, None);
                    self.statement(body);
                }
                otherwise.iter().for_each(|body| self.statement(body));
            }
            StatementKind::Loop { start, condition, step, body } => {
                start.iter().for_each(|start| self.statement(start));
                self.in_loop(|walk| {
                    condition.iter().for_each(|condition| walk.read(condition, None));
                    [&**body].into_iter().chain(step).for_each(|part| walk.statement(part));
                });
            }
            StatementKind::ForEach { variable, items, body, .. } => {
                self.read(items, None);
                // The loop reuses an existing variable, which keeps its value if there are no
                // items.
                if self.outlives && self.current(&variable.text).is_some() {
                    self.read_at(&variable.text, Time::MAX);
                }
                self.in_loop(|walk| {
                    walk.bind(variable, Some(items));
                    walk.statement(body);
                });
                let ended = self.open.entry(&variable.text).or_default().pop();
                self.ended
                    .entry(&variable.text)
                    .or_default()
                    .extend(ended.filter(|_| self.outlives));
            }
            kind => {
                statement.expressions().into_iter().for_each(|own| self.read(own, None));
                statement.children().into_iter().for_each(|child| self.statement(child));
                let StatementKind::Declare(declarations) = kind else { return };
                for declaration in declarations {
                    // The name may mean either variable from here on, and a callback may read any.
                    self.read_at(&declaration.name.text, Time::MAX);
                    if !declaration.callbacks.is_empty() {
                        self.bindings.iter_mut().for_each(|own| own.last_read = Time::MAX);
                    }
                }
            }
        }
    }

    fn in_loop(&mut self, walk: impl FnOnce(&mut Self)) {
        let start = self.tick();
        self.loop_starts.push(start);
        walk(self);
        self.loop_starts.pop();
    }
}

impl Checker<'_> {
    pub(super) fn lost_at_top_level(&self) -> Vec<Diagnostic> {
        let mut warnings = Vec::new();
        for module in &self.parsed.modules {
            let place = Span::new(module.file, 0..0);
            if self.is_in_library(place) {
                continue;
            }
            let mut walk = Walk::new(self, !self.rules_at(place).declares_variables());
            module.statements.iter().for_each(|statement| walk.statement(statement));
            let is_private = |binding: &&Binding| {
                let variable = self.definitions.top_level.get(&binding.name.text);
                !walk.outlives || variable.is_none_or(|own| !self.facts.is_shared(own.name.span))
            };
            let bindings = walk.bindings.iter().filter(is_private);
            warnings.extend(bindings.filter_map(|binding| self.lost_change(binding, None, false)));
        }
        warnings
    }

    /// `is_useless` says that the function has no result and no effect, so its reads do not count.
    pub(super) fn lost_in(&self, function: &Function, is_useless: bool) -> Vec<Diagnostic> {
        if !function.guards.is_empty() {
            return Vec::new();
        }
        let outlives = self.rules_at(function.name.span).variables != Variables::Declared;
        let mut walk = Walk::new(self, outlives);
        function.parameters.iter().for_each(|parameter| walk.bind(&parameter.name, None));
        function.statements().iter().for_each(|statement| walk.statement(statement));
        let lost = |binding| self.lost_change(binding, Some(function), is_useless);
        walk.bindings.iter().filter_map(lost).collect()
    }

    /// The warning for a variable's first lost change, if it has one.
    fn lost_change(
        &self,
        binding: &Binding,
        function: Option<&Function>,
        is_useless: bool,
    ) -> Option<Diagnostic> {
        let name = &binding.name.text;
        let change = binding.changes.iter().find(|change| {
            is_useless && !is_name(change.target, name) || !binding.is_read_after(change)
        })?;
        let (source, note) = match (binding.items, function) {
            (Some(items), _) => ("an item", self.change_by_index(name, items, change.target)),
            (None, function) => {
                let function = &function?.name.text;
                let note =
                    format!("return `{name}`, and assign the result where `{function}` is called");
                ("its argument", note)
            }
        };
        let message = format!("`{name}` is a copy of {source}, so this change is lost");
        let warning = Warning::LostChange.at(change.target.span, message);
        Some(warning.label("nothing reads this afterwards").note(note))
            .filter(|warning| !self.is_allowed(warning, change.statement))
    }

    fn change_by_index(&self, name: &str, items: &Expression, target: &Expression) -> String {
        if !matches!(chain(items).0.kind, ExpressionKind::Name(_)) {
            return "to choose the next value, write a `while` loop; to change the items, put them \
                    in a variable and assign to them by index"
                .into();
        }
        let (items, target) = (self.written(items.span), self.written(target.span));
        let part = target.strip_prefix(name).unwrap_or_default();
        format!("count `i` over `range(len({items}))`, and assign to `{items}[i]{part}`")
    }
}
