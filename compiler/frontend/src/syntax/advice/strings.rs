//! Interpolation, prefixes and other ways to build a string.

use super::Advice;
use super::pieces::Kind;
use super::site::Site;

/// A string literal with this value.
pub fn quoted(value: &str) -> String {
    format!("\"{}\"", value.replace('"', "\\\"").replace('\n', "\\n"))
}

/// What stands between a literal's quotes.
pub fn contents(literal: &str) -> String {
    let mut characters = literal.chars();
    characters.next();
    characters.next_back();
    characters.as_str().replace("\\\"", "\"")
}

/// A template such as `a {x:.2f}` as a sum of strings. Empty or numbered holes take the arguments.
pub fn joined(template: &str, arguments: &[String]) -> String {
    let (mut terms, mut rest, mut unused) = (Vec::new(), template, arguments.iter());
    while let Some((before, (hole, after))) =
        rest.split_once('{').and_then(|(before, later)| Some((before, later.split_once('}')?)))
    {
        terms.extend((!before.is_empty()).then(|| quoted(before)));
        let style = hole.rsplit_once(':').filter(|(_, style)| !style.contains([']', ')']));
        let (value, style) = style.unwrap_or((hole, ""));
        let value = match value.parse::<usize>() {
            Ok(position) => arguments.get(position).map_or(value, String::as_str),
            Err(_) if value.is_empty() => unused.next().map_or("…", String::as_str),
            Err(_) => value.trim_end_matches('='),
        };
        let value = value.replace('\'', "\"");
        terms.push(match style.split_once('.').and_then(|(_, digits)| digits.strip_suffix('f')) {
            Some(digits) => format!("format({value}, {digits})"),
            None => format!("str({value})"),
        });
        rest = after;
    }
    terms.extend((!rest.is_empty() || terms.is_empty()).then(|| quoted(rest)));
    terms.join(" + ")
}

/// `f"{x}"`, `$"{x}"` and `r"\d"`
pub fn prefixed(site: &Site) -> Option<Advice> {
    let text = site.near_error().find(|&index| {
        site.is_kind(index, Kind::Text) && site.touches(index) && site.is(index - 1, "f F $ r R")
    })?;
    // An open quote after `r` or `f` is more likely a transpose.
    site.word(text).get(1..)?.strip_suffix(['"', '\''])?;
    let contents = contents(site.word(text));
    let (what, fix) = match site.word(text - 1) {
        "f" | "F" | "$" => ("string interpolation", joined(&contents, &[])),
        _ => ("raw strings", quoted(&contents.replace('\\', "\\\\"))),
    };
    Some(site.rewrite(text - 1..text + 1, site.lacks(what), fix))
}

/// `"total" n`
pub fn side_by_side(site: &Site) -> Option<Advice> {
    let (before, after) = (site.at - 1, site.at);
    let is_closed =
        |index| site.is_kind(index, Kind::Text) && site.word(index).ends_with(['"', '\'']);
    let is_pair = is_closed(before) && site.is_atom(after) && !site.touches(after);
    let is_argument = site.enclosing(after).is_some();
    let fix = match is_argument {
        true => "put `,` between two values, or `+` to join two strings",
        false => "put `+` between them to join two strings",
    };
    (is_pair && (is_argument || is_closed(after)))
        .then(|| site.say(before..after + 1, "nothing stands between these two values", fix))
}

/// `'it's'`
pub fn apostrophe(site: &Site) -> Option<Advice> {
    let word = site.near_error().find(|&word| {
        let is_inside = site.is_kind(word - 1, Kind::Text) && site.word(word - 1).ends_with('\'');
        is_inside && site.touches(word) && site.is_kind(word, Kind::Word)
    })?;
    let fix = "put the string in double quotes, or a `\\` before the apostrophe";
    Some(site.say(word - 1..word + 1, "this apostrophe ends the string", fix))
}
