//! Types and definitions by source position, for an editor.
//!
//! An error halts only its own statement, so a program with errors has an index too.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use crate::check::Checker;
use crate::ir::{FunctionId, Type};
use crate::source::{FileId, Span};

#[derive(Clone, Debug, PartialEq)]
pub struct TypeInfo {
    pub type_: Type,
    /// The type as error messages spell it in that file's language.
    pub spelling: String,
}

/// Covers the user's files. Offsets are in bytes, and a span includes its end, as for a cursor.
#[derive(Default)]
pub struct Index {
    types: BTreeMap<Span, Vec<TypeInfo>>,
    definitions: BTreeMap<Span, BTreeSet<Span>>,
}

impl Index {
    /// The span and types of the innermost expression or declared name at this offset whose type is
    /// known. There are several types if the enclosing function has several specialisations.
    pub fn types_at(&self, file: FileId, offset: usize) -> Option<(Span, &[TypeInfo])> {
        innermost(&self.types, file, offset).map(|(span, types)| (span, &types[..]))
    }

    /// Where the variable, tuple or function that is named here is defined. A library function has
    /// a definition for each overload.
    pub fn definitions_at(&self, file: FileId, offset: usize) -> Vec<Span> {
        let found = innermost(&self.definitions, file, offset);
        found.map(|(_, spans)| spans.iter().copied().collect()).unwrap_or_default()
    }
}

fn innermost<T>(items: &BTreeMap<Span, T>, file: FileId, offset: usize) -> Option<(Span, &T)> {
    let covers = |span: &Span| {
        span.file == file && span.range().start <= offset && offset <= span.range().end
    };
    let covering = items.iter().filter(|(span, _)| covers(span)).map(|(span, item)| (*span, item));
    covering.min_by_key(|(span, _)| span.range().len())
}

/// The part of the index that one instance of a function gives.
#[derive(Default)]
pub struct InstanceIndex {
    types: HashMap<Span, TypeInfo>,
    definitions: Vec<(Span, Span)>,
}

impl Checker<'_> {
    fn is_indexed(&self, span: Span) -> bool {
        self.builds_index && !self.is_in_library(span)
    }

    /// A later type for the same span replaces this one.
    pub(crate) fn index_type(&mut self, span: Span, type_: &Type) {
        if self.is_indexed(span) && !matches!(type_, Type::Void | Type::Never) {
            let info = TypeInfo { type_: type_.clone(), spelling: self.spell(type_) };
            self.frame.findings.index.types.insert(span, info);
        }
    }

    pub(crate) fn index_definition(&mut self, name: Span, definition: Span) {
        if self.is_indexed(name) {
            self.frame.findings.index.definitions.push((name, definition));
        }
    }

    pub(crate) fn collect_index(&self, instances: &[FunctionId]) -> Index {
        let mut index = Index::default();
        for part in instances.iter().map(|&id| &self.finished(id).findings.index) {
            for (&span, info) in &part.types {
                let types = index.types.entry(span).or_default();
                if !types.contains(info) {
                    types.push(info.clone());
                }
            }
            for &(name, definition) in &part.definitions {
                index.definitions.entry(name).or_default().insert(definition);
            }
        }
        index
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::check::check_with_index;
    use crate::language::Language;
    use crate::load::Parsed;

    struct Indexed {
        parsed: Parsed,
        index: Index,
        has_errors: bool,
    }

    impl Indexed {
        fn new(language: &str, text: &str) -> Self {
            let parsed = Parsed::of_text(Language::named(language).unwrap(), text);
            let (result, index) = check_with_index(&parsed, Default::default());
            Self { has_errors: result.is_err(), parsed, index }
        }

        fn offset(&self, text: &str) -> usize {
            self.parsed.sources.file(self.parsed.root).text.find(text).unwrap()
        }

        fn types(&self, at: &str) -> Vec<&str> {
            let found = self.index.types_at(self.parsed.root, self.offset(at));
            found.iter().flat_map(|(_, types)| *types).map(|info| &*info.spelling).collect()
        }

        fn definitions(&self, at: &str) -> Vec<Span> {
            self.index.definitions_at(self.parsed.root, self.offset(at))
        }

        fn assert_defined(&self, at: &str, definition: &str) {
            let starts = Vec::from_iter(self.definitions(at).iter().map(|span| span.range().start));
            assert_eq!(starts, [self.offset(definition)], "{at}");
        }
    }

    #[test]
    fn a_program_with_errors_keeps_its_types_and_definitions() {
        let text = "int depth = 3;\nauto bad = missing + depth;\nint = ;\nprint(bad, depth > 1);\n";
        let program = Indexed::new("darn", text);
        assert!(program.has_errors);
        assert_eq!(program.types("depth = 3"), ["`int`"]);
        assert_eq!(program.types("depth;"), ["`int`"]);
        assert_eq!(program.types("bad, "), [""; 0]);
        program.assert_defined("depth > 1", "depth = 3");
        program.assert_defined("bad, ", "bad = ");
        assert_eq!(program.definitions("missing"), []);
        let library = program.definitions("print");
        assert!(!library.is_empty());
        assert!(library.iter().all(|&span| !program.parsed.sources.is_users(span)));
    }

    #[test]
    fn a_name_means_the_innermost_declaration() {
        let text = "int n = 1;\n{ bool n = true; print(n, 1); }\nprint(n, 2);\n";
        let program = Indexed::new("darn", text);
        program.assert_defined("n, 1", "n = true");
        program.assert_defined("n, 2", "n = 1");
        assert_eq!(program.types("n, 1"), ["`bool`"]);
    }

    #[test]
    fn a_function_called_with_two_types_has_both() {
        let text = "fun same(item) { return item; }\ntuple Tide{height};\n\
                    print(same(1), same(True), Tide{2});\n";
        let program = Indexed::new("dampl", text);
        assert_eq!(program.types("item;"), ["`int`", "`bool`"]);
        program.assert_defined("same(1)", "same(item)");
        program.assert_defined("item;", "item)");
        program.assert_defined("Tide{2}", "Tide{height");
    }
}
