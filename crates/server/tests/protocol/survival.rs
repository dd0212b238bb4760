//! Bad messages, bad timing, and bugs of our own.

use std::{
    io::{self, Write},
    thread,
};

use serde_json::{Value, json};
use testing::Editor;

use crate::{Fixture, LANGUAGES, NOTHING};

#[test]
fn bad_frames_are_refused_and_the_next_is_served() {
    let mut it = Fixture::new();
    let deep = "[".repeat(100_000);
    for (body, code) in [
        ("{", -32700),
        ("", -32700),
        (&deep, -32700),
        ("[]", -32600),
        (r#"{"id": "x"}"#, -32600),
        (r#"{"id": {}, "method": "shutdown"}"#, -32600),
    ] {
        it.send_frame(body.as_bytes());
        assert_eq!(it.wait(|it| it.get("error").is_some())["error"]["code"], code);
    }
    it.send_frame(br#"{"jsonrpc": "2.0", "id": 999, "result": "nobody asked"}"#);
    it.send_bytes(b"\xff\xfe noise\r\n\r\nContent-Length: lots\r\n\r\n{}");
    it.show_clean("a.toy", "a = 1");
}

#[test]
fn bad_text_is_repaired_and_keeps_its_columns() {
    let mut it = Fixture::new();
    let uri = it.show_clean("a.toy", "");
    for bad in [&b"\\ud800"[..], b"\xe9"] {
        let start = format!(
            r#"{{"method": "textDocument/didChange", "params": {{"textDocument": {{"uri": "{uri}", "version": 1}}, "contentChanges": [{{"text": ""#
        );
        it.send_frame(&[start.as_bytes(), bad, br#" = x"}]}}"#].concat());
        assert_eq!(it.diagnostics(&uri)[0]["range"], Editor::range((0, 4), (0, 5)));
    }
}

#[test]
fn unknown_methods_and_bad_parameters_get_errors() {
    let mut it = Fixture::new();
    for method in ["no/such", "$/noSuch", "textDocument/moniker"] {
        it.notify(method, json!({}));
        assert_eq!(it.error_code(method, Editor::place("file:///a", (0, 0))), -32601);
    }
    it.notify("textDocument/didOpen", json!({ "textDocument": 1 }));
    it.notify("$/cancelRequest", json!({ "id": 999 }));
    assert_eq!(it.error_code("textDocument/hover", json!({})), -32602);
    it.show_clean("a.toy", "a = 1");
}

#[test]
fn positions_out_of_range_are_clamped() {
    let mut it = Fixture::new();
    let uri = it.show_clean("a.toy", "a = 1\n");
    assert!(it.hover(&uri, (u32::MAX, u32::MAX)).is_null());
    it.edit(&uri, (0, 99), (0, 4), "x");
    it.edit(&uri, (99, 0), (100, 5), "b = y");
    assert_eq!(it.problems(&uri), ["x", "y"]);
}

#[test]
fn a_change_to_an_unopened_file_is_ignored() {
    let mut it = Fixture::new();
    it.write("b.toy", "b = 1");
    let unopened = it.uri("b.toy");
    it.edit(&unopened, (0, 4), (0, 5), "x");
    assert!(it.hover(&unopened, (0, 0)).to_string().contains("b : int"));
    it.close(&unopened);
    it.show_clean("a.toy", "a = @b");
    assert!(it.unclaimed.is_empty());
}

#[test]
fn a_panic_spoils_only_the_answers_that_need_it() {
    let mut it = Fixture::new();
    let uri = it.show("a.toy", "a = panic\nb = 1");
    assert_eq!(it.problems(&uri), ["Hindsight ran into a bug of its own: as asked"]);
    for _ in 0..5 {
        assert_eq!(it.error_code("textDocument/hover", Editor::place(&uri, (0, 0))), -32603);
    }
    assert_eq!(it.hover(&uri, (1, 0))["contents"]["value"], "```toy\nb : int\n```");
    it.replace(&uri, "a = unparsable");
    assert_eq!(it.problems(&uri), ["unparsable"]);
}

#[test]
fn a_query_that_a_panic_has_poisoned_is_not_retried_for_ever() {
    let mut it = Fixture::new();
    let uri = it.show("a.toy", "a = poison");
    assert_eq!(it.diagnostics(&uri)[0]["code"], "internal");
    assert_eq!(it.error_code("textDocument/hover", Editor::place(&uri, (0, 0))), -32603);
}

#[test]
fn a_hover_is_answered_while_all_else_is_busy() {
    let mut it = Fixture::new();
    let uri = it.show("a.toy", "a = spin\nb = 1");
    let document = json!({ "textDocument": { "uri": uri } });
    let stuck: Vec<_> = (0..8).map(|_| it.ask("textDocument/codeLens", document.clone())).collect();
    assert_eq!(it.hover(&uri, (1, 0))["contents"]["value"], "```toy\nb : int\n```");
    it.replace(&uri, "a = 1");
    assert_eq!(it.problems(&uri), NOTHING);
    for id in stuck {
        assert_eq!(it.response(id)["error"]["code"], -32801);
    }
}

/// Cancels more hovers on the second line than there are threads, between hovers on the third.
fn cancel_hovers_that_never_end(it: &mut Fixture, text: &str) {
    let uri = it.show("a.toy", text);
    for _ in 0..30 {
        let id = it.ask("textDocument/hover", Editor::place(&uri, (1, 0)));
        assert!(it.hover(&uri, (2, 0)).is_object());
        it.notify("$/cancelRequest", json!({ "id": id }));
        assert_eq!(it.response(id)["error"]["code"], -32800);
    }
    it.replace(&uri, "a = x");
    assert_eq!(it.problems(&uri), ["x"]);
    assert!(it.unclaimed.is_empty(), "{:?}", it.unclaimed);
}

#[test]
fn a_cancelled_request_frees_its_thread() {
    let mut it = Fixture::new();
    // The checker stays on the first line, so only hovers run the query of the second.
    it.write("b.toy", "b = spin");
    cancel_hovers_that_never_end(&mut it, "a = spin\nb = @b\nc = 1");
}

#[test]
fn a_cancelled_request_that_waits_for_the_checker_frees_its_thread() {
    cancel_hovers_that_never_end(&mut Fixture::new(), "a = 1\nb = spin\nc = 1");
}

/// Salsa puts off the cancellation of one thread while it is in such a query.
#[test]
fn a_cancelled_request_in_a_query_that_allows_cycles_frees_its_thread() {
    cancel_hovers_that_never_end(&mut Fixture::new(), "a = spin\nb = whirl\nc = 1");
}

#[test]
fn a_request_outlasts_a_change_to_another_file() {
    let mut it = Fixture::new();
    let used = it.show("used.toy", "a = spin");
    let user = it.show("user.toy", "a = @used");
    let id = it.ask("textDocument/hover", Editor::place(&user, (0, 0)));
    it.replace(&used, "a = 1");
    assert_eq!(it.response(id)["result"]["contents"]["value"], "```toy\na : int\n```");
}

#[test]
fn after_a_burst_the_diagnostics_are_those_of_the_last_text() {
    let (mut it, mut dice) = (Fixture::new(), fastrand::Rng::with_seed(1));
    let uri = it.show("a.toy", "a = x");
    let (mut value, mut asked) = (String::from("x"), Vec::new());
    for _ in 0..10_000 {
        let (at, letter) = (dice.usize(1..=value.len()), dice.lowercase());
        value.insert(at, letter);
        it.edit(&uri, (0, at as u32 + 4), (0, at as u32 + 4), &letter.to_string());
        if dice.u8(..10) == 0 {
            asked.push(it.ask("textDocument/hover", Editor::place(&uri, (0, 0))));
            it.notify("$/cancelRequest", json!({ "id": dice.choice(&asked) }));
        }
    }
    assert_eq!(it.problems(&uri), [value]);
    for id in asked {
        let code = it.response(id)["error"]["code"].as_i64();
        assert!(matches!(code, None | Some(-32800 | -32801)), "{code:?}");
    }
    let version = |it: &Value| it["params"]["version"].as_i64().expect("only diagnostics are left");
    assert!(it.unclaimed.iter().map(version).is_sorted_by(|a, b| a < b));
}

#[test]
fn reading_goes_on_while_the_editor_does_not_listen() {
    let ((input, mut to_server), (_unread, output)) = (io::pipe().unwrap(), io::pipe().unwrap());
    let server = thread::spawn(|| hindsight_server::serve(LANGUAGES, input, output).unwrap());
    let mut send = |message: Value| {
        let body = message.to_string();
        write!(to_server, "Content-Length: {}\r\n\r\n{body}", body.len()).unwrap();
    };
    send(json!({ "id": 0, "method": "initialize", "params": { "capabilities": {} } }));
    for id in 1..2000 {
        let text = "a = x\n".repeat(20);
        let document =
            json!({ "uri": "untitled:a", "languageId": "toy", "version": id, "text": text });
        send(json!({ "method": "textDocument/didOpen", "params": { "textDocument": document } }));
        send(json!({ "id": id, "method": "no/such" }));
    }
    send(json!({ "id": 0, "method": "shutdown" }));
    send(json!({ "method": "exit" }));
    assert!(server.join().unwrap());
}
