//! Seeded files, too many to write out.

use fastrand::Rng;

use super::*;

fn text(random: &mut Rng, pieces: &[&str], most: usize) -> String {
    (0..random.usize(..=most)).map(|_| pieces[random.usize(..pieces.len())]).collect()
}

#[test]
fn what_the_csv_crate_writes_reads_back() {
    let pieces = ["a", "é", "1", ",", ";", "\"", "\n", "\r\n", " b"];
    let mut random = Rng::with_seed(1);
    for round in 0..400 {
        let delimiter = b",;\t|"[round % 4];
        let mut cell = || format!("x{}", text(&mut random, &pieces, 4));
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
    let mut random = Rng::with_seed(2);
    for _ in 0..5000 {
        let file = text(&mut random, &pieces, 24);
        let options = options(|options| {
            options.header = [None, None, Some(false)][random.usize(..3)];
            options.delimiter = [None, None, Some(" ".into())][random.usize(..3)].clone();
            options.keep_empty = random.bool();
        });
        if let Err(error) = read(&file, &options) {
            assert!(!error.contains("declared"), "{file:?}: {error}");
        }
    }
}
