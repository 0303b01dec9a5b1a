//! `quintet check`, apart from the wording of its messages.

use libtest_mimic::{Failed, Trial};

use super::{BROKEN, HELLO};
use crate::scratch::Scratch;

pub fn trials() -> Vec<Trial> {
    trials![
        accepts_in_silence,
        reports_on_every_file,
        shows_twenty_errors_at_most,
        uses_no_colour_off_a_terminal,
    ]
}

fn accepts_in_silence() -> Result<(), Failed> {
    let scratch = Scratch::with_file("first.darn", HELLO)?;
    scratch.write("second.darn", HELLO)?;
    scratch
        .quintet(&["check", "first.darn", "second.darn"])?
        .has_status(0)?
        .prints("")?
        .reports_nothing()?;
    scratch.holds_only(&["first.darn", "second.darn"])
}

fn reports_on_every_file() -> Result<(), Failed> {
    let scratch = Scratch::with_file("first.darn", BROKEN)?;
    scratch.write("second.darn", BROKEN)?;
    scratch.write("sound.darn", HELLO)?;
    let outcome = scratch.quintet(&["check", "first.darn", "second.darn", "sound.darn"])?;
    outcome.has_status(1)?.reports("first.darn:2:7")?.reports("second.darn:2:7")?;
    outcome.require(!outcome.errors.contains("sound.darn"), "a sound file was blamed")?;
    Ok(())
}

fn shows_twenty_errors_at_most() -> Result<(), Failed> {
    let source: String = (1..=25).map(|number| format!("print(missing{number});\n")).collect();
    let outcome = Scratch::with_file("many.darn", source)?.quintet(&["check", "many.darn"])?;
    outcome.has_status(1)?.reports("`missing20`")?.reports("5 more errors not shown")?;
    outcome.require(!outcome.errors.contains("`missing21`"), "one too many was shown")?;
    Ok(())
}

fn uses_no_colour_off_a_terminal() -> Result<(), Failed> {
    let outcome = Scratch::with_file("broken.darn", BROKEN)?.quintet(&["check", "broken.darn"])?;
    outcome.has_status(1)?.require(!outcome.errors.contains('\x1b'), "found an escape sequence")?;
    Ok(())
}
