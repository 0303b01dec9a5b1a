//! How far an operator's operands reach, told from the tokens alone.

use super::site::{Part, Site};

/// How tightly operators bind, in the languages that people come from.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Level {
    /// Signs such as `,` and `=`, which end an expression.
    Outside,
    Logic,
    Comparison,
    Shift,
    Sum,
    Product,
    Power,
    Operand,
}

const LEVELS: &[(Level, &str)] = &[
    (Level::Logic, "and or not && || & | AND OR NOT ??"),
    (Level::Comparison, "== != < <= > >= === !== <> ~= =< is %in%"),
    (Level::Shift, "<< >>"),
    (Level::Sum, "+ -"),
    (Level::Product, "* / % %% %/% %*% @ .* ./ × ÷"),
    (Level::Power, "^ ** .^"),
    (Level::Operand, ". $ :: ( ) [ ] { } ! ~ ++ --"),
];

impl Site<'_> {
    fn level(&self, index: isize) -> Level {
        let is_command = index == 0 && self.is(0, "print") && !self.touches(1);
        match LEVELS.iter().find(|(_, signs)| self.is(index, signs)) {
            _ if self.is_atom(index) && !is_command => Level::Operand,
            Some((level, _)) => *level,
            None if self.is(index, "in") && !self.is_loop_keyword(index) => Level::Comparison,
            None => Level::Outside,
        }
    }

    /// Whether this `in` follows a `for` and its variables.
    pub fn is_loop_keyword(&self, index: isize) -> bool {
        let before = (0..index).rev().find(|&earlier| self.is(earlier, "for foreach in : ; if"));
        before.is_some_and(|earlier| self.is(earlier, "for foreach"))
    }

    /// Whether this bracket opens the arguments or subscripts of what stands before it.
    pub fn is_postfix(&self, open: isize) -> bool {
        self.ends_operand(open - 1) && self.level(open - 1) == Level::Operand
    }

    /// The innermost brackets round the error, or those of a literal that it opens.
    pub fn brackets(&self) -> Option<(isize, isize)> {
        let is_opened = self.is(self.at, "[ {") && !self.is_postfix(self.at);
        let open = if is_opened { self.at } else { self.enclosing(self.at)? };
        Some((open, self.partner(open)?))
    }

    /// Whether one operand ends just before this position and another starts at it.
    pub fn is_between_operands(&self, index: isize) -> bool {
        self.ends_operand(index - 1) && self.is_atom(index)
    }

    /// Where the left operand of an operator of this level starts.
    pub fn left(&self, sign: isize, level: Level) -> isize {
        let mut start = sign;
        while self.level(start - 1) > level
            && !self.is(start - 1, "( [ {")
            && (start == sign || !self.is_between_operands(start))
        {
            start = self.partner(start - 1).unwrap_or(start - 1);
        }
        start
    }

    /// Where the right operand of an operator of this level ends.
    pub fn right(&self, sign: isize, level: Level) -> isize {
        let mut end = sign + 1;
        while self.is(end, "- not") {
            end += 1;
        }
        while self.level(end) > level
            && !self.is(end, ") ] }")
            && (end == sign + 1 || !self.is_between_operands(end))
        {
            end = self.partner(end).unwrap_or(end) + 1;
        }
        end
    }

    /// Both operands, if there are two.
    pub fn operands(&self, sign: isize, level: Level) -> Option<(Part, Part)> {
        let (left, right) = (self.left(sign, level)..sign, sign + 1..self.right(sign, level));
        (!left.is_empty() && !right.is_empty()).then_some((left, right))
    }

    /// The text, in parentheses unless all its operators bind more tightly than this.
    pub fn tighter_than(&self, part: Part, level: Level) -> String {
        match self.outermost(part.clone()).all(|index| self.level(index) > level) {
            true => self.text(part),
            false => format!("({})", self.text(part)),
        }
    }

    /// The text as an argument, which needs no parentheses of its own.
    pub fn bare(&self, part: Part) -> String {
        self.text(self.unwrapped(part))
    }
}
