//! A compile error or a warning as data. `cli::render` draws it.

use crate::source::Span;

/// The kinds of warning. Each is for programs that are legal, but seldom do what was meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Warning {
    UnusedResult,
    LostChange,
    IntDivision,
    CommentDivision,
    Ungrouped,
    OneValue,
    MaskCondition,
    StaleGroups,
    UnlikeTypes,
    DateLiteral,
    ForeignSyntax,
}

impl Warning {
    pub fn name(self) -> &'static str {
        match self {
            Warning::UnusedResult => "unused-result",
            Warning::LostChange => "lost-change",
            Warning::IntDivision => "int-division",
            Warning::CommentDivision => "comment-division",
            Warning::Ungrouped => "ungrouped",
            Warning::OneValue => "one-value",
            Warning::MaskCondition => "mask-condition",
            Warning::StaleGroups => "stale-groups",
            Warning::UnlikeTypes => "unlike-types",
            Warning::DateLiteral => "date-literal",
            Warning::ForeignSyntax => "foreign-syntax",
        }
    }

    pub fn at(self, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { warning: Some(self), ..Diagnostic::new(span, message) }
    }
}

#[derive(Clone, Debug)]
pub struct Diagnostic {
    /// `None` for an error.
    pub warning: Option<Warning>,
    pub message: String,
    pub span: Span,
    /// What to say under `span`.
    pub label: String,
    /// Whether the label says what to write instead.
    pub is_label_fix: bool,
    /// Other places that bear on it.
    pub related: Vec<(Span, String)>,
    pub notes: Vec<String>,
}

impl Diagnostic {
    pub fn new(span: Span, message: impl Into<String>) -> Self {
        let message = message.into();
        let (related, notes) = Default::default();
        Self {
            warning: None,
            message,
            span,
            label: "here".into(),
            is_label_fix: false,
            related,
            notes,
        }
    }

    /// `error`, or `warning[NAME]`.
    pub fn heading(&self) -> String {
        self.warning.map_or("error".into(), |warning| format!("warning[{}]", warning.name()))
    }

    pub fn label(mut self, label: impl Into<String>) -> Self {
        (self.label, self.is_label_fix) = (label.into(), false);
        self
    }

    /// Sets a label that says what to write instead. Even the one-line format shows it.
    pub fn fix(self, fix: impl Into<String>) -> Self {
        Self { is_label_fix: true, ..self.label(fix) }
    }

    pub fn related(mut self, span: Span, label: impl Into<String>) -> Self {
        self.related.push((span, label.into()));
        self
    }

    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    /// Labels the place with the candidate nearest to a misspelt name, if one is near.
    pub fn suggest<'a>(self, name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Self {
        match nearest(name, candidates) {
            Some(nearest) => self.fix(format!("did you mean `{nearest}`?")),
            None => self,
        }
    }

    /// Cuts the middle out of any text that a huge name or type has made too long to read.
    pub fn shortened(mut self) -> Self {
        const KEPT: usize = 300;
        let related = self.related.iter_mut().map(|(_, label)| label);
        for text in
            [&mut self.message, &mut self.label].into_iter().chain(related).chain(&mut self.notes)
        {
            let offsets = || text.char_indices().map(|(offset, _)| offset);
            if let (Some(start), Some(end)) = (offsets().nth(KEPT), offsets().nth_back(KEPT))
                && start < end
            {
                text.replace_range(start..end, " … ");
            }
        }
        self
    }

    pub fn suggestion(&self) -> Option<&str> {
        self.is_label_fix.then_some(&self.label)
    }
}

/// The candidate that a misspelt name was probably meant for.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let distance =
        |candidate: &str| strsim::osa_distance(&name.to_lowercase(), &candidate.to_lowercase());
    let allowed = name.chars().count() / 3;
    let near = candidates.into_iter().map(|candidate| (distance(candidate), candidate));
    Some(near.filter(|&(distance, candidate)| distance <= allowed && candidate != name).min()?.1)
}

/// `a`, `a or b`, `a, b or c`.
pub fn listed(items: &[String], conjunction: &str) -> String {
    match items {
        [] => String::new(),
        [only] => only.clone(),
        [most @ .., last] => format!("{} {conjunction} {last}", most.join(", ")),
    }
}

/// `1 row`, `2 rows`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
