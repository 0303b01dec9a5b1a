//! Source text to the one AST. Knows nothing of types.
//!
//! `lexer`, `expression` and `statement` are the shared pieces; a language's module picks from
//! them and adds its own forms. `advice` finds better words for the errors.

mod advice;
pub mod ast;
pub mod comments;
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

use std::borrow::Cow;

use chumsky::prelude::*;

use crate::diagnostic::Diagnostic;
use crate::source::{FileId, Language, SourceFile, Span};
use errors::Fault;
use token::Token;

/// Always gives a module: what did not parse is a damaged statement in it.
pub fn parse(file: FileId, source: &SourceFile, diagnostics: &mut Vec<Diagnostic>) -> ast::Module {
    // A foreign comment may hide others behind a `/*` or a quote, until it is blanked out.
    const MOST_BLANKINGS: usize = 3;
    let language = source.language;
    let (mut text, mut definitions) = (Cow::from(&source.text), Vec::new());
    let mut blankings = 0..MOST_BLANKINGS;
    loop {
        let (mut module, faults) = parse_text(file, &text, language);
        if !faults.is_empty() {
            let (tokens, _) = lexer::tokenize(file, &text, syntax_of(language).0, &mut Vec::new());
            let pieces = advice::pieces(&tokens, &text);
            if let Some(blanked) =
                blankings.next().and_then(|_| advice::blank_out(&text, &pieces, language))
            {
                diagnostics.extend(blanked.diagnostics);
                definitions.extend(blanked.definitions);
                text = blanked.text.into();
                continue;
            }
            diagnostics.extend(advice::advise(faults, &pieces, source, &mut module.statements));
        }
        module.statements.extend(definitions);
        return module;
    }
}

type Grammar = fn(&str) -> token::Rule<'_, Vec<ast::Statement>>;

fn syntax_of(language: Language) -> (&'static lexer::Lexicon, Grammar) {
    match language {
        Language::Darn => (&darn::LEXICON, darn::file),
        Language::Dcl => (&dcl::LEXICON, dcl::file),
        Language::Jme => (&jme::LEXICON, jme::file),
        Language::Dampl => (&dampl::LEXICON, dampl::file),
        Language::Dave => (&dave::LEXICON, dave::file),
        Language::Library => (&darn::LEXICON, library::file),
    }
}

fn parse_text(file: FileId, text: &str, language: Language) -> (ast::Module, Vec<Fault>) {
    let ((lexicon, grammar), mut diagnostics) = (syntax_of(language), Vec::new());
    let (tokens, comments) = lexer::tokenize(file, text, lexicon, &mut diagnostics);
    let tokens = match language {
        Language::Dcl => dcl::insert_semicolons(tokens, text),
        Language::Dave => dave::prepare(tokens, text, &mut diagnostics),
        _ => tokens,
    };
    let tokens = prepare::split_double_minus(tokens, (language == Language::Dcl).then_some(text));
    let end = Span::new(file, text.len()..text.len());

    let mut faults: Vec<Fault> = diagnostics.into_iter().map(Fault::from).collect();
    let statements = match prepare::check_nesting(&tokens) {
        Ok(()) => {
            let (statements, errors) =
                grammar(text).parse(tokens.as_slice().split_token_span(end)).into_output_errors();
            faults.extend(errors.iter().filter_map(|error| {
                let diagnostic = errors::describe(error, &tokens, text)?;
                Some(Fault { diagnostic, found: error.span().start })
            }));
            statements
        }
        Err(diagnostic) => {
            faults.push(diagnostic.into());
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
    (ast::Module { file, statements, comments }, faults)
}
