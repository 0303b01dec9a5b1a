//! The embedded font. It has Arial's and Helvetica's widths, so a layout holds in any SVG viewer.

use std::sync::LazyLock;

use ttf_parser::{Face, GlyphId};

pub const UNITS_PER_EM: f64 = 2048.0;

static FACES: LazyLock<[Option<Face<'static>>; 2]> = LazyLock::new(|| {
    let regular = include_bytes!("../../font/Arimo-Regular.ttf");
    let bold = include_bytes!("../../font/Arimo-Bold.ttf");
    [Face::parse(regular, 0).ok(), Face::parse(bold, 0).ok()]
});

#[derive(Clone, Copy)]
pub struct Font {
    pub size: f64,
    pub is_bold: bool,
    /// Anticlockwise.
    pub degrees: f64,
}

pub const SMALL: Font = Font { size: 12.0, is_bold: false, degrees: 0.0 };
pub const SMALL_BOLD: Font = Font { is_bold: true, ..SMALL };
pub const LABEL: Font = Font { size: 14.0, ..SMALL };
pub const TITLE: Font = Font { size: 17.0, ..SMALL_BOLD };

impl Font {
    pub fn turned(self, degrees: f64) -> Self {
        Self { degrees, ..self }
    }

    pub(super) fn face(self) -> Option<&'static Face<'static>> {
        FACES[usize::from(self.is_bold)].as_ref()
    }

    /// From the middle of a digit down to the baseline.
    pub(super) fn drop(self) -> f64 {
        self.size * 0.35
    }

    pub(super) fn glyph(self, character: char) -> Option<GlyphId> {
        self.face()?.glyph_index(character)
    }

    /// A character that the font lacks gets a full square, which is what Chinese needs in an SVG.
    pub(super) fn advance(self, character: char) -> f64 {
        let units = self.glyph(character).and_then(|glyph| self.face()?.glyph_hor_advance(glyph));
        self.size * units.map_or(1.0, |units| f64::from(units) / UNITS_PER_EM)
    }

    pub fn width(self, text: &str) -> f64 {
        text.chars().map(|character| self.advance(character)).sum()
    }

    /// The length in bytes of the longest start that fits.
    fn fitting(self, text: &str, width: f64) -> usize {
        let mut used = 0.0;
        let overflow = text.char_indices().find(|&(_, character)| {
            used += self.advance(character);
            used > width + 0.01
        });
        overflow.map_or(text.len(), |(index, _)| index)
    }

    pub fn shortened(self, text: &str, width: f64) -> String {
        if self.fitting(text, width) == text.len() {
            return text.into();
        }
        format!("{}…", text[..self.fitting(text, width - self.advance('…'))].trim_end())
    }

    /// Leaves out the middle, because long labels often differ only at their ends.
    pub fn abridged(self, text: &str, width: f64) -> String {
        if self.fitting(text, width) == text.len() {
            return text.into();
        }
        let backwards: String = text.chars().rev().collect();
        let end = text[text.len() - self.fitting(&backwards, width / 3.0)..].trim_start();
        self.shortened(text, width - self.width(end)) + end
    }

    /// Breaks at a space if one line is too short. Empty text has no lines.
    pub fn two_lines(self, text: &str, width: f64) -> Vec<String> {
        let end = self.fitting(text, width);
        match text[..end].rfind(' ').filter(|_| end < text.len()) {
            Some(space) => vec![text[..space].into(), self.shortened(&text[space + 1..], width)],
            None if text.is_empty() => vec![],
            None => vec![self.shortened(text, width)],
        }
    }
}
