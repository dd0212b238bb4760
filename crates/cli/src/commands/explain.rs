//! `hindsight explain FILE:LINE:COL`.

use std::{num::NonZeroUsize, path::PathBuf};

use base::{Aspect, TextSize};
use ide::Lines;

use super::{Failure, Status};
use crate::{
    inputs::{self, Input},
    terminal,
};

/// Say why the thing at some place has its type, or its error
///
/// By default, as the shortest chain of facts. For an error, as the two chains that meet.
#[derive(clap::Args)]
pub(crate) struct Explain {
    /// Lines and columns count from 1, and columns count characters
    #[arg(value_name = "FILE:LINE:COL")]
    place: String,
    /// Show the labelled definition, its equations, and their solution
    #[arg(long, conflicts_with = "tree")]
    steps: bool,
    /// Show the typing derivation
    #[arg(long)]
    tree: bool,
}

struct Place {
    file: PathBuf,
    line: NonZeroUsize,
    column: NonZeroUsize,
}

impl Explain {
    pub(super) fn run(self) -> Result<Status, Failure> {
        let place = Place::parse(&self.place).ok_or_else(|| {
            Failure(format!("`{}` is not FILE:LINE:COL, with numbers from 1", self.place))
        })?;
        let input = Input::named(&place.file)?;
        let snapshot = inputs::host().snapshot();
        let offset = place.offset(input.text(&snapshot)?)?;
        let aspect = match (self.steps, self.tree) {
            (true, _) => Aspect::Steps,
            (_, true) => Aspect::Tree,
            _ => Aspect::Reasons,
        };
        let explanation = snapshot.explain(&input.source, offset, aspect)?;
        let explanation = explanation.ok_or_else(|| {
            Failure(format!("no expression or pattern with a type is at `{}`", self.place))
        })?;
        terminal::print(&(explanation.rows().join("\n") + "\n"))?;
        Ok(if explanation.is_error { Status::Errors } else { Status::Clean })
    }
}

impl Place {
    /// A colon may follow, as in the output of `check`.
    fn parse(text: &str) -> Option<Place> {
        let (rest, column) = text.strip_suffix(':').unwrap_or(text).rsplit_once(':')?;
        let (file, line) = rest.rsplit_once(':')?;
        Some(Place { file: file.into(), line: line.parse().ok()?, column: column.parse().ok()? })
    }

    fn offset(&self, text: &str) -> Result<TextSize, Failure> {
        let (lines, name) = (Lines::new(text), self.file.display());
        if self.line.get() > lines.line_of(text.len()) + 1 {
            return Err(Failure(format!("`{name}` has no line {}", self.line)));
        }
        let line = lines.range(text, self.line.get() - 1);
        let starts = text[line.clone()].char_indices().map(|(at, _)| line.start + at);
        let offset = starts.chain([line.end]).nth(self.column.get() - 1).ok_or_else(|| {
            Failure(format!("line {} of `{name}` has no column {}", self.line, self.column))
        })?;
        Ok(TextSize::of(&text[..offset]))
    }
}
