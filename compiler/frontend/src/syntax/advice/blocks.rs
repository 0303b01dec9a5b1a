//! Other languages' statements, blocks and line breaks.

use super::Advice;
use super::pieces::Kind;
use super::site::{ELSE, Site};
use crate::language::style::Blocks;

/// `do`, `switch`, `try`, `class` and the like.
pub fn foreign_statement(site: &Site) -> Option<Advice> {
    let first = isize::from(site.is(0, "public typedef abstract"));
    let has_block = site.is_followed_by("{") || site.is(site.end - 1, ":");
    let is_alone = site.end == 1 && has_block || site.is(1, ":");
    // None of these words is reserved, so what follows must show that it is no name.
    let is_header = site.is_atom(first + 1) || site.is(1, "(") && has_block;
    let (fix, continuations) = match site.word(first) {
        "do" | "repeat" | "loop" if is_alone || site.is_name(1) => {
            let (repeat, leave) = (
                site.style().block("while", site.style().true_, "…"),
                site.style().block("if", "done", "break"),
            );
            (
                format!("write `{repeat}`, and end its body with a test such as `{leave}`"),
                "while until",
            )
        }
        "switch" | "match" if is_header => {
            let subject = site.bare(1..site.end - isize::from(site.is(site.end - 1, ":")));
            let test = format!("{subject} == …");
            let [first, next] =
                ["if", site.style().else_if].map(|word| site.style().block(word, &test, "…"));
            (
                format!("write `{first}`, and `{next}` for each further case"),
                "case default otherwise",
            )
        }
        "try" if is_alone || site.end == 1 => {
            let fix =
                "an error stops the program, so test first, as with `exists(path)` or `x != none`";
            (fix.into(), "catch except finally else")
        }
        "throw" | "raise" if is_header => {
            let cause = (1..site.end).find(|&index| site.is_kind(index, Kind::Text));
            let cause = cause.map_or("\"the cause\"", |index| site.word(index));
            (format!("to stop unless a condition holds, write `assert(condition, {cause})`"), "")
        }
        "class" | "struct" | "interface" if is_header || has_block => {
            (instead_of_class(site, first), "")
        }
        "enum" if is_header || has_block => {
            ("use strings, or a variable for each value".into(), "")
        }
        "with" if site.is(1, "open") => {
            let fix = "read a whole file with `read_text(path)`, `read_lines(path)` or `read_csv(path)`, \
                       and write one with `write_text(text, path)`";
            (fix.into(), "")
        }
        "goto" if is_header => ("use a loop, with `break` or `continue`".into(), ""),
        "SELECT" | "select" if site.is(1, "*") || site.is_atom(1) => {
            let fix = "call `filter` for rows, `select` for columns, and `group_by` and `summarize` for groups";
            let advice = site.say(0..site.end, site.lacks("SQL"), fix);
            return Some(advice.up_to(site.block_end("FROM WHERE GROUP ORDER JOIN from")));
        }
        _ => return None,
    };
    Some(
        site.say(first..first + 1, site.lacks_word(first), fix)
            .up_to(site.block_end(continuations)),
    )
}

fn instead_of_class(site: &Site, keyword: isize) -> String {
    let mut inside = site.following().iter().take(12);
    if inside.any(|piece| piece.is("main")) {
        return "leave the class out: functions and statements stand at the top level".into();
    }
    let name = if site.is_name(keyword + 1) { site.word(keyword + 1) } else { "Point" };
    format!("keep the fields in {}", site.record(name))
}

/// `elif`, `elseif` and `elsif`, where they are not the language's own.
pub fn other_else_if(site: &Site) -> Option<Advice> {
    let is_foreign = site.is(0, "elif elseif elsif ElseIf") && site.word(0) != site.style().else_if;
    (is_foreign && site.end > 1 && !site.is(1, "=")).then(|| {
        site.rewrite(0..1, site.lacks_word(0), site.style().else_if).up_to(site.block_end(ELSE))
    })
}

/// A branch or loop whose condition or body is marked as in another language.
pub fn header(site: &Site) -> Option<Advice> {
    let start = match (site.word(0), site.word(1)) {
        ("else", "if") => 2,
        ("if" | "elif" | "while" | "for" | "else", _) => 1,
        _ => return None,
    };
    let is_bare = start == 1 && site.is(0, "else");
    let marker = site.find(start..site.end, ": then do");
    let test = 1..marker.unwrap_or(site.end);
    let has_block = marker.is_some_and(|marker| marker + 1 == site.end) || site.is_followed_by("{");
    if is_bare && has_block && !test.is_empty() && !site.is(1, "while for") {
        let fix = site.style().block(site.style().else_if, &site.bare(test.clone()), "…");
        return Some(site.rewrite_header(test.end, "`else` takes no condition", fix));
    }
    let body_start = site.outermost(start + 1..site.end).find(|&index| {
        let starts_body = site.is_between_operands(index) || site.is(index, "return");
        starts_body && (!site.is(0, "for") || (start..index).any(|word| site.is(word, "in")))
    });
    let end =
        if is_bare { 1 } else { marker.into_iter().chain(body_start).min().unwrap_or(site.end) };
    let is_at_end = site.at == end;
    let has_then = site.language.syntax.lexicon.reserves("then");
    let message = match site.style().blocks {
        Blocks::Indented if !is_at_end || site.is(end, ":") => return None,
        Blocks::Indented if site.is_followed_by("{") && end == site.end => {
            "a block follows a `:` and is indented, with no braces".into()
        }
        _ if (is_at_end || site.at == end + 1 && !has_then) && site.is(end, "then do") => {
            site.lacks_word(end)
        }
        Blocks::Indented => format!("this `{}` needs a `:` before its body", site.text(0..start)),
        _ if site.is(end, ":") && site.at <= end => "a block stands in braces, with no `:`".into(),
        Blocks::RequiredBraces if is_at_end => {
            "a body stands in braces, even if it is one statement".into()
        }
        Blocks::RequiredBraces => return None,
        _ if is_bare => return None,
        _ if site.at == start && !site.is(start, "(")
            || site.partner(start) == Some(site.at - 1) && site.at < end =>
        {
            "a condition stands in parentheses".into()
        }
        _ => return None,
    };
    if end == start && !is_bare {
        return None;
    }
    let fix = site.style().block(&site.text(0..start), &site.bare(start..end), "…");
    Some(site.rewrite_header(end, message, fix))
}

/// An expression that goes on over a line break outside brackets, in DAVE, or after a `\`.
pub fn broken_line(site: &Site) -> Option<Advice> {
    let is_break = |&index: &isize| site.piece(index).is_some_and(|piece| piece.starts_line);
    let next =
        site.outermost(1..site.end).filter(|&index| !site.is(index, ") ] }")).find(is_break)?;
    let backslash = Some(next - 1).filter(|&last| site.is(last, "\\"));
    if !site.style().is_indented() {
        let fix = "leave this out: a statement goes on over line breaks";
        return Some(site.say(backslash?..next, site.lacks("`\\` at the end of a line"), fix));
    }
    if (site.at - next).abs() > 1 {
        return None;
    }
    let before = site
        .outermost(0..next)
        .filter(|&index| site.is(index, "= += -= return if elif while print"));
    let start = before.last().map_or(0, |index| index + 1);
    let end = site.find(next..site.end, ":").unwrap_or(site.end);
    let text = site.text_with(start..end, |index| (Some(index) == backslash).then(String::new));
    let fix = format!("to go on over lines, put the whole in parentheses: `({text})`");
    let sign = if site.ends_operand(next - 1) { next } else { next - 1 };
    let advice =
        site.say(sign..sign + 1, "a statement ends with its line, unless a bracket is open", fix);
    Some(if end < site.end { advice.up_to(site.block_end(ELSE)) } else { advice })
}
