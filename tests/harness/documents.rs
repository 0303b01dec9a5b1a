//! Runs the programs in README.md, in `docs` and directly in `examples`, and follows the pages' links.
//!
//! The words on a fence say what its block is. A fence without any fails.
//!
//! | fence | the block is |
//! | --- | --- |
//! | `darn`, `dave`, `dcl`, `jme`, `dampl` | a whole program, which must build and run |
//! | `text` | exactly what the last program under this heading prints, if there is one |
//! | `text --limit 3` | the same, when it is given those arguments |
//! | `csv sales.csv`, `dcl rules.dcl` | also a file, for the later programs of the page |
//! | `dave refused` | a program that must not compile; its `text` is the compiler's message |
//! | `darn stops` | a program that must stop with an error; its `text` is the message |
//! | `darn explained` | a program whose `text` is what `--explain` says |
//! | `sh`, `console` or any other | not run, and not compared |
//!
//! A program may instead state its result in the comments of [`crate::expectations`], and one in
//! `examples` must. Each runs in a folder with copies of the files in `examples` and `docs/images`,
//! so paths such as `examples/boats.csv` work as they do in a checkout.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use libtest_mimic::{Failed, Trial};

use crate::discovery::{EXTENSIONS, root};
use crate::expectations::{Expectations, MARKERS};
use crate::process;
use crate::programs;
use crate::scratch::Scratch;

const COPIED_FOLDERS: [&str; 2] = ["examples", "docs/images"];
/// Its examples come from the library's doc comments, so only its links are tested here.
const GENERATED_PAGE: &str = "docs/reference.md";

pub fn trials() -> Vec<Trial> {
    let mut trials = Vec::new();
    let pages = files_in("docs").into_iter().filter(|name| name.ends_with(".md"));
    for name in pages.chain(["README.md".into()]) {
        let page = Page::read(&root().join(&name));
        if name != GENERATED_PAGE {
            for (line, program) in page.programs() {
                let test = move || program?.test();
                trials.push(Trial::test(format!("documents::{name}:{line}"), test));
            }
        }
        trials.push(Trial::test(format!("documents::{name}::links"), move || page.test_links()));
    }
    for name in files_in("examples") {
        if name.rsplit_once('.').is_some_and(|(_, extension)| EXTENSIONS.contains(&extension)) {
            trials.push(Trial::test(format!("documents::{name}"), move || test_example(name)));
        }
    }
    trials
}

/// The files directly in a folder, as sorted paths from the root.
fn files_in(folder: &str) -> Vec<String> {
    let mut names: Vec<_> = fs::read_dir(root().join(folder))
        .unwrap_or_else(|error| panic!("cannot list {folder}: {error}"))
        .map(|entry| entry.expect("a listed entry is readable"))
        .filter(|entry| entry.path().is_file())
        .map(|entry| format!("{folder}/{}", entry.file_name().display()))
        .collect();
    names.sort();
    names
}

fn test_example(name: String) -> Result<(), Failed> {
    let text = fs::read_to_string(root().join(&name))?;
    let expectations = Some(Expectations::parse(&text)?);
    Program { source: File { name, text }, expectations, ..Program::default() }.test()
}

#[derive(Clone, Default)]
struct File {
    name: String,
    text: String,
}

/// What the `text` blocks of a program show.
#[derive(Clone, Copy, Default, PartialEq)]
enum Shown {
    #[default]
    Output,
    Refusal,
    Fault,
    Explanation,
}

#[derive(Default)]
struct Program {
    source: File,
    earlier_files: Vec<File>,
    expectations: Option<Expectations>,
    shown: Shown,
    results: Vec<Block>,
}

impl Program {
    fn new(block: &Block, earlier_files: Vec<File>, results: Vec<Block>) -> Result<Self, Failed> {
        let mut name = format!("example.{}", block.label);
        let mut shown = Shown::Output;
        for word in &block.words {
            match word.as_str() {
                "refused" => shown = Shown::Refusal,
                "stops" => shown = Shown::Fault,
                "explained" => shown = Shown::Explanation,
                _ if word.contains('.') => name.clone_from(word),
                _ => return Err(format!("unknown word `{word}` on the fence").into()),
            }
        }
        if shown != Shown::Output && results.is_empty() {
            return Err("a `text` block with the message must follow".into());
        }
        let has_comments = MARKERS.iter().any(|marker| block.text.contains(marker));
        let expectations = has_comments.then(|| Expectations::parse(&block.text)).transpose()?;
        let source = File { name, text: block.text.clone() };
        Ok(Self { source, earlier_files, expectations, shown, results })
    }

    fn test(&self) -> Result<(), Failed> {
        let scratch = self.scratch()?;
        // `--help` shows this name, so it is the one that a reader would get.
        let executable = Path::new(&self.source.name).file_stem().and_then(|stem| stem.to_str());
        let executable = executable.ok_or("the program's file has no name")?;

        let mut compiler = scratch.compiler(&["build", &self.source.name, "-o", executable]);
        compiler.args(self.expectations.iter().flat_map(|stated| &stated.build_flags));
        if self.shown == Shown::Explanation {
            compiler.arg("--explain");
        }
        let build = process::run(&mut compiler)?;
        build.has_status(i32::from(self.shown == Shown::Refusal))?;

        let run = |arguments: &[String]| {
            let outcome = process::run(scratch.executable(executable).args(arguments))?;
            outcome.has_status(i32::from(self.shown == Shown::Fault))?;
            Ok::<_, Failed>(outcome)
        };
        for result in &self.results {
            let fault = format!("standard error is not the block at line {}", result.line);
            match self.shown {
                Shown::Output => {
                    run(&result.words)?.prints(&result.text)?;
                }
                Shown::Fault => {
                    let outcome = run(&result.words)?;
                    outcome.require(outcome.errors == result.text, fault)?;
                }
                Shown::Refusal | Shown::Explanation => {
                    build.require(build.errors == result.text, fault)?;
                }
            }
        }
        if let Some(expectations) = &self.expectations {
            if expectations.covers_ir() || expectations.stop_line.is_some() {
                return Err(
                    "comments on the IR or on where a program stops are for tests/programs".into(),
                );
            }
            programs::check_run(
                &mut scratch.executable(executable),
                &self.source.name,
                expectations,
            )?;
        } else if self.results.is_empty() || self.shown == Shown::Explanation {
            run(&[])?;
        }
        Ok(())
    }

    fn scratch(&self) -> Result<Scratch, Failed> {
        let scratch = Scratch::empty()?;
        for name in COPIED_FOLDERS.into_iter().flat_map(files_in) {
            scratch.write(&name, fs::read(root().join(&name))?)?;
        }
        // The source comes last, as it may be a new version of an earlier file.
        for file in self.earlier_files.iter().chain([&self.source]) {
            scratch.write(&file.name, &file.text)?;
        }
        Ok(scratch)
    }
}

#[derive(Clone)]
struct Block {
    line: usize,
    /// How many headings come before it.
    section: usize,
    label: String,
    words: Vec<String>,
    text: String,
}

impl Block {
    fn is_program(&self) -> bool {
        EXTENSIONS.contains(&self.label.as_str())
    }

    fn file(&self) -> Option<File> {
        let name = self.words.iter().find(|word| word.contains('.') && self.label != "text")?;
        Some(File { name: name.clone(), text: self.text.clone() })
    }
}

#[derive(Default)]
struct Page {
    path: PathBuf,
    blocks: Vec<Block>,
    headings: Vec<String>,
    /// Each link's line and target.
    links: Vec<(usize, String)>,
}

impl Page {
    fn read(path: &Path) -> Self {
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

    /// Each program with its line. A block without a label might be one, so it is a failure.
    fn programs(&self) -> Vec<(usize, Result<Program, Failed>)> {
        let mut programs = Vec::new();
        for (index, block) in self.blocks.iter().enumerate() {
            if block.label.is_empty() {
                programs.push((block.line, Err("this fence has no label".into())));
            } else if block.is_program() {
                let files = self.blocks[..index].iter().filter_map(Block::file).collect();
                let results = self.blocks[index + 1..]
                    .iter()
                    .take_while(|later| later.section == block.section && !later.is_program())
                    .filter(|later| later.label == "text");
                programs.push((block.line, Program::new(block, files, results.cloned().collect())));
            }
        }
        programs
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

    fn test_links(&self) -> Result<(), Failed> {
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
