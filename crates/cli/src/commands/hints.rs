//! `hindsight hints FILE`.

use std::path::PathBuf;

use anstyle::{AnsiColor, Style};
use base::{TextRange, TextSize};
use ide::{HintStyle, InlayHint, InlayHintsConfig, printable};

use super::{Failure, Status};
use crate::{
    inputs::{self, Input},
    report::Format,
    terminal,
};

const HINT: Style = AnsiColor::Cyan.on_default();

/// Print a file with its inlay hints written in, then its diagnostics
#[derive(clap::Args)]
pub(crate) struct Hints {
    file: PathBuf,
    /// Cut hints that are longer than this many characters; 0 cuts none
    #[arg(long, value_name = "N", default_value_t = InlayHintsConfig::default().max_length)]
    max_length: usize,
    /// Which hints to show: all, calm or none
    #[arg(long, default_value = "all", value_parser = style)]
    style: HintStyle,
}

fn style(text: &str) -> Result<HintStyle, String> {
    text.parse().map_err(|wanted| format!("it must be {wanted}"))
}

impl Hints {
    pub(super) fn run(self) -> Result<Status, Failure> {
        let input = Input::named(&self.file)?;
        let mut host = inputs::host();
        let text = input.text(&host.snapshot())?.to_owned();
        host.edit(&input.source, &text);

        let snapshot = host.snapshot();
        let Hints { style, max_length, .. } = self;
        let config = InlayHintsConfig { style, max_length, ..Default::default() };
        let everywhere = TextRange::up_to(TextSize::of(&text));
        let hints = snapshot.inlay_hints(&input.source, everywhere, &config)?;
        terminal::print(&with_hints(&text, &hints, style))?;

        let diagnostics = snapshot.diagnostics(&input.source)?;
        if !diagnostics.is_empty() {
            terminal::print(&format!(
                "\n{}",
                Format::Human.render(&snapshot, &input, &diagnostics)
            ))?;
        }
        Ok(Status::of(&diagnostics))
    }
}

fn with_hints(text: &str, hints: &[InlayHint], style: HintStyle) -> String {
    let mut insertions: Vec<_> = hints.iter().flat_map(|it| insertions(it, style)).collect();
    insertions.sort_by_key(|(offset, _)| *offset);
    let (mut out, mut written) = (String::new(), 0);
    for (offset, inserted) in insertions {
        let offset = text.floor_char_boundary(offset.into());
        out += &printable(&text[written..offset]);
        out += &format!("{HINT}{}{HINT:#}", printable(&inserted));
        written = offset;
    }
    out += &printable(&text[written..]);
    if !out.is_empty() && !out.ends_with('\n') {
        out.push('\n');
    }
    out
}

/// A terminal draws no box around a hint, so it gets the parentheses that its annotation would
/// have: `(f: a -> a) (x: a)` can be read where `f: a -> a x: a` cannot. A calm hint has its own.
fn insertions(hint: &InlayHint, style: HintStyle) -> Vec<(TextSize, String)> {
    let label = hint.padded_label();
    match &hint.edits[..] {
        _ if style == HintStyle::Calm => vec![(hint.offset, label)],
        [open, close] if open.text == "(" && close.range.start() == hint.offset => {
            vec![(open.range.start(), "(".to_owned()), (hint.offset, label + ")")]
        }
        _ => vec![(hint.offset, label)],
    }
}
