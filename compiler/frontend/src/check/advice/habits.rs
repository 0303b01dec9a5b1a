//! What other tools call things, read from the library's doc comments.
//! `stdlib/README.md` describes the notation.

use std::sync::OnceLock;

use crate::load::Parsed;
use crate::source::{FileId, Span};
use crate::syntax::ast::{Module, StatementKind};

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Function,
    Attribute,
    Option,
    /// A constant or a module.
    Constant,
}

#[derive(Clone, PartialEq)]
pub enum Fix {
    Template(String),
    LeaveOut,
    /// There is only the remark.
    Remark,
}

pub struct Habit {
    /// The tools that it comes from, separated by commas.
    pub tools: String,
    /// As the comment writes it.
    pub form: String,
    pub kind: Kind,
    pub name: String,
    /// A function's parameters, an attribute's owner or an option's value.
    pub parameters: Vec<String>,
    pub fix: Fix,
    pub remark: Option<String>,
    pub file: FileId,
    /// The name and the declaration of the function whose comment it is in.
    pub owner: Option<(String, Span)>,
}

/// Stands for any further arguments.
pub const REST: &str = "...";

/// `x.name` is an attribute if `x` is one of these words, and otherwise a module's member.
const OWNERS: &[&str] = &["t", "m", "d", "x", "xs", "text", "dates"];

/// All habits. They are parsed on first use, so a correct program does not pay for them.
pub fn habits(parsed: &Parsed) -> &'static [Habit] {
    static HABITS: OnceLock<Vec<Habit>> = OnceLock::new();
    HABITS.get_or_init(|| {
        let mut habits = Vec::new();
        for module in &parsed.modules {
            if !parsed.sources.is_users(Span::new(module.file, 0..0)) {
                read_module(module, &parsed.sources.file(module.file).text, &mut habits);
            }
        }
        habits
    })
}

fn read_module(module: &Module, text: &str, habits: &mut Vec<Habit>) {
    let blocks = module.comment_blocks(text);
    for comments in blocks.flat_map(|block| (0..block.len()).map(|start| &block[start..])) {
        let mut lines = comments.iter().map(|comment| &text[comment.range()]);
        let Some(first) = lines.next().and_then(|line| line.strip_prefix("/// * ")) else {
            continue;
        };
        let offset = comments[0].start as usize;
        let more = lines.map_while(|line| line.strip_prefix("///   "));
        let item = more.fold(first.to_owned(), |item, line| item + " " + line);
        let below = module.statements.iter().find(|each| each.span.start as usize > offset);
        let owner = below.and_then(|below| match &below.kind {
            StatementKind::Function(function)
                if !text[offset..below.span.start as usize].contains("\n\n") =>
            {
                Some((function.name.text.to_string(), below.span))
            }
            _ => None,
        });
        read_item(&item, module.file, owner, habits);
    }
}

fn read_item(item: &str, file: FileId, owner: Option<(String, Span)>, habits: &mut Vec<Habit>) {
    let (item, remark) = item.split_once(" // ").map_or((item, None), |(a, b)| (a, Some(b)));
    let (forms, fix) = match item.split_once(" => ") {
        Some((forms, "?")) => (forms, Fix::Remark),
        Some((forms, "_")) => (forms, Fix::LeaveOut),
        Some((forms, template)) => (forms, Fix::Template(template.into())),
        None => {
            let function = owner.as_ref().map_or("", |(name, _)| name);
            (item, Fix::Template(format!("{function}({REST})")))
        }
    };
    let mut tools = "";
    for mut form in forms.split("; ") {
        if let Some(tagged) = form.strip_prefix('[').and_then(|rest| rest.split_once("] ")) {
            (tools, form) = tagged;
        }
        let (kind, name, parameters) = if let Some((name, rest)) = form.split_once('(') {
            (Kind::Function, name, rest.trim_end_matches(')'))
        } else if let Some((name, value)) = form.split_once(": ") {
            (Kind::Option, name, value)
        } else {
            match form.split_once('.').filter(|(owner, _)| OWNERS.contains(owner)) {
                Some((owner, name)) => (Kind::Attribute, name, owner),
                None => (Kind::Constant, form, ""),
            }
        };
        habits.push(Habit {
            tools: tools.into(),
            form: form.into(),
            kind,
            name: name.into(),
            parameters: parameters.split_terminator(", ").map(str::to_owned).collect(),
            fix: fix.clone(),
            remark: remark.map(str::to_owned),
            file,
            owner: owner.clone(),
        });
    }
}

/// The habits of this name, or else those that differ from it only in letter case and punctuation.
pub fn named(habits: &'static [Habit], kind: Kind, name: &str) -> Vec<&'static Habit> {
    let folded = |name: &str| name.replace(['_', '.'], "").to_lowercase();
    let of_kind = || habits.iter().filter(|habit| habit.kind == kind);
    let exact: Vec<_> = of_kind().filter(|habit| habit.name == name).collect();
    if !exact.is_empty() || name.len() < 3 {
        return exact;
    }
    of_kind().filter(|habit| folded(&habit.name) == folded(name)).collect()
}

impl Habit {
    pub fn template(&self) -> Option<&str> {
        match &self.fix {
            Fix::Template(template) => Some(template),
            _ => None,
        }
    }

    /// The function that its fix starts with.
    pub fn callee(&self) -> Option<&str> {
        Some(self.template()?.split_once('(')?.0)
    }

    pub fn takes_rest(&self) -> bool {
        self.parameters.last().is_some_and(|last| last == REST)
    }
}
