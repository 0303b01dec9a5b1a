//! The languages. Everything that tells one from another is a field of its row in [`LANGUAGES`].

mod rows;
pub(crate) mod rules;
pub(crate) mod style;

use std::hash::{Hash, Hasher};
use std::path::Path;

pub use rows::{LANGUAGES, LIBRARY};
use rules::Rules;
use style::Style;

use crate::syntax::Syntax;

pub struct Language {
    /// As messages write it.
    pub name: &'static str,
    /// Without their dots, and the usual one first.
    pub extensions: &'static [&'static str],
    pub(crate) syntax: Syntax,
    pub(crate) rules: Rules,
    pub(crate) style: Style,
}

impl Language {
    /// Finds a language by its name in any letter case, as `--source-language` gives it.
    pub fn named(name: &str) -> Option<&'static Language> {
        LANGUAGES.iter().find(|language| language.name.eq_ignore_ascii_case(name))
    }

    /// Finds a file's language by its extension, or says why it has none.
    pub fn of(path: &Path) -> Result<&'static Language, String> {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let found = LANGUAGES.iter().find(|language| language.extensions.contains(&&*extension));
        found.ok_or_else(|| {
            let known = LANGUAGES.iter().flat_map(|language| language.extensions);
            let known: Vec<String> = known.map(|known| format!(".{known}")).collect();
            let problem = match extension.as_str() {
                "" => "it has no extension".into(),
                _ => format!("`.{extension}` is an unknown extension"),
            };
            format!("{problem}, and a program's name ends in {}", known.join(", "))
        })
    }

    pub fn is_library(&self) -> bool {
        std::ptr::eq(self, &LIBRARY)
    }
}

impl Hash for Language {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.extensions.hash(state);
    }
}

#[test]
fn each_name_and_extension_finds_its_own_row() {
    for language in LANGUAGES {
        assert!(std::ptr::eq(Language::named(language.name).unwrap(), language));
        for extension in language.extensions {
            let path = Path::new("program").with_extension(extension);
            assert!(std::ptr::eq(Language::of(&path).unwrap(), language), "{extension}");
        }
    }
}
