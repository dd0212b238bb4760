//! `lsp` as a process. The protocol itself is tested in the server's crate.

use std::process::{Child, Stdio};

use serde_json::{Value, json};
use testing::Editor;

use crate::{Folder, GOOD};

const URI: &str = "untitled:Untitled-1";

fn start(folder: &Folder) -> (Child, Editor) {
    let mut command = folder.command("lsp --stdio");
    let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut editor = Editor::new(server.stdin.take().unwrap(), server.stdout.take().unwrap());
    editor.initialize(json!({ "capabilities": Editor::capabilities(json!({})) }));
    (server, editor)
}

#[test]
fn a_session_from_start_to_exit() {
    let folder = Folder::with(&[]);
    let (mut server, mut editor) = start(&folder);
    editor.open(URI, "campl", GOOD);
    assert!(editor.diagnostics(URI).is_empty());
    assert_eq!(editor.hover(URI, (2, 9))["contents"]["value"], "```campl\nx : A\n```");
    assert!(editor.hints(URI).iter().any(|it| it["label"] == ": A"));
    assert_eq!(editor.lenses(URI)[0]["command"]["title"], "same :: A -> A");

    editor.edit(URI, (2, 10), (2, 10), "y");
    assert_eq!(editor.diagnostics(URI)[0]["code"], "unbound-name");
    editor.edit(URI, (2, 10), (2, 11), "");
    assert!(editor.diagnostics(URI).is_empty());

    editor.request("shutdown", Value::Null);
    editor.notify("exit", Value::Null);
    assert_eq!(server.wait().unwrap().code(), Some(0));
}

#[test]
fn the_process_ends_with_its_input() {
    let folder = Folder::with(&[]);
    let (mut server, editor) = start(&folder);
    drop(editor);
    assert_eq!(server.wait().unwrap().code(), Some(1));
}
