//! The imports that must never exist between modules of one crate, where Cargo cannot forbid them.

use std::fs;
use std::path::{Path, PathBuf};

/// A folder, and the modules that no code in it may name.
const FORBIDDEN: &[(&str, &[&str])] = &[
    ("compiler/frontend/src/syntax", &["check"]),
    ("compiler/frontend/src/language", &["check"]),
    ("compiler/frontend/src/ir", &["language", "syntax", "check"]),
    ("compiler/src/passes", &["syntax", "check", "inkwell"]),
    ("compiler/src/codegen", &["syntax", "check"]),
    ("runtime/src/heap", &["library"]),
    ("runtime/src/value", &["library"]),
    ("runtime/src/support", &["library"]),
];

fn files_under(path: &Path) -> Vec<PathBuf> {
    if path.is_file() {
        return vec![path.to_owned()];
    }
    fs::read_dir(path).unwrap().flat_map(|entry| files_under(&entry.unwrap().path())).collect()
}

/// Whether the code names the module in a `use`, or before the `::` of any other path.
fn imports(source: &str, module: &str) -> bool {
    let lines = source.lines().filter(|line| !line.trim_start().starts_with("//"));
    let code = lines.collect::<Vec<_>>().join("\n");
    let is_letter = |letter: char| letter.is_alphanumeric() || letter == '_';
    code.match_indices(module).any(|(start, _)| {
        let (before, after) = (&code[..start], &code[start + module.len()..]);
        let statement = before.rsplit(';').next().unwrap_or(before);
        let starts_use = |line: &str| {
            let mut words = line.split_whitespace();
            words.find(|word| !word.starts_with("pub")) == Some("use")
        };
        let is_word = !before.ends_with(is_letter) && !after.starts_with(is_letter);
        is_word && (after.starts_with("::") || statement.lines().any(starts_use))
    })
}

#[test]
fn no_layer_imports_one_that_it_must_not_know() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    for (folder, modules) in FORBIDDEN {
        for file in files_under(&root.join(folder)) {
            let source = fs::read_to_string(&file).unwrap();
            for module in *modules {
                assert!(!imports(&source, module), "{} imports `{module}`", file.display());
            }
        }
    }
}

#[test]
fn an_import_is_found_however_it_is_written() {
    for source in [
        "use crate::check;",
        "mod a {\n    pub(crate) use crate::{\n        ir,\n        check as other,\n    };\n}",
        "fn f() { super::super::check::check(parsed) }",
    ] {
        assert!(imports(source, "check"), "{source}");
    }
    assert!(!imports("// check::x\nuse a::check_nesting;\nlet check = recheck::x();", "check"));
}
