//! Reads and parses a program: its root file, what that includes, and the library.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use crate::diagnostic::Diagnostic;
use crate::files::{Files, InMemory};
use crate::language::{LIBRARY, Language};
use crate::source::{self, FileId, Sources, Span};
use crate::syntax::{self, ast};

/// Each file of `stdlib`, by name.
const STDLIB: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/stdlib.rs"));

/// The library and a program's files, parsed but not yet checked.
#[derive(Clone)]
pub struct Parsed {
    pub sources: Sources,
    pub root: FileId,
    /// The library's files first, then the user's in the order in which they are met.
    pub modules: Vec<Rc<ast::Module>>,
    /// The file that each `include` brings in. A repeated one brings in nothing.
    pub includes: HashMap<Span, FileId>,
    pub diagnostics: Vec<Diagnostic>,
    /// Whether an included file is missing, so that any unknown name may be defined there.
    pub is_incomplete: bool,
    /// The canonical paths of the user's files.
    paths: HashSet<PathBuf>,
    /// Where the sources came from. The checker reads `like:` samples from there too.
    pub(crate) files: Rc<dyn Files>,
}

impl Parsed {
    /// The library alone. Each thread parses it once, and all its programs share the trees.
    pub fn library() -> Self {
        thread_local! {
            static PARSED: Parsed = Parsed::parse_library();
        }
        PARSED.with(Self::clone)
    }

    fn parse_library() -> Self {
        let (sources, root, modules, includes, diagnostics, paths) = Default::default();
        let files = Rc::new(InMemory::default());
        let mut parsed = Self {
            sources,
            root,
            modules,
            includes,
            diagnostics,
            is_incomplete: false,
            paths,
            files,
        };
        for (name, text) in STDLIB {
            parsed.add((*name).to_owned(), &LIBRARY, (*text).to_owned());
        }
        parsed
    }

    /// Fails only if the root file itself cannot be read. `language` overrides its extension.
    pub fn program(
        files: impl Files + 'static,
        path: &Path,
        language: Option<&'static Language>,
    ) -> Result<Self, String> {
        let mut parsed = Self { files: Rc::new(files), ..Self::library() };
        parsed.root = parsed.load(path, language)?.unwrap_or_default();
        Ok(parsed)
    }

    /// A program of one file in memory.
    #[cfg(test)]
    pub(crate) fn of_text(language: &'static Language, text: &str) -> Self {
        let files = InMemory::default().with_source("program", text);
        Self::program(files, Path::new("program"), Some(language)).expect("it is text")
    }

    pub fn module(&self, file: FileId) -> &ast::Module {
        let found = self.modules.iter().find(|module| module.file == file);
        found.expect("every file is parsed when it is added")
    }

    fn add(&mut self, name: String, language: &'static Language, text: String) -> FileId {
        let file = self.sources.add(name, language, text);
        let module = syntax::parse(file, self.sources.file(file), &mut self.diagnostics);
        self.modules.push(Rc::new(module));
        file
    }

    /// `None` if the file is already part of the program.
    fn load(
        &mut self,
        path: &Path,
        language: Option<&'static Language>,
    ) -> Result<Option<FileId>, String> {
        let unreadable = |cause: String| format!("cannot read `{}`: {cause}", path.display());
        let text = source::read(&*self.files, path).map_err(unreadable)?;
        let language = language.map_or_else(|| Language::of(path), Ok).map_err(|cause| {
            let advice = "; a script without one starts `#!/usr/bin/env -S quintet run --source-language NAME --`";
            unreadable(cause + if text.starts_with("#!") { advice } else { "" })
        })?;
        if !self.paths.insert(self.files.canonical(path)) {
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
