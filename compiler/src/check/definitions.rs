//! The names that can be used above their definitions: functions and top-level variables.

use std::collections::{HashMap, HashSet};

use crate::diagnostic::Diagnostic;
use crate::load::Parsed;
use crate::source::{FileId, Language};
use crate::syntax::ast::{Declaration, Function, Statement, StatementKind};

#[derive(Default)]
pub struct Definitions<'a> {
    /// The overloads of each name, in the order of their declarations.
    pub library: HashMap<&'a str, Vec<&'a Function>>,
    /// In the order of their definitions.
    pub functions: Vec<&'a Function>,
    /// Each file may have a `main` of its own. Every other name is one for the whole program.
    by_name: HashMap<(&'a str, Option<FileId>), &'a Function>,
    pub top_level: HashMap<&'a str, &'a Declaration>,
    /// Words from text that did not parse. Not finding one is only an echo of that error.
    damaged: HashSet<&'a str>,
    is_incomplete: bool,
    pub has_callbacks: bool,
}

impl<'a> Definitions<'a> {
    pub fn collect(parsed: &'a Parsed, diagnostics: &mut Vec<Diagnostic>) -> Self {
        let mut definitions = Self { is_incomplete: parsed.is_incomplete, ..Self::default() };
        for module in &parsed.modules {
            let is_library = parsed.sources.file(module.file).language == Language::Library;
            for statement in &module.statements {
                statement.visit(&mut |inner| definitions.note(inner));
                match &statement.kind {
                    StatementKind::Function(function) if is_library => {
                        definitions.library.entry(&function.name.text).or_default().push(function);
                    }
                    StatementKind::Function(function) => definitions.define(function, diagnostics),
                    StatementKind::Declare(declarations) => {
                        for declaration in declarations {
                            definitions
                                .top_level
                                .entry(&declaration.name.text)
                                .or_insert(declaration);
                        }
                    }
                    _ => {}
                }
            }
        }
        definitions
    }

    fn define(&mut self, function: &'a Function, diagnostics: &mut Vec<Diagnostic>) {
        let name = &function.name;
        let first = *self.by_name.entry(key(&name.text, name.span.file)).or_insert(function);
        if first.name.span == name.span {
            self.functions.push(function);
        } else {
            diagnostics.push(
                Diagnostic::new(
                    name.span,
                    format!("the function `{}` is defined twice", name.text),
                )
                .label("defined again here")
                .related(first.name.span, "first defined here"),
            );
        }
    }

    fn note(&mut self, statement: &'a Statement) {
        match &statement.kind {
            StatementKind::Damaged(words) => self.damaged.extend(words.iter().map(|word| &**word)),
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

    pub fn may_be_lost(&self, name: &str) -> bool {
        self.is_incomplete || self.damaged.contains(name)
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
