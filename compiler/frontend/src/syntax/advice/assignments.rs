//! Other languages' assignments.

use super::Advice;
use super::declarations::MODIFIERS;
use super::operands::Level;
use super::site::{Part, Site};

/// `x := 1`, `int x <- 1`, `1 -> x` and `x **= 2`
pub fn other_sign(site: &Site) -> Option<Advice> {
    let is_declared = site.is_between_operands(site.at - 1) && site.is_name(site.at - 1);
    let sign = site
        .near(":= <<- **= ^= &= |= <<= >>=")
        .or(is_declared.then_some(site.at).filter(|&sign| site.is(sign, "<- ==")))
        .or(site.near("<-").filter(|&sign| sign == 1))
        .or(site.near("->").filter(|&sign| !site.touches(sign) && sign + 2 == site.end))?;
    let (mut left, mut right) = site.operands(sign, Level::Outside)?;
    let whole = left.start..right.end;
    if site.is(sign, "->") {
        std::mem::swap(&mut left, &mut right);
    }
    let (target, operand) = (site.text(left), site.tighter_than(right.clone(), Level::Product));
    let value = match site.word(sign) {
        "**=" | "^=" => format!("{target} ^ {operand}"),
        "&=" => format!("{target} and {operand}"),
        "|=" => format!("{target} or {operand}"),
        "<<=" => format!("{target} * 2 ^ {operand}"),
        ">>=" => format!("div({target}, 2 ^ {operand})"),
        _ => site.text(right),
    };
    let message = match site.is(sign, "== <- -> := <<-") {
        true => format!("a value is assigned with `=`, not `{}`", site.word(sign)),
        false => site.lacks_word(sign),
    };
    Some(site.rewrite(whole, message, format!("{target} = {value}")))
}

/// `a, b = 1, 2`, `a, b = pair` and `return a, b`
pub fn several_targets(site: &Site) -> Option<Advice> {
    if let Some(word) = site.find(0..site.at, "return").filter(|_| site.is(site.at, ",")) {
        let fix = format!("return {}", site.style().array(&site.text(word + 1..site.end)));
        let advice = site.rewrite(word..site.end, "a function returns one value", fix);
        let advice = advice.note(format!("values of several types go in {}", site.record("Pair")));
        return site.enclosing(site.at).is_none().then_some(advice);
    }
    let sign = site.find(0..site.end, "=")?;
    let first = isize::from(site.is(0, MODIFIERS) || site.is(0, "auto"));
    let is_bracketed = site.partner(first) == Some(sign - 1);
    let targets = site.split(if is_bracketed { first + 1..sign - 1 } else { first..sign }, ",");
    let is_target = |part: &Part| {
        site.is_name(part.start) && (part.len() == 1 || site.is(part.start + 1, "[ . $"))
    };
    if targets.len() < 2 || !targets.iter().all(is_target) || site.is(0, "print") {
        return None;
    }
    let values = site.split(site.unwrapped(sign + 1..site.end), ",");
    let is_new: Vec<bool> =
        targets.iter().map(|part| part.len() == 1 && !site.is_declared(part.start)).collect();
    let [targets, values] = [targets, values]
        .map(|parts| parts.into_iter().map(|part| site.text(part)).collect::<Vec<_>>());
    // A value that names a target must be taken before that target changes.
    let is_exchange = (sign..site.end).any(|used| {
        site.is_name(used) && (first..sign).any(|own| site.word(own) == site.word(used))
    });
    let auto = site.style().auto();
    let store = |index: usize, value: String| {
        format!("{}{} = {value}", if is_new[index] { auto } else { "" }, targets[index])
    };
    let steps: Vec<String> = match (targets.as_slice(), values.as_slice()) {
        ([a, b], [x, y]) if is_exchange => {
            vec![format!("{auto}next = {y}"), format!("{a} = {x}"), format!("{b} = next")]
        }
        (_, [whole]) => {
            let taken = (0..targets.len()).map(|index| store(index, format!("parts[{index}]")));
            [format!("{auto}parts = {whole}")].into_iter().chain(taken).collect()
        }
        _ if is_exchange => {
            let keep = |(index, value)| format!("{auto}next{index} = {value}");
            let stored = (0..targets.len()).map(|index| store(index, format!("next{index}")));
            values.iter().enumerate().map(keep).chain(stored).collect()
        }
        _ => (0..targets.len()).zip(values).map(|(index, value)| store(index, value)).collect(),
    };
    Some(site.rewrite(0..site.end, "an assignment has one target", steps.join("; ")))
}
