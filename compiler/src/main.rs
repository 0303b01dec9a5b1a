//! The `quintet` command. `docs/architecture.md` follows a program through these modules.

mod check;
mod cli;
mod codegen;
mod diagnostic;
mod inputs;
mod ir;
mod link;
mod load;
mod passes;
mod reference;
mod source;
mod syntax;

fn main() -> std::process::ExitCode {
    cli::main()
}
