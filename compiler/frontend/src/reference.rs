//! The library's documentation, read from its declarations and the comments above them.

use std::collections::BTreeMap;
use std::path::Path;

use crate::check::{Habit, habits, is_reader};
use crate::language::{LANGUAGES, LIBRARY};
use crate::load::Parsed;
use crate::source::Sources;
use crate::syntax::ast::{Function, Parameter, Passing, Reach, StatementKind};

/// One file of `stdlib`.
pub struct Topic {
    pub title: String,
    pub introduction: String,
    pub entries: Vec<Entry>,
    /// Other tools' ways to do what it covers.
    pub habits: Vec<&'static Habit>,
}

/// The declarations of a name that one comment covers.
pub struct Entry {
    pub name: String,
    pub signatures: Vec<String>,
    /// In lines, as `example` and `output` are.
    pub meaning: String,
    pub example: String,
    /// The example's language.
    pub language: &'static str,
    /// What the example prints.
    pub output: String,
    pub habits: Vec<&'static Habit>,
}

/// A topic for each file that has public functions, in the order of their titles.
pub fn topics() -> Vec<Topic> {
    let parsed = Parsed::library();
    let mut topics = BTreeMap::new();
    for module in &parsed.modules {
        let file = parsed.sources.file(module.file);
        let mut entries: Vec<Entry> = Vec::new();
        for statement in &module.statements {
            let StatementKind::Function(function) = &statement.kind else { continue };
            let name = &*function.name.text;
            if name.starts_with('_') {
                continue;
            }
            let comment = module.doc_comment(&file.text, statement.span);
            let signature = signature(function, &parsed.sources);
            match entries.iter_mut().rfind(|entry| comment.is_empty() && entry.name == name) {
                Some(entry) if entry.signatures.contains(&signature) => {}
                Some(entry) => entry.signatures.push(signature),
                None => {
                    let is_own = |habit: &&Habit| {
                        habit.owner.as_ref().is_some_and(|(_, place)| *place == statement.span)
                    };
                    let habits = habits(&parsed).iter().filter(is_own).collect();
                    entries.push(Entry { habits, ..Entry::new(name, signature, &comment) })
                }
            }
        }
        let title = Path::new(&file.name).file_stem().unwrap_or_default().display().to_string();
        let opening = module.comment_blocks(&file.text).next().filter(|block| block[0].start == 0);
        let opening = opening
            .into_iter()
            .flatten()
            .map_while(|&line| parsed.sources.text(line).strip_prefix("// "));
        let introduction = opening.flat_map(|line| [line, "\n"]).collect();
        let habits = habits(&parsed).iter().filter(|habit| habit.file == module.file).collect();
        if !entries.is_empty() {
            topics.insert(
                title.clone(),
                Topic { title: title.replace('_', " "), introduction, entries, habits },
            );
        }
    }
    topics.into_values().collect()
}

impl Entry {
    fn new(name: &str, signature: String, comment: &[&str]) -> Self {
        let [mut meaning, mut example, mut output] = [const { String::new() }; 3];
        let prose = comment.iter().take_while(|line| !line.starts_with(" * "));
        for line in prose.filter(|line| !line.is_empty()) {
            let Some(line) = line.strip_prefix("     ") else {
                meaning.extend([line.trim(), "\n"]);
                continue;
            };
            let (code, printed) = line.split_once("//>").unzip();
            if code.is_none_or(|code| !code.trim().is_empty()) {
                example.extend([code.unwrap_or(line).trim_end(), "\n"]);
            }
            if let Some(printed) = printed {
                output.extend([printed.strip_prefix(' ').unwrap_or(printed), "\n"]);
            }
        }
        // An example in another language than the library's names it in a comment.
        let marked = LANGUAGES.iter().find_map(|language| {
            let (first, rest) = example.split_once(&format!("// {}", language.name))?;
            Some((language.name, format!("{}{rest}", first.trim_end())))
        });
        let (language, example) = marked.unwrap_or((LIBRARY.name, example));
        Self {
            name: name.to_owned(),
            signatures: vec![signature],
            meaning,
            example,
            language,
            output,
            habits: Vec::new(),
        }
    }
}

/// The declaration without its body, and without what only the compiler passes.
fn signature(function: &Function, sources: &Sources) -> String {
    let text = |span| sources.text(span).split_whitespace().collect::<Vec<_>>().join(" ");
    let parameter = |parameter: &Parameter| {
        let default = parameter.default.as_ref().map(|default| text(default.span));
        let suffix = match (parameter.passing, default) {
            (Passing::Either, None) => String::new(),
            (Passing::Either, Some(default)) => format!(" = {default}"),
            (Passing::NameOnly, None) => ":".to_owned(),
            (Passing::NameOnly, Some(default)) => format!(": {default}"),
            (Passing::Rest, _) => "...".to_owned(),
            (Passing::Extra | Passing::Dropped, _) => ":...".to_owned(),
        };
        format!("{} {}{suffix}", text(parameter.type_.span), parameter.name.text)
    };
    let shown = function.parameters.iter().filter(|each| !each.name.text.starts_with('_'));
    let mut shown: Vec<String> = shown.map(parameter).collect();
    if is_reader(function) {
        shown.push("string? like: none".to_owned());
    }
    format!(
        "{}{} {}({})",
        if function.reach == Reach::Elementwise { "each " } else { "" },
        text(function.result.span),
        function.name.text,
        shown.join(", ")
    )
}

#[test]
fn every_public_function_has_a_meaning_and_an_example_that_calls_it() {
    for Entry { name, meaning, example, output, .. } in
        topics().iter().flat_map(|topic| &topic.entries)
    {
        assert!(!meaning.is_empty(), "`{name}` has no doc comment");
        assert!(example.contains(&format!("{name}(")), "`{name}` has no example");
        assert!(!output.is_empty(), "the example of `{name}` states no output");
    }
}
