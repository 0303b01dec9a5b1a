//! Reading a CSV file in parts.

use std::cell::RefCell;

use quintet_io::Chunks;

use super::reading::{ReadArguments, print_notes};
use crate::heap::{Borrowed, Shared, Text};
use crate::process::failure::{OrFail, fail};
use crate::process::output;
use crate::value::Value;
use crate::value::handle::{Handle, Reader};

#[unsafe(no_mangle)]
pub extern "C" fn quintet_read_chunks(
    path: Borrowed<Text>,
    rows: i64,
    arguments: &ReadArguments,
) -> Shared<Handle> {
    let rows = usize::try_from(rows)
        .ok()
        .filter(|&rows| rows > 0)
        .unwrap_or_else(|| fail(format_args!("a chunk must have at least 1 row, not {rows}")));
    let path = path.to_string();
    let options = arguments.options();
    let open = move || -> Reader {
        output::flush_before_reading(&path);
        let mut chunks = Chunks::open(&path, rows, &options).or_fail();
        Box::new(move || {
            let part = chunks.next_table().or_fail();
            print_notes(chunks.take_notes());
            part
        })
    };
    Shared::new(Handle::Chunks(Box::new(open)))
}

fn not_chunks(handle: &Handle) -> ! {
    fail(format_args!("expected chunks, but the value is {}", handle.name()))
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_open_chunks(chunks: Borrowed<Shared<Handle>>) -> Shared<Handle> {
    let Handle::Chunks(open) = &**chunks else { not_chunks(&chunks) };
    Shared::new(Handle::Reading(RefCell::new(open())))
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_next_chunk(reading: Borrowed<Shared<Handle>>) -> Value {
    let Handle::Reading(next) = &**reading else { not_chunks(&reading) };
    next.borrow_mut()().map_or(Value::None, |part| Value::Table(Shared::new(part)))
}
