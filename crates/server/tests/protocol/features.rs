//! What each feature sends.

use serde_json::json;
use testing::Editor;

use crate::Fixture;

#[test]
fn a_diagnostic_has_code_source_and_related_places() {
    let mut it = Fixture::new();
    it.write("b.toy", "\n😀 = x");
    let uri = it.show("a.toy", "a = @b");
    let location = json!({ "uri": it.uri("b.toy"), "range": Editor::range((1, 5), (1, 6)) });
    let expected = json!({
        "range": Editor::range((0, 4), (0, 6)),
        "severity": 1,
        "code": "unbound-name",
        "source": "hindsight",
        "message": "@b",
        "relatedInformation": [{ "location": location, "message": "here" }],
    });
    assert_eq!(it.diagnostics(&uri), [expected]);
}

#[test]
fn a_client_that_pulls_is_not_pushed_to_but_told_to_pull_again() {
    ["diagnostics", "diagnostic"].into_iter().for_each(pull_and_be_told_to_pull_again);
}

fn pull_and_be_told_to_pull_again(capability: &str) {
    let mut it = Fixture::with(json!({
        "textDocument": { "diagnostic": {} },
        "workspace": { capability: { "refreshSupport": true } },
    }));
    let (a, b) = (it.show("a.toy", "a = @b"), it.show("b.toy", "b = 1"));
    let document = json!({ "textDocument": { "uri": a } });
    let report = it.request("textDocument/diagnostic", document.clone());
    assert_eq!(report, json!({ "kind": "full", "items": [] }));
    it.replace(&b, "b = x");
    it.expect("workspace/diagnostic/refresh");
    assert_eq!(it.request("textDocument/diagnostic", document)["items"][0]["message"], "@b");
    assert!(!it.has_said("textDocument/publishDiagnostics"));
}

#[test]
fn a_hover_is_type_then_scheme_then_docs_and_all_of_it_text() {
    let mut it = Fixture::new();
    let uri = it.show_clean("a.toy", "a = '``` # <b>[x](command:quit)");
    let hover = it.hover(&uri, (0, 0));
    assert_eq!(hover["range"], Editor::range((0, 0), (0, 1)));
    assert_eq!(
        hover["contents"]["value"],
        "````toy\na : ```\n````\n\nIn general:\n```toy\na : 'a\n```\n\n---\n\n&lt;b>\\[x\\]\\(command:quit)"
    );
    assert!(it.hover(&uri, (0, 3)).is_null());
}

#[test]
fn a_hover_is_plain_for_a_client_without_markdown() {
    let mut it =
        Fixture::with(json!({ "textDocument": { "hover": { "contentFormat": ["plaintext"] } } }));
    let uri = it.show_clean("a.toy", "a = 1");
    assert_eq!(
        it.hover(&uri, (0, 0))["contents"],
        json!({ "kind": "plaintext", "value": "a : int" })
    );
}

#[test]
fn a_long_hint_is_cut_but_its_tooltip_and_edit_are_whole() {
    let (mut it, long) = (Fixture::new(), "é".repeat(50));
    let uri = it.show_clean("a.toy", &format!("a = '{long}"));
    let expected = json!({
        "position": { "line": 0, "character": 1 },
        "label": format!(": {}…", "é".repeat(37)),
        "kind": 1,
        "tooltip": format!(": {long}"),
        "textEdits": [{ "range": Editor::range((0, 1), (0, 1)), "newText": format!(" : {long}") }],
    });
    assert_eq!(it.hints(&uri), [expected]);
}

#[test]
fn hints_are_for_the_range_asked_for() {
    let mut it = Fixture::new();
    let uri = it.show_clean("a.toy", "a = 'one\nb = 'two\nc = 'three");
    let params = json!({ "textDocument": { "uri": uri }, "range": Editor::range((1, 0), (2, 0)) });
    let hints = it.request("textDocument/inlayHint", params);
    assert_eq!((&hints[0]["label"], hints.get(1)), (&json!(": two"), None));
}

#[test]
fn a_lens_is_a_signature() {
    let mut it = Fixture::new();
    let uri = it.show_clean("a.toy", "a = 1");
    let command = json!({ "title": "a : int", "command": "" });
    assert_eq!(
        it.lenses(&uri),
        json!([{ "range": Editor::range((0, 0), (0, 1)), "command": command }])
    );
}
