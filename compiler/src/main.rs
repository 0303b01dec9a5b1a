//! The `quintet` command. `docs/architecture.md` follows a program through these modules.

mod cli;
mod codegen;
mod link;
mod passes;

fn main() -> std::process::ExitCode {
    cli::main()
}
