//! `quintet completions` and `quintet manual`, both made from the description of the command.

use std::path::{Path, PathBuf};

use clap::CommandFactory;
use clap_complete::Shell;
use quintet_frontend::source::cause_of;

use super::{Failure, output};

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
    std::fs::create_dir_all(folder).map_err(|error| {
        Failure::Environment(format!(
            "cannot write in `{}`: {}",
            folder.display(),
            cause_of(&error)
        ))
    })?;
    let mut command = super::Arguments::command().disable_help_subcommand(true);
    command.build();
    write_pages(&command, folder)
}

fn write_pages(command: &clap::Command, folder: &Path) -> Result<(), Failure> {
    for subcommand in command.get_subcommands().filter(|subcommand| !subcommand.is_hide_set()) {
        write_pages(subcommand, folder)?;
    }
    let (page, mut text) = (clap_mangen::Man::new(command.clone()), Vec::new());
    let path = folder.join(page.get_filename());
    page.render(&mut text).map_err(|error| output::failure(&path, &error))?;
    output::write(&path, &text, output::PLAIN)
}
