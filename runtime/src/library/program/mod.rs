//! Printing, the command line, the clock and stopping.

pub mod files;

use std::time::Instant;

use quintet_abi::Notation;
use quintet_table::TerminalSize;

use super::text_array;
use crate::heap::{Array, Borrowed, Text};
use crate::process::context::CONTEXT;
use crate::process::failure::fail;
use crate::process::options;
use crate::process::output;
use crate::process::start::exit_status;
use crate::value::Value;
use crate::value::display::{Printer, brief_in};

fn line(
    values: &Array,
    end: &str,
    notation: Notation,
    size: fn() -> Option<TerminalSize>,
) -> String {
    let mut line = String::with_capacity(64);
    for (index, value) in values.values().enumerate() {
        if index > 0 {
            line.push(' ');
        }
        let terminal = if matches!(value, Value::Table(_)) { size() } else { None };
        Printer::new(&mut line, notation, terminal).bare(&value);
    }
    line + end
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_print(values: Borrowed<Array>, end: Borrowed<Text>, notation: Notation) {
    output::write(&line(&values, &end, notation, output::terminal_size));
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_eprint(values: Borrowed<Array>, end: Borrowed<Text>, notation: Notation) {
    output::write_error(&line(&values, &end, notation, || None));
}

fn decimals(digits: i64) -> usize {
    const MOST: i64 = 1100;
    if !(0..=MOST).contains(&digits) {
        fail(format_args!("the number of decimals must be from 0 to {MOST}, not {digits}"));
    }
    digits as usize
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_format_double(number: f64, digits: i64) -> Text {
    let text = format!("{number:.*}", decimals(digits));
    let is_negative_zero = text.bytes().all(|byte| matches!(byte, b'-' | b'0' | b'.'));
    text.strip_prefix('-').filter(|_| is_negative_zero).unwrap_or(&text).into()
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_format_long(number: i64, digits: i64) -> Text {
    match decimals(digits) {
        0 => number.to_string().into(),
        digits => format!("{number}.{}", "0".repeat(digits)).into(),
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_option(name: Borrowed<Text>, default: &Value) -> Value {
    options::given(&name).unwrap_or_else(|| default.clone())
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_args() -> Array {
    text_array(options::positional().iter())
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_env(name: Borrowed<Text>) -> Value {
    std::env::var_os(&**name)
        .map_or(Value::None, |text| Value::Text((*text.to_string_lossy()).into()))
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_exit(status: i64) -> ! {
    output::flush();
    std::process::exit(exit_status(status))
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_clock() -> f64 {
    CONTEXT.clock_start.get_or_init(Instant::now).elapsed().as_secs_f64()
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_fail_assertion(
    message: Borrowed<Text>,
    sides: Borrowed<Array>,
    notation: Notation,
) -> ! {
    let mut cause = String::from("assertion failed");
    if !message.is_empty() {
        cause = format!("{cause}: {}", &**message);
    }
    for (label, side) in [" left", "right"].into_iter().zip(sides.values()) {
        cause = format!("{cause}\n  {label}: {}", brief_in(&side, notation));
    }
    fail(cause)
}
