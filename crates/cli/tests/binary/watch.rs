//! `check --watch`.

use std::{
    fs,
    io::{self, BufRead, BufReader},
    process::Child,
    sync::mpsc::{self, Receiver},
    thread,
    time::Duration,
};

use crate::Folder;

/// Only there so that a test fails rather than hangs.
const PATIENCE: Duration = Duration::from_secs(120);

struct Watch {
    process: Child,
    /// Of stdout and stderr together.
    lines: Receiver<String>,
}

impl Watch {
    fn start(folder: &Folder, paths: &str) -> Watch {
        let (output, input) = io::pipe().unwrap();
        let mut command = folder.command(&format!("check --watch --format short {paths}"));
        let process = command.stdout(input.try_clone().unwrap()).stderr(input).spawn().unwrap();
        let (sender, lines) = mpsc::channel();
        let mut output = BufReader::new(output).lines().map_while(Result::ok);
        thread::spawn(move || output.try_for_each(|it| sender.send(it)));
        Watch { process, lines }
    }

    /// Waits for a report with errors in just these files. One change may take several.
    fn until(&self, wanted: &[&str], summary: &str) {
        let mut files = Vec::new();
        loop {
            let line = self
                .lines
                .recv_timeout(PATIENCE)
                .unwrap_or_else(|_| panic!("no report of {wanted:?} with `{summary}`"));
            match line.strip_suffix(" Watching for changes.") {
                Some(said) if files == wanted && said == summary => return,
                Some(_) => files.clear(),
                None => files.push(line.split(':').next().unwrap().replace('\\', "/")),
            }
        }
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

#[test]
fn edits_deletions_and_new_folders_are_reported() {
    let folder = Folder::with(&[("a.ml", "let one = 1"), ("b.ml", "let two = A.one + 1")]);
    fs::create_dir(folder.path("empty")).unwrap();
    let watch = Watch::start(&folder, ".");
    watch.until(&[], "Checked 2 files: no errors.");
    folder.write("a.ml", "let one = 'x'");
    watch.until(&["b.ml"], "Checked 2 files: 1 error.");
    fs::remove_file(folder.path("b.ml")).unwrap();
    watch.until(&[], "Checked 1 file: no errors.");
    folder.write("empty/c.ml", "let c = nowhere");
    watch.until(&["empty/c.ml"], "Checked 2 files: 1 error.");

    fs::remove_dir_all(folder.path("empty")).unwrap();
    folder.write("empty/deep/d.ml", "let d = nowhere");
    watch.until(&["empty/deep/d.ml"], "Checked 2 files: 1 error.");
    folder.write("empty/deep/d.ml", "let d = 1");
    watch.until(&[], "Checked 2 files: no errors.");
}

#[test]
fn what_a_named_file_depends_on_is_watched_too() {
    let folder = Folder::with(&[
        ("dune-project", "(lang dune 3.0)"),
        ("lib/dune", "(library (name tools))"),
        ("lib/tools.ml", "let one = 1"),
        ("bin/dune", "(executable (name main) (libraries tools))"),
        ("bin/main.ml", "let () = print_int Tools.one"),
    ]);
    let watch = Watch::start(&folder, "bin/main.ml");
    watch.until(&[], "Checked 1 file: no errors.");
    folder.write("lib/saved.tmp", "let one = 'x'");
    fs::rename(folder.path("lib/saved.tmp"), folder.path("lib/tools.ml")).unwrap();
    watch.until(&["bin/main.ml"], "Checked 1 file: 1 error.");
}

#[test]
fn with_nothing_to_watch_it_ends() {
    let run = Folder::with(&[]).run("check --watch absent.ml");
    assert_eq!((run.status, &*run.stderr), (2, "error: cannot read `absent.ml`: no such file\n"));
}
