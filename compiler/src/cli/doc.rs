//! `quintet doc`

mod elsewhere;

use quintet_frontend::diagnostic::{listed, nearest};
use quintet_frontend::reference::{self, Entry, Topic};

use super::output::indented;
use super::{Failure, output};

/// What the words in a signature mean.
const NOTATION: &str = include_str!("notation.md");
const WARNINGS: &str = include_str!("../../../docs/warnings.md");

#[derive(clap::Args)]
pub struct Arguments {
    /// A library function, another tool's name for one, or a topic [default: list them all]
    name: Option<String>,
    /// Write the whole reference, as Markdown
    #[arg(long, conflicts_with = "name")]
    markdown: bool,
}

pub fn doc(arguments: &Arguments) -> Result<(), Failure> {
    let topics = reference::topics();
    output::print(match &arguments.name {
        Some(name) => look_up(name, &topics)?,
        None if arguments.markdown => page(&topics),
        None => index(&topics),
    })
}

fn look_up(name: &str, topics: &[Topic]) -> Result<String, Failure> {
    let entries = topics.iter().flat_map(|topic| &topic.entries);
    let found: Vec<String> = entries.filter(|entry| entry.name == name).map(plain).collect();
    if !found.is_empty() {
        return Ok(found.join("\n"));
    }
    if let Some(topic) = topics.iter().find(|topic| topic.title == name.replace('_', " ")) {
        let entries: Vec<String> = topic.entries.iter().map(plain).collect();
        return Ok(format!("{}\n{}", topic.introduction, entries.join("\n")));
    }
    if name == "notation" {
        return Ok(NOTATION.to_owned());
    }
    if name == "warnings" {
        return Ok(WARNINGS.to_owned());
    }
    let is_section = |section: &&str| section.starts_with(&format!("`{name}`\n"));
    if let Some(section) = WARNINGS.split("\n## ").find(is_section) {
        return Ok(section.to_owned());
    }
    if name == "coming-from" {
        return Ok(elsewhere::page(topics));
    }
    if let Some((text, owners)) = elsewhere::look_up(name, topics) {
        return Ok(owners.into_iter().fold(text, |text, entry| text + "\n" + &plain(entry)));
    }
    let all = || topics.iter().flat_map(names);
    let mut near: Vec<&str> =
        all().filter(|known| known.starts_with(name)).chain(nearest(name, all())).collect();
    near.sort_unstable();
    near.dedup();
    let near: Vec<String> = near.iter().map(|name| format!("`{name}`")).collect();
    let advice = match near.len() {
        1..=8 => format!("did you mean {}?", listed(&near, "or")),
        _ => "`quintet doc` lists them".to_owned(),
    };
    Err(Failure::Environment(format!("the library has no function `{name}`; {advice}")))
}

fn plain(Entry { signatures, meaning, example, language, output, habits, .. }: &Entry) -> String {
    let (signatures, meaning) = (signatures.join("\n"), indented(meaning));
    let [example, output] = [example, output].map(|text| indented(&indented(text)));
    let others = indented(&elsewhere::names(habits).unwrap_or_default());
    format!(
        "{signatures}\n\n{meaning}{others}\n    Example, in {language}:\n{example}    It prints:\n{output}"
    )
}

/// A topic's function names, without repeats, in the order of their declarations.
fn names(topic: &Topic) -> Vec<&str> {
    let mut names = Vec::new();
    for Entry { name, .. } in &topic.entries {
        if !names.contains(&&**name) {
            names.push(&**name);
        }
    }
    names
}

fn index(topics: &[Topic]) -> String {
    const WIDTH: usize = 76;
    let mut text = String::new();
    for topic in topics {
        let mut lines = vec![String::new()];
        for name in names(topic) {
            match lines.last_mut().filter(|line| line.len() + name.len() < WIDTH) {
                Some(line) => line.extend([if line.is_empty() { "" } else { " " }, name]),
                None => lines.push(name.to_owned()),
            }
        }
        text += &format!("{}\n{}", topic.title, indented(&lines.join("\n")));
    }
    text + "\n`quintet doc NAME` shows a function or a topic, and `quintet doc notation` explains signatures.\n\
        `quintet doc coming-from` lists what pandas, R and other tools call these functions.\n"
}

fn page(topics: &[Topic]) -> String {
    let heading = |topic: &Topic| topic.title[..1].to_uppercase() + &topic.title[1..];
    let mut text = "<!-- Generated from stdlib by `make reference`. -->\n\n# Library reference\n\n\
        Every language calls these functions. Most examples are in DARN, and each is above what it prints.\n\
        `quintet doc NAME` shows one in the terminal.\n\n| topic | functions |\n| --- | --- |\n"
        .to_owned();
    for topic in topics {
        let anchor = topic.title.replace(' ', "-");
        text += &format!("| [{}](#{anchor}) | `{}` |\n", heading(topic), names(topic).join("` `"));
    }
    text += &format!("\n## Notation\n\n{NOTATION}");
    for topic in topics {
        text += &format!("\n## {}\n\n{}", heading(topic), topic.introduction);
        for Entry { name, signatures, meaning, example, language, output, habits } in &topic.entries
        {
            let signatures = signatures.join("\n");
            let others = elsewhere::names(habits).unwrap_or_default();
            text += &format!("\n### `{name}`\n\n```text\n{signatures}\n```\n\n{meaning}{others}\n");
            let label = language.to_lowercase();
            text += &format!("```{label}\n{example}```\n```text\n{output}```\n");
        }
    }
    text
}
