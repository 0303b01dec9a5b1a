//! Draws diagnostics and explanations for a person to read.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Write;
use std::ops::Range;

use ariadne::{Color, Config, IndexType, Label, Report, ReportKind};
use quintet_frontend::diagnostic::Diagnostic;
use quintet_frontend::ir::Remark;
use quintet_frontend::source::{Sources, Span};

/// A longer line would fill the screen, so its messages show only the part round their place.
const LONGEST_LINE: usize = 400;

pub fn explain(remarks: &[Remark], is_optimised: bool, sources: &Sources) {
    let mut text = String::new();
    // A function that is compiled for several types would say the same for each.
    for Remark { span, subject, details } in remarks.iter().collect::<BTreeSet<_>>() {
        text += &format!("{}: {subject}\n", sources.place(*span));
        for (detail, place) in details {
            let place = place.map(|place| format!(" (at {})", sources.place(place)));
            text += &format!("  - {detail}{}\n", place.unwrap_or_default());
        }
    }
    if text.is_empty() {
        let reason =
            if is_optimised { "the program has no loops" } else { "-O0 optimises no loops" };
        text = format!("nothing to explain: {reason}\n");
    }
    // There is nowhere to report a failure to write this.
    let _ = std::io::stderr().write_all(text.as_bytes());
}

fn is_drawable(span: Span, sources: &Sources) -> bool {
    let file = sources.file(span.file);
    let start = file.text[..span.start as usize].rfind('\n').map_or(0, |end| end + 1);
    let end = file.text[span.end as usize..]
        .find('\n')
        .map_or(file.text.len(), |end| span.end as usize + end);
    sources.is_users(span) && file.text[start..end].lines().all(|line| line.len() <= LONGEST_LINE)
}

/// The start of a span and what lies beside it on its line, with a mark under it.
fn excerpt(span: Span, sources: &Sources) -> Option<String> {
    const BESIDE: usize = 36;
    let file = sources.is_users(span).then(|| sources.file(span.file))?;
    let side = |characters: &mut dyn Iterator<Item = char>, mark: &str| {
        let line = characters.take_while(|&character| character != '\n').take(BESIDE + 1);
        let mut shown: Vec<char> =
            line.map(|own| if own.is_control() { ' ' } else { own }).collect();
        if shown.len() > BESIDE {
            shown.splice(BESIDE.., mark.chars());
        }
        shown
    };
    let (before, after) = file.text.split_at(span.start as usize);
    let (before, after) = (side(&mut before.chars().rev(), " …"), side(&mut after.chars(), " …"));
    let line: String = before.iter().rev().chain(&after).collect();
    Some(format!("  │ {line}\n  │ {}^\n", " ".repeat(before.len())))
}

pub fn draw(diagnostic: &Diagnostic, sources: &Sources, has_colour: bool) -> String {
    let Diagnostic { warning, message, span, label, related, notes, .. } = diagnostic;
    let (kind, colour) = (diagnostic.heading(), warning.map_or(Color::Red, |_| Color::Yellow));
    let plain = || {
        let notes = diagnostic.suggestion().into_iter().chain(notes.iter().map(String::as_str));
        let notes: String = notes.map(|note| format!("  note: {note}\n")).collect();
        let excerpt = excerpt(*span, sources).unwrap_or_default();
        format!("{kind}: {message}\n  at {}\n{excerpt}{notes}", sources.place(*span))
    };
    if !is_drawable(*span, sources) {
        return plain();
    }
    let place = |span: Span| -> (String, Range<usize>) {
        (sources.file(span.file).name.clone(), span.range())
    };
    let mut labels = vec![(*span, label, colour)];
    labels.extend(
        related
            .iter()
            .filter(|(span, _)| is_drawable(*span, sources))
            .map(|(span, label)| (*span, label, Color::Blue)),
    );
    labels.sort_by_key(|(other, ..)| (other.file != span.file, *other));

    let files: BTreeMap<_, _> =
        labels.iter().map(|(span, ..)| (place(*span).0, &sources.file(span.file).text)).collect();
    let mut report = Report::build(ReportKind::Custom(&kind, colour), place(*span))
        .with_config(Config::new().with_color(has_colour).with_index_type(IndexType::Byte))
        .with_message(message);
    for (span, text, colour) in labels {
        let label = Label::new(place(span)).with_color(colour);
        report.add_label(if text.is_empty() { label } else { label.with_message(text) });
    }
    report.with_notes(notes);
    let mut drawn = Vec::new();
    if report.finish().write(ariadne::sources(files), &mut drawn).is_err() {
        return plain();
    }
    let drawn = String::from_utf8_lossy(&drawn);
    let mut lines: Vec<&str> = drawn.lines().map(str::trim_end).collect();
    // ariadne colours a heading of our own even when told to use no colour.
    let heading = format!("{kind}: {message}");
    if !has_colour {
        lines[0] = &heading;
    }
    lines.join("\n") + "\n"
}
