//! The names that can be used above their definitions: functions and top-level variables.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use crate::check::calls::lang_items::LangItems;
use crate::diagnostic::Diagnostic;
use crate::load::Parsed;
use crate::source::FileId;
use crate::syntax::ast::{Declaration, Function, Name, Statement, StatementKind, Storage};
use crate::syntax::walk::assigned_names;

pub struct TopLevel<'a> {
    /// Where it is declared, or first assigned.
    pub name: Name,
    /// `None` for a variable that is created by assignment.
    pub declaration: Option<&'a Declaration>,
}

#[derive(Default)]
pub struct Definitions<'a> {
    /// The overloads of each name, in the order of their declarations.
    pub library: HashMap<&'a str, Vec<&'a Function>>,
    pub lang_items: LangItems<'a>,
    /// In the order of their definitions.
    pub functions: Vec<&'a Function>,
    /// Keyed by file only for `main`, which each file may define. Other names are program-wide.
    by_name: HashMap<(&'a str, Option<FileId>), &'a Function>,
    pub top_level: HashMap<Rc<str>, TopLevel<'a>>,
    /// DaMPL's tuples, each with its labels.
    pub tuples: HashMap<&'a str, (&'a Name, &'a [Name])>,
    /// Words in text that did not parse. An "unknown name" error for one would be a follow-on
    /// error.
    unparsed_words: HashSet<&'a str>,
    is_incomplete: bool,
    pub has_callbacks: bool,
}

impl<'a> Definitions<'a> {
    pub fn collect(parsed: &'a Parsed, diagnostics: &mut Vec<Diagnostic>) -> Self {
        let mut definitions = Self { is_incomplete: parsed.is_incomplete, ..Self::default() };
        for module in &parsed.modules {
            let is_library = parsed.sources.file(module.file).language.is_library();
            for statement in &module.statements {
                statement.visit(&mut |inner| definitions.note(inner));
                match &statement.kind {
                    StatementKind::Function(function) if is_library => {
                        definitions.library.entry(&function.name.text).or_default().push(function);
                    }
                    StatementKind::Function(function) => definitions.define(function, diagnostics),
                    StatementKind::Declare(declarations) => {
                        for declaration in
                            declarations.iter().filter(|each| each.storage != Storage::Extern)
                        {
                            let name = &declaration.name;
                            definitions.top_level.entry(name.text.clone()).or_insert(TopLevel {
                                name: name.clone(),
                                declaration: Some(declaration),
                            });
                        }
                    }
                    StatementKind::Tuple { name, labels } => {
                        definitions.define_tuple(name, labels, diagnostics)
                    }
                    _ => {}
                }
            }
        }
        for module in &parsed.modules {
            if !parsed.sources.file(module.file).language.rules.declares_variables() {
                for name in assigned_names(&module.statements) {
                    definitions
                        .top_level
                        .entry(name.text.clone())
                        .or_insert(TopLevel { name, declaration: None });
                }
            }
        }
        definitions.lang_items = LangItems::resolve(&definitions.library);
        definitions
    }

    fn define_tuple(
        &mut self,
        name: &'a Name,
        labels: &'a [Name],
        diagnostics: &mut Vec<Diagnostic>,
    ) {
        let (first, _) = *self.tuples.entry(&name.text).or_insert((name, labels));
        diagnostics.extend(defined_twice("tuple", first, name));
        diagnostics.extend(repeated_label(labels));
    }

    fn define(&mut self, function: &'a Function, diagnostics: &mut Vec<Diagnostic>) {
        let name = &function.name;
        let first = *self.by_name.entry(key(&name.text, name.span.file)).or_insert(function);
        match defined_twice("function", &first.name, name) {
            None => self.functions.push(function),
            Some(diagnostic) => diagnostics.push(diagnostic),
        }
    }

    fn note(&mut self, statement: &'a Statement) {
        match &statement.kind {
            StatementKind::ErrorNode(words) => {
                self.unparsed_words.extend(words.iter().map(|word| &**word))
            }
            StatementKind::Declare(declarations) => {
                self.has_callbacks |=
                    declarations.iter().any(|declaration| !declaration.callbacks.is_empty());
            }
            StatementKind::Function(function) => {
                self.has_callbacks |= !function.guards.is_empty();
                function.visit(&mut |inner| self.note(inner));
            }
            _ => {}
        }
    }

    /// The program's own function that this name means in this file.
    pub fn function(&self, name: &str, file: FileId) -> Option<&'a Function> {
        self.by_name.get(&key(name, file)).copied()
    }

    pub fn may_be_unparsed(&self, name: &str) -> bool {
        self.is_incomplete || self.unparsed_words.contains(name)
    }

    /// Every function that a program can call.
    pub fn function_names(&self) -> impl Iterator<Item = &'a str> {
        let library = self.library.keys().copied().filter(|name| !name.starts_with('_'));
        library.chain(self.functions.iter().map(|function| &*function.name.text))
    }
}

fn key(name: &str, file: FileId) -> (&str, Option<FileId>) {
    (name, (name == "main").then_some(file))
}

fn defined_twice(kind: &str, first: &Name, again: &Name) -> Option<Diagnostic> {
    let diagnostic =
        Diagnostic::new(again.span, format!("the {kind} `{}` is defined twice", again.text));
    (first.span != again.span)
        .then(|| diagnostic.label("defined again here").related(first.span, "first defined here"))
}

pub fn repeated_label(labels: &[Name]) -> Option<Diagnostic> {
    let mut firsts = HashMap::new();
    labels
        .iter()
        .find_map(|label| defined_twice("label", firsts.entry(&label.text).or_insert(label), label))
}
