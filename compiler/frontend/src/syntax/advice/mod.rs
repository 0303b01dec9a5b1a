//! What to write instead, where a syntax error comes from another language's habit.
//!
//! None of this runs for a file that parses. `blanking` blanks out foreign text that no statement
//! needs, such as `#` comments, so that the rest can be parsed again. Then [`advise`] tries each of
//! [`HABITS`] on the clause round each error. A habit matches only what is wrong in that language.

mod assignments;
mod blanking;
mod blocks;
mod calls;
mod cascades;
mod collections;
mod conditions;
mod declarations;
mod functions;
mod history;
mod loops;
mod operands;
mod operators;
mod pieces;
mod ranges;
mod site;
mod spelling;
mod strings;

use std::ops::Range;

pub use blanking::blank_out;
use pieces::Piece;
pub use pieces::pieces;
use site::Site;

use super::ast::Statement;
use super::errors::SyntaxError;
use crate::diagnostic::Diagnostic;
use crate::source::{SourceFile, Span};

struct Advice {
    diagnostic: Diagnostic,
    /// Any other error in this text is a consequence of this one, and is not reported.
    covers: Span,
}

impl Advice {
    fn note(self, note: impl Into<String>) -> Self {
        Self { diagnostic: self.diagnostic.note(note), ..self }
    }

    fn up_to(self, end: u32) -> Self {
        Self { covers: Span { end: end.max(self.covers.end), ..self.covers }, ..self }
    }
}

/// The first that matches is taken, so larger forms come before the signs that they hold.
const HABITS: &[fn(&Site) -> Option<Advice>] = &[
    operators::floor_division,
    blocks::foreign_statement,
    blocks::other_else_if,
    functions::anonymous,
    functions::header,
    loops::three_parts,
    loops::several_variables,
    loops::other_header,
    calls::stream,
    calls::pipe,
    strings::prefixed,
    collections::comprehension,
    declarations::modifier,
    declarations::foreign_type,
    declarations::annotation,
    declarations::size_on_type,
    declarations::swapped_type,
    declarations::reserved_name,
    collections::allocation,
    assignments::several_targets,
    calls::method,
    calls::command,
    blocks::broken_line,
    conditions::choice,
    conditions::identity,
    conditions::membership,
    conditions::between,
    ranges::stepped_slice,
    ranges::subscript_in_parentheses,
    ranges::range,
    ranges::numbered_field,
    ranges::empty_subscript,
    collections::map,
    collections::array,
    operators::cast,
    strings::apostrophe,
    operators::transposition,
    operators::bits,
    operators::as_function,
    assignments::other_sign,
    operators::respelt,
    operators::spaced,
    operators::prefix,
    blocks::header,
    strings::side_by_side,
];

/// These limit the time that is spent on a file of nonsense.
const MOST_ERRORS: usize = 100;
const LONGEST_CLAUSE: usize = 1000;

/// The errors to report. A statement that is part of a reported habit becomes an error node.
pub fn advise(
    mut errors: Vec<SyntaxError>,
    pieces: &[Piece],
    source: &SourceFile,
    statements: &mut [Statement],
) -> Vec<Diagnostic> {
    errors.sort_by_key(|error| error.diagnostic.span.start);
    let clauses = pieces::clauses(pieces, &source.language.style);
    let mut given: Vec<Advice> = Vec::new();
    let is_covered = |given: &[Advice], error: &SyntaxError| {
        // The end of a line is a place of no width, just after its last token.
        let place = error.diagnostic.span;
        given.iter().any(|advice| {
            advice.covers.start <= place.start
                && (place.start < advice.covers.end || place.end == advice.covers.end)
        })
    };
    for error in errors.iter().take(MOST_ERRORS) {
        if !is_covered(&given, error) {
            given.extend(advice_for(error, pieces, &clauses, source));
        }
    }
    for advice in &given {
        cascades::silence(statements, advice.covers, pieces);
    }
    errors.retain(|error| !is_covered(&given, error));
    let plain = errors.into_iter().map(|error| error.diagnostic);
    plain.chain(given.into_iter().map(|advice| advice.diagnostic)).collect()
}

fn advice_for(
    error: &SyntaxError,
    all: &[Piece],
    clauses: &[Range<usize>],
    source: &SourceFile,
) -> Option<Advice> {
    let place = error.diagnostic.span;
    let shown = all.partition_point(|piece| piece.span.end < place.end.min(place.start + 1));
    let found = all.partition_point(|piece| piece.span.end <= error.found);
    let clause = clauses.get(clauses.partition_point(|clause| clause.end < shown))?;
    // A `;` or a brace belongs to the clause that it ends, but the next line does not.
    let clause = match all.get(shown).is_some_and(Piece::is_boundary) || clause.end > shown {
        true => clause,
        false => clauses.get(clauses.partition_point(|clause| clause.end <= shown))?,
    };
    if clause.start > shown || clause.len() > LONGEST_CLAUSE {
        return None;
    }
    let site = Site::new(source, all, clause.clone(), found);
    HABITS.iter().find_map(|habit| habit(&site))
}
