//! Functions that are defined as in another language.

use super::Advice;
use super::declarations::{MODIFIERS, own_type, type_end};
use super::operands::Level;
use super::site::{Part, Site};

const KEYWORDS: &str = "def function fun func fn sub proc";

/// The parameters as this language writes them, without their defaults.
fn parameters(site: &Site, list: Part) -> String {
    let parameter = |part: Part| {
        let start = part.clone().find(|&index| !site.is(index, "const final * ** ..."))?;
        let end = site.find(part.clone(), "=").unwrap_or(part.end);
        let (name, type_) = match type_end(site, start) {
            _ if site.is(start + 1, ":") => (start, own_type(site, start + 2, end)),
            name if name < end && site.is_name(name) => {
                let brackets = (name..end).filter(|&index| site.is(index, "[")).count();
                match own_type(site, start, name) {
                    type_ if type_ == "auto" => (name, type_),
                    type_ => (name, type_ + &"[]".repeat(brackets)),
                }
            }
            _ => (start, "auto".into()),
        };
        // After a keyword such as `def`, a parameter needs no `auto`.
        let style = site.style();
        let is_bare = !style.has_types() || style.function_keyword.is_some() && type_ == "auto";
        let name = Some(site.word(name)).filter(|name| *name != "void")?;
        Some(if is_bare { name.into() } else { format!("{type_} {name}") })
    };
    site.split(list, ",").into_iter().filter_map(parameter).collect::<Vec<_>>().join(", ")
}

/// A header with another language's keyword, types, defaults or block.
pub fn header(site: &Site) -> Option<Advice> {
    let first = (0..site.end).find(|&index| !site.is(index, MODIFIERS))?;
    if site.is(0, KEYWORDS) && site.is_name(1) && site.at == 2 && !site.is(2, "( =") {
        let fix = site.function("auto", site.word(1), "", "…");
        return Some(site.rewrite_header(
            2,
            "a function's name is followed by its parameters",
            fix,
        ));
    }
    let open = site.find(first..site.end, "(")?;
    let (name, close) = (open - 1, site.partner(open)?);
    if site.is_own_type(0)
        && site.style().function_keyword.is_none()
        && site.at == close + 1
        && site.at == site.end
        && site.is_followed_by(";")
        && type_end(site, 0) == name
    {
        let fix = "leave this out: a function may be called above its definition";
        return Some(site.say(0..site.end, site.lacks("prototypes"), fix));
    }
    let has_keyword = site.is(first, KEYWORDS);
    let is_typed = type_end(site, first) == name
        && (site.is(first, "void") || site.type_named(site.word(first)).is_some())
        && (site.is(close + 1, ":") || close + 1 == site.end && site.is_followed_by("{"));
    // MATLAB names the result first: `function y = f(x)`.
    let is_named =
        has_keyword && (name == first + 1 || site.is(name - 1, "=") && site.is(first, "function"));
    let end = site.find(close..site.end, ":").map_or(site.end, |colon| colon + 1);
    let is_in_header = site.at < end || site.at == site.end && !site.is(end - 1, ":");
    if !site.is_name(name) || !(is_named || is_typed) || !is_in_header {
        return None;
    }

    let keyword = site.style().function_keyword.unwrap_or_default();
    let result = match site.is(first, "void") {
        true => "void".into(),
        false => own_type(site, first, name),
    };
    let is_main = site.is(name, "main");
    let list = if is_main { String::new() } else { parameters(site, open + 1..close) };
    let has_default = site.find(open + 1..close, "=").is_some();
    let message = match site.word(0) {
        _ if first > 0 => site.lacks(format!("`{}` before a function", site.word(0))),
        found if keyword.is_empty() && !site.is_own_type(0) => {
            format!("a function starts with its result type, not `{found}`")
        }
        found if !keyword.is_empty() && found != keyword => {
            format!("a function starts with `{keyword}`, not `{found}`")
        }
        _ if has_default => site.lacks("default values for parameters"),
        _ if site.at <= close && list == site.text(open + 1..close) => return None,
        _ if site.at <= close && is_main => {
            "`main` takes no parameters; `args()` gives the arguments".into()
        }
        _ if site.at <= close => about_parameter(site),
        _ if site.is(close + 1, "->") => site.lacks("`->` for a result's type"),
        _ if site.style().is_indented() => {
            "a function's body follows a `:`, and is indented".into()
        }
        _ => "a function's body stands in braces".into(),
    };
    let fix = site.function(&result, site.word(name), &list, "…");
    let advice = site.rewrite_header(end - isize::from(site.is(end - 1, ":")), message, fix);
    Some(if has_default { advice.note("pass every argument in each call") } else { advice })
}

fn about_parameter(site: &Site) -> String {
    match site.word(site.at) {
        "*" | "**" | "..." if site.is(site.at - 1, "( ,") => {
            "a function has a fixed number of parameters, though one may be an array".into()
        }
        _ if !site.style().has_types() => "a parameter has only a name".into(),
        ":" => "a parameter's type stands before its name".into(),
        _ if site.is(site.at + 1, ", )") && site.is(site.at - 1, "( ,") => {
            "a parameter needs a type, or `auto`".into()
        }
        _ => format!("this parameter's type is written another way in {}", site.name()),
    }
}

/// `lambda x: e`, `x => e`, `function(x) e`, `\(x) e` and `@(x) e`
pub fn anonymous(site: &Site) -> Option<Advice> {
    let (start, list, body) = (0..site.end).find_map(|index| match site.word(index) {
        "lambda"
            if site.is_name(index + 1) || site.is(index + 1, ":") && site.is(index - 1, "=") =>
        {
            let colon = site.find(index..site.end, ":")?;
            Some((index, index + 1..colon, colon + 1))
        }
        "function" | "\\" | "@" if site.is(index + 1, "(") && site.is(index - 1, "= <- ( ,") => {
            let close = site.partner(index + 1)?;
            let has_body =
                site.is_atom(close + 1) || site.is(close + 1, "{") || site.is_followed_by("{");
            has_body.then_some((index, index + 2..close, close + 1))
        }
        "=>" | "->" => {
            let start =
                site.partner(index - 1).filter(|_| site.is(index - 1, ")")).unwrap_or(index - 1);
            let open = site.enclosing(start);
            let is_value = site.is(start - 1, "= ( ,")
                && open.is_none_or(|open| site.is(open, "(") && site.is_name(open - 1));
            let is_used = start < index - 1
                || (index..site.end).any(|later| site.word(later) == site.word(start));
            let is_field = site.is(index, "->") && site.touches(index);
            (is_value && is_used && !is_field)
                .then(|| (start, site.unwrapped(start..index), index + 1))
        }
        _ => None,
    })?;
    let is_named = site.is(start - 1, "= <-") && site.enclosing(start).is_none();
    let end = site.right(body - 1, Level::Outside);
    let has_value = end > body && !site.is(body, "{");
    let value = if has_value { format!("return {}", site.text(body..end)) } else { "…".into() };
    let message = site.lacks("functions as values");
    let advice = if is_named {
        let fix = site.function("auto", site.word(start - 2), &parameters(site, list), &value);
        match has_value {
            true => site.rewrite(0..end, message, fix),
            false => site.rewrite_header(body, message, fix),
        }
    } else {
        let variable = site.text(list.clone());
        let is_method = site.is(start - 1, "(") && site.is(start - 3, ".");
        let receiver = site.left(start - 3, Level::Power)..start - 3;
        let all = if is_method { site.text(receiver) } else { "xs".into() };
        let whole = |index| (site.word(index) == variable).then(|| all.clone());
        let fix = match has_value && list.len() == 1 {
            true => format!(
                "compute with the whole array or column, as in `{}`, or write a `for` loop",
                site.text_with(body..end, whole)
            ),
            false => "write a `for` loop".into(),
        };
        site.say(start..end, message, fix)
    };
    Some(if has_value { advice } else { advice.up_to(site.block_end("")) })
}
