//! Seeded files, read with tiny blocks and with each set of instructions, against two references:
//! the `csv` crate, and the general rules applied to the whole text one row at a time.

use fastrand::Rng;
use quintet_table::{Cell, Column, ColumnType, Error, Table};

use super::guard;
use super::parse::{simd_numbers, swar_numbers};
use super::read::assemble::note_rows;
use super::sniff::layout::{Layout, RowFilter};
use super::tokenize::simd::SimdLevel;
use crate::ReadOptions;
use crate::csv::{Tuning, read_tuned, trimmed};
use crate::infer::builder::Builder;
use crate::infer::columns::{Inference, describe_mismatch, is_listed};
use crate::infer::field::Field;
use crate::input::source::{load_bytes, text_of};
use crate::report::{Reading, Report, Tally};

/// A test repeats each of these families to fill a column, with now and then a cell from another.
const FAMILIES: &[&[&str]] = &[
    &["1", "-20", "0", "-0", "12345678", "123456789", "-999", "1234567890123456"],
    &["7", "", "NA", " 8", " ", "  6", "\"9\"", "+4", "null", "\"\""],
    &["9007199254740993", "-9223372036854775808", "9223372036854775807", "5"],
    &["2.5", "-0.125", "3", "0.0", "12345678.1234567", "0.30000000000000004", "123456789.5"],
    &["1e3", "2.5E-3", "1.250e2", "0e0", ".5", "5.", "inf", "NaN", "4"],
    &["1.250", "12.500", "7"],
    &["\"1,250\"", "7", "\"12,500\""],
    &["\"2,5\"", "\"-0,125\"", "\"1,5e3\"", "3", "\"0,30000000000000004\""],
    &["1.200.300", "1.250", "\"1.250,5\""],
    &["true", "FALSE", "True", "", "\"false\"", "N/A"],
    &["a", "b", "id001", "fifteen bytes..", "sixteen bytes...", "é", "日本", "NA", "", "-999"],
    &["\"a\nb\"", "\"\r\n\"", "\"say \"\"hi\"\"\"", "\"x,\n1,\"\"\n\"", "\"\"", "\" y \"", "z"],
    &[" x ", "\u{a0}y", "'=A1", "\"'-x\ny\"", "'a", "\"Best\" one", "5\" disk", " \"q\" ", "\t"],
    &["007", "1e999", "1e-999", "9223372036854775808", "-", "1e", "1.2.3", "00.5", "truer"],
    &["NA"],
    &[""],
];
const FAULTS: &[&str] = &["\"open", "1,2;3\t4,5;6\t7,8,9", "\u{1a}", "\0", "\r", "\"a\"b\n\""];

fn pick<'a>(random: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[random.usize(..choices.len())]
}

fn generate(random: &mut Rng) -> (Vec<u8>, ReadOptions) {
    let delimiter = pick(random, &[",", ",", ";", "\t"]);
    let line_break = pick(random, &["\n", "\n", "\r\n", "\r\n", "\r", "\r\r\n"]);
    let families: Vec<_> =
        (0..random.usize(1..5)).map(|_| random.usize(..FAMILIES.len())).collect();
    let names = ["a", "B", pick(random, &["c", "", "a"]), pick(random, &["d", ""])];
    let mut lines = vec![names[..families.len()].join(delimiter)];
    let rarity = [10, 100, 2000][random.usize(..3)];
    for _ in 0..random.usize(..70) {
        let width = families.len();
        let width = if random.u32(..rarity) == 0 { random.usize(..width) } else { width };
        let cell = |&family: &usize| {
            let choices = match random.u32(..rarity * 30) {
                0 => FAULTS,
                1..20 => FAMILIES[random.usize(..FAMILIES.len())],
                _ => FAMILIES[family],
            };
            pick(random, choices)
        };
        lines.push(families[..width].iter().map(cell).collect::<Vec<_>>().join(delimiter));
    }
    let text = lines.join(line_break) + pick(random, &["", line_break, "\n\n", "\n\u{1a}"]);
    let mut bytes: Vec<u8> = match random.u8(..12) {
        0 => format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        1 => text.chars().map(|character| character as u8).collect(),
        2 => format!("\u{feff}Title\n{text}").into(),
        _ => text.into(),
    };
    if random.u8(..12) == 0 {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        std::io::Write::write_all(&mut encoder, &bytes).unwrap();
        bytes = encoder.finish().unwrap();
    }
    let mut declare =
        |name: &str| format!("{} {name}", pick(random, &["int", "float", "str", "bool"]));
    let schemas = [declare("a"), format!("{}; {}", declare("b"), declare("a"))];
    let options = ReadOptions {
        schema: schemas.get(random.usize(..8)).cloned(),
        missing: (random.u8(..5) == 0).then(|| ["-999", " y", "2.5"].map(Into::into).into()),
        decimal: [".", ","].get(random.usize(..12)).map(|&mark| mark.into()),
        delimiter: random.bool().then(|| delimiter.into()),
        header: (random.u8(..10) == 0).then_some(false),
        keep_empty: random.bool(),
        raw: random.u8(..5) == 0,
        ..ReadOptions::default()
    };
    (bytes, options)
}

fn read_row_by_row(path: &str, options: &ReadOptions) -> Result<Reading, Error> {
    let mut report = Report::new(path, None);
    let text = text_of(load_bytes(path, &report)?, None, &mut report)?;
    let Layout { header, body } = Layout::find(trimmed(&text), options, &mut report)?;
    let pass = |report: &Report, mut visit: &mut dyn FnMut(&[Field]) -> Result<(), Error>| {
        let (mut filter, mut left) = (RowFilter::new(header.len(), options.keep_empty), usize::MAX);
        match filter.visit(&mut body.clone(), &mut left, report, &mut visit)? {
            Some(fault) => Err(fault.error(report)),
            None => Ok(filter),
        }
    };
    let mut inference = Inference::new(&header, options, &report)?;
    pass(&report, &mut |fields| {
        inference.observe(fields);
        Ok(())
    })?;
    let (plans, full_width) = inference.plans(body.delimiter, |_| true, &mut report);
    let mut builders: Vec<_> = plans.into_iter().map(|plan| Builder::new(plan, 0)).collect();
    let (mut short_rows, mut guards) = (Tally::default(), Tally::default());
    let missing = options.missing.as_deref().unwrap_or_default();
    let filter = pass(&report, &mut |fields| {
        if fields.len() < full_width {
            short_rows.add(fields[0].line);
        }
        for builder in &mut builders {
            let field =
                fields.get(builder.plan.position).filter(|field| !is_listed(field, missing));
            let mut field = field.copied().unwrap_or_default();
            let is_text = builder.plan.column_type == ColumnType::Text;
            if is_text && !options.raw && guard::remove(&field.unescaped()).is_some() {
                guards.add(field.line);
                field.text = &field.text[1..];
            }
            if !builder.push(field) {
                return Err(report.error_at(field.line, &describe_mismatch(&builder.plan, &field)));
            }
        }
        Ok(())
    })?;
    note_rows(&filter.skipped, &short_rows, &guards, &mut report);
    Ok(report.finish(Table::new(builders.into_iter().map(Builder::finish).collect())?))
}

/// With the cell that kept it from being numbers.
fn shown(column: &Column) -> String {
    let cells: Vec<_> = column.cells().collect();
    format!("{} {cells:?} {}", column.column_type(), column.not_numbers())
}

fn tuning(random: &mut Rng) -> Tuning {
    let longest = [8, 100, 1000, 5000][random.usize(..4)];
    Tuning {
        block: random.usize(1..longest),
        level: random.choice(SimdLevel::available()).unwrap(),
    }
}

fn for_each_seed(seeds: u64, check: impl Fn(u64, &mut Rng, &str)) {
    let file = tempfile::NamedTempFile::new().unwrap();
    (0..seeds)
        .for_each(|seed| check(seed, &mut Rng::with_seed(seed), file.path().to_str().unwrap()));
}

#[test]
fn blocks_give_the_cells_types_notes_and_errors_of_the_general_rules() {
    for_each_seed(4000, |seed, random, path| {
        let (bytes, options) = generate(random);
        std::fs::write(path, bytes).unwrap();
        let all = |reading: Reading| {
            (reading.table.columns().iter().map(shown).collect::<Vec<_>>(), reading.notes)
        };
        let actual = read_tuned(path, &options, tuning(random)).map(all);
        assert_eq!(actual, read_row_by_row(path, &options).map(all), "seed {seed}");
    });
}

#[test]
fn skipping_columns_changes_neither_the_others_nor_the_errors() {
    for_each_seed(3000, |seed, random, path| {
        let (bytes, options) = generate(random);
        std::fs::write(path, bytes).unwrap();
        let mut used = vec!["A", "b", "c", "a_2", "column_1", "column_3", "column_4"];
        used.retain(|_| random.bool());
        let is_used =
            |column: &Column| used.iter().any(|own| own.eq_ignore_ascii_case(column.name()));
        let all = |reading: Reading, is_read: &dyn Fn(&Column) -> bool| {
            let show = |column: &Column| {
                (column.name().to_owned(), column.len(), is_read(column).then(|| shown(column)))
            };
            reading.table.columns().iter().map(show).collect::<Vec<_>>()
        };
        let used_columns = Some(used.iter().map(|&name| name.into()).collect());
        let pruning = ReadOptions { used_columns, ..options.clone() };
        let actual = read_tuned(path, &pruning, tuning(random)).map(|reading| {
            all(reading, &|column| is_used(column) || !(column.is_pruned() || column.is_empty()))
        });
        let expected = read_row_by_row(path, &options).map(|reading| all(reading, &is_used));
        assert_eq!(actual, expected, "seed {seed}");
    });
}

#[test]
fn quoted_line_breaks_may_straddle_blocks_as_the_csv_crate_reads_them() {
    let parts =
        ["a", "é", "1", ",", ";", "\"", "\"\"", "\n", "\n", "\r\n", "\r", "b,c\n", "long text"];
    for_each_seed(400, |seed, random, path| {
        let (delimiter, width) = (b",;\t|"[random.usize(..4)], random.usize(1..6));
        let terminators = [::csv::Terminator::CRLF, ::csv::Terminator::Any(b'\n')];
        let styles = [::csv::QuoteStyle::Always, ::csv::QuoteStyle::Necessary];
        let mut writer = ::csv::WriterBuilder::new()
            .delimiter(delimiter)
            .terminator(terminators[random.usize(..2)])
            .quote_style(styles[random.usize(..2)])
            .from_path(path)
            .unwrap();
        writer.write_record(&["a", "b", "c", "d", "e"][..width]).unwrap();
        for _ in 0..random.usize(1..60) {
            let mut cell =
                || (0..random.usize(1..9)).map(|_| pick(random, &parts)).collect::<String>();
            writer.write_record((0..width).map(|_| cell())).unwrap();
        }
        drop(writer);
        let reader = ::csv::ReaderBuilder::new().delimiter(delimiter).from_path(path).unwrap();
        let records: Vec<_> = reader.into_records().map(Result::unwrap).collect();
        let options = ReadOptions {
            delimiter: Some(char::from(delimiter).into()),
            schema: Some(["str a", "str b", "str c", "str d", "str e"][..width].join(";")),
            ..ReadOptions::default()
        };
        for level in SimdLevel::available() {
            let tuning = Tuning { level, ..tuning(random) };
            let table = read_tuned(path, &options, tuning).unwrap().table;
            for (position, column) in table.columns().iter().enumerate() {
                let expected = records.iter().map(|record| Cell::Text(&record[position]));
                assert!(column.cells().eq(expected), "seed {seed}, {tuning:?}");
            }
        }
    });
}

#[test]
fn simd_and_swar_numbers_are_those_of_the_general_grammar() {
    use quintet_table::parse::{Mark, Numeral};
    let parts =
        ["0", "1", "7", "25", "250", "9999", "12345678", ".", ".", ",", "-", "e", "+", ":", "/"];
    let mut random = Rng::with_seed(1);
    for _ in 0..200_000 {
        let cell: String = (0..random.usize(..7)).map(|_| pick(&mut random, &parts)).collect();
        let text = cell.clone() + &pick(&mut random, &parts).repeat(32);
        if let Some((value, _)) = swar_numbers::int(text.as_bytes(), cell.len()) {
            assert_eq!(Numeral::scan(&cell, Mark::Point).and_then(Numeral::to_int), Some(value));
        }
        let word =
            |start: usize| u64::from_le_bytes(*text.as_bytes()[start..].first_chunk().unwrap());
        if let (value, class @ 1..) = simd_numbers::int(word(0), cell.len() as u64) {
            assert_eq!(
                swar_numbers::int(text.as_bytes(), cell.len()),
                Some((value, class)),
                "{cell}"
            );
        }
        for mark in [Mark::Point, Mark::Comma] {
            if let (value, class @ 1..) =
                simd_numbers::float([word(0), word(8)], cell.len() as u64, mark)
            {
                let swar = swar_numbers::float(text.as_bytes(), cell.len(), mark);
                let swar = swar.map(|(value, class)| (value.to_bits(), class));
                assert_eq!(swar, Some((value.to_bits(), class)), "{cell}");
            }
            if let Some((value, _)) = swar_numbers::float(text.as_bytes(), cell.len(), mark) {
                let general =
                    Numeral::scan(&cell, mark).and_then(|own| own.to_float(&mut Vec::new()));
                assert_eq!(general.map(f64::to_bits), Some(value.to_bits()), "{cell}");
            }
        }
    }
}
