//! The rules that tell Make and Ninja what an output was built from.
//!
//! Ninja reads `\ `, `\#`, `\:` and `$$` as Make does, and no other escape. So a prerequisite stays
//! plain wherever Make allows that. With `deps = gcc`, Ninja takes no notice of how targets are spelt.

use std::ffi::{CStr, CString};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Path, PathBuf};

pub struct Rules {
    pub text: Vec<u8>,
    /// One for each file that Make cannot follow.
    pub warnings: Vec<String>,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Target,
    Prerequisite,
}

/// Each input but the root also gets an empty rule, so that Make goes on if it is later removed.
pub fn rules(output: &Path, inputs: &[PathBuf]) -> Rules {
    let mut warnings = Vec::new();
    let mut warn = |path: &Path, effect: &str| {
        if let Some(flaw) = flaw(path) {
            warnings.push(format!(
                "Make cannot read the name {path:?} in a depfile, as it {flaw}, and so {effect}; \
                 rename the file"
            ));
        }
    };
    warn(output, "may miss a change of an input");
    inputs.iter().for_each(|input| warn(input, "will build every time"));

    let mut text = head(&word(output));
    let mut empty_rules = Vec::new();
    for (index, input) in inputs.iter().enumerate() {
        let word = word(&unreserved(input));
        // `a: b=c` would set a variable. Make expands `$^` to nothing here, and Ninja skips it.
        if index == 0 && word.contains(&b'=') {
            text.extend(b" $^");
        }
        text.push(b' ');
        text.extend(escaped(&word, Role::Prerequisite));
        if index > 0 || flaw(input).is_some() {
            empty_rules.extend([b"\n", &head(&word)[..], b"\n"].concat());
        }
    }
    text.push(b'\n');
    text.extend(empty_rules);
    Rules { text, warnings }
}

fn head(word: &[u8]) -> Vec<u8> {
    // `&:` would group targets.
    let colon: &[u8] = if word.ends_with(b"&") { b" :" } else { b":" };
    [&escaped(word, Role::Target), colon].concat()
}

/// Why no escape makes Make find this file.
fn flaw(path: &Path) -> Option<&'static str> {
    match path.as_os_str().as_bytes() {
        name if name.iter().any(is_line_break) => Some("has a line break"),
        [.., b' ' | b'\t' | b'\\'] => Some("ends in a space or a backslash"),
        [_, middle @ .., _, b')'] if middle.contains(&b'(') => {
            Some("looks like a member of an archive")
        }
        _ => None,
    }
}

fn is_line_break(byte: &u8) -> bool {
    (b'\n'..=b'\r').contains(byte)
}

/// The full path, where Make would see a home folder, a special target or an assignment.
fn unreserved(path: &Path) -> PathBuf {
    let is_reserved = match path.strip_prefix(".").unwrap_or(path).as_os_str().as_bytes() {
        [b'~', ..] => true,
        [b'.', rest @ ..] => rest.iter().all(|&byte| byte.is_ascii_uppercase() || byte == b'_'),
        [b'=', ..] | [b'+' | b'?' | b'!', b'=', ..] => true,
        b"define" | b"undefine" | b"export" | b"unexport" | b"override" | b"private" => true,
        _ => false,
    };
    std::path::absolute(path).ok().filter(|_| is_reserved).unwrap_or_else(|| path.to_owned())
}

/// The name as Make is to have it once it has read the line, and before it expands wildcards.
fn word(path: &Path) -> Vec<u8> {
    let mut name = path.to_owned().into_os_string().into_vec();
    // A name that Make cannot read is changed to one of no file, so it is always out of date.
    name.iter_mut().filter(|byte| is_line_break(byte)).for_each(|byte| *byte = b'^');
    if let [.., b' ' | b'\t' | b'\\'] | [.., b')', b')'] = name[..]
        && flaw(path).is_some()
    {
        name.push(b'^');
    }
    // A pattern that matches no other file stands for itself. One that is made later is newer than
    // the output, so these rules are then written again.
    if !name.iter().any(|byte| b"*?[".contains(byte)) || !matches_another_file(&name) {
        return name;
    }
    let quote = |byte| b"*?[\\".contains(&byte).then_some(b'\\').into_iter().chain([byte]);
    name.into_iter().flat_map(quote).collect()
}

fn matches_another_file(name: &[u8]) -> bool {
    let Ok(pattern) = CString::new(name) else { return false };
    // SAFETY: zeros are an empty list, and `glob` leaves `gl_pathc` strings in it until it is freed.
    unsafe {
        let mut found: libc::glob_t = std::mem::zeroed();
        libc::glob(pattern.as_ptr(), 0, None, &mut found);
        let has_another = (0..found.gl_pathc)
            .any(|index| CStr::from_ptr(*found.gl_pathv.add(index)) != &*pattern);
        libc::globfree(&mut found);
        has_another
    }
}

fn escaped(word: &[u8], role: Role) -> Vec<u8> {
    let mut text = Vec::new();
    for &byte in word {
        let backslashes = text.iter().rev().take_while(|&&byte| byte == b'\\').count();
        // Each time that Make looks for a character, it halves the backslashes before it.
        let searches = match (byte, role) {
            (b';', _) => 2,
            (b' ' | b'\t' | b'#' | b':', _) | (b'%', Role::Target) | (b'|', Role::Prerequisite) => {
                1
            }
            _ => 0,
        };
        text.extend(std::iter::repeat_n(b'\\', (backslashes + 1) * ((1 << searches) - 1)));
        match byte {
            b'$' => text.extend(b"$$"),
            // Make calls functions after it has split the line, so `$(if)` hides these from it.
            b'=' if role == Role::Target || backslashes > 0 => text.extend(b"$(if ,,=)"),
            b'\t' if role == Role::Target => text.extend(b"$(if ,,\t)"),
            _ => text.push(byte),
        }
    }
    text
}
