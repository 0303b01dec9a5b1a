//! Builds and runs a program from a page or from `examples`, and holds it to the result shown.

use std::fs;
use std::path::Path;

use libtest_mimic::Failed;

use super::page::{Block, Page};
use crate::discovery::{EXTENSIONS, files_in, root};
use crate::expectations::{Expectations, MARKERS};
use crate::process;
use crate::programs;
use crate::scratch::Scratch;

const COPIED_FOLDERS: [&str; 2] = ["examples", "docs/images"];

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
    Warnings,
}

#[derive(Default)]
pub struct Program {
    source: File,
    earlier_files: Vec<File>,
    expectations: Option<Expectations>,
    shown: Shown,
    results: Vec<Block>,
}

impl Program {
    /// Each program with its line. A block without a label might be one, so it is a failure.
    pub fn all_on(page: &Page) -> Vec<(usize, Result<Self, Failed>)> {
        let mut programs = Vec::new();
        for (index, block) in page.blocks.iter().enumerate() {
            if block.label.is_empty() {
                programs.push((block.line, Err("this fence has no label".into())));
            } else if block.is_program() {
                let files = page.blocks[..index].iter().filter_map(Block::file).collect();
                let results = page.blocks[index + 1..]
                    .iter()
                    .take_while(|later| later.section == block.section && !later.is_program())
                    .filter(|later| later.label == "text");
                programs.push((block.line, Self::new(block, files, results.cloned().collect())));
            }
        }
        programs
    }

    /// A file in `examples`, by its path from the root.
    pub fn example(name: String) -> Result<Self, Failed> {
        let text = fs::read_to_string(root().join(&name))?;
        let expectations = Some(Expectations::parse(&text)?);
        Ok(Self { source: File { name, text }, expectations, ..Self::default() })
    }

    fn new(block: &Block, earlier_files: Vec<File>, results: Vec<Block>) -> Result<Self, Failed> {
        let mut name = format!("example.{}", block.label);
        let mut shown = Shown::Output;
        for word in &block.words {
            match word.as_str() {
                "refused" => shown = Shown::Refusal,
                "stops" => shown = Shown::Fault,
                "warned" => shown = Shown::Warnings,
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

    pub fn test(&self) -> Result<(), Failed> {
        let scratch = self.scratch()?;
        // `--help` shows this name, so it is the one that a reader would get.
        let executable = Path::new(&self.source.name).file_stem().and_then(|stem| stem.to_str());
        let executable = executable.ok_or("the program's file has no name")?;

        let mut compiler = scratch.compiler(&["build", &self.source.name, "-o", executable]);
        compiler.args(self.expectations.iter().flat_map(|stated| &stated.build_flags));
        if self.shown == Shown::Explanation {
            compiler.arg("--explain");
        }
        if self.shown == Shown::Warnings {
            compiler.args(["--message-format", "short"]);
        }
        let build = process::run(&mut compiler)?;
        build.has_status(i32::from(self.shown == Shown::Refusal))?;
        let require_no_warning = |outcome: &process::Outcome| {
            let is_quiet = self.shown == Shown::Warnings || !outcome.errors.contains("warning[");
            outcome.require(is_quiet, "a warning is not shown on the page").map(drop)
        };
        require_no_warning(&build)?;

        let run = |arguments: &[String]| {
            let outcome = process::run(scratch.executable(executable).args(arguments))?;
            outcome.has_status(i32::from(self.shown == Shown::Fault))?;
            require_no_warning(&outcome)?;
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
                Shown::Warnings => {
                    let said = format!("{}{}", build.errors, run(&result.words)?.errors);
                    build.require(said == result.text, format!("{fault}:\n{said}"))?;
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
                &build,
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

impl Block {
    fn is_program(&self) -> bool {
        EXTENSIONS.contains(&self.label.as_str())
    }

    fn file(&self) -> Option<File> {
        let name = self.words.iter().find(|word| word.contains('.') && self.label != "text")?;
        Some(File { name: name.clone(), text: self.text.clone() })
    }
}
