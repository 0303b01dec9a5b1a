//! Foreign text that would confuse the lexer or swallow the next statement: comments, imports and
//! long strings. Each is reported and blanked out, which keeps every other span valid.

use super::pieces::{Kind, Piece};
use super::{cascades, strings};
use crate::diagnostic::Diagnostic;
use crate::language::Language;
use crate::source::Span;
use crate::syntax::ast::Statement;

pub struct Blanked {
    pub text: String,
    pub diagnostics: Vec<Diagnostic>,
    /// Error nodes, with the names that the blanked text may have defined.
    pub definitions: Vec<Statement>,
}

/// The text from a piece on, and what stands before it.
struct Place<'a> {
    language: &'a Language,
    rest: &'a str,
    pieces: &'a [Piece<'a>],
    starts_statement: bool,
    /// Whether an operator here could go on with the statement above.
    may_continue: bool,
}

struct ForeignText {
    length: usize,
    message: String,
    fix: String,
    /// Whether it is a value, for which a plain string must stand in.
    is_string: bool,
}

/// `None` if there is nothing to blank out.
pub fn blank_out(text: &str, pieces: &[Piece], language: &Language) -> Option<Blanked> {
    let mut blanked = Blanked { text: String::new(), diagnostics: vec![], definitions: vec![] };
    let (mut previous, mut brackets, mut last_end) = (None::<&Piece>, 0usize, 0);
    for (index, piece) in pieces.iter().enumerate() {
        let start = piece.span.start as usize;
        if start < last_end {
            continue;
        }
        let starts_statement = brackets == 0
            && previous.is_none_or(|previous| {
                previous.is("; {")
                    || piece.starts_line && (previous.ends_operand() || previous.is(":"))
            });
        let may_continue = !language.style.is_indented()
            && previous.is_some_and(|previous| previous.is_atom || previous.is(") ]"));
        let (rest, later) = (&text[start..], &pieces[index..]);
        let place = Place { language, rest, pieces: later, starts_statement, may_continue };
        let found = [long_string, directive, comment, import].iter().find_map(|find| find(&place));
        let Some(ForeignText { length, message, fix, is_string }) = found else {
            brackets += usize::from(piece.is("( ["));
            brackets = brackets.saturating_sub(usize::from(piece.is(") ]")));
            previous = Some(piece);
            continue;
        };
        let span = Span::new(piece.span.file, start..start + length);
        let between = &text[last_end..start];
        let is_repeated = between.trim().is_empty()
            && blanked.diagnostics.last().is_some_and(|last| last.message == message);
        if !is_repeated {
            let first_line = Span::new(span.file, start..start + length.min(place.line().len()));
            blanked.diagnostics.push(Diagnostic::new(first_line, message).fix(fix));
        }
        if place.rest.starts_with("#define") {
            blanked.definitions.push(Statement { kind: cascades::error_node(span, pieces), span });
        }
        // Advice on the statement round a string may quote what stands in for it.
        let stand_in = ["\"…\"", "\"\""].into_iter().find(|text| is_string && text.len() <= length);
        let stand_in = stand_in.unwrap_or_default();
        blanked.text.extend([between, stand_in, &" ".repeat(length - stand_in.len())]);
        previous = if is_string { Some(piece) } else { previous };
        last_end = start + length;
    }
    blanked.text += &text[last_end..];
    (last_end > 0).then_some(blanked)
}

impl Place<'_> {
    fn line(&self) -> &str {
        self.rest.lines().next().unwrap_or_default().trim_end()
    }

    /// The pieces up to the line's end.
    fn on_line(&self) -> impl Iterator<Item = &Piece<'_>> {
        let later = self.pieces.iter().skip(1).take_while(|piece| !piece.starts_line);
        self.pieces.iter().take(1).chain(later)
    }

    fn whole_line(&self, message: impl Into<String>, fix: impl Into<String>) -> ForeignText {
        let (message, fix) = (message.into(), fix.into());
        ForeignText { length: self.line().len(), message, fix, is_string: false }
    }
}

fn long_string(place: &Place) -> Option<ForeignText> {
    let quote = ["\"\"\"", "'''", "`"].into_iter().find(|quote| place.rest.starts_with(quote))?;
    let (inside, _) = place.rest[quote.len()..].split_once(quote)?;
    let is_string = !place.starts_statement || quote == "`";
    let (what, fix) = match quote {
        "`" => ("strings in backquotes", strings::joined(&inside.replace("${", "{"), &[])),
        _ => ("triple quotes", strings::quoted(inside)),
    };
    Some(ForeignText {
        length: inside.len() + 2 * quote.len(),
        message: format!("{} has no {what}", place.language.name),
        fix: match is_string {
            true => format!("write `{fix}`"),
            false => "write a comment, between `/*` and `*/`".into(),
        },
        is_string,
    })
}

fn directive(place: &Place) -> Option<ForeignText> {
    if !place.rest.starts_with('#') {
        return None;
    }
    let (directive, rest) = place.line().split_at(place.line().find([' ', '<', '"'])?);
    let Language { name, style, .. } = place.language;
    let fix = match (directive, rest.trim().split_once(' ')) {
        ("#include", _) if !rest.contains('"') => return Some(needless(place)),
        ("#include", _) => {
            format!("write `include {}{}`", rest.trim(), style.semicolon())
        }
        ("#define", Some((constant, value))) if !constant.contains('(') => {
            let start = style.constant() + style.auto();
            format!("write `{start}{constant} = {}{}`", value.trim(), style.semicolon())
        }
        ("#define", _) => "write a variable or a function".into(),
        _ => return None,
    };
    Some(place.whole_line(format!("{name} has no `{directive}`"), fix))
}

fn comment(place: &Place) -> Option<ForeignText> {
    let sign = ["#", "%", "--"].into_iter().find(|sign| place.rest.starts_with(sign))?;
    // Two names in a row mean prose, unless a `(` follows, as in a header that lacks its `:`.
    let start: Vec<&Piece> = place.on_line().skip(1).take(4).collect();
    let words = start.iter().take_while(|piece| piece.kind == Kind::Word).count();
    let has_pair = start.windows(2).any(|pair| pair[0].is_atom && pair[1].is_atom);
    let is_comment = match sign {
        "#" => true,
        _ if place.pieces[0].is("%in% %>% %*% %/% %=") => false,
        _ if place.starts_statement => has_pair || sign == "%" && !place.may_continue,
        _ => has_pair && words >= start.len().min(3) && !start.iter().any(|piece| piece.is("( =")),
    };
    is_comment.then(|| {
        let words = place.line().trim_start_matches(['#', '%', '-']).trim_start();
        let fix = format!("write `{}`", format!("// {words}").trim_end());
        place.whole_line(format!("a comment starts with `//`, not `{sign}`"), fix)
    })
}

fn import(place: &Place) -> Option<ForeignText> {
    if !place.starts_statement {
        return None;
    }
    let line: Vec<&Piece> = place.on_line().take(12).collect();
    let (first, second) = (line.first()?, line.get(1)?);
    let is_import = match first.text {
        "import" => second.is_atom || second.is("{ *"),
        "using" | "use" | "package" | "require" => second.is_atom,
        "from" => second.is_atom && line.iter().any(|piece| piece.is("import")),
        // With a `;`, or where none is needed, this is a call.
        "library" => {
            second.is("(") && line.len() == 4 && !place.language.rules.ends_statements_at_line_ends
        }
        _ => false,
    };
    is_import.then(|| needless(place))
}

fn needless(place: &Place) -> ForeignText {
    let fix = format!(
        "leave this out; for a file of your own, write `include \"path\"{}`",
        place.language.style.semicolon()
    );
    place.whole_line("the library is always there, and needs no import", fix)
}
