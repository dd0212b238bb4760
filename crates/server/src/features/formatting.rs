//! `textDocument/formatting`, by the user's own formatter.

use std::{
    env,
    io::{self, Read, Write},
    path::{Path, PathBuf},
    process::{Child, Command, Stdio},
    sync::{Arc, mpsc},
    thread,
    time::Duration,
};

use base::{Formatter, MAX_FILE_SIZE};
use ide::{Answer, Refusal};
use tower_lsp::lsp_types::{DocumentFormattingParams, TextEdit, Url};

use super::{Question, Reach};
use crate::{text::Text, view::View};

const PATIENCE: Duration = Duration::from_secs(20);

/// It is run once its view is dropped, lest edits wait for it.
pub(crate) struct Job {
    formatter: Formatter,
    folder: PathBuf,
    text: Arc<Text>,
}

impl Question for DocumentFormattingParams {
    type Reply = Option<Job>;

    const REACH: Reach = Reach::Place;

    fn document(&self) -> &Url {
        &self.text_document.uri
    }

    fn answer(&self, view: &View) -> Answer<Self::Reply> {
        let formatter = view.snapshot.formatter(&view.source)?;
        Ok(formatter.zip(view.source.path.parent()).map(|(formatter, folder)| Job {
            formatter,
            folder: folder.to_owned(),
            text: view.text.clone(),
        }))
    }
}

impl Job {
    pub(crate) fn run(self) -> Result<Vec<TextEdit>, Refusal> {
        let name = self.formatter.program;
        let program = find(name).ok_or_else(|| format!("`{name}` is not on the PATH."))?;
        let formatted = self.output(&program).map_err(|it| format!("`{name}` failed: {it}"))?;
        let edit = ide::difference(self.text.source(), &formatted);
        Ok(edit.into_iter().map(|it| TextEdit::new(self.text.range(it.range), it.text)).collect())
    }

    fn output(&self, program: &Path) -> io::Result<String> {
        let mut command = Command::new(program);
        command.args(&self.formatter.arguments).current_dir(&self.folder);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn()?;
        let streams = self.converse(&mut child);
        if streams.is_err() {
            _ = child.kill();
        }
        let (status, [output, errors]) = (child.wait()?, streams?);
        let errors = ide::printable(errors.trim());
        match status.success() {
            false if errors.is_empty() => Err(io::Error::other(status.to_string())),
            false => Err(io::Error::other(errors.chars().take(500).collect::<String>())),
            true if output.trim().is_empty() && !self.text.source().trim().is_empty() => {
                Err(io::Error::other("it printed nothing"))
            }
            true => Ok(output),
        }
    }

    /// Each stream has its own thread, since any of them may fill up.
    fn converse(&self, child: &mut Child) -> io::Result<[String; 2]> {
        let (input, text) = (child.stdin.take(), self.text.clone());
        thread::Builder::new().spawn(move || input?.write_all(text.source().as_bytes()).ok())?;
        let (output, errors) = (read(child.stdout.take())?, read(child.stderr.take())?);
        let too_slow = |_| io::Error::other(format!("no answer in {} s", PATIENCE.as_secs()));
        let output = output.recv_timeout(PATIENCE).map_err(too_slow)??;
        Ok([output, errors.recv_timeout(PATIENCE).map_err(too_slow)?.unwrap_or_default()])
    }
}

fn read(
    stream: Option<impl Read + Send + 'static>,
) -> io::Result<mpsc::Receiver<io::Result<String>>> {
    let (sender, receiver) = mpsc::channel();
    let stream = stream.ok_or(io::ErrorKind::BrokenPipe)?.take(2 * MAX_FILE_SIZE as u64);
    let whole = |text: String| match text.len() < 2 * MAX_FILE_SIZE {
        true => Ok(text),
        false => Err(io::Error::other("it printed too much")),
    };
    thread::Builder::new()
        .spawn(move || sender.send(io::read_to_string(stream).and_then(whole)))?;
    Ok(receiver)
}

/// A relative entry of the `PATH` would run a program out of the project.
fn find(name: &str) -> Option<PathBuf> {
    let folders = env::var_os("PATH")?;
    let name = format!("{name}{}", env::consts::EXE_SUFFIX);
    let candidates = env::split_paths(&folders).filter(|it| it.is_absolute());
    candidates.map(|it| it.join(&name)).find(|it| it.is_file())
}
