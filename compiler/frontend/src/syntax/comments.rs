//! What the compiler reads in comments: documentation, and a `//` that was meant to divide.

use std::ops::Range;

use super::ast::Module;
use crate::source::Span;

impl Module {
    /// Runs of comments with one line break, and nothing else, between each and the next.
    pub fn comment_blocks(&self, text: &str) -> impl Iterator<Item = &[Span]> {
        self.comments.chunk_by(|above, below| is_next_line(text, *above, *below))
    }

    /// The `///` lines directly above a declaration, without their slashes.
    pub fn doc_comment<'t>(&self, text: &'t str, declaration: Span) -> Vec<&'t str> {
        let earlier = self.comments.partition_point(|comment| comment.start < declaration.start);
        let mut below = declaration;
        let line = |&comment: &Span| {
            let is_adjacent = is_next_line(text, comment, std::mem::replace(&mut below, comment));
            text[comment.range()].strip_prefix("///").filter(|_| is_adjacent)
        };
        let mut lines: Vec<_> = self.comments[..earlier].iter().rev().map_while(line).collect();
        lines.reverse();
        lines
    }
}

fn is_next_line(text: &str, above: Span, below: Span) -> bool {
    &text[above.end as usize..below.start as usize] == "\n"
}

/// A comment that reads as the rest of a division, as `n // 2` is in Python.
pub struct Division<'t> {
    /// Where the comment is, from its `//` on.
    pub place: Range<usize>,
    /// What follows the `//`.
    pub code: &'t str,
    /// The first operand of that.
    pub divisor: &'t str,
}

fn is_word_letter(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

impl<'t> Division<'t> {
    /// The comment after the operand that ends at `end`, unless it reads as words. One that is set
    /// off by more than one space is meant as a comment.
    pub fn after(text: &'t str, end: usize) -> Option<Self> {
        let start = end + usize::from(text.get(end..)?.starts_with(' '));
        let line = text[start..].strip_prefix("//")?.lines().next()?.trim_end();
        let code = line.trim_start();
        let words: Vec<&str> = code.split_whitespace().collect();
        let is_prose = |[one, next]: &[&str; 2]| {
            one.ends_with(|last| is_word_letter(last) || last == ')')
                && next.starts_with(is_word_letter)
        };
        let mut depth = 0;
        let length = code.find(|letter: char| {
            depth += i32::from("([".contains(letter)) - i32::from(")]".contains(letter));
            depth < 0 || depth == 0 && !is_word_letter(letter) && !".)]".contains(letter)
        });
        let divisor = &code[..length.unwrap_or(code.len())];
        let is_code =
            !divisor.is_empty() && !divisor.ends_with('.') && !words.array_windows().any(is_prose);
        is_code.then(|| Self { place: start..start + "//".len() + line.len(), code, divisor })
    }

    /// Each name but those of fields, and whether it is called.
    pub fn names(&self) -> impl Iterator<Item = (&'t str, bool)> {
        let code = self.code;
        let is_start = move |&(offset, letter): &(usize, char)| {
            (letter.is_alphabetic() || letter == '_')
                && !code[..offset].ends_with(|last| is_word_letter(last) || ".'\"".contains(last))
        };
        code.char_indices().filter(is_start).map(move |(offset, _)| {
            let rest = &code[offset..];
            let (name, after) =
                rest.split_at(rest.find(|own| !is_word_letter(own)).unwrap_or(rest.len()));
            (name, after.starts_with('('))
        })
    }

    /// Whether the comment has taken the end of a statement, a header or a bracket with it.
    pub fn holds_ending(&self) -> bool {
        self.code.ends_with([';', ':', '{'])
            || self.code.matches([')', ']']).count() > self.code.matches(['(', '[']).count()
    }
}

#[cfg(test)]
mod tests {
    use crate::language::{LANGUAGES, Language};
    use crate::load::Parsed;

    fn comments(parsed: &Parsed) -> Vec<&str> {
        parsed.module(parsed.root).comments.iter().map(|&span| parsed.sources.text(span)).collect()
    }

    #[test]
    fn every_language_keeps_each_comment_in_order() {
        for language in LANGUAGES {
            let end = language.style.semicolon();
            let block = language.style.block("if", "1 < /* condition */ 2", "print(2)");
            let text = format!(
                "// première\n/* two\n   lines */\nprint(\"// é /* */\", /* inside */ 1){end} // after\n\
                 {block}\n    // indented\n/// last"
            );
            let parsed = Parsed::of_text(language, &text);
            assert!(parsed.diagnostics.is_empty(), "{:?}", parsed.diagnostics);
            let expected = [
                "// première",
                "/* two\n   lines */",
                "/* inside */",
                "// after",
                "/* condition */",
                "// indented",
                "/// last",
            ];
            assert_eq!(comments(&parsed), expected, "in {}", language.name);
        }
    }

    #[test]
    fn comments_outlast_syntax_errors() {
        for language in LANGUAGES {
            let text = "# foreign\n// one\nprint(1 + /* two */ );\n// three\n/* open";
            let parsed = Parsed::of_text(language, text);
            assert!(!parsed.diagnostics.is_empty());
            let expected = ["// one", "/* two */", "// three", "/* open"];
            assert_eq!(comments(&parsed), expected, "in {}", language.name);
        }
    }

    #[test]
    fn a_doc_comment_is_the_lines_directly_above() {
        let text = "/// apart\n\n/// one\n///two\nvoid f() {}\n/// apart\n// plain\nvoid g() {}";
        let parsed = Parsed::of_text(Language::named("darn").unwrap(), text);
        let module = parsed.module(parsed.root);
        let docs: Vec<_> =
            module.statements.iter().map(|each| module.doc_comment(text, each.span)).collect();
        assert_eq!(docs, [vec![" one", "two"], vec![]]);
    }
}
