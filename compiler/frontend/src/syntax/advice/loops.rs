//! Other languages' `for`.

use super::Advice;
use super::declarations::MODIFIERS;
use super::history::Holds;
use super::operands::Level;
use super::ranges::{RANGE_NOTE, inclusive_range};
use super::site::{Part, Site};

/// What stands between `for` and its body, without parentheses, if the error may be there.
fn header(site: &Site) -> Option<Part> {
    if !site.is(0, "for foreach") {
        return None;
    }
    if let Some(close) = site.partner(1).filter(|&close| !site.is(close + 1, "in")) {
        return (site.at <= close + 1).then_some(2..close);
    }
    // The colon of `1:n` touches both its neighbours, or neither.
    let opens_body = |&index: &isize| {
        site.is(index, ":")
            && (index + 1 == site.end || site.touches(index) != site.touches(index + 1))
    };
    Some(1..site.outermost(1..site.end).find(opens_body).unwrap_or(site.end))
}

fn rewritten(site: &Site, header: &Part, message: impl Into<String>, fix: &str) -> Advice {
    let end = header.end + isize::from(site.is(header.end, ")"));
    site.rewrite_header(end, message, site.style().block("for", fix, "…"))
}

/// `for (int i = 0; i < n; i++)`, in a language that has no such loop.
pub fn three_parts(site: &Site) -> Option<Advice> {
    let header = header(site).filter(|_| !site.style().has_three_part_for)?;
    let parts = site.split(header.clone(), ";");
    let [start, test, step] = parts.as_slice() else { return None };
    let counted = site.find(start.clone(), "=").and_then(|sign| {
        let (counter, first) = (site.word(sign - 1), site.text(sign + 1..start.end));
        let bound = site.text(test.start + 2..test.end);
        let end = match site.word(test.start + 1) {
            _ if site.word(test.start) != counter => return None,
            "<" | ">" => bound,
            "<=" => format!("{bound} + 1"),
            ">=" if bound == "0" => "-1".into(),
            ">=" => format!("{bound} - 1"),
            _ => return None,
        };
        let amount = step.start + 2..step.end;
        let step = match site.word(site.find(step.clone(), "++ -- += -=")?) {
            "++" if first == "0" => return Some(format!("{counter} in range({end})")),
            "++" => String::new(),
            "--" => ", -1".into(),
            "+=" => format!(", {}", site.text(amount)),
            _ => format!(", -{}", site.tighter_than(amount, Level::Product)),
        };
        Some(format!("{counter} in range({first}, {end}{step})"))
    });
    let message = "`for` goes over values, and has no start, condition and step";
    Some(match counted {
        Some(fix) => rewritten(site, &header, message, &fix),
        None => {
            let fix = format!(
                "write `while {}:`, with the step at the end of its body",
                site.text(test.clone())
            );
            site.say(0..header.end, message, fix).up_to(site.block_end(""))
        }
    })
}

/// `for i, x in enumerate(xs)`, and the same over `zip`, `items` and `iterrows`.
pub fn several_variables(site: &Site) -> Option<Advice> {
    let header = header(site)?;
    let word = site.find(header.clone(), "in of")?;
    let names: Vec<&str> = (header.start..word)
        .filter(|&name| site.is_name(name) && !site.is(name, MODIFIERS))
        .map(|name| site.word(name))
        .collect();
    let ([first, _, ..], true) =
        (names.as_slice(), (header.start..word).any(|at| site.is(at, ",")))
    else {
        return None;
    };
    let items = word + 1..header.end;
    let arguments = site.split(word + 3..header.end - 1, ",");
    let arguments: Vec<String> = arguments.into_iter().map(|part| site.text(part)).collect();
    let owner = site.text(word + 1..header.end - 4);
    let counting = |counter: &str, items: &str| format!("{counter} in range(len({items}))");
    let each = |counter: &str, lists: &[String]| {
        lists.iter().map(|list| format!("{list}[{counter}]")).collect()
    };
    let (fix, taken, values): (_, _, Vec<String>) =
        match (site.word(word + 1), site.word(header.end - 3)) {
            ("enumerate", _) => {
                (counting(first, arguments.first()?), &names[1..], each(first, &arguments))
            }
            ("zip", _) => (counting("i", arguments.first()?), &names[..], each("i", &arguments)),
            (_, "iterrows") => (counting(first, &owner), &names[1..], each(first, &[owner])),
            (_, "items" | "entries") => {
                (format!("{first} in keys({owner})"), &names[1..], each(first, &[owner]))
            }
            _ if items.len() == 1 && site.holds(items.start) == Some(Holds::Map) => {
                let map = site.text(items);
                (format!("{first} in keys({map})"), &names[1..], each(first, &[map]))
            }
            _ => {
                let parts = (0..names.len()).map(|index| format!("item[{index}]")).collect();
                (format!("item in {}", site.text(items)), &names[..], parts)
            }
        };
    let steps = taken
        .iter()
        .zip(values)
        .map(|(name, value)| format!("{}{name} = {value}", site.style().auto()));
    let steps = steps.collect::<Vec<_>>().join("; ") + site.style().semicolon();
    let advice = rewritten(site, &header, "`for` has one variable", &fix);
    Some(advice.note(format!("start its body with `{steps}`")))
}

/// `for (int x : xs)`, `for (const x of xs)`, `foreach`, `for (i in 1:n)` and `for i = 1:n`
pub fn other_header(site: &Site) -> Option<Advice> {
    let header = header(site).filter(|header| site.find(header.clone(), ";").is_none())?;
    let parts = site.split(header.clone(), ",");
    if parts.len() == 3
        && site.style().has_three_part_for
        && site.find(header.clone(), "in").is_none()
    {
        let fix = parts.into_iter().map(|part| site.text(part)).collect::<Vec<_>>().join("; ");
        return Some(rewritten(site, &header, "the parts of a `for` have `;` between them", &fix));
    }
    let word = site.find(header.clone(), "in of : =").filter(|&word| site.is_name(word - 1))?;
    let (variable, items) = (site.word(word - 1), word + 1..header.end);
    if let Some(range) = inclusive_range(site, items.clone()) {
        let fix = format!("{variable} in {range}");
        return Some(
            rewritten(site, &header, "`:` does not make a range here", &fix).note(RANGE_NOTE),
        );
    }
    let message = match site.word(word) {
        _ if items.is_empty() => return None,
        _ if site.is(0, "foreach") => site.lacks_word(0),
        "of" | ":" => format!("`for` goes over values with `in`, not `{}`", site.word(word)),
        "in" if word > header.start + 1 && site.at < word => {
            "the variable of a `for` needs only its name".into()
        }
        _ => return None,
    };
    Some(rewritten(site, &header, message, &format!("{variable} in {}", site.text(items))))
}
