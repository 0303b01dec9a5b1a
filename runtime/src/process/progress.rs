//! A line on a terminal that says how far a long read has got.

use std::io::{IsTerminal, Write};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use quintet_io::{Progress, Watcher};

const QUIET_START: Duration = Duration::from_secs(1);
const INTERVAL: Duration = Duration::from_millis(100);
/// So that the line fits a narrow terminal, where a wrapped one could not be erased.
const LONGEST_NAME: usize = 32;

/// When to draw next, and whether there is a line to erase.
static STATE: Mutex<Option<(Instant, bool)>> = Mutex::new(None);

/// `None` unless standard error is a terminal that can erase a line.
pub fn watcher() -> Option<Watcher> {
    let is_dumb = std::env::var_os("TERM").is_some_and(|name| name == "dumb");
    (std::io::stderr().is_terminal() && !is_dumb).then_some(show)
}

fn show(progress: Option<Progress>) {
    let mut state = STATE.lock().unwrap_or_else(PoisonError::into_inner);
    let Some(Progress { file, stage, done, total }) = progress else {
        if let Some((_, true)) = state.take() {
            draw("");
        }
        return;
    };
    let now = Instant::now();
    if now < state.get_or_insert((now + QUIET_START, false)).0 {
        return;
    }
    *state = Some((now + INTERVAL, true));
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
