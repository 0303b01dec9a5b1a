//! Reading XML records.

use super::Format::Xml;
use super::{show, with_file};

#[test]
fn a_record_has_its_attributes_and_children() {
    let shop = r#"<shop xmlns:p="urn:p"><items>
        <item id="1"><p:price unit="kr"> 2,5 </p:price><tag>a</tag><tag>b&amp;&#99;</tag></item>
        <item id="2"><size><width><![CDATA[<3]]></width></size></item></items></shop>"#;
    let shown = r#"id: 1 2 | price.unit: "kr" none | price: 2.5 none | tag: "a" none | tag_2: "b&c" none | size.width: none "<3""#;
    Xml.check(shop, shown, &[]);
}

#[test]
fn a_lone_record_is_not_mistaken_for_its_wrapper() {
    Xml.check(r#"<a made="today"><list><row><x>1</x></row></list></a>"#, "x: 1", &[]);
    Xml.check("<a><title>T</title><row><x>1</x></row></a>", "x: 1", &["left out 1 value"]);
}

#[test]
fn row_names_the_record() {
    let read = |row| {
        with_file("<a><n>1</n><n>2</n></a>", |path| {
            quintet_formats::read_xml(path, Some(row), &Default::default())
        })
    };
    assert_eq!(show(&read("n").unwrap().table), "n: 1 2");
    assert!(read("m").unwrap_err().contains("no element `m`"));
}

#[test]
fn a_declared_code_page_is_used() {
    Xml.check(b"<?xml version='1.0' encoding='windows-1251'?><r a='\xff'/>", "a: \"я\"", &[]);
}

#[test]
fn faults_have_their_line() {
    Xml.refuses("<a>\n<b></c></a>", "line 2: not valid XML");
    Xml.refuses(
        "<!DOCTYPE a [<!ENTITY e \"x\">]>\n<a>&e;</a>",
        "line 2: \"&e;\" is not a built-in",
    );
    Xml.refuses("<a>".repeat(300), "256 levels");
}
