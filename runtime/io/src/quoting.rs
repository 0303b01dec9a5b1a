//! Names and strings between semicolons, as schemas and DAVE files write them.

use std::borrow::Cow;

/// Writes the text bare if it would read back the same, and otherwise in quotes.
pub(crate) fn write(text: &str, out: &mut String) {
    let is_plain = !text.is_empty()
        && text.trim().len() == text.len()
        && !text.contains([';', '"', '\\', '\n', '\r']);
    if is_plain {
        return out.push_str(text);
    }
    out.push('"');
    for character in text.chars() {
        match character {
            '"' | '\\' => out.extend(['\\', character]),
            '\n' => out.push_str("\\n"),
            '\r' => out.push_str("\\r"),
            '\t' => out.push_str("\\t"),
            _ => out.push(character),
        }
    }
    out.push('"');
}

/// Takes what follows an opening quote, and returns the string and what follows its closing one.
/// A backslash that starts no escape stands for itself.
pub(crate) fn read_quoted(mut rest: &str) -> Option<(Cow<'_, str>, &str)> {
    let mut text = Cow::Borrowed("");
    loop {
        let (plain, marked) = rest.split_at(rest.find(['"', '\\'])?);
        text += plain;
        let (character, length) = match marked.as_bytes() {
            [b'"', ..] => return Some((text, &marked[1..])),
            [_, b'n', ..] => ('\n', 2),
            [_, b'r', ..] => ('\r', 2),
            [_, b't', ..] => ('\t', 2),
            [_, own @ (b'"' | b'\'' | b'\\' | b';'), ..] => (char::from(*own), 2),
            _ => ('\\', 1),
        };
        text.to_mut().push(character);
        rest = &marked[length..];
    }
}
