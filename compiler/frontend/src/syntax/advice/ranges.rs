//! Other languages' ranges, slices and subscripts.

use super::Advice;
use super::operands::Level;
use super::pieces::Kind;
use super::site::{Part, Site};

fn is_subscript(site: &Site, open: isize) -> bool {
    site.is(open, "[") && site.is_postfix(open)
}

/// `xs[::2]` and `xs[::-1]`
pub fn stepped_slice(site: &Site) -> Option<Advice> {
    let (open, close) = site.brackets().filter(|&(open, _)| is_subscript(site, open))?;
    let first = site.find(open + 1..close, ": ::")?;
    let second = if site.is(first, "::") { first } else { site.find(first + 1..close, ":")? };
    if site.find(open + 1..close, ",").is_some() {
        return None;
    }
    let start = site.left(open, Level::Power);
    let [items, from, to, step] =
        [start..open, open + 1..first, first + 1..second, second + 1..close]
            .map(|part| site.text(part));
    let (whole, message) = (start..close + 1, "a slice has no step");
    if step == "-1" && from.is_empty() && to.is_empty() {
        return Some(site.rewrite(whole, message, format!("reverse({items})")));
    }
    let slice = match from.is_empty() && to.is_empty() {
        true => items,
        false => format!("{items}[{from}:{to}]"),
    };
    let (slice, step) = match step.strip_prefix('-') {
        Some(step) => (format!("reverse({slice})"), step),
        None => (slice, step.as_str()),
    };
    Some(site.rewrite(
        whole,
        message,
        match step {
            "" | "1" => slice,
            _ => format!("filter({slice}, range(len({slice})) % {step} == 0)"),
        },
    ))
}

/// The call for the numbers from one bound to another, both included, as `1:n` and `1:2:n` mean.
pub fn inclusive_range(site: &Site, part: Part) -> Option<String> {
    let (first, step, last) = match site.split(part, ":").as_slice() {
        [first, last] => (first.clone(), String::new(), last.clone()),
        [first, step, last] => {
            (first.clone(), format!(", {}", site.bare(step.clone())), last.clone())
        }
        _ => return None,
    };
    let (first, last) = (site.bare(first), site.bare(last));
    let end = match (first.parse::<i32>().map(i64::from), last.parse::<i32>().map(i64::from)) {
        (Ok(from), Ok(to)) if from > to && step.is_empty() => {
            return Some(format!("range({from}, {}, -1)", to - 1));
        }
        (_, Ok(to)) => (to + if step.contains('-') { -1 } else { 1 }).to_string(),
        _ if step.contains('-') => format!("{last} - 1"),
        _ => match last.strip_suffix('1').and_then(|rest| rest.trim_end().strip_suffix('-')) {
            Some(count) => count.trim_end().into(),
            None => format!("{last} + 1"),
        },
    };
    Some(format!("range({first}, {end}{step})"))
}

pub const RANGE_NOTE: &str = "`range` leaves out its end, and indices start at 0";

/// `1:10` and `1..10`
pub fn range(site: &Site) -> Option<Advice> {
    // The lexer reads `1..10` as `1.` and `.10`.
    let is_dotted = |&index: &isize| {
        site.word(index - 1).ends_with('.')
            && site.word(index).starts_with('.')
            && site.touches(index)
    };
    if let Some(second) = (1..site.end).find(is_dotted) {
        let whole = site.left(second, Level::Comparison)..site.right(second, Level::Comparison);
        let text = site.text(whole.clone());
        let (first, last) = text.split_once("..")?;
        let end = last
            .parse::<u32>()
            .map_or(format!("{last} + 1"), |last| (u64::from(last) + 1).to_string());
        let advice = site.rewrite(whole, site.lacks("`..`"), format!("range({first}, {end})"));
        return Some(advice.note(RANGE_NOTE));
    }
    let colon = Some(site.at).filter(|&colon| site.is(colon, ":"))?;
    let open = site.enclosing(colon);
    let is_header = open.is_none() && site.is(0, "if elif else while for case default");
    if is_header || open.is_some_and(|open| site.is(open, "{") || is_subscript(site, open)) {
        return None;
    }
    // DAVE reads `[1:2:9]` as far as its second colon.
    let earlier = site.left(colon, Level::Comparison) - 1;
    let is_second = site.is(earlier, ":") && open.is_some_and(|open| site.is(open, "["));
    let (left, right) =
        site.operands(if is_second { earlier } else { colon }, Level::Comparison)?;
    let end =
        if site.is(right.end, ":") { site.right(right.end, Level::Comparison) } else { right.end };
    let is_bracketed = site.is(left.start - 1, "[") && site.is(end, "]");
    let whole = if is_bracketed { left.start - 1..end + 1 } else { left.start..end };
    let fix =
        inclusive_range(site, left.start..end).filter(|_| !site.is_kind(colon - 1, Kind::Text))?;
    Some(site.rewrite(whole, "`:` does not make a range here", fix).note(RANGE_NOTE))
}

/// R's `m[, 1]` and `t[mask, ]`
pub fn empty_subscript(site: &Site) -> Option<Advice> {
    let (open, close) = site.brackets().filter(|&(open, _)| is_subscript(site, open))?;
    let start = site.left(open, Level::Power);
    let (base, index) = (site.text(start..open), open + 1..close - 1);
    let fix = match (site.is(open + 1, ","), site.is(close - 1, ",")) {
        (true, false) if site.is_kind(open + 2, Kind::Text) => {
            format!("{base}[{}]", site.text(open + 2..close))
        }
        (true, false) => format!("{base}[:, {}]", site.text(open + 2..close)),
        (false, true) if site.find(index.clone(), "== != < <= > >=").is_some() => {
            format!("filter({base}, {})", site.text(index))
        }
        (false, true) => format!("{base}[{}]", site.text(index)),
        _ => return None,
    };
    Some(site.rewrite(start..close + 1, "an index cannot be left empty", fix))
}

/// MATLAB's `m(1, :)`
pub fn subscript_in_parentheses(site: &Site) -> Option<Advice> {
    let (open, close) =
        site.brackets().filter(|&(open, _)| site.is(open, "(") && site.is_name(open - 1))?;
    let is_whole =
        site.is(site.at, ":") && site.is(site.at - 1, "( ,") && site.is(site.at + 1, ") ,");
    let fix = format!("{}[{}]", site.word(open - 1), site.text(open + 1..close));
    let advice = site.rewrite(open - 1..close + 1, "an index stands in square brackets", fix);
    is_whole.then(|| advice.note("indices start at 0"))
}

/// `t.2020`
pub fn numbered_field(site: &Site) -> Option<Advice> {
    let digits =
        site.word(site.at).strip_prefix('.').filter(|digits| digits.parse::<u32>().is_ok())?;
    let fix = format!("{}[\"{digits}\"]", site.word(site.at - 1));
    let message = "only a word can follow `.`";
    (site.is_name(site.at - 1) && site.touches(site.at))
        .then(|| site.rewrite(site.at - 1..site.at + 1, message, fix))
}
