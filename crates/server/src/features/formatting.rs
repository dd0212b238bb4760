//! `textDocument/formatting`, by the user's own formatter.

mod process;

use std::{
    fs, io,
    path::{Path, PathBuf},
    process::Command,
    sync::Arc,
};

use base::{Formatter, programs::Program};
use ide::{Answer, Refusal};
use tower_lsp::lsp_types::{DocumentFormattingParams, TextEdit, Url};

use super::{Question, Reach};
use crate::{text::Text, view::View};

/// It is run once its view is dropped, lest edits wait for it.
pub(crate) struct Job {
    formatter: Formatter,
    installed: Vec<Program>,
    path: PathBuf,
    text: Arc<Text>,
}

impl Question for DocumentFormattingParams {
    type Reply = Option<Job>;

    const REACH: Reach = Reach::Place;

    fn document(&self) -> &Url {
        &self.text_document.uri
    }

    fn answer(&self, view: &View) -> Answer<Self::Reply> {
        Ok(view.snapshot.formatter(&view.source)?.map(|(formatter, installed)| Job {
            formatter,
            installed,
            path: view.source.path.clone(),
            text: view.text.clone(),
        }))
    }
}

impl Job {
    /// `None` if the formatter is neither installed nor asked for by the project.
    pub(crate) fn run(self) -> Result<Option<Vec<TextEdit>>, Refusal> {
        let Some(program) = self.choose_program()? else { return Ok(None) };
        let name = self.formatter.program;
        let formatted = self.format(program).map_err(|it| format!("`{name}` failed: {it}"))?;
        let edit = ide::difference(self.text.source(), &self.text.with_own_line_ends(&formatted));
        let convert = |it: base::TextEdit| TextEdit::new(self.text.range(it.range), it.text);
        Ok(Some(edit.into_iter().map(convert).collect()))
    }

    fn choose_program(&self) -> Result<Option<&Path>, Refusal> {
        let name = self.formatter.program;
        let installed = || self.installed.iter().filter(|it| process::is_executable(&it.path));
        if let Some(program) = installed().find(|it| it.may_run) {
            return Ok(Some(&program.path));
        }
        match installed().next() {
            Some(Program { path, .. }) => Err(format!(
                "The workspace is not trusted, so its `{name}` was not run. Trust it in your \
                 editor, or install another than `{}`.",
                path.display()
            )),
            None if self.formatter.is_required => Err(format!(
                "`{name}` is neither on the PATH nor in the opam switch. Run `opam install {name}`."
            )),
            None => Ok(None),
        }
    }

    fn format(&self, program: &Path) -> io::Result<String> {
        let mut command = Command::new(program);
        command.args(&self.formatter.arguments);
        // A formatter looks for its settings from there. An untitled buffer has no folder.
        if let Some(folder) = self.path.ancestors().find(|it| it.is_absolute() && it.is_dir()) {
            command.current_dir(folder);
        }
        let source = self.text.source();
        let formatted = if self.formatter.rewrites_file {
            self.format_copy(command)?
        } else {
            process::output(command, source.to_owned())?
        };
        if formatted.trim().is_empty() && !source.trim().is_empty() {
            return Err(io::Error::other("it printed nothing"));
        }
        Ok(formatted)
    }

    /// The file itself is never touched: the buffer may be unsaved, and the editor makes the change.
    fn format_copy(&self, mut command: Command) -> io::Result<String> {
        let folder = tempfile::Builder::new().prefix("hindsight").tempdir()?;
        let copy = folder.path().join(self.path.file_name().unwrap_or_default());
        fs::write(&copy, self.text.source())?;
        command.arg(&copy);
        process::output(command, String::new()).map_err(|error| {
            let (copy, path) = (copy.to_string_lossy(), self.path.to_string_lossy());
            io::Error::other(error.to_string().replace(&*copy, &path))
        })?;
        fs::read_to_string(copy)
    }
}
