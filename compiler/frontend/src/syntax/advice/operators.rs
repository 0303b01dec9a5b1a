//! Operators that are spelt another way here, or are functions.

use super::Advice;
use super::declarations::COPY_NOTE;
use super::operands::Level;
use super::pieces::{Kind, among};
use super::site::Site;

/// Other languages' signs, ours, and how tightly they bind.
const RESPELT: &[(&str, &str, Level)] = &[
    ("** .^", "^", Level::Power),
    ("%% mod MOD", "%", Level::Product),
    (".* ×", "*", Level::Product),
    ("./ ÷", "/", Level::Product),
    ("=== eq", "==", Level::Comparison),
    ("!== <> ~= ≠", "!=", Level::Comparison),
    ("=< ≤", "<=", Level::Comparison),
    ("=> ≥", ">=", Level::Comparison),
    ("AND And", "and", Level::Logic),
    ("OR Or", "or", Level::Logic),
    ("xor XOR", "!=", Level::Logic),
    ("$ ->", ".", Level::Power),
];

pub fn respelt(site: &Site) -> Option<Advice> {
    if let Some(not) = site.near("NOT Not").filter(|&not| site.is_atom(not + 1)) {
        return Some(site.rewrite(not..not + 1, site.lacks_word(not), "not"));
    }
    site.near_error().find_map(|sign| {
        let &(_, ours, level) = RESPELT.iter().find(|(signs, ..)| site.is(sign, signs))?;
        if site.word(sign) == site.style().column_sign {
            return None;
        }
        let (left, right) = site.operands(sign, level)?;
        let whole = left.start..right.end;
        let fix = site.text_with(whole.clone(), |index| (index == sign).then(|| ours.into()));
        // Between matrices, `*` and `^` may compile and mean the matrix product.
        let has_number =
            site.is_kind(left.start, Kind::Number) || site.is_kind(sign + 1, Kind::Number);
        let (left, right) = (site.bare(left), site.bare(right));
        let fix = match (site.language.rules.has_matrix_product, site.word(sign)) {
            (true, ".*") if !has_number => format!("write `hadamard({left}, {right})`"),
            (true, ".^") if right == "2" => format!("write `hadamard({left}, {left})`"),
            (true, ".^") => {
                format!("for an array, write `{fix}`; for a matrix, multiply with `hadamard`")
            }
            _ => format!("write `{fix}`"),
        };
        Some(site.say(whole, site.lacks_word(sign), fix))
    })
}

const FUNCTIONS: &[(&str, &str, Level)] = &[
    ("@ %*%", "matmul", Level::Product),
    ("%/% div DIV", "div", Level::Product),
    ("\\", "solve", Level::Product),
    ("??", "fill_none", Level::Logic),
];

pub fn as_function(site: &Site) -> Option<Advice> {
    site.near_error().find_map(|sign| {
        let &(_, function, level) = FUNCTIONS.iter().find(|(signs, ..)| site.is(sign, signs))?;
        let (left, right) = site.operands(sign, level)?;
        if site.is(sign, "@ \\") && site.is_kind(sign + 1, Kind::Number) {
            return None;
        }
        let (whole, left, right) = (left.start..right.end, site.bare(left), site.bare(right));
        Some(site.rewrite(whole, site.lacks_word(sign), format!("{function}({left}, {right})")))
    })
}

/// `&`, `|`, `~` and the shifts.
pub fn bits(site: &Site) -> Option<Advice> {
    // With callbacks, `~x` is the previous value of `x`.
    let has_tilde = site.language.rules.has_callbacks;
    let sign = site.near(if has_tilde { "& | << >>" } else { "& | << >> ~" })?;
    if site.is(sign, "~") {
        let end = site.right(sign, Level::Power);
        let is_prefix = end > sign + 1 && !site.ends_operand(sign - 1);
        let fix = format!("not {}", site.text(sign + 1..end));
        return is_prefix.then(|| site.rewrite(sign..end, site.lacks_word(sign), fix));
    }
    let level = if site.is(sign, "& |") { Level::Logic } else { Level::Shift };
    let Some((left, right)) = site.operands(sign, level) else {
        let is_address = site.is(sign, "&") && site.is_name(sign + 1);
        return is_address.then(|| {
            site.rewrite(sign..sign + 2, site.lacks("pointers"), site.word(sign + 1))
                .note(COPY_NOTE)
        });
    };
    let number = site.word(sign + 1).parse::<u32>().ok().map(|number| u64::from(number) + 1);
    let power = || format!("2 ^ {}", site.tighter_than(right.clone(), Level::Product));
    let (whole, fix) = match (site.word(sign), number) {
        ("<<", _) if site.text(left.clone()) == "1" => (left.start..right.end, power()),
        ("<<", _) => {
            let fix = format!("{} * {}", site.tighter_than(left.clone(), Level::Sum), power());
            (left.start..right.end, fix)
        }
        (">>", _) => {
            let count = site.text(right.clone()).parse::<u32>().ok().filter(|&count| count < 31);
            let divisor = count.map_or_else(power, |count| (1 << count).to_string());
            (left.start..right.end, format!("div({}, {divisor})", site.bare(left)))
        }
        ("&", Some(modulus)) if modulus.is_power_of_two() => {
            let start = site.left(sign, Level::Comparison);
            let value = site.tighter_than(start..sign, Level::Sum);
            (start..sign + 2, format!("{value} % {modulus}"))
        }
        _ => {
            let logic = |index| match site.word(index) {
                "&" if site.touches(index) => Some(" and ".into()),
                "|" if site.touches(index) => Some(" or ".into()),
                "&" => Some("and".into()),
                "|" => Some("or".into()),
                "~" if !has_tilde => Some("not ".into()),
                _ => None,
            };
            let whole = site.left(sign, Level::Outside)..site.right(sign, Level::Outside);
            // pandas chooses rows by a mask in brackets.
            let open = whole.start - 1;
            if site.is(open, "[") && site.is(whole.end, "]") && site.ends_operand(open - 1) {
                let start = site.left(open, Level::Power);
                let (table, mask) = (site.text(start..open), site.text_with(whole.clone(), logic));
                let fix = format!("filter({table}, {mask})");
                return Some(site.rewrite(start..whole.end + 1, site.lacks_word(sign), fix));
            }
            let fix = format!(
                "for conditions and masks, write `{}`",
                site.text_with(whole.clone(), logic)
            );
            return Some(site.say(whole, site.lacks_word(sign), fix));
        }
    };
    Some(site.rewrite(whole, site.lacks_word(sign), fix))
}

/// `(double) n`, `n as double` and `static_cast<double>(n)`
pub fn cast(site: &Site) -> Option<Advice> {
    let is_type =
        |index| among(site.word(index), "int long float double char bool string str String");
    let prefix = (site.at - 3..=site.at).find_map(|start| {
        let type_ = match (site.word(start), site.word(start + 1)) {
            ("(", _) if site.is(start + 2, ")") && !site.is_name(start - 1) => start + 1,
            ("static_cast", "<") => start + 2,
            _ => return None,
        };
        let end = site.right(type_ + 1, Level::Power);
        (is_type(type_) && end > type_ + 2).then_some((start..end, type_, type_ + 2..end))
    });
    let (whole, type_, value) = prefix.or_else(|| {
        let word =
            site.near("as").filter(|&word| is_type(word + 1) && site.is_between_operands(word))?;
        let start = site.left(word, Level::Power);
        Some((start..word + 2, word + 1, start..word))
    })?;
    let function = match site.word(type_) {
        "String" | "string" => "str",
        "double" if !site.style().has_types() => "float",
        "double" => site.style().type_names.double,
        "long" => site.style().type_names.long,
        other => other,
    };
    let fix = format!("{function}({})", site.bare(value));
    Some(site.rewrite(whole, "a value is converted by calling the type's name", fix))
}

/// `m'`, which the lexer takes for the start of a string.
pub fn transposition(site: &Site) -> Option<Advice> {
    let quote = site.near_error().find(|&index| {
        let is_after_matrix = site.is_kind(index - 1, Kind::Word) || site.is(index - 1, ") ]");
        let mut after = site.word(index).strip_prefix('\'').map(str::chars);
        let is_alone = after
            .as_mut()
            .is_some_and(|after| after.next().is_none_or(|next| " *);,".contains(next)));
        is_alone && is_after_matrix && site.touches(index) && !site.is(index - 1, "print")
    })?;
    let start = site.left(quote, Level::Power);
    let fix = format!("for the transpose, write `transpose({})`", site.bare(start..quote));
    let mut advice = site.say(start..quote + 1, site.lacks("`'` after a value"), fix);
    advice.diagnostic.span.end = site.piece(quote)?.span.start + 1;
    (start < quote).then_some(advice)
}

/// `a = = b` and `a > = b`
pub fn spaced(site: &Site) -> Option<Advice> {
    let second = site.near("=").filter(|&second| site.is(second - 1, "= < > ! + - * /"))?;
    let sign = format!("{}=", site.word(second - 1));
    let message = format!("`{sign}` is one sign, with no space in it");
    (!site.touches(second)).then(|| site.rewrite(second - 1..second + 1, message, sign))
}

/// `+n`, and `*xs` or `...xs` among arguments.
pub fn prefix(site: &Site) -> Option<Advice> {
    let sign =
        site.near("+ * ...").filter(|&sign| site.is_name(sign + 1) && site.touches(sign + 1))?;
    let message = match (site.word(sign), site.word(sign - 1)) {
        ("+", "=" | "(" | ",") => site.lacks("`+` before a name"),
        ("*" | "...", "(" | ",") => "an array is passed whole, and cannot be spread".into(),
        _ => return None,
    };
    Some(site.rewrite(sign..sign + 2, message, site.word(sign + 1)))
}

/// `n // 2;`, whose comment has swallowed the end of the statement.
pub fn floor_division(site: &Site) -> Option<Advice> {
    let division = |index| site.division_after(index).filter(|own| own.holds_ending());
    let mut operands = (0..=site.at).filter(|&index| site.ends_operand(index));
    let (last, division) = operands.find_map(|index| Some((index, division(index)?)))?;
    let dividend = site.left(last + 1, Level::Sum)..last + 1;
    let fix =
        format!("to divide, write `div({}, {})`", site.bare(dividend.clone()), division.divisor);
    let advice = site.say(dividend, "`//` after this starts a comment, and does not divide", fix);
    Some(advice.up_to(site.block_end("")))
}
