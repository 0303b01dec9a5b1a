//! Other languages' ways to declare and assign variables.

use super::Advice;
use super::site::Site;

pub const COPY_NOTE: &str =
    "a function changes its own copy of an argument, so return the new value";

pub const MODIFIERS: &str = "const constant final let var val mut local dim static public private \
                             protected constexpr inline export readonly signed";

/// Where a declaration may start: at the clause, or inside a `for`.
fn start(site: &Site) -> isize {
    isize::from(site.is(0, "for")) + isize::from(site.is(0, "for") && site.is(1, "("))
}

/// The end of a type that starts here, with its brackets, stars or parameters.
pub fn type_end(site: &Site, start: isize) -> isize {
    let mut end = start + 1;
    while site.is(end, "::") {
        end += 2;
    }
    while site.is(end - 1, "unsigned long short") && site.is(end, "int long double char")
        || site.is(end, "matrix tuple") && site.is_name(end + 1)
    {
        end += 1;
    }
    if site.is(end, "<") {
        let is_inside = |&index: &isize| site.is_name(index) || site.is(index, "< , :: [ ] > >>");
        let inside = (end..site.end).take_while(is_inside).filter(|&index| site.is(index, "> >>"));
        end = inside.last().map_or(end, |close| close + 1);
    }
    while site.is(end, "* ** &") || site.is(end, "[") && site.is(end + 1, "]") {
        end += if site.is(end, "[") { 2 } else { 1 };
    }
    end
}

/// How this language writes the type that stands there, or `auto`.
pub fn own_type(site: &Site, start: isize, end: isize) -> String {
    let base = start + if site.is(start + 1, "::") { 2 } else { 0 };
    if site.is_own_type(base)
        && site.style().has_matrix_and_tuple_types
        && site.is(base + 1, "matrix tuple")
    {
        return site.text(base..end);
    }
    let (base, is_list) = match site.is(base, "List ArrayList vector list Vec") && end > base + 2 {
        true => (base + 2, true),
        false => (base, false),
    };
    let is_string = site.is(base, "char") && site.is(base + 1, "*");
    let count = |signs| (base..end).filter(|&index| site.is(index, signs)).count();
    let dimensions = usize::from(is_list) + count("[ * matrix **") + count("matrix **");
    match site.type_named(if is_string { "string" } else { site.word(base) }) {
        None | Some("auto") => "auto".into(),
        Some(name) => name.to_owned() + &"[]".repeat(dimensions - usize::from(is_string)),
    }
}

/// An error about the declaration from `first` to this name's value, with the language's own.
fn redeclared(site: &Site, first: isize, name: isize, type_: &str, message: String) -> Advice {
    const LONGEST_VALUE: isize = 12;
    let end = site.find(name..site.end, "; ,").unwrap_or(site.end);
    let start = match site.style().has_types() {
        true => format!("{type_} {}", site.word(name)),
        false => site.word(name).into(),
    };
    match site.find(name..end, "=") {
        Some(sign) if end - sign > LONGEST_VALUE => site.rewrite(first..sign, message, start),
        Some(sign) => {
            site.rewrite(first..end, message, format!("{start} = {}", site.text(sign + 1..end)))
        }
        None if site.style().has_types() && type_ != "auto" => {
            site.rewrite(first..name + 1, message, start)
        }
        None => site.rewrite(first..end, message, format!("{start} = …")),
    }
}

/// `const int n = 1` and `let n = 1`
pub fn modifier(site: &Site) -> Option<Advice> {
    let first = start(site);
    let is_own = |index| site.style().modifiers.contains(&site.word(index));
    let end = (first..site.end).find(|&index| !site.is(index, MODIFIERS))?;
    let foreign = (first..end).find(|&index| !is_own(index))?;
    let after_type = Some(type_end(site, end)).filter(|&name| site.is_name(name));
    let name = after_type.or(Some(end)).filter(|_| site.is_name(end))?;
    let mut type_ = match after_type {
        Some(name) => own_type(site, end, name),
        None if site.is(name + 1, ":") => own_type(site, name + 2, type_end(site, name + 2)),
        None => "auto".into(),
    };
    if (first..end).any(|index| site.is(index, "const final constexpr")) {
        type_.insert_str(0, &site.style().constant());
    }
    Some(redeclared(site, first, name, &type_, site.lacks_word(foreign)))
}

/// `String s`, `List<Integer> xs`, and any type where none is written.
pub fn foreign_type(site: &Site) -> Option<Advice> {
    let first = start(site);
    let name = type_end(site, first);
    let is_known = site.type_named(site.word(first)).is_some() || site.is(first + 1, "::");
    let is_declaration =
        site.is_name(name) && (name + 1 == site.end || site.is(name + 1, "= [ , ; ("));
    if !is_known || !is_declaration || site.at > name {
        return None;
    }
    let (written, type_) = (site.text(first..name), own_type(site, first, name));
    if !site.style().has_types() {
        return Some(match site.partner(name + 1).filter(|_| site.is(name + 1, "[")) {
            Some(close) if close + 1 == site.end => {
                let fix = format!("{} = zeros({})", site.word(name), site.text(name + 2..close));
                site.rewrite(first..site.end, needless_type(site), fix)
            }
            _ => redeclared(site, first, name, &type_, needless_type(site)),
        });
    }
    if site.is(name + 1, "=") && site.is(name + 2, "&") {
        let advice = site.say(first..site.end, site.lacks("pointers"), "use the variable itself");
        return Some(advice.note(COPY_NOTE));
    }
    let (message, fix) =
        (site.lacks(format!("type `{written}`")), format!("{type_} {}", site.word(name)));
    (written != type_).then(|| site.rewrite(first..name + 1, message, fix))
}

fn needless_type(site: &Site) -> String {
    format!("{} infers a variable's type, so none is written", site.name())
}

/// `matrix int m`
pub fn swapped_type(site: &Site) -> Option<Advice> {
    let is_swapped = site.style().has_matrix_and_tuple_types
        && site.is(0, "matrix tuple")
        && site.is_own_type(1);
    let message = format!("`{}` stands after the type of its elements", site.word(0));
    is_swapped.then(|| site.rewrite(0..2, message, format!("{} {}", site.word(1), site.word(0))))
}

/// `key`, `length` and `height` as names, in a language that reserves them.
pub fn reserved_name(site: &Site) -> Option<Advice> {
    let word = site.near("key length height").filter(|&word| {
        site.is_reserved(word) && !site.is(word - 1, ".") && !site.is(word + 1, ":")
    })?;
    let message = format!("`{}` is a reserved word in {}", site.word(word), site.name());
    Some(
        match site.partner(word + 1).filter(|_| site.is(word + 1, "(") && site.is(word, "length")) {
            _ if site.ends_operand(word - 1) => return None,
            Some(close) => site.rewrite(
                word..close + 1,
                message,
                format!("len({})", site.text(word + 2..close)),
            ),
            None => {
                site.say(word..word + 1, message, "choose another name").up_to(site.block_end(""))
            }
        },
    )
}

/// `n: int = 1`
pub fn annotation(site: &Site) -> Option<Advice> {
    site.type_named(site.word(2)).filter(|_| site.is_name(0) && site.is(1, ":"))?;
    let end = site.find(2..site.end, "=").unwrap_or(site.end);
    let message = match site.style().has_types() {
        true => "a type stands before its variable's name".into(),
        false => needless_type(site),
    };
    Some(redeclared(site, 0, 0, &own_type(site, 2, end), message))
}

/// `int[3] a`
pub fn size_on_type(site: &Site) -> Option<Advice> {
    let mut name = 1;
    while site.is(name, "[") {
        name = site.partner(name)? + 1;
    }
    let has_size = (1..name).any(|index| !site.is(index, "[ ]"));
    let is_sized = has_size && site.is_own_type(0) && site.is_name(name);
    let (type_, sizes, variable) = (site.word(0), site.text(1..name), site.word(name));
    let fix = format!("{type_} {variable}{sizes}");
    is_sized.then(|| site.rewrite(0..name + 1, "an array's size stands after its name", fix))
}
