//! `Chunks` against `read_csv`, on generated files with the ends of blocks in every place.

use std::io::Write;

use quintet_io::{Chunks, ReadOptions, read_csv};
use quintet_table::Table;

use super::show;

const KINDS: [&[&str]; 7] = [
    &["1", "-20", "", "NA", "9007199254740993"],
    &["1", "2.5", "1.250", "", "1e3"],
    &["7", "\"1,250\"", "\"2,5\"", "1.250"],
    &["7", "8", "9", "\"1,250\"", "1.250"],
    &["true", "FALSE", ""],
    &["é", "\"a\r\nb\"", "\"say \"\"hi\"\"\"", " x ", "\"\"", "'=A1", "\"Best\" one", "007"],
    &[""],
];
const FAULTS: [&str; 4] = ["\"open", "word", "1,2;3\t4,5;6\t7", "\u{1a}"];

fn generate(random: &mut fastrand::Rng) -> (Vec<u8>, ReadOptions) {
    let delimiter = random.choice([",", ";", "\t"]).unwrap();
    let line_break = random.choice(["\n", "\r\n", "\r", "\r\r\n"]).unwrap();
    let kinds: Vec<_> = (0..random.usize(1..4)).map(|_| random.usize(..KINDS.len())).collect();
    let mut lines = vec![["a", "b", "c"][..kinds.len()].join(delimiter)];
    if random.u8(..5) == 0 {
        lines.insert(0, "A title".into());
    }
    for _ in 0..random.usize(..25) {
        let width = if random.u8(..8) == 0 { random.usize(..kinds.len()) } else { kinds.len() };
        let cell = |&kind: &usize| {
            let choices = if random.u8(..150) == 0 { &FAULTS } else { KINDS[kind] };
            *random.choice(choices).unwrap()
        };
        lines.push(kinds[..width].iter().map(cell).collect::<Vec<_>>().join(delimiter));
    }
    let text =
        lines.join(line_break) + random.choice(["", line_break, "\n\n", "\n\u{1a}"]).unwrap();
    let mut bytes: Vec<u8> = match random.u8(..5) {
        0 => format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        1 => text.chars().map(|character| character as u8).collect(),
        2 => format!("\u{feff}{text}").into(),
        _ => text.into(),
    };
    if random.u8(..4) == 0 {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        encoder.write_all(&bytes).unwrap();
        bytes = encoder.finish().unwrap();
    }
    if random.u8(..15) == 0 {
        bytes.pop();
    }
    let types = ["int", "float", "float", "float", "bool", "str", "int"];
    let options = ReadOptions {
        schema: random.bool().then(|| format!("{} a", types[kinds[0]])),
        missing: (random.u8(..5) == 0).then(|| vec!["2.5".into()]),
        keep_empty: random.bool(),
        ..ReadOptions::default()
    };
    (bytes, options)
}

fn shown(table: &Table) -> Vec<String> {
    let columns = table.columns().iter();
    columns.map(|column| format!("{} {}", column.column_type(), show(column))).collect()
}

#[test]
fn chunks_have_the_cells_types_notes_and_errors_of_the_whole() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let path = file.path().to_str().unwrap();
    for seed in 0..3000 {
        let mut random = fastrand::Rng::with_seed(seed);
        let (bytes, options) = generate(&mut random);
        std::fs::write(path, bytes).unwrap();
        let (rows, block) = (random.usize(1..8), random.usize(1..20));
        let whole = read_csv(path, &options).map(|reading| {
            let starts = (0..reading.table.rows()).step_by(rows);
            let parts = starts.map(|start| shown(&reading.table.slice(start..start + rows)));
            (parts.collect::<Vec<_>>(), reading.notes)
        });
        let chunked =
            Chunks::open_with_block(path, rows, &options, block).and_then(|mut chunks| {
                let mut parts = Vec::new();
                while let Some(table) = chunks.next_table()? {
                    parts.push(shown(&table));
                }
                Ok((parts, chunks.take_notes()))
            });
        assert_eq!(chunked, whole, "seed {seed}");
    }
}

#[test]
fn the_end_of_a_long_file_decides_its_encoding_and_types() {
    let mut bytes =
        format!("n,name\r\n{}", format!("1,{}\r\n", "x".repeat(995)).repeat(18_000)).into_bytes();
    bytes.extend(b"2.5,\xe9\r\n");
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    let options = ReadOptions { delimiter: Some(",".into()), ..ReadOptions::default() };
    let mut chunks = Chunks::open(file.path().to_str().unwrap(), 18_000, &options).unwrap();
    assert_eq!(shown(&chunks.next_table().unwrap().unwrap().slice(0..1))[0], "float n: 1.0");
    assert_eq!(shown(&chunks.next_table().unwrap().unwrap()), ["float n: 2.5", "str name: \"é\""]);
    assert!(chunks.next_table().unwrap().is_none());
}
