//! What a language says about a file, in terms that no language owns. Offsets count bytes.

use syntax::{SyntaxError, TextRange, TextSize};

use crate::{Code, Docs, File, TypeLink};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Location {
    pub file: File,
    pub range: TextRange,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TextEdit {
    pub range: TextRange,
    pub text: String,
}

impl TextEdit {
    pub fn insert(offset: TextSize, text: impl Into<String>) -> Self {
        TextEdit { range: TextRange::empty(offset), text: text.into() }
    }

    pub fn replace(range: TextRange, text: impl Into<String>) -> Self {
        TextEdit { range, text: text.into() }
    }

    /// `text` after edits that do not overlap. As in an editor, insertions at one offset keep their
    /// order.
    pub fn apply(edits: &[TextEdit], text: &str) -> String {
        let mut edits: Vec<_> = edits.iter().collect();
        edits.sort_by_key(|it| it.range.start());
        let (mut result, mut done) = (String::new(), 0);
        for edit in edits {
            result.extend([&text[done..edit.range.start().into()], &edit.text]);
            done = edit.range.end().into();
        }
        result + &text[done..]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    Error,
    Warning,
    Information,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    pub code: Code,
    pub range: TextRange,
    /// Plain text, with code between backticks. The first line stands on its own.
    pub message: String,
    /// The line of `message` that names the slip, if a fix has shown what that is.
    pub advice: Option<String>,
    pub related: Vec<Related>,
    /// The likeliest first.
    pub fixes: Vec<Fix>,
    /// Whether it is a warning that the project's build would stop at.
    pub is_fatal: bool,
}

/// Edits to a diagnostic's file that mend it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    /// An imperative, as "Add `rec`".
    pub title: String,
    pub edits: Vec<TextEdit>,
}

/// Another place that takes part in a diagnostic.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Related {
    pub location: Location,
    pub message: String,
}

impl Diagnostic {
    pub fn new(
        severity: Severity,
        code: Code,
        range: TextRange,
        message: impl Into<String>,
    ) -> Self {
        let (related, fixes) = Default::default();
        Diagnostic {
            severity,
            code,
            range,
            message: message.into(),
            advice: None,
            related,
            fixes,
            is_fatal: false,
        }
    }

    pub fn error(code: Code, range: TextRange, message: impl Into<String>) -> Self {
        Diagnostic::new(Severity::Error, code, range, message)
    }

    pub fn with_related(mut self, location: Location, message: impl Into<String>) -> Self {
        self.related.push(Related { location, message: message.into() });
        self
    }

    pub fn with_fix(mut self, title: impl Into<String>, edits: Vec<TextEdit>) -> Self {
        self.fixes.push(Fix { title: title.into(), edits });
        self
    }
}

impl From<&SyntaxError> for Diagnostic {
    fn from(error: &SyntaxError) -> Self {
        let code = if error.message == syntax::TOO_DEEP { Code::Limit } else { Code::Syntax };
        Diagnostic::error(code, error.range, &error.message)
    }
}

/// The thing at some place, for a hover.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Description {
    pub range: TextRange,
    /// Code: `name : type` with the type at this use, the type alone for what has no name, or the
    /// declaration of a type or a module.
    pub at_use: String,
    /// Code: the general scheme, where it differs from the type at this use.
    pub general: Option<String>,
    /// A plain sentence for each cause of an unknown part of the type.
    pub unknown: Vec<String>,
    /// Plain text that the checker adds, such as what is known at this point.
    pub notes: Vec<String>,
    pub docs: Option<Docs>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum HintKind {
    Parameter,
    Let,
    Pattern,
    Result,
    /// What a statement leaves behind, such as the rest of a channel's protocol.
    State,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hint {
    pub kind: HintKind,
    pub offset: TextSize,
    /// On one line and not shortened. A variable's starts with `:`.
    pub label: String,
    /// Edits that write the hint down as an annotation that compiles; none if there is no such.
    pub annotation: Vec<TextEdit>,
    /// The named types in `label` that some source defines.
    pub links: Vec<TypeLink>,
}

/// A hint that tells what the code does not, spelt as the language spells an annotation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CalmHint {
    pub hint: Hint,
    /// Where a parenthesis opens, if the annotation needs a pair. It closes after the label.
    pub opening: Option<TextSize>,
    /// Whether a space comes before the label: `x : int`, but `x: Int`.
    pub is_spaced: bool,
}

impl CalmHint {
    /// With no parentheses.
    pub fn spaced(hint: Hint) -> Self {
        CalmHint { hint, opening: None, is_spaced: true }
    }
}

/// A top-level definition's type, for a code lens.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature {
    /// The defined name.
    pub range: TextRange,
    /// On one line.
    pub text: String,
}
