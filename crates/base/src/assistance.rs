//! What a language offers to write for the user.

use std::path::PathBuf;

use syntax::{TextRange, TextSize};

use crate::{Docs, NameKind};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completions {
    /// What was typed of the name, up to the cursor. A completion replaces it.
    pub typed: TextRange,
    /// Each name once, the nearest definition first.
    pub items: Vec<Completion>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completion {
    pub name: String,
    pub kind: NameKind,
    pub fit: Fit,
    /// Code on one line: its type. May be empty.
    pub detail: String,
    pub docs: Option<Docs>,
    pub is_deprecated: bool,
}

/// How a completion's type compares with the one expected at the cursor. The best comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    Exact,
    /// It is a function whose result has the expected type.
    OnceApplied,
    /// It does not fit, it would fit anywhere, or nothing is expected.
    Other,
}

impl Completion {
    pub fn keyword(word: &str) -> Self {
        let (kind, fit) = (NameKind::Keyword, Fit::Other);
        Completion {
            name: word.to_owned(),
            kind,
            fit,
            detail: String::new(),
            docs: None,
            is_deprecated: false,
        }
    }
}

impl Completions {
    /// How many reach the editor, which asks again as the name grows.
    pub const SHOWN: usize = 400;

    /// Orders completions: what is typed in full, then by fit, then what starts as typed.
    pub fn rank(typed: &str, name: &str, fit: Fit) -> impl Ord + use<> {
        (name != typed, fit, !name.starts_with(typed))
    }

    /// The part of a name that ends at `cursor`.
    pub fn word_before(text: &str, cursor: TextSize, in_name: impl Fn(char) -> bool) -> TextRange {
        TextRange::new(TextSize::of(text[..cursor.into()].trim_end_matches(in_name)), cursor)
    }

    /// Whether `typed` may be short for `name`: its letters come in order, and the first starts a
    /// word. Languages ask this before they spend time on a candidate.
    pub fn matches(typed: &str, name: &str) -> bool {
        let mut typed = typed.bytes().map(|it| it.to_ascii_lowercase());
        let Some(first) = typed.next() else { return true };
        let name = name.as_bytes();
        let starts_word = |at: usize| {
            at == 0 || !name[at - 1].is_ascii_alphanumeric() || name[at].is_ascii_uppercase()
        };
        let start =
            (0..name.len()).find(|at| name[*at].to_ascii_lowercase() == first && starts_word(*at));
        start.is_some_and(|start| {
            let mut rest = name[start + 1..].iter();
            typed.all(|letter| rest.any(|it| it.to_ascii_lowercase() == letter))
        })
    }
}

/// The call around a cursor.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Call {
    /// Code on one line: the function and its type.
    pub signature: String,
    /// Ranges of `signature`.
    pub parameters: Vec<TextRange>,
    /// The parameter whose argument is at the cursor, or would come next.
    pub active: Option<usize>,
    pub docs: Option<Docs>,
}

impl Call {
    /// Appends `separator` and a parameter to the signature.
    pub fn push_parameter(&mut self, separator: &str, parameter: &str) {
        self.signature.push_str(separator);
        self.parameters.push(TextRange::at(TextSize::of(&self.signature), TextSize::of(parameter)));
        self.signature.push_str(parameter);
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NewFile {
    pub path: PathBuf,
    pub text: String,
}

/// A program of the user's that formats a source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Formatter {
    /// A bare name, for [`crate::programs::for_project`] to find.
    pub program: &'static str,
    pub arguments: Vec<String>,
    /// Whether it rewrites the file that its last argument names. Otherwise it reads the source on
    /// its input, and prints the result.
    pub rewrites_file: bool,
    /// Whether the project asks for it, so that the user should hear if it is not installed.
    pub is_required: bool,
    /// The project's own opam switch.
    pub switch: Option<crate::Folder>,
}

#[cfg(test)]
mod tests {
    use super::Completions;

    #[test]
    fn an_abbreviation_starts_at_a_word() {
        for typed in ["", "fold", "fl", "left", "FoL"] {
            assert!(Completions::matches(typed, "fold_left"), "{typed}");
        }
        for typed in ["old", "ftl", "fold_lefts"] {
            assert!(!Completions::matches(typed, "fold_left"), "{typed}");
        }
    }
}
