//! Whole text files, and finding files.

use std::fs;
use std::io::{self, Read};
use std::path::Path;

use crate::heap::{Array, Borrowed, Text};
use crate::library::text_array;
use crate::process::failure::{cause_of, fail};
use crate::process::output;
use crate::process::replace::write_file;

pub fn read(path: &str) -> String {
    output::flush_before_reading(path);
    let bytes = if path == "-" {
        let mut bytes = Vec::new();
        io::stdin().read_to_end(&mut bytes).map(|_| bytes)
    } else {
        fs::read(path)
    };
    let text = bytes
        .map_err(|error| cause_of(&error))
        .and_then(|bytes| quintet_io::decode_text(bytes, None).map_err(|error| error.to_string()));
    text.unwrap_or_else(|cause| fail(format_args!("cannot read \"{path}\": {cause}")))
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_read_text(path: Borrowed<Text>) -> Text {
    read(&path).into()
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_read_lines(path: Borrowed<Text>) -> Array {
    let text = read(&path).replace("\r\n", "\n");
    text_array(text.split_terminator(['\n', '\r']).collect::<Vec<_>>().into_iter())
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_write_text(text: Borrowed<Text>, path: Borrowed<Text>) {
    write(&path, &text);
}

pub fn write(path: &str, text: &str) {
    if path == "-" {
        return output::write(text);
    }
    write_file(path, |out| out.write_all(text.as_bytes()));
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_exists(path: Borrowed<Text>) -> bool {
    Path::new(&**path).exists()
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_list_files(pattern: Borrowed<Text>) -> Array {
    let pattern = &**pattern;
    let options = glob::MatchOptions {
        case_sensitive: true,
        require_literal_leading_dot: true,
        ..Default::default()
    };
    let entries = glob::glob_with(pattern, options)
        .unwrap_or_else(|error| fail(format_args!("bad pattern \"{pattern}\": {}", error.msg)));
    let mut paths = Vec::new();
    for entry in entries {
        let path = entry.unwrap_or_else(|error| {
            fail(format_args!("cannot list {:?}: {}", error.path(), cause_of(error.error())))
        });
        if !path.is_dir() {
            paths.push(path.to_string_lossy().into_owned());
        }
    }
    paths.sort();
    text_array(paths.into_iter())
}
