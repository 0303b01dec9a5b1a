//! A compile error as data. `cli::render` draws it.

use crate::source::Span;

const SUGGESTION: &str = "did you mean";

#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub message: String,
    pub span: Span,
    /// What to say under `span`.
    pub label: String,
    /// Other places that bear on it.
    pub related: Vec<(Span, String)>,
    pub notes: Vec<String>,
}

impl Diagnostic {
    pub fn new(span: Span, message: impl Into<String>) -> Self {
        let message = message.into();
        Self { message, span, label: "here".into(), related: Vec::new(), notes: Vec::new() }
    }

    pub fn label(mut self, label: impl Into<String>) -> Self {
        self.label = label.into();
        self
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
            Some(nearest) => self.label(format!("{SUGGESTION} `{nearest}`?")),
            None => self,
        }
    }

    /// Without the middle of any text that a huge name or type has made too long to read.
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
        self.label.starts_with(SUGGESTION).then_some(&self.label)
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
