//! `lsp` as a process. The protocol itself is tested in the server's crate.

use std::process::{Child, Stdio};

use serde_json::{Value, json};
use testing::Editor;

use crate::{Folder, GOOD, machine::Machine};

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
fn a_dune_file_is_never_taken_for_ocaml_and_applies_before_it_is_saved() {
    let machine = Machine::with(&[("dune-project", "(lang dune 2.9)"), ("dune", ""), ("a.ml", "")]);
    let (dune, source) = (&machine.uri("dune"), &machine.uri("a.ml"));
    let mut editor = machine.serve(Value::Null);
    editor.open(dune, "ocaml", "(library\n (name shop))\n");
    assert!(editor.diagnostics(dune).is_empty());
    editor.open(source, "ocaml", "");
    assert!(editor.diagnostics(source).is_empty());
    editor.edit(dune, (1, 12), (1, 13), "");
    assert_eq!(editor.diagnostics(dune)[0]["message"], "this `(` is never closed");
    assert_eq!(editor.diagnostics(source)[0]["code"], "project");
}

#[test]
fn the_process_ends_with_its_input() {
    let folder = Folder::with(&[]);
    let (mut server, editor) = start(&folder);
    drop(editor);
    assert_eq!(server.wait().unwrap().code(), Some(1));
}
