//! Collects the indented lines of a generated program.

#[derive(Default)]
pub struct Listing {
    pub text: String,
    indent: usize,
}

impl Listing {
    pub fn line(&mut self, line: impl AsRef<str>) {
        self.text.extend([&"    ".repeat(self.indent), line.as_ref(), "\n"]);
    }

    pub fn open(&mut self, line: impl AsRef<str>) {
        self.line(line);
        self.indent += 1;
    }

    /// An empty `line` ends a block that only its indentation marks.
    pub fn close(&mut self, line: &str) {
        self.indent -= 1;
        if !line.is_empty() {
            self.line(line);
        }
    }
}
