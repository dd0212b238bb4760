//! Starting and ending.

use serde_json::{Value, json};
use testing::Editor;

use crate::Fixture;

#[test]
fn exit_after_shutdown_is_clean_and_needs_no_end_of_input() {
    let mut it = Fixture::new();
    assert_eq!(it.request("shutdown", Value::Null), Value::Null);
    assert_eq!(it.error_code("textDocument/hover", Editor::place("file:///a", (0, 0))), -32600);
    it.notify("exit", Value::Null);
    assert!(it.server.join().unwrap());
}

#[test]
fn exit_without_shutdown_is_not() {
    let mut it = Fixture::new();
    it.notify("exit", Value::Null);
    assert!(!it.server.join().unwrap());
}

#[test]
fn the_answer_to_shutdown_is_written_before_exit() {
    let mut it = Fixture::new();
    let id = it.ask("shutdown", json!({}));
    it.notify("exit", Value::Null);
    assert_eq!(it.response(id), json!({ "jsonrpc": "2.0", "id": id, "result": null }));
}

#[test]
fn ends_with_its_input_even_during_a_check() {
    let mut it = Fixture::new();
    it.show("a.toy", "a = spin");
    drop(it.editor);
    assert!(!it.server.join().unwrap());
}

#[cfg(unix)]
#[test]
fn ends_with_the_editors_process() {
    use std::process::{Command, Stdio};

    let mut process = Command::new("cat").stdin(Stdio::piped()).spawn().unwrap();
    let mut it = Fixture::uninitialized();
    it.initialize(json!({ "processId": process.id(), "capabilities": {} }));
    it.show_clean("a.toy", "a = 1");
    process.wait().unwrap();
    assert!(!it.server.join().unwrap());
}

#[test]
fn outlives_a_process_that_it_could_never_see() {
    let mut it = Fixture::uninitialized();
    it.initialize(json!({ "processId": i32::MAX, "capabilities": {} }));
    it.show_clean("a.toy", "a = 1");
    assert!(!it.server.is_finished());
}

#[test]
fn initialize_comes_first_and_once() {
    let mut it = Fixture::uninitialized();
    assert_eq!(it.error_code("textDocument/hover", Editor::place("file:///a", (0, 0))), -32002);
    assert_eq!(it.error_code("initialize", json!({ "capabilities": 1 })), -32602);
    let capabilities = it.initialize(json!({ "capabilities": {} }));
    assert_eq!(capabilities["positionEncoding"], "utf-16");
    assert_eq!(capabilities["textDocumentSync"]["change"], 2);
    assert_eq!(capabilities.get("diagnosticProvider"), None);
    assert_eq!(it.error_code("initialize", json!({ "capabilities": {} })), -32600);
}

#[test]
fn long_loading_shows_progress() {
    let mut it = Fixture::with(json!({ "window": { "workDoneProgress": true } }));
    let uri = it.show("a.toy", "a = spin");
    let token = it.expect("window/workDoneProgress/create")["token"].take();
    let step = |it: &mut Fixture, kind| {
        it.wait(|it| it["params"]["value"]["kind"] == kind)["params"]["token"].take()
    };
    assert_eq!(step(&mut it, "begin"), token);
    assert_eq!(step(&mut it, "report"), token);
    it.replace(&uri, "a = 1");
    assert_eq!(step(&mut it, "end"), token);
}
