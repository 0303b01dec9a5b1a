//! Delimiters, headers and rows.

use super::*;

#[test]
fn each_delimiter_is_detected_declared_or_given() {
    for delimiter in [",", ";", "\t", "|"] {
        check("a,b\n1,2\n".replace(',', delimiter), "a: 1 | b: 2", &[]);
    }
    check("sep=;\na,b;c\n1,5;2\n", "a,b: 1.5 | c: 2", &[]);
    check_with(
        "a:b\n1:2",
        options(|options| options.delimiter = Some(":".into())),
        "a: 1 | b: 2",
        &[],
    );
}

#[test]
fn other_delimiters_in_cells_and_titles_do_not_mislead() {
    check("n,t\n1,a;b;c\n2,d;e;f\n", r#"n: 1 2 | t: "a;b;c" "d;e;f""#, &[]);
    check("t;kg, net\nx;1,5\ny;2,5\n", r#"t: "x" "y" | kg, net: 1.5 2.5"#, &[]);
    check("Rain, May\na;b\n1,5;2\n2,5;3\n", "a: 1.5 2.5 | b: 2 3", &["1 title row"]);
    check("t\na;b\n", r#"t: "a;b""#, &[]);
    check("kg\n1,5\n2,25\n", "kg: 1.5 2.25", &["one column"]);
}

#[test]
fn a_tie_between_delimiters_is_noted() {
    check("a,b;c\nx,y;z\n", r#"a,b: "x,y" | c: "z""#, &["`delimiter:`"]);
}

#[test]
fn title_rows_are_skipped_with_a_note() {
    let note = "FILE: skipped 2 title rows above the header on line 4, starting with `Rain`";
    check("Rain\nby,me\n\na,b,c\n1,2,3\n4,5,6\n", "a: 1 4 | b: 2 5 | c: 3 6", &[note]);
    check("Rain,,\n,,\na,b,c\n1,2,3\n", "a: 1 | b: 2 | c: 3", &["title"]);
    check("Rain,\na,b\nx,2\n", r#"a: "x" | b: 2"#, &["title"]);
}

#[test]
fn skip_and_header_override_the_guess() {
    check_with("x,\"y\na,b\n1,2\n", options(|options| options.skip = Some(1)), "a: 1 | b: 2", &[]);
    refused_with("Rain\na,b\n1,2\n", options(|options| options.skip = Some(0)), "line 2");
    refused_with("a\n1\n", options(|options| options.skip = Some(usize::MAX)), "`skip:`");
    let headless = options(|options| options.header = Some(false));
    check_with("1,2\n3,4\n", headless, "column_1: 1 3 | column_2: 2 4", &[]);
    check("1,2\n3,4\n", "1: 3 | 2: 4", &["`header: false`"]);
}

#[test]
fn empty_rows_are_skipped() {
    let file = "a,b\n1,2\n\n,\n3,4\n \n";
    check(file, "a: 1 3 | b: 2 4", &["1 empty row (on line 4)"]);
    check_with(
        file,
        options(|options| options.keep_empty = true),
        "a: 1 none 3 | b: 2 none 4",
        &[],
    );
}

#[test]
fn in_one_column_an_empty_line_between_values_is_none() {
    check("\na\n1\n\n\n2\n\n", "a: 1 none none 2", &[]);
}

#[test]
fn trailing_delimiters_shift_nothing() {
    for file in ["a,b\n1,2,\n3,4,\n", "a,b,\n1,2\n3,4\n", "a,,b,,,,\n1,,2,,,,\n3,,4,,,,\n"] {
        check(file, "a: 1 3 | b: 2 4", &[]);
    }
}

#[test]
fn spaces_are_trimmed_outside_quotes() {
    check("\" a \", b\u{a0}\n x , \" y,\" \n", r#"a: "x" | b: " y,""#, &[]);
}

#[test]
fn names_become_distinct() {
    check("a,a,,a\n1,2,3,4\n", "a: 1 | a_2: 2 | column_3: 3 | a_3: 4", &[]);
    check("a,a,a_2\n1,2,3\n", "a: 1 | a_3: 2 | a_2: 3", &[]);
    check(",a\n0,x\n", r#"column_1: 0 | a: "x""#, &[]);
}

#[test]
fn short_rows_are_filled_with_one_note() {
    let note = "2 short rows (the first on line 3)";
    check("a;b\n1;2\n3\n4\n", "a: 1 3 4 | b: 2 none none", &[note]);
}

#[test]
fn quotes_hold_delimiters_line_breaks_and_quotes() {
    check("a,b\n\"x,\r\n\"\"y\"\"\",6\" pipe\n", r#"a: "x,\r\n\"y\"" | b: "6\" pipe""#, &[]);
    check("a,b\n\"Big\" Jo,1\n", r#"a: "\"Big\" Jo" | b: 1"#, &[]);
}
