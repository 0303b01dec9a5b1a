//! Reads the result that a test program states in its comments.
//!
//! A comment may stand alone or follow code; the first marker on a line takes the rest of it.
//!
//! | comment | meaning |
//! | --- | --- |
//! | `//> text` | the next line of standard output, exactly |
//! | `//! text` | appears in standard error |
//! | `//@ args: a b` | the program's arguments, split at spaces |
//! | `//@ stdin: line` | the next line of standard input |
//! | `//@ env: NAME=value` | a variable in the program's environment |
//! | `//@ flags: a b` | more flags for `quintet build` |
//! | `//@ status: N` | the exit status, which is otherwise 0 |
//! | `//@ stops here` | an error at run time names this line, and the status is 1 |
//! | `//@ warns: a b` | the next line gets these warnings. No other line may get any |
//! | `//@ exits early` | the program does not reach its end, so there is no leak check |
//! | `//@ ir has: text` | appears in the optimised IR |
//! | `//@ ir lacks: text` | does not appear in the optimised IR |
//! | `//@ explained: text` | appears in what `--explain` says |
//! | `//@ not explained: text` | does not appear there |
//!
//! A program with any of the last four has its IR emitted twice, and the two must be the same.

pub const MARKERS: [&str; 3] = ["//>", "//!", "//@"];

#[derive(Default)]
pub struct Expectations {
    pub arguments: Vec<String>,
    pub input: String,
    pub environment: Vec<(String, String)>,
    pub build_flags: Vec<String>,
    pub output: String,
    pub errors: Vec<String>,
    pub ir_has: Vec<String>,
    pub ir_lacks: Vec<String>,
    pub explained: Vec<String>,
    pub not_explained: Vec<String>,
    pub stop_line: Option<usize>,
    /// Each by its line and name.
    warnings: Vec<(usize, String)>,
    status: Option<i32>,
    exits_early: bool,
}

impl Expectations {
    pub fn parse(source: &str) -> Result<Self, String> {
        let mut expectations = Self::default();
        for (line, number) in source.lines().zip(1..) {
            expectations
                .read_line(line, number)
                .map_err(|fault| format!("line {number}: {fault}"))?;
        }
        if expectations.stop_line.is_some() && expectations.status.is_some() {
            return Err("`stops here` already sets the status".into());
        }
        if expectations.is_empty() {
            return Err("this program states no result; add a `//>`, `//!` or `//@` comment".into());
        }
        Ok(expectations)
    }

    pub fn status(&self) -> i32 {
        self.status.unwrap_or(i32::from(self.stop_line.is_some()))
    }

    pub fn reaches_its_end(&self) -> bool {
        self.stop_line.is_none() && !self.exits_early
    }

    pub fn covers_ir(&self) -> bool {
        [&self.ir_has, &self.ir_lacks, &self.explained, &self.not_explained]
            .iter()
            .any(|texts| !texts.is_empty())
    }

    /// Holds what the compiler and the program have said to the warnings that are stated.
    pub fn check_warnings(&self, said: &str) -> Result<(), String> {
        let warning = |[heading, place]: &[&str; 2]| {
            let (name, _) = heading.strip_prefix("warning[")?.split_once(']')?;
            Some((place.rsplit(':').nth(1)?.parse().ok()?, name.to_owned()))
        };
        let lines: Vec<&str> = said.lines().collect();
        let mut given: Vec<(usize, String)> = lines.array_windows().filter_map(warning).collect();
        let mut stated = self.warnings.clone();
        given.sort();
        stated.sort();
        match given == stated {
            true => Ok(()),
            false => Err(format!("the warnings are {given:?}, not {stated:?}\n{said}")),
        }
    }

    fn is_empty(&self) -> bool {
        self.output.is_empty()
            && self.errors.is_empty()
            && self.warnings.is_empty()
            && self.status.is_none()
            && self.stop_line.is_none()
            && !self.covers_ir()
    }

    fn read_line(&mut self, line: &str, number: usize) -> Result<(), String> {
        let Some(start) = MARKERS.iter().filter_map(|marker| line.find(marker)).min() else {
            return Ok(());
        };
        let (marker, text) = line[start..].split_at("//>".len());
        let text = without_first_space(text);
        match marker {
            "//>" => self.output.extend([text, "\n"]),
            "//!" => self.errors.push(required(text)?),
            _ => self.read_directive(text, number)?,
        }
        Ok(())
    }

    fn read_directive(&mut self, directive: &str, number: usize) -> Result<(), String> {
        let (name, value) = directive.split_once(':').unwrap_or((directive, ""));
        let value = without_first_space(value);
        match name.trim() {
            "args" => self.arguments.extend(value.split_whitespace().map(String::from)),
            "flags" => self.build_flags.extend(value.split_whitespace().map(String::from)),
            "stdin" => self.input.extend([value, "\n"]),
            "env" => {
                let (name, value) = value.split_once('=').ok_or("`env` takes NAME=value")?;
                self.environment.push((name.into(), value.into()));
            }
            "status" => {
                self.status = Some(value.trim().parse().map_err(|_| "`status` takes a number")?);
            }
            "stops here" if self.stop_line.is_some() => {
                return Err("a program stops only once".into());
            }
            "stops here" => self.stop_line = Some(number),
            "warns" => {
                self.warnings.extend(value.split_whitespace().map(|name| (number + 1, name.into())))
            }
            "exits early" => self.exits_early = true,
            "ir has" => self.ir_has.push(required(value)?),
            "ir lacks" => self.ir_lacks.push(required(value)?),
            "explained" => self.explained.push(required(value)?),
            "not explained" => self.not_explained.push(required(value)?),
            unknown => return Err(format!("unknown directive `{unknown}`")),
        }
        Ok(())
    }
}

fn without_first_space(text: &str) -> &str {
    text.strip_prefix(' ').unwrap_or(text)
}

/// Empty text is found everywhere, so looking for it would test nothing.
fn required(text: &str) -> Result<String, String> {
    match text.trim() {
        "" => Err("the text to look for is missing".into()),
        text => Ok(text.into()),
    }
}
