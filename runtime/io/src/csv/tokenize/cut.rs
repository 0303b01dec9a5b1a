//! Where to cut a block from the middle of a file, so that what is left is likely to be whole rows.

use memchr::{memchr_iter, memchr2, memrchr2};

/// How far to look for a quote that shows whether a line break is inside a cell.
const REACH: usize = 1 << 14;

/// The position after the last line break, or else 0. Returns at the very end do not count, since a
/// line feed may follow them.
pub(crate) fn last_line_end(bytes: &[u8]) -> usize {
    let returns = bytes.iter().rev().take_while(|&&byte| byte == b'\r').count();
    memrchr2(b'\n', b'\r', &bytes[..bytes.len() - returns]).map_or(0, |last| last + 1)
}

/// The position after a line break near the start of `bytes` that is most likely outside quotes.
pub(crate) fn guess_row_start(bytes: &[u8], delimiter: u8) -> Option<usize> {
    let first = next_line_end(bytes, 0)?;
    let near = &bytes[..bytes.len().min(first + REACH)];
    let (mut start, mut is_quoted) = (first, starts_in_quotes(near, first, delimiter));
    while is_quoted {
        let Some(end) = next_line_end(near, start) else { return Some(first) };
        is_quoted ^= memchr_iter(b'"', &near[start..end]).count() % 2 == 1;
        start = end;
    }
    Some(start)
}

fn next_line_end(bytes: &[u8], from: usize) -> Option<usize> {
    let first = from + memchr2(b'\n', b'\r', &bytes[from..])?;
    let after_returns = first + bytes[first..].iter().position(|&byte| byte != b'\r')?;
    Some(after_returns + usize::from(bytes[after_returns] == b'\n'))
}

/// Guesses from the first quote that has a delimiter or a line break on just one side, since that
/// quote clearly opens or closes a cell.
fn starts_in_quotes(bytes: &[u8], start: usize, delimiter: u8) -> bool {
    let is_edge = |byte| byte == delimiter || byte == b'\n' || byte == b'\r';
    for (earlier, offset) in memchr_iter(b'"', &bytes[start..]).enumerate() {
        let Some(&[before, _, after]) = bytes[start + offset - 1..].first_chunk() else { break };
        if before != b'"' && after != b'"' && is_edge(before) != is_edge(after) {
            return is_edge(after) != (earlier % 2 == 1);
        }
    }
    false
}
