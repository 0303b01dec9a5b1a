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
//! | `dave warned` | a program whose `text` is its warnings, in the short format. No other may get any |
//! | `darn explained` | a program whose `text` is what `--explain` says |
//! | `sh`, `console` or any other | not run, and not compared |
//!
//! A program may instead state its result in the comments of [`crate::expectations`], and one in
//! `examples` must. Each runs in a folder with copies of the files in `examples` and `docs/images`,
//! so paths such as `examples/boats.csv` work as they do in a checkout.

mod page;
mod program;

use libtest_mimic::Trial;

use crate::discovery::{EXTENSIONS, files_in, root};
use page::Page;
use program::Program;

/// Its examples come from the library's doc comments, so only its links are tested here.
const GENERATED_PAGE: &str = "docs/reference.md";

pub fn trials() -> Vec<Trial> {
    let mut trials = Vec::new();
    let pages = files_in("docs").into_iter().filter(|name| name.ends_with(".md"));
    for name in pages.chain(["README.md".into()]) {
        let page = Page::read(&root().join(&name));
        if name != GENERATED_PAGE {
            for (line, program) in Program::all_on(&page) {
                let test = move || program?.test();
                trials.push(Trial::test(format!("documents::{name}:{line}"), test));
            }
        }
        trials.push(Trial::test(format!("documents::{name}::links"), move || page.test_links()));
    }
    for name in files_in("examples") {
        if name.rsplit_once('.').is_some_and(|(_, extension)| EXTENSIONS.contains(&extension)) {
            let title = format!("documents::{name}");
            trials.push(Trial::test(title, move || Program::example(name)?.test()));
        }
    }
    trials
}
