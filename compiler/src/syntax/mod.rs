//! Source text to the one AST. Knows nothing of types.
//!
//! `lexer`, `expression` and `statement` are the shared pieces; a language's module picks from
//! them and adds its own forms.

pub mod ast;
mod dampl;
mod darn;
mod dave;
mod dcl;
mod errors;
mod expression;
mod jme;
mod layout;
mod lexer;
mod library;
pub mod mentions;
mod prepare;
mod statement;
mod token;
mod types;
pub mod walk;

use chumsky::prelude::*;

use crate::diagnostic::Diagnostic;
use crate::source::{FileId, Language, SourceFile, Span};
use token::Token;

/// Always gives a module: what did not parse is a damaged statement in it.
pub fn parse(file: FileId, source: &SourceFile, diagnostics: &mut Vec<Diagnostic>) -> ast::Module {
    let text = source.text.as_str();
    type Grammar = fn(&str) -> token::Rule<'_, Vec<ast::Statement>>;
    let (lexicon, grammar): (_, Grammar) = match source.language {
        Language::Darn => (&darn::LEXICON, darn::file),
        Language::Dcl => (&dcl::LEXICON, dcl::file),
        Language::Jme => (&jme::LEXICON, jme::file),
        Language::Dampl => (&dampl::LEXICON, dampl::file),
        Language::Dave => (&dave::LEXICON, dave::file),
        Language::Library => (&darn::LEXICON, library::file),
    };
    let (tokens, comments) = lexer::tokenize(file, text, lexicon, diagnostics);
    let tokens = match source.language {
        Language::Dcl => dcl::insert_semicolons(tokens, text),
        Language::Dave => dave::prepare(tokens, text, diagnostics),
        _ => tokens,
    };
    let tokens =
        prepare::split_double_minus(tokens, (source.language == Language::Dcl).then_some(text));
    let end = Span::new(file, text.len()..text.len());

    let statements = match prepare::check_nesting(&tokens) {
        Ok(()) => {
            let (statements, errors) =
                grammar(text).parse(tokens.as_slice().split_token_span(end)).into_output_errors();
            let errors = errors.iter().filter_map(|error| errors::describe(error, &tokens, text));
            diagnostics.extend(errors.map(|error| match source.language {
                Language::Dave => dave::advised(error, &tokens),
                _ => error,
            }));
            statements
        }
        Err(diagnostic) => {
            diagnostics.push(diagnostic);
            None
        }
    };
    let statements = statements.unwrap_or_else(|| {
        let word = |(token, _): &token::Spanned| match token {
            Token::Word(word) => Some((*word).into()),
            _ => None,
        };
        let kind = ast::StatementKind::Damaged(tokens.iter().filter_map(word).collect());
        vec![ast::Statement { kind, span: end }]
    });
    ast::Module { file, statements, comments }
}
