//! Reading JSON records.

use super::Format::Json;

#[test]
fn columns_come_from_all_records() {
    let late = format!("{}{{\"b\":{{\"c\":true}},\"a\":2.5}}", "{\"a\":1}\n".repeat(3000));
    let table = Json.read(late, &Default::default()).unwrap().table;
    assert_eq!(super::show(&table.slice(2999..3001)), "a: 1.0 2.5 | b.c: none true");
}

#[test]
fn strings_stay_text_and_numbers_stay_exact() {
    Json.check(r#"[{"a":"1","b":""},{"a":"2","b":null}]"#, r#"a: "1" "2" | b: "" none"#, &[]);
    Json.check(r#"[{"a":1},{"a":"NA"},{"a":"3"}]"#, "a: 1 none 3", &[]);
    Json.check(r#"[{"a":18446744073709551617}]"#, r#"a: "18446744073709551617""#, &[]);
    Json.check(r#"[{"a":1.234},{"a":"2,5"}]"#, r#"a: "1.234" "2,5""#, &[]);
}

#[test]
fn the_bare_nan_and_infinity_of_python_are_floats() {
    let json = r#"[{"a":NaN,"b":"\"NaN"},{"a":-Infinity},{"a":-1}]"#;
    Json.check(json, r#"a: NaN -inf -1.0 | b: "\"NaN" none none"#, &[]);
}

#[test]
fn wrapped_records_and_arrays_get_notes() {
    Json.check(r#"{"page":1,"data":[{"a":1},{"a":2}]}"#, "a: 1 2", &["records in `data`"]);
    Json.check(r#"[{"a":[1, "x y"]}]"#, r#"a: "[1,\"x y\"]""#, &["as JSON text"]);
}

#[test]
fn faults_have_their_line() {
    Json.refuses("[{\"a\":1},\n{\"a\":oops}]", "line 2: not valid JSON at character 6, \"oops}]\"");
    Json.refuses("[\n{\"a\":1,\"a\":2}]", "line 2: this record has `a` twice");
    Json.refuses("[{},\n\n7]", "line 3: a record must be an object");
    Json.refuses(r#"{"a":[{}],"b":[{}]}"#, "both \"a\" and \"b\"");
    Json.refuses(format!("{}1{}", "{\"a\":".repeat(300), "}".repeat(300)), "256 levels");
    Json.refuses(format!("{{\"a\":{}{}}}", "[".repeat(99_999), "]".repeat(99_999)), "256 levels");
}
