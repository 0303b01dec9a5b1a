//! Columns' names as elements' names. As in SQL/XML, a space is `_x0020_`, and so on.

use std::borrow::Cow;

pub fn encode(name: &str) -> String {
    let mut encoded = String::new();
    for (index, character) in name.char_indices() {
        // Parsers disagree about many letters, but all have these.
        let is_letter = matches!(character,
            'A'..='Z' | 'a'..='z' | 'À'..='Ö' | 'Ø'..='ö' | 'ø'..='ı' | 'Ł'..='ň' | 'Ŋ'..='ž'
            | 'Α'..='Ρ' | 'Σ'..='ώ' | 'А'..='я' | 'ぁ'..='ゔ' | 'ァ'..='ヺ' | '一'..='龥' | '가'..='힣');
        let is_allowed = match character {
            '_' => !name[index..].starts_with("_x") || digits(&name[index + 2..]) < 4,
            '0'..='9' | '-' | '.' => index > 0,
            _ => is_letter,
        };
        match u32::from(character) {
            _ if is_allowed => encoded.push(character),
            code @ ..0x10000 => encoded += &format!("_x{code:04X}_"),
            code => encoded += &format!("_x{code:08X}_"),
        }
    }
    encoded
}

pub fn decode(name: &str) -> Cow<'_, str> {
    if !name.contains("_x") {
        return name.into();
    }
    let (mut decoded, mut rest) = (String::new(), name);
    while let Some((before, after)) = rest.split_once("_x") {
        decoded.push_str(before);
        let (code, tail) = after.split_at(digits(after));
        let character = u32::from_str_radix(code, 16).ok().and_then(char::from_u32);
        match (character, tail.strip_prefix('_')) {
            (Some(character), Some(tail)) if matches!(code.len(), 4 | 8) => {
                decoded.push(character);
                rest = tail;
            }
            _ => {
                decoded.push_str("_x");
                rest = after;
            }
        }
    }
    (decoded + rest).into()
}

fn digits(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_hexdigit).count()
}
