//! Source text to the one AST. Knows nothing of types.
//!
//! `lexer`, `expression` and `statement` are the shared pieces; a language's module picks from
//! them and adds its own forms. `advice` finds better words for the errors.

mod advice;
pub mod ast;
pub mod comments;
pub(crate) mod dampl;
pub(crate) mod darn;
pub(crate) mod dave;
pub(crate) mod dcl;
mod errors;
mod expression;
pub(crate) mod jme;
mod layout;
mod lexer;
pub(crate) mod library;
pub mod mentions;
mod prepare;
mod statement;
mod token;
mod types;
pub mod walk;

use std::borrow::Cow;

use chumsky::prelude::*;

use crate::diagnostic::Diagnostic;
use crate::source::{FileId, SourceFile, Span};
use errors::SyntaxError;
use lexer::Lexicon;
use token::{Rule, Spanned, Token};

/// One language's parser, in the three steps that text goes through.
pub(crate) struct Syntax {
    pub lexicon: Lexicon,
    /// Rewrites the tokens where that is easier than saying the same in the grammar.
    pub prepare:
        for<'a> fn(Vec<Spanned<'a>>, &Lexicon, &str, &mut Vec<Diagnostic>) -> Vec<Spanned<'a>>,
    pub grammar: fn(&str) -> Rule<'_, Vec<ast::Statement>>,
}

/// Always gives a module: what did not parse is an error node in it.
pub fn parse(file: FileId, source: &SourceFile, diagnostics: &mut Vec<Diagnostic>) -> ast::Module {
    // A `#` comment may hold a `/*` or a quote that hides later ones from the lexer, so blanking
    // them out can take several passes.
    const MOST_BLANKINGS: usize = 3;
    let language = source.language;
    let (mut text, mut definitions) = (Cow::from(&source.text), Vec::new());
    let mut blankings = 0..MOST_BLANKINGS;
    loop {
        let (mut module, errors) = parse_text(file, &text, &language.syntax);
        if !errors.is_empty() {
            let (tokens, _) =
                lexer::tokenize(file, &text, &language.syntax.lexicon, &mut Vec::new());
            let pieces = advice::pieces(&tokens, &text);
            if let Some(blanked) =
                blankings.next().and_then(|_| advice::blank_out(&text, &pieces, language))
            {
                diagnostics.extend(blanked.diagnostics);
                definitions.extend(blanked.definitions);
                text = blanked.text.into();
                continue;
            }
            diagnostics.extend(advice::advise(errors, &pieces, source, &mut module.statements));
        }
        module.statements.extend(definitions);
        return module;
    }
}

fn parse_text(
    file: FileId,
    text: &str,
    syntax: &'static Syntax,
) -> (ast::Module, Vec<SyntaxError>) {
    let mut diagnostics = Vec::new();
    let (tokens, comments) = lexer::tokenize(file, text, &syntax.lexicon, &mut diagnostics);
    let tokens = (syntax.prepare)(tokens, &syntax.lexicon, text, &mut diagnostics);
    let end = Span::new(file, text.len()..text.len());

    let mut errors: Vec<SyntaxError> = diagnostics.into_iter().map(SyntaxError::from).collect();
    let statements = match prepare::check_nesting(&tokens) {
        Ok(()) => {
            let (statements, rejected) = (syntax.grammar)(text)
                .parse(tokens.as_slice().split_token_span(end))
                .into_output_errors();
            errors.extend(rejected.iter().filter_map(|error| {
                let diagnostic = errors::describe(error, &tokens, text)?;
                Some(SyntaxError { diagnostic, found: error.span().start })
            }));
            statements
        }
        Err(diagnostic) => {
            errors.push(diagnostic.into());
            None
        }
    };
    let statements = statements.unwrap_or_else(|| {
        let word = |(token, _): &token::Spanned| match token {
            Token::Word(word) => Some((*word).into()),
            _ => None,
        };
        let kind = ast::StatementKind::ErrorNode(tokens.iter().filter_map(word).collect());
        vec![ast::Statement { kind, span: end }]
    });
    (ast::Module { file, statements, comments }, errors)
}
