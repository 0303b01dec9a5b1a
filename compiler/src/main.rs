//! The `quintet` command. `docs/architecture.md` follows a program through these modules.

mod check;
mod cli;
mod codegen;
mod diagnostic;
mod ir;
mod link;
mod load;
mod passes;
mod source;
mod syntax;

fn main() -> std::process::ExitCode {
    cli::main()
}
