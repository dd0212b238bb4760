//! The real binary, as a user runs it.

mod calm;
mod check;
mod clients;
mod commands;
mod doctor;
mod dump;
mod explain;
mod features;
mod formatting;
mod identity;
mod init;
mod inputs;
mod installations;
mod logging;
mod lsp;
mod machine;
mod project_scope;
mod terminal;
mod watch;

use std::{
    fs,
    path::{MAIN_SEPARATOR_STR, PathBuf},
    process::Command,
};

use tempfile::TempDir;

const GOOD: &str = "-- Café\nfun same =\n    x -> x\n";
const BAD: &str = "fun one =\n    -> (\"é\", nowhere)\n";

/// A folder to run in.
struct Folder(TempDir);

#[derive(Debug, PartialEq)]
struct Run {
    status: i32,
    stdout: String,
    stderr: String,
}

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = Folder(tempfile::Builder::new().prefix("my café").tempdir().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name.replace('/', MAIN_SEPARATOR_STR))
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_hindsight"));
        command.args(arguments.split_whitespace()).current_dir(&self.0);
        command.env_remove("NO_COLOR").env_remove("CLICOLOR_FORCE").env_remove("HINDSIGHT_LOG");
        command
    }

    fn run(&self, arguments: &str) -> Run {
        Run::of(&mut self.command(arguments))
    }
}

impl Run {
    fn of(command: &mut Command) -> Run {
        let output = command.output().unwrap();
        Run {
            status: output.status.code().expect("no signal"),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }

    /// The file of each diagnostic in the short format.
    fn files(&self) -> Vec<String> {
        self.stdout.lines().map(|it| it.split(':').next().unwrap().replace('\\', "/")).collect()
    }
}
