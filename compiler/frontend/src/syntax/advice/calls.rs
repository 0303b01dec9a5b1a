//! Methods, modules, pipes and commands, which are all plain calls here.

use super::operands::Level;
use super::pieces::{Kind, among};
use super::site::{Part, Site};
use super::{Advice, strings};

const MODULES: &str = "np numpy pd pandas math Math std System console plt random statistics \
                       stats scipy os sys fmt Console Arrays Integer Double String dplyr readr \
                       base utils as is read write data";

/// Names that exist only as methods or under a module. The checker knows other tools' functions.
const RENAMED: &[(&str, &str)] = &[
    ("println Println WriteLine print_r puts echo disp", "print"),
    ("push push_back add", "append"),
    ("extend", "concat"),
    ("size length", "len"),
    ("strip", "trim"),
    ("toUpperCase", "upper"),
    ("toLowerCase", "lower"),
    ("toString to_string valueOf", "str"),
    ("toFixed", "format"),
    ("parseInt", "int"),
    ("parseDouble", "float"),
    ("startswith startsWith", "starts_with"),
    ("endswith endsWith", "ends_with"),
    ("includes", "contains"),
    ("containsKey", "has"),
    ("groupby", "group_by"),
    ("sort_values", "sort_by"),
    ("dropna", "drop_none"),
    ("fillna", "fill_none"),
    ("isin", "is_in"),
    ("to_csv", "write_csv"),
    ("arange", "range"),
];

fn renamed(name: &str) -> &str {
    RENAMED.iter().find(|(theirs, _)| among(name, theirs)).map_or(name, |(_, ours)| ours)
}

/// The arguments after this parenthesis, with `name = value` as `name: value`.
fn arguments(site: &Site, open: isize) -> Option<Vec<String>> {
    let argument = |part: Part| match site.is(part.start + 1, "=") {
        true => format!("{}: {}", site.word(part.start), called(site, part.start + 2..part.end)),
        false => called(site, part),
    };
    Some(site.split(open + 1..site.partner(open)?, ",").into_iter().map(argument).collect())
}

/// Whether `.name(` starts here.
fn is_method(site: &Site, dot: isize) -> bool {
    site.is(dot, ". ::")
        && site.ends_operand(dot - 1)
        && site.is_kind(dot + 1, Kind::Word)
        && site.is(dot + 2, "(")
        && !(site.is(dot + 1, "has") && site.is_reserved(dot + 1))
}

/// The text, with each method as a call.
fn called(site: &Site, part: Part) -> String {
    // The last method is the outermost call.
    let last = site.outermost(part.clone()).filter(|&dot| is_method(site, dot)).last();
    let rewritten = last.and_then(|dot| {
        let (start, end) =
            (site.left(dot, Level::Power).max(part.start), site.partner(dot + 2)? + 1);
        let gap = |index| if site.touches(index) || site.is(index, ".") { "" } else { " " };
        let (before, after) = (called(site, part.start..start), site.text(end..part.end));
        let call = call(site, start..dot)?;
        Some(format!("{before}{}{call}{}{after}", gap(start), gap(end)).trim().to_owned())
    });
    rewritten.unwrap_or_else(|| site.text(part))
}

fn is_module(site: &Site, receiver: &Part) -> bool {
    // R's names with dots share their first words with common variables.
    let is_dotted_name = match site.word(receiver.start) {
        "data" => site.is(receiver.start + 2, "frame"),
        "base" | "stats" => site.is(receiver.end, "::"),
        _ => true,
    };
    site.is(receiver.end, "::")
        || site.is(receiver.start, MODULES)
            && is_dotted_name
            && receiver.clone().all(|index| site.is_name(index) || site.is(index, "."))
}

/// The call that stands for the method after this receiver.
fn call(site: &Site, receiver: Part) -> Option<String> {
    let (method, mut arguments) = (site.word(receiver.end + 1), arguments(site, receiver.end + 2)?);
    let none = site.language.rules.words.none;
    if is_module(site, &receiver) {
        let all = arguments.join(", ");
        return Some(match (site.word(receiver.start), method) {
            ("console", _) => format!("print({all})"),
            ("read" | "write", _) => format!("{}_{method}({all})", site.word(receiver.start)),
            ("is", "na" | "null") | (_, "isna" | "isnull") => format!("{all} == {none}"),
            ("as", "numeric") => format!("float({all})"),
            ("as", "integer") => format!("int({all})"),
            ("as", "character") => format!("str({all})"),
            ("data", _) => format!("table({all})"),
            (_, "DataFrame") if site.is(receiver.end + 3, "{") => {
                let open = receiver.end + 3;
                let title = |index| {
                    site.is(index + 1, ":").then(|| site.word(index).replace(['"', '\''], ""))
                };
                format!("table({})", site.text_with(open + 1..site.partner(open)?, title))
            }
            (_, "array") => all,
            (_, "pow") => arguments.join(" ^ "),
            _ => format!("{}({all})", renamed(method)),
        });
    }
    let is_accessor = site.is(receiver.end - 1, "str dt") && site.is(receiver.end - 2, ".");
    let is_literal = receiver.len() == 1 && site.is_kind(receiver.start, Kind::Text);
    let end = receiver.end - if is_accessor { 2 } else { 0 };
    let subject = called(site, site.unwrapped(receiver.start..end));
    Some(match (method, arguments.as_slice()) {
        ("format", _) if is_literal => strings::joined(&strings::contents(&subject), &arguments),
        ("join", [items]) if is_literal => format!("join({items}, {subject})"),
        ("isna" | "isnull", []) => format!("{subject} == {none}"),
        ("notna" | "notnull", []) => format!("{subject} != {none}"),
        ("isEmpty" | "empty", []) => format!("len({subject}) == 0"),
        ("copy" | "clone" | "tolist" | "iterrows" | "itertuples", []) => subject,
        ("equals", [other]) => format!("{subject} == {other}"),
        ("astype", [type_]) => format!("{}({subject})", type_.trim_matches(['"', '\''])),
        ("get" | "charAt" | "at", [index]) => format!("{subject}[{index}]"),
        ("substring" | "slice", [from, to]) => format!("{subject}[{from}:{to}]"),
        ("put" | "set", [key, value]) => format!("{subject}[{key}] = {value}"),
        _ => {
            arguments.insert(0, subject);
            format!("{}({})", renamed(method), arguments.join(", "))
        }
    })
}

/// `xs.append(3)`, `np.mean(xs)` and `std::sqrt(x)`
pub fn method(site: &Site) -> Option<Advice> {
    let first = (0..site.end).find(|&dot| is_method(site, dot) && dot + 2 >= site.at)?;
    let whole = site.left(first, Level::Power)..site.right(first, Level::Power);
    let (receiver, mut fix) = (whole.start..first, called(site, whole.clone()));
    if is_module(site, &receiver) {
        let prefix = site.text(whole.start..first + 1);
        let message = format!("a function is called by its name alone, without `{prefix}`");
        return Some(site.rewrite(whole, message, fix));
    }
    let is_statement =
        whole.end == site.end && (whole.start == 0 || site.is(whole.start - 1, ": )"));
    if is_statement && among(renamed(site.word(first + 1)), "append concat sort reverse remove") {
        fix = format!("{} = {fix}", site.text(receiver));
    }
    let message = format!("{}: a function takes the value as an argument", site.lacks("methods"));
    let summary = summary(site, first, whole.clone());
    let advice = site.rewrite(whole, message, fix);
    Some(summary.into_iter().fold(advice, Advice::note))
}

/// pandas labels `t.groupby(k).x.mean()` with its keys, and the plain call gives only the values.
fn summary(site: &Site, dot: isize, whole: Part) -> Option<String> {
    let (after, statistic) = (site.partner(dot + 2)? + 1, whole.end - 3);
    let width = if site.is(after, "[") { 3 } else { 2 };
    let is_summary = site.is(dot + 1, "groupby")
        && after + width + 1 == statistic
        && site.is(statistic, "mean sum min max count median");
    is_summary.then(|| {
        let (groups, column) = (called(site, whole.start..after), site.text(after..after + width));
        let (title, statistic) =
            (site.word(after + 1).trim_matches(['"', '\'']), site.word(statistic));
        let declared = if site.style().has_types() { "auto g" } else { "g" };
        let title = title.replace(|letter: char| !letter.is_alphanumeric(), "_");
        format!(
            "for a table with the keys too, write `{declared} = {groups}`, and then \
             `summarize(g, {title}: {statistic}(g{column}))`"
        )
    })
}

/// `t %>% head(3)` and `t |> head(3)`
pub fn pipe(site: &Site) -> Option<Advice> {
    const PIPES: &str = "%>% |> %<>%";
    let first = (0..site.end).find(|&index| site.is(index, PIPES))?;
    let start = site.left(first, Level::Comparison);
    let (mut value, mut end) = (site.text(start..first), first);
    while site.is(end, PIPES) && site.is_name(end + 1) {
        let has_list = site.is(end + 2, "(");
        let mut all = if has_list { arguments(site, end + 2)? } else { Vec::new() };
        all.insert(0, value);
        value = format!("{}({})", site.word(end + 1), all.join(", "));
        end = if has_list { site.partner(end + 2)? + 1 } else { end + 2 };
    }
    let message =
        format!("{}: a function takes the value as its first argument", site.lacks_word(first));
    (end > first).then(|| site.rewrite(start..end, message, value))
}

/// `std::cout << x << std::endl`
pub fn stream(site: &Site) -> Option<Advice> {
    if site.find(0..site.end, ">>").is_some_and(|sign| site.is(sign - 1, "cin")) {
        let fix = "take input from `args()` or `option(name, default)`, or from a file with `read_lines(path)`";
        return Some(site.say(0..site.end, site.lacks("streams"), fix));
    }
    let first = site.find(0..site.end, "<<").filter(|&sign| site.is(sign - 1, "cout cerr"))?;
    let is_line_end = |part: &Part| site.is(part.end - 1, "endl \"\\n\" '\\n'");
    let values = site.split(first..site.end, "<<").into_iter().filter(|part| !is_line_end(part));
    let values: Vec<String> = values.map(|part| site.bare(part)).collect();
    let (start, fix) = (site.left(first, Level::Shift), format!("print({})", values.join(", ")));
    Some(site.rewrite(start..site.end, site.lacks("streams"), fix))
}

/// `print x`, `assert x > 0` and `del d[k]`
pub fn command(site: &Site) -> Option<Advice> {
    let word = site.at - 1;
    if site.is_between_operands(site.at) && site.is(word, "typeof sizeof") {
        let function = if site.is(word, "typeof") { "type_of" } else { "len" };
        let end = site.right(word, Level::Power);
        let fix = format!("{function}({})", site.text(site.at..end));
        return Some(site.rewrite(word..end, site.lacks_word(word), fix));
    }
    if !site.is_between_operands(site.at) || !(word == 0 || site.is(word - 1, ": ) else")) {
        return None;
    }
    let (whole, rest) = (word..site.end, site.text(site.at..site.end));
    let (message, fix) = match renamed(site.word(word)) {
        _ if site.style().statement_words.contains(&site.word(word)) => return None,
        "global" | "nonlocal" => {
            let fix = match site.style().has_types() {
                true => "leave this out: a function sees the top-level variables",
                false => "pass the value as an argument, and return the new one",
            };
            return Some(site.say(whole, site.lacks_word(word), fix));
        }
        function @ ("print" | "assert" | "exit") => (
            format!("`{function}` is a function, and needs parentheses"),
            format!("{function}({rest})"),
        ),
        "del" | "delete" if site.is(site.end - 1, "]") && !site.style().has_types() => {
            let open = site.partner(site.end - 1)?;
            let (map, key) = (site.text(site.at..open), site.text(open + 1..site.end - 1));
            (site.lacks_word(word), format!("{map} = remove({map}, {key})"))
        }
        "del" | "delete"
            if site.is(site.end - 1, "]") && site.is_kind(site.end - 2, Kind::Text) =>
        {
            let (table, column) = (site.text(site.at..site.end - 3), site.word(site.end - 2));
            (site.lacks_word(word), format!("{table} = drop({table}, {column})"))
        }
        "del" | "delete" if site.end == site.at + 1 => {
            let fix = "leave this out: a value is freed after its last use";
            return Some(site.say(whole, site.lacks_word(word), fix));
        }
        _ => return None,
    };
    Some(site.rewrite(whole, message, fix))
}
