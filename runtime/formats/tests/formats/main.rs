//! The rules of `docs/files.md` for the formats other than delimited text, and for writing.

mod damage;
mod excel;
mod json;
mod round_trips;
#[path = "../../../io/tests/csv/show.rs"]
mod show;
mod xml;

use quintet_formats::{SheetChoice, read_excel, read_json, read_parquet, read_xml};
use quintet_io::{ReadOptions, Reading, read_csv};
use quintet_table::Table;

#[derive(Clone, Copy, PartialEq, Debug)]
enum Format {
    Csv,
    Tsv,
    Json,
    JsonLines,
    Xml,
    Parquet,
    Excel,
}

impl Format {
    const ALL: [Self; 7] =
        [Self::Csv, Self::Tsv, Self::Json, Self::JsonLines, Self::Xml, Self::Parquet, Self::Excel];

    fn write(self, table: &Table) -> Result<Vec<u8>, String> {
        let mut bytes = Vec::new();
        let out = &mut bytes;
        let written = match self {
            Self::Csv => quintet_io::write_csv(table, ",", false, out).map(drop),
            Self::Tsv => quintet_io::write_csv(table, "\t", false, out).map(drop),
            Self::Json => quintet_formats::write_json(table, false, out).map(drop),
            Self::JsonLines => quintet_formats::write_json(table, true, out).map(drop),
            Self::Xml => quintet_formats::write_xml(table, "row", out),
            Self::Parquet => quintet_formats::write_parquet(table, out),
            Self::Excel => quintet_formats::write_excel(table, "data", out).map(drop),
        };
        written.map(|()| bytes).map_err(|error| error.to_string())
    }

    fn read(self, contents: impl AsRef<[u8]>, options: &ReadOptions) -> Result<Reading, String> {
        with_file(contents, |path| match self {
            Self::Csv | Self::Tsv => read_csv(path, options),
            Self::Json | Self::JsonLines => read_json(path, options),
            Self::Xml => read_xml(path, None, options),
            Self::Parquet => read_parquet(path, options),
            Self::Excel => read_excel(path, &SheetChoice::First, options),
        })
    }

    /// Asserts the whole table, and a part of each note that there is.
    #[track_caller]
    fn check(self, contents: impl AsRef<[u8]>, table: &str, notes: &[&str]) {
        let reading = self.read(contents, &ReadOptions::default()).unwrap();
        assert_eq!(show(&reading.table), table);
        assert_eq!(reading.notes.len(), notes.len(), "{:?}", reading.notes);
        for (note, part) in reading.notes.iter().zip(notes) {
            assert!(note.contains(part), "{note}");
        }
    }

    #[track_caller]
    fn refuses(self, contents: impl AsRef<[u8]>, part: &str) {
        let error = self.read(contents, &ReadOptions::default()).unwrap_err();
        assert!(error.starts_with("FILE") && error.contains(part), "{self:?}: {error}");
    }
}

/// An error calls the file `FILE`.
fn with_file(
    contents: impl AsRef<[u8]>,
    read: impl FnOnce(&str) -> Result<Reading, quintet_table::Error>,
) -> Result<Reading, String> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, contents).unwrap();
    let path = file.path().to_str().unwrap();
    read(path).map_err(|error| error.to_string().replace(path, "FILE"))
}

fn with_schema(schema: &str) -> ReadOptions {
    ReadOptions { schema: Some(schema.into()), ..ReadOptions::default() }
}

fn table(csv: &str) -> Table {
    Format::Csv.read(csv, &ReadOptions::default()).unwrap().table
}

/// `a: 1 none | b: "x" "y"`, with floats and text as Rust writes them, so that the type shows.
fn show(table: &Table) -> String {
    table.columns().iter().map(show::show).collect::<Vec<_>>().join(" | ")
}
