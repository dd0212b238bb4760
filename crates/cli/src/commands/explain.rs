//! `hindsight explain FILE:LINE[:COL]`.

use std::{num::NonZeroUsize, path::PathBuf};

use base::{Aspect, TextRange, TextSize};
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
    /// Lines and columns count from 1, and columns count characters. Without a column, it is the
    /// line's first error, or else what the line defines
    #[arg(value_name = "FILE:LINE[:COL]")]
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
    column: Option<NonZeroUsize>,
}

impl Explain {
    pub(super) fn run(self) -> Result<Status, Failure> {
        let place = Place::parse(&self.place).ok_or_else(|| {
            Failure(format!(
                "`{}` is not FILE:LINE or FILE:LINE:COL, with numbers from 1",
                self.place
            ))
        })?;
        let input = Input::named(&place.file)?;
        let snapshot = inputs::host().snapshot();
        let text = input.text(&snapshot)?;
        let line = place.line(text)?;
        let offset = match place.column {
            Some(column) => place.offset(text, line, column)?,
            None => snapshot.place_to_explain(&input.source, line)?,
        };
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
        let (rest, last) = text.strip_suffix(':').unwrap_or(text).rsplit_once(':')?;
        let last = last.parse().ok()?;
        let is_number = |it: &str| !it.is_empty() && it.bytes().all(|it| it.is_ascii_digit());
        Some(match rest.rsplit_once(':').filter(|it| is_number(it.1)) {
            Some((file, line)) => {
                Place { file: file.into(), line: line.parse().ok()?, column: Some(last) }
            }
            None => Place { file: rest.into(), line: last, column: None },
        })
    }

    fn line(&self, text: &str) -> Result<TextRange, Failure> {
        let lines = Lines::new(text);
        if self.line.get() > lines.line_of(text.len()) + 1 {
            return Err(Failure(format!("`{}` has no line {}", self.file.display(), self.line)));
        }
        let line = lines.range(text, self.line.get() - 1);
        Ok(TextRange::new(TextSize::of(&text[..line.start]), TextSize::of(&text[..line.end])))
    }

    fn offset(
        &self,
        text: &str,
        line: TextRange,
        column: NonZeroUsize,
    ) -> Result<TextSize, Failure> {
        let text = &text[line];
        let mut starts = text.char_indices().map(|it| it.0).chain([text.len()]);
        let offset = starts.nth(column.get() - 1).ok_or_else(|| {
            Failure(format!(
                "line {} of `{}` has no column {column}",
                self.line,
                self.file.display()
            ))
        })?;
        Ok(line.start() + TextSize::of(&text[..offset]))
    }
}
