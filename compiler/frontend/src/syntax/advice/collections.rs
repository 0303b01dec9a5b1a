//! Other languages' arrays, maps, ranges and slices.

use super::Advice;
use super::operands::Level;
use super::pieces::Kind;
use super::site::{Part, Site};
use crate::language::style::BraceLiteral;

/// `[x * 2 for x in xs if x > 0]`
pub fn comprehension(site: &Site) -> Option<Advice> {
    let (open, close) = site.brackets()?;
    let word = site.find(open + 2..close, "for").filter(|&word| site.ends_operand(word - 1))?;
    let within = site.find(word..close, "in")?;
    let test = site.find(within..close, "if").map(|test| test + 1..close);
    let items = within + 1..test.as_ref().map_or(close, |test| test.start - 1);
    let (element, variable) = (open + 1..word, site.text(word + 1..within));
    let (whole, message) = (open..close + 1, site.lacks("comprehensions"));

    // Operators and these functions work on a whole array as they do on its elements.
    let is_elementwise = |part: Part| {
        let is_plain = |index| match site.is(index + 1, "(") && site.is_name(index) {
            true => site.is(index, "sqrt abs exp log round floor ceil int float upper lower"),
            false => !site.is(index, "[ { , . : if for in is"),
        };
        part.clone().any(|index| site.word(index) == variable) && part.into_iter().all(is_plain)
    };
    let over = |part: Part, items: &str| {
        site.text_with(part, |index| match site.word(index) {
            "**" => Some("^".into()),
            word => (word == variable).then(|| items.into()),
        })
    };
    if is_elementwise(element.clone()) && test.clone().is_none_or(is_elementwise) {
        let all = site.tighter_than(items, Level::Power);
        let kept = test.map_or(all.clone(), |test| format!("filter({all}, {})", over(test, &all)));
        let whole = if site.is(open, "(") { open + 1..close } else { whole };
        return Some(site.rewrite(whole, message, over(element, &kept)));
    }
    let step = match site.find(element.clone(), ":") {
        Some(_) if site.style().has_types() => {
            let fix = "append the keys and the values to two arrays in a loop, and make a `table` of them";
            return Some(site.say(whole, message, fix));
        }
        Some(colon) => {
            format!("result[{}] = {}", site.text(open + 1..colon), site.text(colon + 1..word))
        }
        None => format!("result = append(result, {})", site.text(element)),
    };
    let fix = site.style().block("for", &format!("{variable} in {}", site.text(items)), &step);
    let advice = site.say(
        whole,
        message,
        format!("start with an empty `result`, and fill it in a loop: `{fix}`"),
    );
    Some(match test {
        Some(test) => {
            let guard = site.style().block("if", &site.text(test), "…");
            advice.note(format!("to leave some out, put the loop's body under `{guard}`"))
        }
        None => advice,
    })
}

/// `new int[n]`, `new int[] {1, 2}` and `new ArrayList<>()`
pub fn allocation(site: &Site) -> Option<Advice> {
    let new = (0..site.end).find(|&new| site.is(new, "new") && site.is_name(new + 1))?;
    let (mut end, mut sizes) = (new + 2, Vec::new());
    while site.is(end, "[") {
        let close = site.partner(end)?;
        sizes.extend((close > end + 1).then(|| site.text(end + 1..close)));
        end = close + 1;
    }
    let message = site.lacks_word(new);
    if let Some(close) = site.partner(end).filter(|_| site.is(end, "{")) {
        return Some(site.rewrite(
            new..close + 1,
            message,
            site.style().array(&site.text(end + 1..close)),
        ));
    }
    if sizes.is_empty() {
        let fix = match site.word(new + 1) {
            "ArrayList" | "Array" | "List" | "Vector" => {
                format!("write `{}`", site.style().array(""))
            }
            "HashMap" | "Map" | "Object" if !site.style().has_types() => "write `{}`".into(),
            _ => "call a function that returns the value".into(),
        };
        let close = site.find(end..site.end, "(").and_then(|open| site.partner(open));
        return Some(site.say(new..close.map_or(end, |close| close + 1), message, fix));
    }
    if site.style().prefers_sized_declarations && site.is_own_type(0) && site.is(new - 1, "=") {
        let name = (1..new).find(|&index| site.is_name(index))?;
        let fix = format!("{} {}[{}]", site.word(0), site.word(name), sizes.join("]["));
        return Some(site.rewrite(0..end, message, fix));
    }
    let fix = match site.is(new + 1, "int long float double") {
        true => format!("write `zeros({})`", sizes.join(", ")),
        false => format!("start with `{}`, and `append` to it", site.style().array("")),
    };
    Some(site.say(new..end, message, fix))
}

/// `{"a": 1}` and `{"a" => 1}`, each where it is not the language's own.
pub fn map(site: &Site) -> Option<Advice> {
    let (open, close) = site.brackets().filter(|&(open, _)| site.is(open, "{"))?;
    let entry = |part: Part| {
        let sign = site.find(part.clone(), ": =>")?;
        Some((part.start..sign, sign, site.text(sign + 1..part.end)))
    };
    let entries: Vec<_> =
        site.split(open + 1..close, ",").into_iter().map(entry).collect::<Option<_>>()?;
    let literal = site.style().brace_literal;
    let own = if literal == BraceLiteral::ArrayOrMap { "=>" } else { ":" };
    let has_maps = !matches!(literal, BraceLiteral::Nothing | BraceLiteral::Array);
    if literal == BraceLiteral::Record
        && site.is(site.at, ":")
        && site.is_kind(site.at - 1, Kind::Number)
    {
        let message = "a record's title is a word or a string";
        return Some(site.rewrite(
            site.at - 1..site.at,
            message,
            format!("'{}'", site.word(site.at - 1)),
        ));
    }
    if entries.iter().all(|(_, sign, _)| has_maps && site.is(*sign, own)) {
        return None;
    }
    let written = entries.into_iter().map(|(key, _, value)| {
        let key = site.text(key).replace('\'', "\"");
        match literal {
            BraceLiteral::ArrayOrMap if key.starts_with(char::is_alphabetic) => {
                format!("\"{key}\" => {value}")
            }
            BraceLiteral::ArrayOrMap => format!("{key} => {value}"),
            BraceLiteral::Record | BraceLiteral::Map => format!("{key}: {value}"),
            _ => format!(
                "{}: {}",
                key.trim_matches('"'),
                match value.starts_with('[') {
                    true => value,
                    false => format!("[{value}]"),
                }
            ),
        }
    });
    let (whole, written) = (open..close + 1, written.collect::<Vec<_>>().join(", "));
    Some(match has_maps {
        true => {
            let message = format!("in {}, `{own}` stands between a key and its value", site.name());
            site.rewrite(whole, message, format!("{{{written}}}"))
        }
        false => {
            let fix = format!("for values under names, write `table({written})`");
            site.say(whole, site.lacks("map literals"), fix)
        }
    })
}

/// Elements in the wrong brackets, or with spaces and `;` between them.
pub fn array(site: &Site) -> Option<Advice> {
    let (mut open, mut close) = site.brackets()?;
    let is_foreign = match (site.word(open), site.style().brace_literal) {
        _ if site.is_postfix(open) => false,
        ("(", _) => {
            !site.style().has_matrix_and_tuple_types
                && site.is(site.at, ",")
                && !site.is(open - 1, "if while for")
        }
        ("[", BraceLiteral::ArrayOrMap) => {
            site.is(site.at, ",") || close == open + 1 || is_spaced(site)
        }
        ("[", _) => is_spaced(site),
        (_, BraceLiteral::Nothing) => site.at == open,
        (_, BraceLiteral::Map) => {
            site.is(site.at, ", }") && site.find(open + 1..close, ":").is_none()
        }
        _ => false,
    };
    if !is_foreign {
        return None;
    }
    while site.word(open - 1) == site.word(open) && !site.ends_operand(open - 2) {
        (open, close) = (open - 1, site.partner(open - 1)?);
    }
    let message = match site.style().writes_arrays_in_braces() {
        true => "a vector is written in braces, with commas between its elements",
        false => "an array is written in square brackets, with commas between its elements",
    };
    let advice = site.rewrite(open..close + 1, message, literal(site, open..close + 1));
    Some(match site.is(open, "(") {
        true => advice.note(format!("values of several types go in {}", site.record("Pair"))),
        false => advice,
    })
}

/// Whether the error is at a `;` between rows, or between two numbers.
fn is_spaced(site: &Site) -> bool {
    site.is(site.at, ";")
        || site.is_between_operands(site.at) && site.is_kind(site.at, Kind::Number)
}

fn literal(site: &Site, part: Part) -> String {
    let inside = part.start + 1..part.end - 1;
    let is_group = site.is(part.start, "(") && site.find(inside.clone(), ",").is_none();
    if site.partner(part.start) != Some(inside.end) || is_group {
        return site.text(part);
    }
    let row = |row: Part| {
        let elements = site.split(row, ",").into_iter().map(|element| {
            let is_gap = |index| index > element.start && site.is_between_operands(index);
            match site.outermost(element.clone()).any(is_gap) {
                true => site.text(element).replace(' ', ", "),
                false => literal(site, element),
            }
        });
        site.style().array(&elements.collect::<Vec<_>>().join(", "))
    };
    match site.split(inside.clone(), ";") {
        rows if rows.len() > 1 => {
            site.style().array(&rows.into_iter().map(row).collect::<Vec<_>>().join(", "))
        }
        _ => row(inside),
    }
}
