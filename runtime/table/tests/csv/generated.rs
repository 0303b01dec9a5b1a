//! Seeded files, too many to write out.

use super::*;

struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.0 >> 33) as usize % bound
    }

    fn text(&mut self, pieces: &[&str], most: usize) -> String {
        (0..self.below(most + 1)).map(|_| pieces[self.below(pieces.len())]).collect()
    }
}

#[test]
fn what_the_csv_crate_writes_reads_back() {
    let pieces = ["a", "é", "1", ",", ";", "\"", "\n", "\r\n", " b"];
    let mut random = Random(1);
    for round in 0..400 {
        let delimiter = b",;\t|"[round % 4];
        let mut cell = || format!("x{}", random.text(&pieces, 4));
        let rows: Vec<[String; 3]> = (0..6).map(|_| [cell(), cell(), cell()]).collect();
        let mut writer = csv::WriterBuilder::new().delimiter(delimiter).from_writer(Vec::new());
        writer.write_record(["a", "b", "c"]).unwrap();
        rows.iter().for_each(|row| writer.write_record(row).unwrap());
        let file = String::from_utf8(writer.into_inner().unwrap()).unwrap();

        let table = read(&file, &ReadOptions::default()).expect(&file).table;
        assert_eq!(table.columns().len(), 3, "{file}");
        for (position, column) in table.columns().iter().enumerate() {
            assert!(column.cells().eq(rows.iter().map(|row| Cell::Text(&row[position]))), "{file}");
        }
    }
}

#[test]
fn no_jumble_panics_or_misfits_its_own_inferred_type() {
    let pieces = [
        "a",
        "é",
        "1",
        "0",
        "234",
        ".",
        "-",
        "e",
        ",",
        ",",
        ";",
        "\t",
        "\"",
        "\n",
        "\n",
        "\r",
        " ",
        "\u{a0}",
        "NA",
        "true",
        "inf",
        "sep=",
        "'=",
        "9999999999",
    ];
    let mut random = Random(2);
    for _ in 0..5000 {
        let file = random.text(&pieces, 24);
        let options = options(|options| {
            options.header = [None, None, Some(false)][random.below(3)];
            options.delimiter = [None, None, Some(" ".into())][random.below(3)].clone();
            options.keep_empty = random.below(2) == 0;
        });
        if let Err(error) = read(&file, &options) {
            assert!(!error.contains("declared"), "{file:?}: {error}");
        }
    }
}
