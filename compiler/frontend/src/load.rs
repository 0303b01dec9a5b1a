//! Reads and parses a program: its root file, what that includes, and the library.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use crate::diagnostic::Diagnostic;
use crate::inputs::Inputs;
use crate::source::{self, FileId, Language, Sources, Span};
use crate::syntax::{self, ast};

/// Each file of `stdlib`, by name.
const LIBRARY: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/stdlib.rs"));

#[derive(Default)]
pub struct Parsed {
    pub sources: Sources,
    pub root: FileId,
    /// The library's files first, then the user's in the order in which they are met.
    pub modules: Vec<ast::Module>,
    /// The file that each `include` brings in. A repeated one brings in nothing.
    pub includes: HashMap<Span, FileId>,
    pub diagnostics: Vec<Diagnostic>,
    /// Whether an included file is missing, so that any unknown name may be its.
    pub is_incomplete: bool,
    /// The user's files, by their real paths.
    paths: HashSet<PathBuf>,
    pub inputs: Inputs,
}

impl Parsed {
    pub fn library() -> Self {
        let mut parsed = Self::default();
        for (name, text) in LIBRARY {
            parsed.add((*name).to_owned(), Language::Library, (*text).to_owned());
        }
        parsed
    }

    /// Fails only if the root file itself cannot be read. `language` overrides its extension.
    pub fn program(path: &Path, language: Option<Language>) -> Result<Self, String> {
        let mut parsed = Self::library();
        parsed.root = parsed.load(path, language)?.unwrap_or_default();
        Ok(parsed)
    }

    pub fn module(&self, file: FileId) -> &ast::Module {
        let found = self.modules.iter().find(|module| module.file == file);
        found.expect("every file is parsed when it is added")
    }

    pub fn add(&mut self, name: String, language: Language, text: String) -> FileId {
        let file = self.sources.add(name, language, text);
        self.modules.push(syntax::parse(file, self.sources.file(file), &mut self.diagnostics));
        file
    }

    /// `None` if the file is already part of the program.
    fn load(&mut self, path: &Path, language: Option<Language>) -> Result<Option<FileId>, String> {
        let unreadable = |cause: String| format!("cannot read `{}`: {cause}", path.display());
        self.inputs.note(path);
        let text = source::read(path).map_err(unreadable)?;
        let language = language.map_or_else(|| Language::of(path), Ok).map_err(|cause| {
            let advice = "; a script without one starts `#!/usr/bin/env -S quintet run --source-language NAME --`";
            unreadable(cause + if text.starts_with("#!") { advice } else { "" })
        })?;
        if !self.paths.insert(path.canonicalize().unwrap_or_else(|_| path.to_owned())) {
            return Ok(None);
        }
        let file = self.add(path.display().to_string(), language, text);

        let include = |statement: &ast::Statement| match &statement.kind {
            ast::StatementKind::Include(name) => Some(name.clone()),
            _ => None,
        };
        let includes: Vec<_> = self.module(file).statements.iter().filter_map(include).collect();
        for ast::Name { text, span } in includes {
            match self.load(&path.parent().unwrap_or(path).join(&*text), None) {
                Ok(included) => self.includes.extend(included.map(|included| (span, included))),
                Err(message) => {
                    self.is_incomplete = true;
                    self.diagnostics.push(Diagnostic::new(span, message).label("included here"));
                }
            }
        }
        Ok(Some(file))
    }
}
