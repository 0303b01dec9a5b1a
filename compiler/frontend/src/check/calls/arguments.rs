//! Which of a call's arguments go to which parameter, by position and by name.

use crate::check::types::value::Value;
use crate::diagnostic::{Diagnostic, counted, nearest};
use crate::source::Span;
use crate::syntax::ast::{Function, Name, Parameter, Passing};

#[derive(Clone)]
pub struct Argument {
    pub name: Option<Name>,
    pub value: Value,
}

impl Argument {
    pub fn positional(value: Value) -> Self {
        Self { name: None, value }
    }
}

pub fn names_of(arguments: &[Argument]) -> Vec<Option<&Name>> {
    arguments.iter().map(|argument| argument.name.as_ref()).collect()
}

/// Whether a program can give this parameter by its name.
pub fn can_be_named(parameter: &Parameter) -> bool {
    match parameter.passing {
        Passing::Either => true,
        Passing::NameOnly => !parameter.name.text.starts_with('_'),
        Passing::Rest | Passing::Extra | Passing::Dropped => false,
    }
}

fn takes_several(parameter: &Parameter) -> bool {
    matches!(parameter.passing, Passing::Rest | Passing::Extra | Passing::Dropped)
}

/// The indices of the arguments that go to each parameter.
pub fn distribute(
    function: &Function,
    names: &[Option<&Name>],
    call: Span,
) -> Result<Vec<Vec<usize>>, Diagnostic> {
    let parameters = &function.parameters;
    let positional = parameters
        .iter()
        .take_while(|parameter| matches!(parameter.passing, Passing::Either | Passing::Rest));
    let positional = &parameters[..positional.count()];
    let mut slots = vec![Vec::new(); parameters.len()];
    let mut next = 0;
    for (index, name) in names.iter().enumerate() {
        let slot = match name {
            None if next >= positional.len() => {
                return Err(wrong_count(function, positional, names.len(), call));
            }
            None => next,
            Some(name) => named_slot(function, name)?,
        };
        let is_repeated = match name {
            Some(name) if takes_several(&parameters[slot]) => {
                names[..index].iter().flatten().any(|earlier| earlier.text == name.text)
            }
            _ => !takes_several(&parameters[slot]) && !slots[slot].is_empty(),
        };
        if is_repeated {
            let repeated = name.unwrap_or(&parameters[slot].name);
            let message = format!("`{}` is given `{}` twice", function.name.text, repeated.text);
            return Err(Diagnostic::new(name.map_or(call, |name| name.span), message));
        }
        next += usize::from(name.is_none() && !takes_several(&parameters[slot]));
        slots[slot].push(index);
    }
    let is_missing = |(parameter, slot): &(&Parameter, &Vec<usize>)| {
        slot.is_empty() && parameter.default.is_none() && !takes_several(parameter)
    };
    match parameters.iter().zip(&slots).find(is_missing) {
        Some((missing, _)) => {
            // DaMPL accepts any name, so a misspelt one shows only as a missing argument.
            let wanted = &*missing.name.text;
            let is_misspelt = |name: &&&Name| {
                parameters.iter().all(|parameter| parameter.name.text != name.text)
                    && nearest(&name.text, [wanted]).is_some()
            };
            if let Some(name) = names.iter().flatten().find(is_misspelt) {
                let message = format!("`{}` has no parameter `{}`", function.name.text, name.text);
                return Err(Diagnostic::new(name.span, message).suggest(&name.text, [wanted]));
            }
            let given = slots[..positional.len()].iter().map(Vec::len).sum();
            Err(wrong_count(function, positional, given, call)
                .label(format!("`{}` is missing", missing.name.text)))
        }
        None => Ok(slots),
    }
}

fn wrong_count(
    function: &Function,
    positional: &[Parameter],
    given: usize,
    call: Span,
) -> Diagnostic {
    let required = positional
        .iter()
        .filter(|parameter| !takes_several(parameter) && parameter.default.is_none())
        .count();
    let takes = match positional.len() {
        _ if positional.iter().any(takes_several) => {
            format!("at least {}", counted(required, "argument"))
        }
        most if most > required => format!("{required} to {most} arguments"),
        _ => counted(required, "argument"),
    };
    Diagnostic::new(call, format!("`{}` takes {takes}, but is given {given}", function.name.text))
}

pub fn named_slot(function: &Function, name: &Name) -> Result<usize, Diagnostic> {
    let parameters = &function.parameters;
    let named = parameters
        .iter()
        .position(|parameter| can_be_named(parameter) && parameter.name.text == name.text);
    let extra = || {
        parameters
            .iter()
            .position(|parameter| matches!(parameter.passing, Passing::Extra | Passing::Dropped))
    };
    named.or_else(extra).ok_or_else(|| {
        let known: Vec<&str> = parameters
            .iter()
            .filter(|parameter| can_be_named(parameter))
            .map(|parameter| &*parameter.name.text)
            .collect();
        let message =
            format!("`{}` has no parameter or option `{}`", function.name.text, name.text);
        let diagnostic =
            Diagnostic::new(name.span, message).suggest(&name.text, known.iter().copied());
        if known.is_empty() {
            diagnostic
        } else {
            diagnostic.note(format!("it has {}", known.join(", ")))
        }
    })
}
