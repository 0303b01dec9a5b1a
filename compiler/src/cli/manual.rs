//! `quintet completions` and `quintet manual`, both made from the description of the command.

use std::path::PathBuf;

use clap::CommandFactory;
use clap_complete::Shell;

use super::{Failure, output};
use crate::source::cause_of;

#[derive(clap::Args)]
pub struct Completions {
    shell: Shell,
}

#[derive(clap::Args)]
pub struct Manual {
    /// Where to write `quintet.1`, and a page for each subcommand
    folder: PathBuf,
}

pub fn completions(arguments: &Completions) -> Result<(), Failure> {
    let mut script = Vec::new();
    clap_complete::generate(
        arguments.shell,
        &mut super::Arguments::command(),
        "quintet",
        &mut script,
    );
    output::print(script)
}

pub fn manual(Manual { folder }: &Manual) -> Result<(), Failure> {
    std::fs::create_dir_all(folder)
        .and_then(|()| clap_mangen::generate_to(super::Arguments::command(), folder))
        .map_err(|error| {
            Failure::Environment(format!(
                "cannot write in `{}`: {}",
                folder.display(),
                cause_of(&error)
            ))
        })
}
