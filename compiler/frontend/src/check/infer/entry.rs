//! The program's entry: its top level, and then `main`, a test or a benchmark.

use quintet_abi::Kind;

use crate::check::calls::arguments::Argument;
use crate::check::calls::lang_items::LangItem;
use crate::check::types::lattice::{innermost, union};
use crate::check::types::value::Value;
use crate::check::{Checked, Checker};
use crate::diagnostic::Diagnostic;
use crate::ir::{Action, Block, Comparison, FunctionId, GlobalId, Operand, Operator, Type};
use crate::load::Parsed;
use crate::source::Span;
use crate::syntax::ast::{
    self, Expression, ExpressionKind, Function, Name, Passing, StatementKind,
};

/// What a program is compiled for.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Purpose {
    #[default]
    Program,
    Tests,
    Benchmarks,
}

impl Purpose {
    pub fn prefix(self) -> Option<&'static str> {
        match self {
            Purpose::Program => None,
            Purpose::Tests => Some("test_"),
            Purpose::Benchmarks => Some("bench_"),
        }
    }

    /// The root file's tests or benchmarks. `stdlib/subjects.darn` says how one is chosen.
    pub fn entry_points(self, parsed: &Parsed) -> impl Iterator<Item = &Function> {
        parsed.module(parsed.root).statements.iter().filter_map(move |statement| {
            let StatementKind::Function(function) = &statement.kind else { return None };
            function.name.text.starts_with(self.prefix()?).then_some(&**function)
        })
    }
}

fn needed_parameters(function: &Function) -> impl Iterator<Item = &Name> {
    let needed = function.parameters.iter().filter(|each| each.passing == Passing::Either);
    needed.map(|parameter| &parameter.name)
}

/// Whether a `return` has a comparison or logical expression. The result type does not show this in
/// a language whose bools are ints, or where a comparison gives none.
fn returns_a_condition(function: &Function) -> bool {
    let mut is_found = false;
    function.visit(&mut |statement| {
        if let StatementKind::Return(Some(value)) = &statement.kind {
            is_found |= match &value.kind {
                ExpressionKind::Binary { operator, .. } => {
                    !matches!(operator, ast::Operator::Arithmetic(_))
                }
                kind => matches!(kind, ExpressionKind::Not(_) | ExpressionKind::Bool(_)),
            };
        }
    });
    is_found
}

impl<'a> Checker<'a> {
    pub(crate) fn top_level(&mut self) {
        let root = self.parsed.module(self.parsed.root);
        let assigned =
            self.definitions.top_level.values().filter(|variable| variable.declaration.is_none());
        let mut assigned: Vec<_> = assigned.map(|variable| &variable.name).collect();
        assigned.sort_by_key(|name| name.span);
        self.declare_assigned(assigned);
        self.statements(&root.statements);
        self.end_callbacks();
        let length = self.parsed.sources.file(root.file).text.trim_end().len();
        let end = Span::new(root.file, length..length);
        let status = match self.settings.purpose {
            Purpose::Program => self.run_main(),
            purpose => {
                self.each(purpose.entry_points(self.parsed), Self::run_if_chosen).map(|_| None)
            }
        };
        let status =
            self.recover(status).flatten().map_or(Operand::Long(0), |status| status.operand);
        for index in 0..self.globals.len() {
            let type_ = self.globals[index].type_.clone();
            self.apply(Operator::Take(GlobalId(index)), &[], type_, end);
        }
        self.emit(Action::Return(Some(status)), end);
    }

    /// Calls `main`, a test or a benchmark. Each parameter gets the top-level variable of the same
    /// name, since a JME function cannot see those otherwise.
    fn call_entry_point(&mut self, function: &'a Function) -> Checked<Value> {
        let arguments = self.each(needed_parameters(function), |checker, Name { text, span }| {
            if !checker.definitions.top_level.contains_key(text) {
                let name = &function.name.text;
                let message = format!("there is no top-level variable `{text}` to pass to `{name}`");
                let note = "its name makes this function a test or a benchmark; if it is neither, rename it";
                return Err(checker.report(Diagnostic::new(*span, message).note(note)));
            }
            let variable = Expression { kind: ExpressionKind::Name(text.clone()), span: *span };
            checker.value(&variable, None).map(Argument::positional)
        })?;
        self.call_overloads(&function.name, &[function], arguments, None, function.name.span)
    }

    /// Calls `main`, unless it has parameters or the top level calls it. Returns its exit status.
    fn run_main(&mut self) -> Checked<Option<Value>> {
        let main = self.definitions.function("main", self.parsed.root);
        let Some(main) = main.filter(|main| needed_parameters(main).next().is_none()) else {
            return Ok(None);
        };
        let span = main.name.span;
        let is_called =
            |(callee, _): &(FunctionId, Span)| self.finished(*callee).definition == span;
        if self.frame.findings.calls().iter().any(is_called) {
            return Ok(None);
        }
        let status = self.call_entry_point(main)?;
        if !status.type_.present().is_integer() {
            return Ok(None);
        }
        let status = self.convert(status, &Type::Long.or_none())?;
        self.call_library(LangItem::OrZero, vec![status], span).map(Some)
    }

    fn run_if_chosen(&mut self, entry_point: &'a Function) -> Checked<()> {
        let (name, span) = (&entry_point.name.text, entry_point.name.span);
        let is_test = self.settings.purpose == Purpose::Tests;
        let is_chosen =
            self.call_library(LangItem::IsChosen, vec![Value::text(name, span)], span)?;
        let (then, outcome) = self.in_block(|checker| {
            if is_test { checker.test(entry_point) } else { checker.time(entry_point) }
        });
        self.emit(Action::If { condition: is_chosen.operand, then, otherwise: Block::new() }, span);
        outcome.map(drop)
    }

    fn test(&mut self, test: &'a Function) -> Checked<Value> {
        let span = test.name.span;
        let outcome = self.call_entry_point(test)?;
        let judge = |checker: &mut Self| {
            let holds = checker.coerce_to_condition(outcome.clone())?;
            let cause = Value::text("the test did not return true", span);
            checker.require(&holds, |checker| {
                checker.call_library(LangItem::Fail, vec![cause], span)
            })?;
            Ok(Value::void(span))
        };
        if innermost(&outcome.type_) == Type::Bool || returns_a_condition(test) {
            judge(self)?;
        } else if outcome.type_ == Type::Any {
            let kind = self.apply(Operator::KindOf, &[&outcome], Type::Long, span);
            let is_bool = self.equals(&kind, Kind::Bool as i64);
            self.select(&is_bool, judge, |_| Ok(Value::void(span)), union)?;
        }
        self.call_library(LangItem::Report, vec![Value::text("", span)], span)
    }

    fn time(&mut self, benchmark: &'a Function) -> Checked<Value> {
        let span = benchmark.name.span;
        let (body, outcome) = self.in_block(|checker| {
            let calls = checker.call_library(LangItem::NextBatch, Vec::new(), span)?;
            let condition = checker.equals(&calls, 0).operand;
            let (then, ()) = checker.in_block(|checker| checker.emit(Action::Break, span));
            checker.emit(Action::If { condition, then, otherwise: Block::new() }, span);
            let (body, result) = checker.in_block(|checker| checker.call_entry_point(benchmark));
            let index = checker.temporary(Type::Long);
            checker.emit(Action::Count { index, length: calls.operand, body }, span);
            result
        });
        outcome?;
        self.emit(Action::Loop { body, step: Block::new() }, span);
        self.call_library(LangItem::ReportTimings, Vec::new(), span)
    }

    fn equals(&mut self, long: &Value, number: i64) -> Value {
        self.apply_comparison(long, Comparison::Equal, &Value::long(number, long.span), long.span)
    }

    pub(crate) fn is_benchmark(&self, function: &Function) -> bool {
        let purpose = self.settings.purpose;
        purpose == Purpose::Benchmarks
            && purpose
                .entry_points(self.parsed)
                .any(|entry_point| entry_point.name.span == function.name.span)
    }
}
