//! The rules that tell Make and Ninja what an output was built from.

use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

/// Each input but the root also gets an empty rule, so that Make goes on if it is later removed.
pub fn rules(output: &Path, inputs: &[PathBuf]) -> Vec<u8> {
    let mut text = [&escaped(output, true)[..], b":"].concat();
    for input in inputs {
        text.push(b' ');
        text.extend(escaped(input, false));
    }
    text.push(b'\n');
    for input in inputs.iter().skip(1) {
        text.extend([b"\n", &escaped(input, true)[..], b":\n"].concat());
    }
    text
}

fn escaped(path: &Path, is_target: bool) -> Vec<u8> {
    let mut text = Vec::new();
    for &byte in path.as_os_str().as_bytes() {
        match byte {
            b' ' | b'\t' | b'#' | b':' => text.push(b'\\'),
            // Only in a target does it start a pattern.
            b'%' if is_target => text.push(b'\\'),
            b'$' => text.push(b'$'),
            _ => {}
        }
        text.push(byte);
    }
    text
}
