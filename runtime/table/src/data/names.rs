//! Finding a column by its name.

use hashbrown::HashSet;

use crate::error::{Error, excerpt, quote_name};

const MOST_LISTED: usize = 40;

/// Edit distance is quadratic, so longer names get no suggestion.
const LONGEST_COMPARED: usize = 200;

/// The position of the exact name, or else of the only one that differs just in letter case.
/// `owner` is what the error says has no such column.
pub fn find<'a>(
    names: impl ExactSizeIterator<Item = &'a str> + Clone,
    wanted: &str,
    owner: &str,
) -> Result<usize, Error> {
    if let Some(position) = names.clone().position(|name| name == wanted) {
        return Ok(position);
    }
    let lowered = wanted.to_lowercase();
    let mut alike = names.clone().enumerate().filter(|(_, name)| name.to_lowercase() == lowered);
    let suggestion = match (alike.next(), alike.next()) {
        (Some((position, _)), None) => return Ok(position),
        (Some((_, first)), Some((_, second))) => {
            Some(format!("{} or {}", quote_name(first), quote_name(second)))
        }
        _ => nearest(names.clone(), &lowered).map(quote_name),
    };
    let suggestion = match crate::advice::for_absent_column(names.clone(), wanted) {
        Some(advice) => format!("; {advice};"),
        None => suggestion.map_or(";".into(), |name| format!("; did you mean {name}?")),
    };
    let mut listed: Vec<String> = names.clone().take(MOST_LISTED).map(excerpt).collect();
    if names.len() > MOST_LISTED {
        listed.push(format!("and {} more", names.len() - MOST_LISTED));
    }
    let listed = if listed.is_empty() {
        "it has no columns at all".into()
    } else {
        format!("the columns are {}", listed.join(", "))
    };
    Err(Error(format!("{owner} has no column {}{suggestion} {listed}", quote_name(wanted))))
}

fn nearest<'a>(names: impl Iterator<Item = &'a str>, lowered: &str) -> Option<&'a str> {
    if lowered.len() > LONGEST_COMPARED {
        return None;
    }
    let allowed = lowered.chars().count().div_ceil(3);
    names
        .filter(|name| name.len() <= LONGEST_COMPARED)
        .filter_map(|name| {
            let candidate = name.to_lowercase();
            let distance = strsim::osa_distance(&candidate, lowered);
            let is_part = lowered.len() >= 3 && candidate.contains(lowered);
            (distance <= allowed || is_part).then_some((distance, name))
        })
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, name)| name)
}

/// Tests whether a name is one of these, in any letter case.
pub fn among<S: AsRef<str>>(names: &[S]) -> impl Fn(&str) -> bool + use<S> {
    let lowered: HashSet<String> = names.iter().map(|name| name.as_ref().to_lowercase()).collect();
    move |name| lowered.contains(&name.to_lowercase())
}
