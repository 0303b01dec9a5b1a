//! The clause round an error, and the questions that habits ask of it.
//!
//! Positions count pieces from the clause's start. A position outside the clause holds nothing,
//! so a habit can look to either side without a bounds check.

use std::ops::Range;

use super::Advice;
use super::pieces::{Kind, Piece, among};
use crate::diagnostic::Diagnostic;
use crate::language::Language;
use crate::source::{SourceFile, Span};
use crate::syntax::comments::Division;

pub type Part = Range<isize>;

/// The words that can continue an `if` after its block.
pub const ELSE: &str = "else elif elseif elsif";

pub struct Site<'a> {
    pub language: &'static Language,
    source: &'a str,
    all: &'a [Piece<'a>],
    clause: Range<usize>,
    /// The position of the piece that did not fit, which may be just past the clause.
    pub at: isize,
    pub end: isize,
}

impl<'a> Site<'a> {
    /// The clause is not empty.
    pub fn new(source: &'a SourceFile, all: &'a [Piece], clause: Range<usize>, at: usize) -> Self {
        let (end, at) = (clause.len() as isize, at as isize - clause.start as isize);
        let (language, source) = (source.language, source.text.as_str());
        Self { language, source, all, clause, at: at.clamp(0, end), end }
    }

    pub fn piece(&self, index: isize) -> Option<&'a Piece<'a>> {
        self.all[self.clause.clone()].get(usize::try_from(index).ok()?)
    }

    /// The pieces from the clause's end to the file's.
    pub fn following(&self) -> &'a [Piece<'a>] {
        &self.all[self.clause.end..]
    }

    /// The pieces before the clause, as far back as is worth searching.
    pub fn preceding(&self) -> &'a [Piece<'a>] {
        const REACH: usize = 5000;
        &self.all[self.clause.start.saturating_sub(REACH)..self.clause.start]
    }

    pub fn is_followed_by(&self, choices: &str) -> bool {
        self.following().first().is_some_and(|next| next.is(choices))
    }

    pub fn word(&self, index: isize) -> &'a str {
        self.piece(index).map_or("", |piece| piece.text)
    }

    /// Whether the piece is one of the space-separated choices.
    pub fn is(&self, index: isize, choices: &str) -> bool {
        among(self.word(index), choices)
    }

    pub fn is_kind(&self, index: isize, kind: Kind) -> bool {
        self.piece(index).is_some_and(|piece| piece.kind == kind)
    }

    pub fn is_atom(&self, index: isize) -> bool {
        self.piece(index).is_some_and(|piece| piece.is_atom)
    }

    pub fn is_name(&self, index: isize) -> bool {
        self.is_kind(index, Kind::Word) && self.is_atom(index)
    }

    pub fn ends_operand(&self, index: isize) -> bool {
        self.piece(index).is_some_and(Piece::ends_operand)
    }

    /// Whether no blank stands between this piece and the one before.
    pub fn touches(&self, index: isize) -> bool {
        let pair = self.piece(index - 1).zip(self.piece(index));
        pair.is_some_and(|(before, after)| before.span.end == after.span.start)
    }

    /// The comment after this piece, if that reads as the rest of a division.
    pub fn division_after(&self, index: isize) -> Option<Division<'a>> {
        Division::after(self.source, self.piece(index)?.span.end as usize)
    }

    /// The positions at and beside the error, the likeliest first.
    pub fn near_error(&self) -> impl Iterator<Item = isize> {
        [self.at, self.at - 1, self.at + 1].into_iter()
    }

    /// One of these at or beside the error.
    pub fn near(&self, choices: &str) -> Option<isize> {
        self.near_error().find(|&index| self.is(index, choices))
    }

    /// The bracket that pairs with this one.
    pub fn partner(&self, bracket: isize) -> Option<isize> {
        let step = if self.is(bracket, "( [ {") { 1 } else { -1 };
        self.unmatched(bracket, step).filter(|_| self.is(bracket, "( [ { ) ] }"))
    }

    /// The opening bracket of the innermost pair round this position.
    pub fn enclosing(&self, index: isize) -> Option<isize> {
        self.unmatched(index, -1)
    }

    fn unmatched(&self, mut index: isize, step: isize) -> Option<isize> {
        let mut depth = 0;
        while depth >= 0 {
            index += step;
            depth += match self.piece(index)?.text {
                "(" | "[" | "{" => step,
                ")" | "]" | "}" => -step,
                _ => 0,
            };
        }
        Some(index)
    }

    /// The positions in this part that are inside no brackets of its own.
    pub fn outermost(&self, part: Part) -> impl Iterator<Item = isize> {
        let mut depth = 0;
        part.filter(move |&index| {
            depth -= isize::from(self.is(index, ") ] }"));
            let is_outermost = depth <= 0;
            depth += isize::from(self.is(index, "( [ {"));
            is_outermost
        })
    }

    /// The first of these among the [outermost](Self::outermost) positions.
    pub fn find(&self, part: Part, choices: &str) -> Option<isize> {
        self.outermost(part).find(|&index| self.is(index, choices))
    }

    /// What stands between the outermost separators, where something does.
    pub fn split(&self, part: Part, separators: &str) -> Vec<Part> {
        let ends = self.outermost(part.clone()).filter(|&index| self.is(index, separators));
        let mut start = part.start;
        let parts = ends.chain([part.end]).map(|end| std::mem::replace(&mut start, end + 1)..end);
        parts.filter(|part| !part.is_empty()).collect()
    }

    /// Without parentheses round the whole.
    pub fn unwrapped(&self, part: Part) -> Part {
        match self.is(part.start, "(") && self.partner(part.start) == Some(part.end - 1) {
            true => part.start + 1..part.end - 1,
            false => part,
        }
    }

    /// As the user wrote it, on one line.
    pub fn text(&self, part: Part) -> String {
        self.text_with(part, |_| None)
    }

    /// As [`Self::text`], with some pieces replaced.
    pub fn text_with(&self, part: Part, replace: impl Fn(isize) -> Option<String>) -> String {
        let mut text = String::new();
        for index in part {
            if !text.is_empty() && !text.ends_with(' ') && !self.touches(index) {
                text.push(' ');
            }
            text += &replace(index).unwrap_or_else(|| self.word(index).into());
        }
        text.trim_end().into()
    }

    fn span(&self, part: Part) -> Span {
        let at = |index: isize| self.clause.start + index.clamp(0, self.end - 1) as usize;
        let first = at(part.start);
        self.all[first].span.to(self.all[at(part.end - 1).max(first)].span)
    }

    /// An error about this part, labelled with its fix.
    pub fn say(&self, part: Part, message: impl Into<String>, fix: impl Into<String>) -> Advice {
        let diagnostic = Diagnostic::new(self.span(part), message).fix(fix);
        let ending = self.following().first().filter(|next| next.is(";"));
        let covers = self.span(0..self.end);
        Advice { diagnostic, covers }.up_to(ending.map_or(0, |ending| ending.span.end))
    }

    /// An error about this part, with the text to write in its place.
    pub fn rewrite(&self, part: Part, message: impl Into<String>, text: impl AsRef<str>) -> Advice {
        self.say(part, message, format!("write `{}`", text.as_ref()))
    }

    /// As [`Self::rewrite`], for a header that ends here. Errors in its block are not reported.
    pub fn rewrite_header(&self, end: isize, message: impl Into<String>, text: String) -> Advice {
        let end = end + isize::from(self.is(end, ": then do"));
        let mut advice = self.rewrite(0..end, message, text).up_to(self.block_end(ELSE));
        if self.style().is_indented() && self.is_followed_by("{") {
            advice.diagnostic.label += ", indent the body and leave out its braces";
        }
        advice
    }

    /// Where the clause's block ends, in braces or indented, along with any later blocks that
    /// start with one of the `continuations`.
    pub fn block_end(&self, continuations: &str) -> u32 {
        let first = self.span(0..1).start as usize;
        let line = &self.source[self.source[..first].rfind('\n').map_or(0, |end| end + 1)..];
        let own = line.len() - line.trim_start().len();
        let indentation = |piece: &Piece| {
            let before = self.source[..piece.span.start as usize].bytes().rev();
            before.take_while(|&byte| byte != b'\n').count()
        };
        let (mut end, mut depth) = (self.span(0..self.end).end, 0);
        for piece in self.following() {
            let is_outside = depth == 0
                && piece.starts_line
                && indentation(piece) <= own
                && !(indentation(piece) == own && (piece.is(continuations) || piece.is("{ end")));
            depth += i32::from(piece.is("{")) - i32::from(piece.is("}"));
            if is_outside || depth < 0 {
                break;
            }
            end = piece.span.end;
        }
        end
    }
}
