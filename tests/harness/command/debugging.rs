//! What `-g` gives to gdb and to profilers.

use libtest_mimic::{Failed, Trial};

use crate::process;
use crate::scratch::Scratch;

pub fn trials() -> Vec<Trial> {
    trials![stops_on_lines_and_shows_callers, shows_variables, names_the_functions]
}

fn built(flags: &[&str]) -> Result<Scratch, Failed> {
    let root = "include \"part.jme\";\ndouble rate = 2.5;\ndouble total(int count) {\n    \
        double sum = 0;\n    for (int i = 0; i < count; i++) {\n        \
        sum += square(i) * rate;\n    }\n    return sum;\n}\nprint(total(4));\n";
    let scratch = Scratch::with_file("root.darn", root)?;
    scratch.write("part.jme", "function square(x) {\n    return x * x;\n}\n")?;
    scratch.build("root.darn", "root", &[&["-g"], flags].concat())?;
    Ok(scratch)
}

fn debug(scratch: &Scratch, commands: &[&str]) -> Result<process::Outcome, Failed> {
    let mut debugger = scratch.tool("gdb");
    debugger.args(["-batch", "-nx"]).env_remove("DEBUGINFOD_URLS");
    process::run(debugger.args(commands.iter().flat_map(|command| ["-ex", command])).arg("root"))
}

fn stops_on_lines_and_shows_callers() -> Result<(), Failed> {
    for level in ["-O0", "-O3"] {
        debug(&built(&[level])?, &["break part.jme:2", "run", "backtrace", "delete", "continue"])?
            .output_has("2\t    return x * x;")?
            .output_has(" in total (")?
            .output_has(" at root.darn:6\n")?
            .output_has(" in program () at root.darn:10\n")?
            .output_has("35.0\n")?;
    }
    Ok(())
}

fn shows_variables() -> Result<(), Failed> {
    let commands = ["break root.darn:6 if i == 3", "run", "print sum", "print rate", "print count"];
    debug(&built(&["-O0"])?, &commands)?.output_has("$1 = 12.5\n$2 = 2.5\n$3 = 4\n")?;
    Ok(())
}

/// A profiler finds names in the table of symbols.
fn names_the_functions() -> Result<(), Failed> {
    let symbols = process::run(built(&[])?.tool("nm").arg("root"))?;
    symbols.output_has(" square.")?.output_has(" total.")?;
    Ok(())
}
