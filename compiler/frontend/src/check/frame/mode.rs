//! Context that changes how an expression is checked.

use std::collections::HashSet;

use crate::source::Span;

#[derive(Default)]
pub struct ExpressionMode {
    is_in_print: bool,
    printed_sums: HashSet<Span>,
    is_non_escaping: bool,
    has_inner_assignment: bool,
}

impl ExpressionMode {
    pub fn is_in_print(&self) -> bool {
        self.is_in_print
    }

    pub fn set_in_print(&mut self, is_in_print: bool) {
        self.is_in_print = is_in_print;
    }

    /// Whether the result of this `+` goes straight to `print`.
    pub fn is_printed_sum(&self, sign: Span) -> bool {
        self.printed_sums.contains(&sign)
    }

    pub fn add_printed_sums(&mut self, signs: impl IntoIterator<Item = Span>) {
        self.printed_sums.extend(signs);
    }

    /// Whether the value being converted goes only to the library, and never back to the program.
    pub fn is_non_escaping(&self) -> bool {
        self.is_non_escaping
    }

    pub fn replace_non_escaping(&mut self, is_non_escaping: bool) -> bool {
        std::mem::replace(&mut self.is_non_escaping, is_non_escaping)
    }

    /// Whether the expression has a nested assignment, as in `x + x++`, so reads must copy.
    pub fn has_inner_assignment(&self) -> bool {
        self.has_inner_assignment
    }

    pub fn set_has_inner_assignment(&mut self, has_inner_assignment: bool) {
        self.has_inner_assignment = has_inner_assignment;
    }
}
