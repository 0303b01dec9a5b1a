//! The trace of callbacks: which one fires, and after which statement.

use crate::check::Checker;
use crate::check::calls::lang_items::LangItem;
use crate::check::types::value::Value;
use crate::ir::{GlobalId, Operator, Type};
use crate::source::Span;
use crate::syntax::ast;

impl Checker<'_> {
    /// Holds the statement whose dispatch is running, for the trace.
    fn trigger(&mut self) -> GlobalId {
        self.program_cell("trigger", Type::Text)
    }

    /// Records the statement that triggers a dispatch and returns its description, if tracing is
    /// on.
    pub(crate) fn note_trigger(&mut self, statement: Span) -> Option<String> {
        if !self.settings.traces_callbacks {
            return None;
        }
        let trigger = format!("after {}", self.quoted(statement, statement));
        let cell = self.trigger();
        self.perform(Operator::Store(cell), &[&Value::text(&trigger, statement)], statement);
        Some(trigger)
    }

    /// Restores the trigger after `build`, since dispatches in called functions overwrite it.
    pub(crate) fn keeping_trigger<T>(&mut self, build: impl FnOnce(&mut Self) -> T) -> T {
        if !self.settings.traces_callbacks {
            return build(self);
        }
        let trigger = self.trigger();
        self.restoring(trigger, Span::default(), build)
    }

    pub(crate) fn trace(&mut self, callback: &ast::Callback, trigger: Option<&str>) {
        if self.settings.traces_callbacks {
            let span = callback.span;
            let subject = Value::text(
                &format!("trace: {} fires", self.quoted(callback.condition.span, span)),
                span,
            );
            let cell = self.trigger();
            let trigger =
                trigger.map_or_else(|| self.load(cell, span), |trigger| Value::text(trigger, span));
            let traced = self.call_library(LangItem::Eprint, vec![subject, trigger], span);
            self.recover(traced);
        }
    }

    /// The start of some source text on one line, followed by the location of `place`.
    fn quoted(&self, text: Span, place: Span) -> String {
        const LONGEST: usize = 60;
        let text = self.parsed.sources.text(text);
        let text = text
            .split("buteverytime")
            .next()
            .unwrap_or(text)
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(" ");
        let text = text.trim_end_matches(';');
        let shown: String = text.chars().take(LONGEST).collect();
        let ellipsis = if shown.len() < text.len() { "..." } else { "" };
        format!("{shown}{ellipsis} ({})", self.parsed.sources.built_place(place))
    }
}
