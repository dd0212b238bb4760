//! `diagnostics.delayWhileTyping` in each language: where one definition ends and the next begins.

use std::process::Stdio;

use serde_json::json;
use testing::Editor;

use crate::Folder;

const URI: &str = "untitled:Untitled-1";

/// Types `wrong` after `start`, and then `next`, key by key. `wrong` uses the name `nowhere`.
fn type_two_definitions(language: &str, [start, wrong, next, end]: [&str; 4]) {
    let folder = Folder::with(&[]);
    let mut command = folder.command("lsp");
    let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut editor = Editor::new(server.stdin.take().unwrap(), server.stdout.take().unwrap());
    let options = json!({ "diagnostics.delayWhileTyping": 3_600_000 });
    editor.initialize(json!({ "capabilities": {}, "initializationOptions": options }));
    let mut text = start.to_owned();
    editor.open(URI, language, &format!("{text}{end}"));
    assert_eq!(editor.problems(URI), [""; 0]);

    let mut press = |key: char| {
        text.push(key);
        editor.change(URI, json!([{ "text": format!("{text}{end}") }]));
        (editor.problems(URI), text.clone())
    };
    for (problems, text) in wrong.chars().map(&mut press) {
        assert!(problems.is_empty(), "{problems:?} in {text}");
    }
    let (problems, _) = next.chars().map(press).last().unwrap();
    assert!(matches!(&problems[..], [only] if only.contains("nowhere")), "{problems:?}");
    drop(editor);
    server.wait().unwrap();
}

#[test]
fn ocaml() {
    let wrong = "let f x =\n  let y = nowhere in\n  let z = y in\n  x + z\n\n";
    type_two_definitions("ocaml", ["let one = 1\n\n", wrong, "let g = elsewhere", "\n"]);
}

#[test]
fn ocaml_within_a_module() {
    let parts = ["module M = struct\n  ", "let f = nowhere\n  ", "let g = elsewhere", "\nend\n"];
    type_two_definitions("ocaml", parts);
}

#[test]
fn sail() {
    let wrong = "function f() -> int = {\n  let y = nowhere;\n  y\n}\n\n";
    let next = "function g() -> int = elsewhere";
    type_two_definitions("sail", ["default Order dec\n\n", wrong, next, "\n"]);
}

#[test]
fn campl() {
    let (wrong, next) = ("fun f =\n    x -> nowhere\n\n", "fun g =\n    x -> elsewhere");
    type_two_definitions("campl", ["fun same =\n    x -> x\n\n", wrong, next, "\n"]);
}

#[test]
fn v() {
    let wrong = "let f x =\n  let y = nowhere;\n  y;\n\n";
    type_two_definitions("v-functional", ["let one = 1;\n\n", wrong, "let g = elsewhere;", "\n1"]);
}
