//! Files that are not what their reader expects.

use quintet_io::ReadOptions;

use super::{Format, table};

const READERS: [Format; 4] = [Format::Json, Format::Xml, Format::Parquet, Format::Excel];

fn sample(format: Format) -> Vec<u8> {
    format.write(&table("name,size\nash,1\nelm,2.5\n")).unwrap()
}

#[test]
fn an_empty_file_and_another_format_are_named() {
    let names = ["JSON", "XML", "Parquet", "Excel"];
    for reader in READERS {
        reader.refuses("", "empty");
        reader.refuses(sample(Format::Csv), "`read_csv`");
        for (other, name) in READERS.into_iter().zip(names).filter(|&(other, _)| other != reader) {
            reader.refuses(sample(other), name);
        }
    }
}

#[test]
fn a_file_that_is_cut_short_is_refused() {
    for format in READERS {
        let bytes = sample(format);
        for length in (1..bytes.len() - 1).step_by(bytes.len() / 100 + 1) {
            format.refuses(&bytes[..length], "");
        }
    }
    Format::Csv.refuses(b"\x1f\x8b\x08\0\0\0\0\0\0\x03\x4b", "gzip file is cut short");
}

#[test]
fn a_changed_byte_in_text_gives_a_table_or_names_the_file() {
    for format in [Format::Json, Format::Xml] {
        let bytes = sample(format);
        for position in 0..bytes.len() {
            for byte in *b"\"\\<>&{[ \r\xe9" {
                let mut changed = bytes.clone();
                changed[position] = byte;
                if let Err(error) = format.read(changed, &ReadOptions::default()) {
                    assert!(error.starts_with("FILE"), "{format:?} at {position}: {error}");
                }
            }
        }
    }
}
