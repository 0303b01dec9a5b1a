//! Reads a Markdown page's fenced blocks, headings and links, and follows the links.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use libtest_mimic::Failed;

#[derive(Clone)]
pub struct Block {
    pub line: usize,
    /// How many headings come before it.
    pub section: usize,
    pub label: String,
    pub words: Vec<String>,
    pub text: String,
}

#[derive(Default)]
pub struct Page {
    path: PathBuf,
    pub blocks: Vec<Block>,
    headings: Vec<String>,
    /// Each link's line and target.
    links: Vec<(usize, String)>,
}

impl Page {
    pub fn read(path: &Path) -> Self {
        let markdown = fs::read_to_string(path)
            .unwrap_or_else(|error| panic!("cannot read {}: {error}", path.display()));
        let mut page = Self { path: path.into(), ..Self::default() };
        let mut lines = markdown.lines().zip(1..);
        while let Some((line, number)) = lines.next() {
            let content = line.trim_start();
            if content.starts_with("```") || content.starts_with("~~~") {
                let indent = &line[..line.len() - content.len()];
                let information = content.trim_start_matches(['`', '~']);
                let fence = &content[..content.len() - information.len()];
                let mut words = information.split_whitespace().map(String::from);
                page.blocks.push(Block {
                    line: number,
                    section: page.headings.len(),
                    label: words.next().unwrap_or_default().to_lowercase(),
                    words: words.collect(),
                    text: (lines.by_ref().map(|(line, _)| line))
                        .take_while(|line| line.trim() != fence)
                        .flat_map(|line| [line.strip_prefix(indent).unwrap_or(line), "\n"])
                        .collect(),
                });
            } else {
                if line.starts_with('#') {
                    page.headings.push(line.trim_start_matches('#').trim().into());
                }
                page.links.extend(link_targets(line).into_iter().map(|target| (number, target)));
            }
        }
        page
    }

    /// The headings' anchors, as GitHub makes them.
    fn anchors(&self) -> HashSet<String> {
        let mut counts = HashMap::new();
        let mut anchors = HashSet::new();
        for heading in &self.headings {
            let mut anchor = heading.to_lowercase().replace(' ', "-");
            anchor.retain(|character| character.is_alphanumeric() || "-_".contains(character));
            let earlier = counts.entry(anchor.clone()).or_insert(0);
            anchors.insert(if *earlier == 0 { anchor } else { format!("{anchor}-{earlier}") });
            *earlier += 1;
        }
        anchors
    }

    pub fn test_links(&self) -> Result<(), Failed> {
        let faults: Vec<_> = (self.links.iter())
            .filter(|(_, target)| !target.contains(':') && !self.reaches(target))
            .map(|(line, target)| format!("line {line}: `{target}` leads nowhere"))
            .collect();
        if faults.is_empty() { Ok(()) } else { Err(faults.join("\n").into()) }
    }

    fn reaches(&self, target: &str) -> bool {
        match target.split_once('#') {
            None => self.path.with_file_name(target).exists(),
            Some(("", anchor)) => self.anchors().contains(anchor),
            Some((name, anchor)) => {
                let path = self.path.with_file_name(name);
                path.is_file() && Self::read(&path).anchors().contains(anchor)
            }
        }
    }
}

fn link_targets(line: &str) -> Vec<String> {
    // Code such as `f[i](x)` only looks like a link.
    let prose: String = line.split('`').step_by(2).collect();
    let targets = prose.split("](").skip(1).filter_map(|rest| rest.split([')', ' ']).next());
    targets.map(String::from).collect()
}
