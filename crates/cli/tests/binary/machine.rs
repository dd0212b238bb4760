//! A user's computer in a folder, with an environment of its own, and a server that runs on it.

use std::{
    env,
    ffi::OsString,
    fs,
    ops::{Deref, DerefMut},
    process::{Child, Command, Stdio},
};

use serde_json::{Value, json};
use testing::Editor;

use crate::{Folder, Run};

/// Its user's home is `home`, and the `PATH` has `tools` and `more tools`.
pub(crate) struct Machine {
    pub(crate) folder: Folder,
    variables: Vec<(&'static str, OsString)>,
}

pub(crate) struct Server {
    editor: Editor,
    process: Child,
    pub(crate) capabilities: Value,
}

impl Machine {
    pub(crate) fn with(files: &[(&str, &str)]) -> Self {
        let home = if cfg!(windows) { "USERPROFILE" } else { "HOME" };
        let machine = Machine { folder: Folder::with(files), variables: Vec::new() };
        machine
            .set(home, &["home"])
            .set("XDG_CACHE_HOME", &["cache"])
            .path(&["tools", "more tools"])
    }

    /// Sets a variable to a list of its folders.
    pub(crate) fn set(mut self, name: &'static str, folders: &[&str]) -> Self {
        let mut paths = folders.iter().map(|it| self.folder.path(it));
        let value = match folders {
            [_] => paths.next().unwrap().into(),
            _ => env::join_paths(paths).unwrap(),
        };
        self.variables.push((name, value));
        self
    }

    pub(crate) fn path(self, folders: &[&str]) -> Self {
        self.set(if cfg!(windows) { "Path" } else { "PATH" }, folders)
    }

    /// Installs a script, in the language of the system's shell.
    pub(crate) fn install(&self, name: &str, unix: &str, windows: &str) {
        if cfg!(windows) {
            let script = format!("@echo off\n{windows}\n").replace('\n', "\r\n");
            return self.folder.write(&format!("{name}.cmd"), script);
        }
        self.folder.write(name, format!("#!/bin/sh\n{unix}\n"));
        #[cfg(unix)]
        {
            let runnable = std::os::unix::fs::PermissionsExt::from_mode(0o755);
            fs::set_permissions(self.folder.path(name), runnable).unwrap();
        }
    }

    #[cfg(unix)]
    pub(crate) fn link(&self, name: &str, target: &str) {
        fs::create_dir_all(self.folder.path(name).parent().unwrap()).unwrap();
        std::os::unix::fs::symlink(self.folder.path(target), self.folder.path(name)).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.folder.path(name)).unwrap()
    }

    pub(crate) fn run(&self, arguments: &str) -> Run {
        Run::of(&mut self.command(arguments))
    }

    /// With the folder `app` as its workspace.
    pub(crate) fn serve(&self, options: Value) -> Server {
        self.initialize(json!({
            "capabilities": Editor::capabilities(json!({})),
            "rootUri": self.uri("app"),
            "initializationOptions": options,
        }))
    }

    pub(crate) fn initialize(&self, params: Value) -> Server {
        let mut command = self.command("lsp");
        let mut process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let editor = Editor::new(process.stdin.take().unwrap(), process.stdout.take().unwrap());
        let mut server = Server { editor, process, capabilities: Value::Null };
        server.capabilities = server.editor.initialize(params);
        server
    }

    /// As VS Code writes it: `file:///c%3A/my%20caf%C3%A9/a.ml`.
    pub(crate) fn uri(&self, name: &str) -> String {
        let mut path = self.folder.path(name).display().to_string().replace('\\', "/");
        if cfg!(windows) {
            path = format!("/{}%3A{}", path[..1].to_lowercase(), &path[2..]);
        }
        format!("file://{}", path.replace(' ', "%20").replace('é', "%C3%A9"))
    }

    /// The path within the machine, of a URI that the server wrote.
    pub(crate) fn name(&self, uri: &str) -> String {
        let own = self.folder.path("").file_name().unwrap().display().to_string();
        let uri = uri.replace("%20", " ").replace("%C3%A9", "é");
        uri.split_once(&format!("{own}/")).expect("a URI within the machine").1.to_owned()
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = self.folder.command(arguments);
        let needed = ["SystemRoot", "TEMP"].map(|name| Some((name, env::var_os(name)?)));
        command.env_clear().envs(needed.into_iter().flatten()).envs(self.variables.clone());
        command
    }
}

impl Deref for Server {
    type Target = Editor;

    fn deref(&self) -> &Editor {
        &self.editor
    }
}

impl DerefMut for Server {
    fn deref_mut(&mut self) -> &mut Editor {
        &mut self.editor
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

/// A dune project whose program uses its library.
pub(crate) const APP: &[(&str, &str)] = &[
    ("app/dune-project", "(lang dune 3.0)"),
    ("app/lib/dune", "(library (name shapes))"),
    ("app/lib/square.ml", "let side = 1\n"),
    ("app/bin/dune", "(executable (name main) (libraries shapes))"),
    ("app/bin/main.ml", MAIN),
];
pub(crate) const MAIN: &str = "let () = print_int Shapes.Square.side\n";
/// Where `MAIN` has `side`.
pub(crate) const SIDE: (u32, u32) = (0, 34);
