//! Checks that each program under `tests/diagnostics` is refused with the messages in its snapshot.
//!
//! A changed message leaves `NAME.snap.new` beside the snapshot. Read it as a user would, then
//! rename it, or run the tests again with `INSTA_UPDATE=always`.

use std::fs;

use libtest_mimic::{Failed, Trial};

use crate::discovery::{self, Source};
use crate::scratch::Scratch;

pub fn trials() -> Vec<Trial> {
    discovery::sources("diagnostics")
        .into_iter()
        .map(|source| Trial::test(source.name.clone(), move || test(&source)))
        .collect()
}

fn test(source: &Source) -> Result<(), Failed> {
    let file_name = source.file_name();
    let outcome = Scratch::with_source(source)?.quintet(&["check", file_name])?;
    outcome.has_status(1)?.prints("")?;

    let text = fs::read_to_string(&source.path)?;
    let snapshot =
        format!("----- source\n{}\n\n----- messages\n{}", text.trim_end(), outcome.errors);

    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path(source.folder());
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    // The name keeps the extension, so that two languages may share a stem.
    settings.bind(|| insta::assert_snapshot!(file_name, snapshot));
    Ok(())
}
