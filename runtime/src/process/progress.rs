//! A line on a terminal that says how far a long read has got.

use std::io::{IsTerminal, Write};
use std::time::{Duration, Instant};

use quintet_io::{Progress, Watcher};

use super::context::{CONTEXT, lock};

const QUIET_START: Duration = Duration::from_secs(1);
const INTERVAL: Duration = Duration::from_millis(100);
/// So that the line fits a narrow terminal, where a wrapped one could not be erased.
const LONGEST_NAME: usize = 32;

pub(super) struct ProgressLine {
    next_draw: Instant,
    is_drawn: bool,
}

/// `None` unless standard error is a terminal that can erase a line.
pub fn watcher() -> Option<Watcher> {
    let is_dumb = std::env::var_os("TERM").is_some_and(|name| name == "dumb");
    (std::io::stderr().is_terminal() && !is_dumb).then_some(show)
}

fn show(progress: Option<Progress>) {
    let mut state = lock(&CONTEXT.progress);
    let Some(Progress { file, stage, done, total }) = progress else {
        if state.take().is_some_and(|line| line.is_drawn) {
            draw("");
        }
        return;
    };
    let now = Instant::now();
    let line = state.get_or_insert(ProgressLine { next_draw: now + QUIET_START, is_drawn: false });
    if now < line.next_draw {
        return;
    }
    *line = ProgressLine { next_draw: now + INTERVAL, is_drawn: true };
    let name = match file.char_indices().nth_back(LONGEST_NAME) {
        Some((start, _)) => format!("…{}", &file[start..]),
        None => file.into(),
    };
    draw(&match (done, total) {
        (0, 0) => format!("{stage} {name}"),
        (_, 0) => format!("{stage} {name}: {} MB", done / 1_000_000),
        _ => format!("{stage} {name}: {}%", done * 100 / total),
    });
}

/// The cursor goes back to the start, so that whatever is written next replaces the line.
fn draw(line: &str) {
    // There is nowhere to report a failure to write this.
    let _ = std::io::stderr().write_all(format!("\r\x1b[K{line}\r").as_bytes());
}
