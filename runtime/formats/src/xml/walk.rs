//! A document as elements, attributes and text, checked for being well formed.

use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use quintet_io::formats::Report;
use quintet_table::Error;
use quintet_table::messages::quote;

use crate::input::{DEEPEST, Lines, too_deep};

/// Names come without their namespace prefixes.
pub enum Step<'a> {
    Open(&'a str),
    Attribute(&'a str, &'a str),
    /// With the element's own text, if it has any.
    Close(Option<&'a str>),
}

struct Element {
    name: String,
    line: usize,
    text: String,
    keeps_spaces: bool,
    has_children: bool,
}

/// `visit` also gets the line where the element starts. The file and the line are added to its
/// error.
pub fn walk(
    text: &str,
    stage: &str,
    report: &Report,
    visit: &mut dyn FnMut(Step, usize) -> Result<(), String>,
) -> Result<(), Error> {
    let (mut reader, mut lines) = (Reader::from_str(text), Lines::new(text));
    reader.config_mut().expand_empty_elements = true;
    let mut open: Vec<Element> = Vec::new();
    let (mut next_report, mut has_element) = (0, false);
    loop {
        let offset = reader.buffer_position();
        if offset >= next_report {
            report.advance(stage, offset, text.len() as u64);
            next_report = offset + (1 << 20);
        }
        let line = lines.at(offset as usize);
        let failed = |cause: String| report.error_at(line, &cause);
        let event = reader.read_event().map_err(|error| failed(malformed(&error)))?;
        let content = match event {
            Event::Start(_) if open.len() == DEEPEST => {
                return Err(failed(too_deep()));
            }
            Event::Start(start) => {
                let keeps_spaces = open.last_mut().is_some_and(|parent| {
                    parent.has_children = true;
                    parent.keeps_spaces
                });
                open.push(enter(&start, line, keeps_spaces, visit).map_err(failed)?);
                has_element = true;
                continue;
            }
            Event::End(_) => {
                let Some(element) = open.pop() else { continue };
                let text = match element.text.trim() {
                    _ if element.keeps_spaces && !element.has_children => Some(&*element.text),
                    trimmed => Some(trimmed).filter(|text| !text.is_empty()),
                };
                visit(Step::Close(text), element.line).map_err(failed)?;
                continue;
            }
            Event::Text(text) => text.xml10_content(),
            Event::CData(text) => text.xml10_content(),
            Event::GeneralRef(entity) => match entity.resolve_char_ref() {
                Ok(Some(character)) => character.to_string().into(),
                _ => resolve_xml_entity(&entity).map(Into::into).ok_or_else(|| {
                    let entity = quote(&format!("&{};", &*entity));
                    failed(format!("{entity} is not a built-in or numeric entity"))
                })?,
            },
            Event::Eof => break,
            _ => continue,
        };
        match open.last_mut() {
            Some(element) => element.text.push_str(&content),
            None if content.trim().is_empty() => {}
            None => return Err(failed(format!("{} is in no element", quote(content.trim())))),
        }
    }
    match open.last() {
        Some(Element { name, line, .. }) => {
            Err(report.error_at(*line, &format!("<{name}> is not closed; is the file cut short?")))
        }
        None if has_element => Ok(()),
        None => Err(report.error("the XML has no elements")),
    }
}

fn enter(
    start: &BytesStart,
    line: usize,
    mut keeps_spaces: bool,
    visit: &mut dyn FnMut(Step, usize) -> Result<(), String>,
) -> Result<Element, String> {
    let name = local(start.name().0);
    visit(Step::Open(name), line)?;
    for attribute in start.attributes() {
        let attribute = attribute.map_err(|error| malformed(&error.into()))?;
        let value = attribute.normalized_value(XmlVersion::Implicit1_0);
        let value = value.map_err(|error| malformed(&error))?;
        match attribute.key.0 {
            "xml:space" => keeps_spaces = value == "preserve",
            key if key == "xmlns" || key.starts_with("xmlns:") || key.starts_with("xsi:") => {}
            key => visit(Step::Attribute(local(key), value.trim()), line)?,
        }
    }
    Ok(Element { name: name.into(), line, text: String::new(), keeps_spaces, has_children: false })
}

pub fn local(name: &str) -> &str {
    name.rsplit(':').next().unwrap_or(name)
}

fn malformed(error: &quick_xml::Error) -> String {
    let text = error.to_string();
    let cause =
        text.trim_start_matches("ill-formed document: ").trim_start_matches("syntax error: ");
    format!("not valid XML: {cause}")
}
