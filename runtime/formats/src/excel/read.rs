//! Finds the table in a sheet, by the rules for delimited text.

use quintet_excel::{SheetWriter, Value, Workbook};
use quintet_io::formats::{Records, Report, Tally, TypeHint, find_header, is_word, load_bytes};
use quintet_io::{ReadOptions, Reading};
use quintet_table::Error;
use quintet_table::messages::{quote, quote_name};

use super::LARGEST_EXACT;
use crate::input::wrong_format;

/// The header is found in this many rows, or fewer if they have more than so many cells.
const SAMPLE_ROWS: usize = 2000;
const SAMPLE_CELLS: usize = 1_000_000;

pub enum SheetChoice {
    /// The first that is not hidden.
    First,
    Named(String),
    /// From 0.
    At(i64),
}

/// A cell that is not blank.
struct Entry {
    /// From 1, as Excel shows it.
    row: usize,
    column: usize,
    text: Box<str>,
    hint: TypeHint,
}

/// Every option counts but `delimiter` and `encoding`. With `raw`, text keeps its outer spaces.
pub fn read_excel(
    path: &str,
    sheet: &SheetChoice,
    options: &ReadOptions,
) -> Result<Reading, Error> {
    let mut report = Report::new(path, options.watcher);
    let bytes = load_bytes(path, &report)?;
    if bytes.starts_with(&[0xd0, 0xcf, 0x11, 0xe0]) {
        let cause = "this is an old .xls file or has a password; save it as .xlsx without one";
        return Err(report.error(cause));
    } else if !bytes.starts_with(b"PK") {
        return Err(wrong_format(&bytes, "an Excel workbook", &report));
    }
    let mut workbook = Workbook::open(bytes).map_err(|cause| report.error(&cause))?;
    let name = choose(&workbook, sheet, &mut report)?;
    report.count_rows_of(Some(&format!("sheet {}", quote_name(&name))));
    let entries = entries(&mut workbook, &name, options, &mut report)?;
    let table = records(&entries, options, &mut report)?.into_table(options, &mut report)?;
    Ok(report.finish(table))
}

fn choose(workbook: &Workbook, choice: &SheetChoice, report: &mut Report) -> Result<String, Error> {
    let sheets = workbook.sheets();
    let listed: Vec<_> = sheets.iter().take(40).map(|sheet| quote_name(&sheet.name)).collect();
    let listed = listed.join(", ");
    let mut visible = sheets.iter().filter(|sheet| !sheet.is_hidden);
    let (found, wanted) = match choice {
        SheetChoice::First => (visible.next().or(sheets.first()), "with cells".into()),
        // Excel itself ignores the letter case of a sheet's name.
        SheetChoice::Named(name) => (
            sheets.iter().find(|sheet| sheet.name.to_lowercase() == name.to_lowercase()),
            quote_name(name),
        ),
        SheetChoice::At(index) => (
            usize::try_from(*index).ok().and_then(|index| sheets.get(index)),
            format!("{index}, counting from 0"),
        ),
    };
    let Some(sheet) = found else {
        return Err(report.error(&format!("there is no sheet {wanted}; the sheets are {listed}")));
    };
    if matches!(choice, SheetChoice::First) && visible.next().is_some() {
        let name = quote_name(&sheet.name);
        report.note(&format!("read the sheet {name}; `sheet:` chooses among {listed}"));
    }
    Ok(sheet.name.clone())
}

fn entries(
    workbook: &mut Workbook,
    sheet: &str,
    options: &ReadOptions,
    report: &mut Report,
) -> Result<Vec<Entry>, Error> {
    let (mut entries, mut spaced) = (Vec::new(), Tally::default());
    let visited = workbook.visit(sheet, &mut |row, column, value| {
        if row < options.skip.unwrap_or(0) {
            return;
        }
        if entries.len() % 65_536 == 0 {
            report.advance("reading", 0, 0);
        }
        let (text, hint) = match value {
            Value::Number(number)
                if number.fract() == 0.0 && number.abs() <= LARGEST_EXACT as f64 =>
            {
                ((number as i64).to_string(), TypeHint::Number)
            }
            Value::Number(number) => (format!("{number:?}"), TypeHint::Number),
            Value::Bool(truth) => (truth.to_string(), TypeHint::Unknown),
            Value::Text(text) if options.raw || text.trim() == text => {
                (text.into(), TypeHint::Unknown)
            }
            Value::Text(text) => {
                spaced.add(row + 1);
                (text.trim().into(), TypeHint::Unknown)
            }
        };
        if !text.is_empty() {
            entries.push(Entry { row: row + 1, column, text: text.into(), hint });
        }
    });
    visited.map_err(|cause| report.error(&cause))?;
    if let Some(cells) = spaced.describe("cell", "row") {
        report.note(&format!("took the spaces round {cells} off; `raw: true` keeps them"));
    }
    entries.sort_by_key(|entry| (entry.row, entry.column));
    let is_outside = |entry: &&Entry| {
        entry.row > SheetWriter::MOST_ROWS || entry.column >= SheetWriter::MOST_COLUMNS
    };
    match entries.iter().find(is_outside) {
        Some(entry) => Err(report.error_at(entry.row, "a cell lies outside Excel's grid")),
        None => Ok(entries),
    }
}

fn records(
    entries: &[Entry],
    options: &ReadOptions,
    report: &mut Report,
) -> Result<Records, Error> {
    let rows: Vec<&[Entry]> = entries.chunk_by(|left, right| left.row == right.row).collect();
    let Some(width) = entries.iter().map(|entry| entry.column + 1).max() else {
        return Err(report.error(match options.skip {
            Some(1..) => "no rows are left after those that `skip:` leaves out",
            _ => "the sheet is empty",
        }));
    };
    let has_header = options.header != Some(false);
    let mut titles = 0;
    if has_header && options.skip.is_none() {
        let sample = rows.iter().take(SAMPLE_ROWS.min(SAMPLE_CELLS / width));
        titles =
            find_header(&sample.map(|row| (row[0].row, spread(row, width))).collect::<Vec<_>>());
    }
    let first = rows[titles];
    if titles > 0 {
        report.note(&format!(
            "skipped the titles above the header on row {}, starting with {}; \
             `skip:` sets how many rows to leave out",
            first[0].row,
            quote(&entries[0].text)
        ));
    }
    if options.header.is_none() && !first.iter().any(|entry| is_word(&entry.text)) {
        report.note(&format!(
            "row {} is taken as the header, but looks like data; `header: false` keeps it",
            first[0].row
        ));
    }
    let header = spread(if has_header { first } else { &[] }, width);
    let header: Vec<String> = header.into_iter().map(|name| name.trim().into()).collect();
    let mut is_used = vec![false; width];
    rows[titles..].iter().copied().flatten().for_each(|entry| is_used[entry.column] = true);
    let keeps_empty = options.keep_empty || is_used.iter().filter(|&&used| used).count() == 1;

    let (mut records, mut skipped) = (Records::with_header(&header), Tally::default());
    let mut next_row = first[0].row + usize::from(has_header);
    for row in &rows[titles + usize::from(has_header)..] {
        for empty in next_row..row[0].row {
            if keeps_empty { records.end_row() } else { skipped.add(empty) }
        }
        for Entry { row, column, text, hint } in *row {
            records
                .set(*column, text, *hint, *row)
                .map_err(|cause| report.error_at(*row, &cause))?;
        }
        records.end_row();
        next_row = row[0].row + 1;
    }
    if let Some(rows) = skipped.describe("empty row", "row") {
        report.note(&format!("skipped {rows}; `keep_empty: true` keeps such rows"));
    }
    records.retain_columns(&is_used);
    Ok(records)
}

fn spread(row: &[Entry], width: usize) -> Vec<&str> {
    let mut cells = vec![""; width];
    row.iter().for_each(|entry| cells[entry.column] = &entry.text);
    cells
}
