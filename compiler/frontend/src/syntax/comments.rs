//! Comments that read as the rest of a division, since Python's `//` starts one here.

use std::ops::Range;

pub struct Division<'t> {
    /// Of the comment, from its `//`.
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
