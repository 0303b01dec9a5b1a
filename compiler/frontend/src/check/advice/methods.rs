//! The parser turns `t.merge(u)` into the fix `merge(t, u)`, and cannot know that the library has
//! another name for that.

use super::habits::{Habit, Kind, REST, habits, named};
use super::templates::is_word;
use crate::check::infer::definitions::Definitions;
use crate::diagnostic::Diagnostic;
use crate::load::Parsed;

/// Gives the library's names to the calls in the fixes of these syntax errors.
pub fn translate_fixes(errors: &mut [Diagnostic], parsed: &Parsed, definitions: &Definitions) {
    for error in errors.iter_mut().filter(|error| error.is_label_fix) {
        let (written, mut label) = (parsed.sources.text(error.span), error.label.clone());
        // From the right, so that a replacement does not shift the offsets still to come.
        for (open, _) in error.label.rmatch_indices('(') {
            let start = error.label[..open].trim_end_matches(is_word).len();
            let name = &error.label[start..open];
            // A method that is still one in the fix gets an error of its own.
            if error.label[..start].ends_with('.')
                || !written.contains(&format!("{name}("))
                || definitions.function_names().any(|own| own == name)
            {
                continue;
            }
            let count = argument_count(&error.label[open..]);
            let fits = |habit: &&Habit| habit.takes_rest() || habit.parameters.len() == count;
            let Some(habit) = named(habits(parsed), Kind::Function, name).into_iter().find(fits)
            else {
                continue;
            };
            match plain_name(habit) {
                Some(ours) => label.replace_range(start..open, ours),
                None => error.notes.push(explained(habit)),
            }
        }
        error.label = label;
    }
}

/// The number of arguments in the parenthesised list that the text starts with.
fn argument_count(text: &str) -> usize {
    let depths = text.chars().scan(0, |depth, letter| {
        *depth += i32::from("([{".contains(letter)) - i32::from(")]}".contains(letter));
        (*depth > 0).then_some((*depth, letter))
    });
    depths.filter(|&own| own == (1, ',')).count() + usize::from(!text.starts_with("()"))
}

/// The library's name for the habit's function, if it takes the same arguments.
fn plain_name(habit: &Habit) -> Option<&str> {
    habit.template()?.strip_suffix(&format!("({REST})")).filter(|_| habit.remark.is_none())
}

fn explained(habit: &Habit) -> String {
    let fix = habit.template().map(|template| format!("write `{template}`"));
    let parts: Vec<String> = fix.into_iter().chain(habit.remark.clone()).collect();
    format!(
        "there is no function `{}` either; for `{}`, {}",
        habit.name,
        habit.form,
        parts.join("; ")
    )
}
