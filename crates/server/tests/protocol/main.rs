//! The server as an editor meets it, over pipes, with a toy language.

mod calm;
mod documents;
mod features;
mod files;
mod lifecycle;
mod project;
mod settings;
mod survival;
mod toy;

use std::{
    fs, io,
    ops::{Deref, DerefMut},
    thread::{self, JoinHandle},
};

use ide::Languages;
use serde_json::{Value, json};
use tempfile::TempDir;
use testing::Editor;
use tower_lsp::lsp_types::Url;

const LANGUAGES: Languages = Languages(&[&toy::Toy]);
const NOTHING: [&str; 0] = [];

/// An editor, its server, and a folder of their own.
struct Fixture {
    editor: Editor,
    server: JoinHandle<bool>,
    folder: TempDir,
}

impl Fixture {
    fn uninitialized() -> Self {
        let ((input, to_server), (from_server, output)) =
            (io::pipe().unwrap(), io::pipe().unwrap());
        let server = thread::spawn(|| hindsight_server::serve(LANGUAGES, input, output).unwrap());
        let mut folder = tempfile::Builder::new().prefix("my café").tempdir().unwrap();
        // The server's threads outlive the test. Under Wine, removing a folder that one of them
        // watches would wait for ever.
        folder.disable_cleanup(cfg!(windows));
        Fixture { editor: Editor::new(to_server, from_server), server, folder }
    }

    fn new() -> Self {
        Fixture::with(json!({}))
    }

    fn with(capabilities: Value) -> Self {
        let mut fixture = Fixture::uninitialized();
        fixture.initialize(json!({ "capabilities": Editor::capabilities(capabilities) }));
        fixture
    }

    fn uri(&self, name: &str) -> String {
        Url::from_file_path(self.folder.path().join(name)).unwrap().into()
    }

    fn write(&self, name: &str, text: &str) {
        let path = self.folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    /// Opens a file, and returns its URI.
    fn show(&mut self, name: &str, text: &str) -> String {
        let uri = self.uri(name);
        self.open(&uri, "toy", text);
        uri
    }

    /// Opens a file that has no problems.
    fn show_clean(&mut self, name: &str, text: &str) -> String {
        let uri = self.show(name, text);
        assert_eq!(self.problems(&uri), NOTHING);
        uri
    }

    fn replace(&mut self, uri: &str, text: &str) {
        self.change(uri, json!([{ "text": text }]));
    }

    fn labels(&mut self, uri: &str) -> Vec<String> {
        self.hints(uri).iter().map(|it| it["label"].as_str().unwrap().to_owned()).collect()
    }

    /// The messages of the diagnostics that a file has when they are asked for.
    fn pulled(&mut self, uri: &str) -> Vec<String> {
        let document = json!({ "textDocument": { "uri": uri } });
        let report = self.request("textDocument/diagnostic", document);
        let message = |it: &Value| it["message"].as_str().unwrap().to_owned();
        report["items"].as_array().unwrap().iter().map(message).collect()
    }

    fn error_code(&mut self, method: &str, params: Value) -> Value {
        let id = self.ask(method, params);
        self.response(id)["error"]["code"].take()
    }

    fn has_said(&self, method: &str) -> bool {
        self.unclaimed.iter().any(|it| it["method"] == method)
    }
}

impl Deref for Fixture {
    type Target = Editor;

    fn deref(&self) -> &Editor {
        &self.editor
    }
}

impl DerefMut for Fixture {
    fn deref_mut(&mut self) -> &mut Editor {
        &mut self.editor
    }
}
