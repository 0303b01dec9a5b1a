//! Other languages' tests, and their ways to choose between two values.

use super::Advice;
use super::history::Holds;
use super::operands::Level;
use super::pieces::Kind;
use super::site::{Part, Site};

/// `c ? a : b`, `a if c else b` and R's `x = if (c) a else b`
pub fn choice(site: &Site) -> Option<Advice> {
    let sign = site
        .near("? if")
        .filter(|&sign| site.ends_operand(sign - 1) || site.is(sign - 1, "= <- ( ,"))?;
    let is_question = site.is(sign, "?");
    let second = site.find(sign + 1..site.end, if is_question { ":" } else { "else" })?;
    let no = second + 1..site.right(second, Level::Outside);
    let (first, middle) = (site.left(sign, Level::Outside)..sign, sign + 1..second);
    let whole = first.start..no.end;
    let (test, yes) = match (is_question, first.is_empty()) {
        (true, _) => (first, middle),
        (false, false) => (middle, first),
        (false, true) => {
            let end = site.partner(sign + 1)? + 1;
            (sign + 1..end, end..second)
        }
    };
    if test.is_empty() || yes.is_empty() || no.is_empty() {
        return None;
    }
    let message = site.lacks(if is_question { "`? :`" } else { "`if` inside an expression" });
    // `t.name = ...` from another of that table's columns.
    let is_field = |index| site.word(index) == site.word(0) && site.is(index + 1, ". $");
    let fills_column = is_field(0) && site.is(3, "=") && test.clone().any(is_field);
    let [test, yes, no] = [test, yes, no].map(|part| site.bare(part));
    if fills_column {
        let advice = site.rewrite(whole, message, format!("where({test}, {yes}, {no})"));
        return Some(
            advice.note("that is for a table's column; for a record's field, write an `if`"),
        );
    }
    let advice = match site.style().conditional_keyword {
        Some(keyword) => site.rewrite(whole, message, format!("{no} {keyword} ({test}) {yes}")),
        None => branched(site, whole, message, [&test, &yes, &no]),
    };
    Some(advice.note(format!("for an array or a column, write `where({test}, {yes}, {no})`")))
}

/// The statement twice, under `if` and `else`, so that only the chosen value is computed.
fn branched(site: &Site, whole: Part, message: String, [test, yes, no]: [&str; 3]) -> Advice {
    let name = site.find(0..whole.start, "=").map(|sign| sign - 1).filter(|_| site.is_own_type(0));
    let is_header = site.is(0, "if elif else while for def");
    let statement = |value: &str| {
        if is_header {
            return format!("value = {value}");
        }
        let chosen = |index| match whole.contains(&index) {
            true => Some(if index == whole.start { value.into() } else { String::new() }),
            false => None,
        };
        site.text_with(name.unwrap_or(0)..site.end, chosen).replace(" )", ")").replace(" ,", ",")
    };
    let (first, second) = (
        site.style().block("if", test, &statement(yes)),
        site.style().block("else", "", &statement(no)),
    );
    let branches = match site.style().is_indented() {
        true => format!("`{first}`, and `{second}` on the next line"),
        false => format!("`{first} {second}`"),
    };
    let fix = match name {
        _ if is_header => format!("choose a variable's value first: {branches}"),
        Some(name) if site.is(0, "auto") => {
            format!("declare `{}` with its type, then write {branches}", site.word(name))
        }
        Some(name) => {
            format!(
                "write `{}{}`, then {branches}",
                site.text(0..name + 1),
                site.style().semicolon()
            )
        }
        None => format!("in place of the whole statement, write {branches}"),
    };
    site.say(whole, message, fix)
}

/// `x is None`, `x is not None` and `x IS NULL`
pub fn identity(site: &Site) -> Option<Advice> {
    let word = site.near("is IS").filter(|&word| site.ends_operand(word - 1))?;
    let is_negated = site.is(word + 1, "not NOT");
    let last = word + isize::from(is_negated);
    let (start, end) = (site.left(word, Level::Comparison), site.right(last, Level::Comparison));
    let other = match site.is(last + 1, "None none null NULL NA nil") {
        true => site.language.rules.words.none.into(),
        false => site.text(last + 1..end),
    };
    let sign = if is_negated { "!=" } else { "==" };
    let fix = format!("{} {sign} {other}", site.text(start..word));
    (!other.is_empty()).then(|| site.rewrite(start..end, site.lacks_word(word), fix))
}

/// `x in xs`, `x not in xs` and `x %in% xs`
pub fn membership(site: &Site) -> Option<Advice> {
    let word = site.near("in IN %in%").filter(|&word| !site.is_loop_keyword(word))?;
    let is_negated = site.is(word - 1, "not NOT");
    let first = word - isize::from(is_negated);
    let item = site.left(first, Level::Comparison)..first;
    let items = word + 1..site.right(word, Level::Comparison);
    if item.is_empty() || items.is_empty() {
        return None;
    }
    let (whole, not) = (item.start..items.end, if is_negated { "not " } else { "" });
    let message = match site.is(word, "in") {
        true => "`in` belongs to `for`, and is not a test".into(),
        false => site.lacks_word(word),
    };
    let is_name = site.is_name(items.end - 1);
    let holds = match items.len() {
        1 if site.is_kind(word + 1, Kind::Text) => Some(Holds::Text),
        1 => site.holds(word + 1),
        _ => None,
    };
    let may_be_text = site.is_kind(item.start, Kind::Text) || site.is_name(item.end - 1);
    let (item, items) = (site.text(item), listed(site, items));
    let call = |holds| match holds {
        Some(Holds::Text) => format!("{not}contains({items}, {item})"),
        Some(Holds::Map) => format!("{not}has({items}, {item})"),
        Some(Holds::Table) => format!("{not}is_in({item}, names({items}))"),
        None => format!("{not}is_in({item}, {items})"),
    };
    let advice = site.rewrite(whole, message, call(holds));
    if holds.is_some() || !is_name || !may_be_text {
        return Some(advice);
    }
    let advice = advice.note(format!("for part of a string, write `{}`", call(Some(Holds::Text))));
    Some(match site.style().has_types() {
        true => advice,
        false => advice.note(format!("for a key, write `{}`", call(Some(Holds::Map)))),
    })
}

/// A list in any brackets, or R's `c(…)`, as this language's array. Anything else is as it was.
fn listed(site: &Site, part: Part) -> String {
    let open = part.start + isize::from(site.is(part.start, "c"));
    let inside = open + 1..part.end - 1;
    match site.partner(open) == Some(inside.end) && site.find(inside.clone(), ",").is_some() {
        true => site.style().array(&site.text(inside)),
        false => site.text(part),
    }
}

/// SQL's `x between a and b`
pub fn between(site: &Site) -> Option<Advice> {
    let word = site.near("between BETWEEN").filter(|&word| site.is_between_operands(word))?;
    let and = site.find(word..site.end, "and AND")?;
    let (start, end) = (site.left(word, Level::Comparison), site.right(and, Level::Comparison));
    let [value, low, high] = [start..word, word + 1..and, and + 1..end].map(|part| site.text(part));
    let fix = format!("{value} >= {low} and {value} <= {high}");
    Some(site.rewrite(start..end, site.lacks_word(word), fix))
}
