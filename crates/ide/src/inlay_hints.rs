//! Inferred types, shown where an annotation would stand.
//!
//! ```text
//! let double n‹: int›‹ : int› = n * 2
//! ```

mod calm;

use std::str::FromStr;

use base::{Hint, HintKind, Location, TextEdit, TextRange, TextSize, TypeLink};

use crate::{Answer, Snapshot, Source, printable::shortened};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HintStyle {
    /// Every hint, and the lenses.
    All,
    /// Hints that say something new and that fit, and no lenses.
    Calm,
    None,
}

impl FromStr for HintStyle {
    /// What the text should have been.
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text {
            "all" => Ok(HintStyle::All),
            "calm" => Ok(HintStyle::Calm),
            "none" => Ok(HintStyle::None),
            _ => Err("`all`, `calm` or `none`"),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct InlayHintsConfig {
    pub style: HintStyle,
    pub parameters: bool,
    pub let_bindings: bool,
    pub patterns: bool,
    pub results: bool,
    pub states: bool,
    /// In characters; 0 for no limit.
    pub max_length: usize,
}

impl Default for InlayHintsConfig {
    fn default() -> Self {
        InlayHintsConfig {
            style: HintStyle::All,
            parameters: true,
            let_bindings: true,
            patterns: true,
            results: true,
            states: true,
            max_length: 40,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InlayHint {
    pub offset: TextSize,
    pub label: String,
    /// The names of types in the label, in order, each with its definition.
    pub links: Vec<(TextRange, Location)>,
    /// The whole label, where it was cut. Plain text.
    pub tooltip: Option<String>,
    /// Whether it stands apart from the code before it.
    pub padded: bool,
    /// Whether it stands apart from the code after it.
    pub padded_after: bool,
    /// What accepting the hint does.
    pub edits: Vec<TextEdit>,
}

impl Snapshot {
    pub fn inlay_hints(
        &self,
        source: &Source,
        range: TextRange,
        config: &InlayHintsConfig,
    ) -> Answer<Vec<InlayHint>> {
        self.ask(source, |language, db, file| {
            // The editor's text is longer than the file's where it was refused.
            let text = file.text(db);
            let Some(range) = range.intersect(TextRange::up_to(TextSize::of(text))) else {
                return Vec::new();
            };
            match config.style {
                HintStyle::All => {
                    let hints = language.hints(db, file, range).into_iter();
                    let shown = hints.filter(|it| config.shows(it.kind));
                    shown.map(|it| present(&it, text, config.max_length)).collect()
                }
                HintStyle::Calm => {
                    let candidates = language.calm_hints(db, file, calm::whole_lines(text, range));
                    calm::choose(candidates, text, range, config)
                }
                HintStyle::None => Vec::new(),
            }
        })
    }
}

impl InlayHintsConfig {
    fn shows(&self, kind: HintKind) -> bool {
        match kind {
            HintKind::Parameter => self.parameters,
            HintKind::Let => self.let_bindings,
            HintKind::Pattern => self.patterns,
            HintKind::Result => self.results,
            HintKind::State => self.states,
        }
    }
}

fn follows_a_name(kind: HintKind) -> bool {
    !matches!(kind, HintKind::Result | HintKind::State)
}

fn present(hint: &Hint, text: &str, max_length: usize) -> InlayHint {
    let stands_alone = !follows_a_name(hint.kind);
    let follows_a_space = text[..hint.offset.into()].ends_with(char::is_whitespace);
    let (label, tooltip) = match shortened(&hint.label, max_length) {
        Some(short) => (short, Some(hint.label.clone())),
        None => (hint.label.clone(), None),
    };
    InlayHint {
        offset: hint.offset,
        links: links(&label, &hint.links),
        label,
        tooltip,
        padded: stands_alone && !follows_a_space && !hint.label.starts_with(' '),
        padded_after: stands_alone && follows_a_space,
        edits: hint.annotation.clone(),
    }
}

impl InlayHint {
    /// The label, with a space for each padding.
    pub fn padded_label(&self) -> String {
        let [before, after] = [self.padded, self.padded_after].map(|it| if it { " " } else { "" });
        format!("{before}{}{after}", self.label)
    }
}

fn links(label: &str, types: &[TypeLink]) -> Vec<(TextRange, Location)> {
    let in_name = |it: char| it.is_alphanumeric() || "_'.`…".contains(it);
    let (mut links, mut start) = (Vec::new(), TextSize::new(0));
    for piece in label.split_inclusive(|it| !in_name(it)) {
        let word = piece.trim_end_matches(|it| !in_name(it));
        // What comes before a colon is the name of an argument or a field.
        if let Some(link) = types.iter().find(|it| it.name == word && !piece.ends_with(':')) {
            links.push((TextRange::at(start, TextSize::of(word)), link.definition));
        }
        start += TextSize::of(piece);
    }
    links
}
