//! From bytes to lines.

use quintet_io::decode_text;

use super::*;

const TEXT: &str = "café,n\n€,1\n";
const TABLE: &str = r#"café: "€" | n: 1"#;

#[test]
fn utf8_and_utf16_with_or_without_a_mark() {
    for text in [TEXT.to_owned(), format!("\u{feff}{TEXT}")] {
        check(&text, TABLE, &[]);
        check(text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(), TABLE, &[]);
        check(text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>(), TABLE, &[]);
    }
}

#[test]
fn windows_1252_is_a_guess_that_an_option_overrides() {
    check(b"caf\xe9,n\n\x80,1\n", TABLE, &["Windows-1252"]);
    let encoding = |name: &str| options(|options| options.encoding = Some(name.into()));
    check_with(b"caf\xe9,n\n\x80,1\n", encoding("Latin-1"), TABLE, &[]);
    check_with(b"a\n\xe4\xe0\n", encoding("cp1251"), r#"a: "да""#, &[]);
    refused_with(b"a\n\xe9\n", encoding("utf-8"), "line 2 is not valid UTF-8");
    refused_with("a\n", encoding("morse"), "not a known encoding");
}

#[test]
fn damaged_text_is_not_garbled() {
    refused(b"a\ncaf\xc3\xa9\nna\xefve\n", "FILE: line 3 is not valid UTF-8");
    refused(b"\xff\xfea\0\n\0b", "line 2 is not valid UTF-16LE");
}

#[test]
fn any_line_ending() {
    for ending in ["\n", "\r\n", "\r", "\r\r\n"] {
        check(["a", "1", "2"].join(ending), "a: 1 2", &[]);
        refused(["a,b", "1,2", "3,4,5"].join(ending), "line 3");
    }
}

#[test]
fn plain_text_shares_the_detection() {
    assert_eq!(decode_text(b"\xef\xbb\xbfa\r\n".into(), None).unwrap(), "a\r\n");
    assert_eq!(decode_text(b"\xe5".into(), None).unwrap(), "å");
    assert_eq!(decode_text(Vec::new(), None).unwrap(), "");
}
