//! Other tools' names in the documentation. The checker's advice comes from the same list.

use quintet_frontend::check::{Fix, Habit, HabitKind};
use quintet_frontend::reference::{Entry, Topic};

/// The habits that are not a matter of names.
const OPENING: &str = include_str!("coming_from.md");

/// As in "`sd` (R), `std` and `nanstd` (NumPy)".
fn forms(habits: &[&Habit]) -> String {
    let form = |habit: &&Habit| format!("`{}`", habit.form.trim_end_matches("(...)"));
    let of_tools = |habits: &[&Habit]| {
        format!("{} ({})", habits.iter().map(form).collect::<Vec<_>>().join(", "), habits[0].tools)
    };
    habits.chunk_by(|a, b| a.tools == b.tools).map(of_tools).collect::<Vec<_>>().join("; ")
}

fn fix(habit: &Habit) -> String {
    let fix = match &habit.fix {
        Fix::Template(template) => {
            let is_renamed = habit.form.ends_with("(...)");
            Some(format!(
                "`{}`",
                template.strip_suffix("(...)").filter(|_| is_renamed).unwrap_or(template)
            ))
        }
        Fix::LeaveOut => Some("leave it out".into()),
        Fix::Remark => None,
    };
    let fix = fix.into_iter().chain(habit.remark.clone()).collect::<Vec<_>>().join("; ");
    match (&habit.owner, habit.kind) {
        (Some((function, _)), HabitKind::Option) => format!("in `{function}`: {fix}"),
        _ => fix,
    }
}

/// A line of the plain other names among a function's habits, if it has any.
pub fn names(habits: &[&Habit]) -> Option<String> {
    let is_name = |habit: &&Habit| {
        let own = habit.owner.as_ref().map(|(name, _)| format!("{name}(...)"));
        habit.form.ends_with("(...)") && habit.template() == own.as_deref()
    };
    let names: Vec<_> = habits.iter().copied().filter(is_name).collect();
    (!names.is_empty()).then(|| format!("Elsewhere it is {}.\n", forms(&names)))
}

/// What to write for another tool's name, and the functions that this leads to.
pub fn look_up<'t>(name: &str, topics: &'t [Topic]) -> Option<(String, Vec<&'t Entry>)> {
    let is_asked = |habit: &&&Habit| habit.name == name.trim_end_matches(':') || habit.form == name;
    let line = |habit: &&Habit| format!("{}: {}\n", forms(&[habit]), fix(habit));
    let text: String =
        topics.iter().flat_map(|topic| &topic.habits).filter(is_asked).map(line).collect();
    let leads_here = |entry: &&Entry| {
        let mut asked = entry.habits.iter().filter(is_asked);
        asked.any(|habit| habit.callee() == Some(&entry.name))
    };
    let entries = topics.iter().flat_map(|topic| &topic.entries).filter(leads_here);
    (!text.is_empty()).then(|| (text, entries.collect()))
}

pub fn page(topics: &[Topic]) -> String {
    let mut text = format!("<!-- Generated from stdlib by `make reference`. -->\n\n{OPENING}");
    for Topic { title, habits, .. } in topics.iter().filter(|topic| !topic.habits.is_empty()) {
        let heading = title[..1].to_uppercase() + &title[1..];
        text += &format!("\n## {heading}\n\n| elsewhere | here |\n| --- | --- |\n");
        for row in habits.chunk_by(|a, b| fix(a) == fix(b)) {
            text += &format!("| {} | {} |\n", forms(row), fix(row[0]));
        }
    }
    text
}
