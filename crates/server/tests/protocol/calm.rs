//! `diagnostics.delayWhileTyping`.

use serde_json::{Value, json};

use crate::{Fixture, NOTHING};

/// No test lasts until this pause.
const AN_HOUR: u32 = 3_600_000;

fn calm(delay: u32, capabilities: Value) -> Fixture {
    let mut it = Fixture::uninitialized();
    let options = json!({ "diagnostics": { "delayWhileTyping": delay } });
    it.initialize(json!({ "capabilities": capabilities, "initializationOptions": options }));
    it
}

fn save(it: &mut Fixture, uri: &str) {
    it.notify("textDocument/didSave", json!({ "textDocument": { "uri": uri } }));
}

#[test]
fn a_new_error_waits_for_a_pause() {
    let mut it = calm(AN_HOUR, json!({}));
    let uri = it.show_clean("a.toy", "a = 1\nb = 2");
    it.edit(&uri, (0, 5), (0, 5), "x");
    assert_eq!(it.problems(&uri), NOTHING);
    assert_eq!(it.labels(&uri), [": int"]);

    let mut it = calm(50, json!({}));
    let uri = it.show_clean("a.toy", "a = 1");
    it.edit(&uri, (0, 5), (0, 5), "x");
    while it.problems(&uri) != ["1x"] {}
}

#[test]
fn a_save_shows_what_was_held_back_in_the_file_and_in_its_users() {
    let mut it = calm(AN_HOUR, json!({}));
    let (used, user) = (it.show_clean("b.toy", "b = 1"), it.show_clean("a.toy", "a = @b"));
    it.edit(&used, (0, 5), (0, 5), "x");
    assert_eq!(it.problems(&used), NOTHING);
    assert_eq!(it.labels(&user), NOTHING);
    assert!(!it.has_said("textDocument/publishDiagnostics"));
    save(&mut it, &used);
    assert_eq!([it.problems(&used), it.problems(&user)], [["1x"], ["@b"]]);
}

#[test]
fn old_errors_stay_and_move_and_a_mended_one_goes_at_once() {
    let mut it = calm(AN_HOUR, json!({}));
    let uri = it.show("a.toy", "a = 1\nb = old\nc = 2x");
    assert_eq!(it.problems(&uri), ["old", "2x"]);
    it.edit(&uri, (2, 5), (2, 6), "");
    assert_eq!(it.problems(&uri), ["old"]);
    it.edit(&uri, (2, 5), (2, 5), "x");
    assert_eq!(it.problems(&uri), ["old"]);
    it.edit(&uri, (2, 5), (2, 6), "");
    assert_eq!(it.problems(&uri), ["old"]);
    it.replace(&uri, "a = 1\nnew = oops\nb = old\nc = 2");
    let shown = it.diagnostics(&uri);
    assert_eq!((shown.len(), &shown[0]["range"]["start"]["line"]), (1, &json!(2)));
}

#[test]
fn typing_on_in_a_wrong_name_takes_its_error_away() {
    let mut it = calm(AN_HOUR, json!({}));
    let uri = it.show("a.toy", "a = fo");
    assert_eq!(it.problems(&uri), ["fo"]);
    it.edit(&uri, (0, 5), (0, 5), "o");
    assert_eq!(it.problems(&uri), NOTHING);
}

#[test]
fn an_edit_elsewhere_shows_the_earlier_errors_and_holds_its_own() {
    let mut it = calm(AN_HOUR, json!({}));
    let (uri, other) = (it.show_clean("a.toy", "a = 1\nb = 2"), it.show_clean("c.toy", "c = 3"));
    it.edit(&uri, (0, 5), (0, 5), "x");
    assert_eq!(it.problems(&uri), NOTHING);
    it.edit(&uri, (1, 5), (1, 5), "y");
    assert_eq!(it.problems(&uri), ["1x"]);
    it.edit(&other, (0, 5), (0, 5), "z");
    assert_eq!(it.problems(&other), NOTHING);
    assert_eq!(it.problems(&uri), ["1x", "2y"]);
}

#[test]
fn a_client_that_pulls_gets_the_same() {
    let refreshes = json!({ "diagnostics": { "refreshSupport": true } });
    let mut it =
        calm(AN_HOUR, json!({ "textDocument": { "diagnostic": {} }, "workspace": refreshes }));
    let uri = it.show("a.toy", "a = 1\nb = old");
    assert_eq!(it.pulled(&uri), ["old"]);
    it.edit(&uri, (0, 5), (0, 5), "x");
    assert_eq!(it.pulled(&uri), ["old"]);
    save(&mut it, &uri);
    assert_eq!(it.pulled(&uri), ["1x", "old"]);

    it.edit(&uri, (0, 6), (0, 6), "y");
    assert_eq!(it.pulled(&uri), ["old"]);
    it.unclaimed.clear();
    save(&mut it, &uri);
    it.expect("workspace/diagnostic/refresh");
    assert_eq!(it.pulled(&uri), ["1xy", "old"]);
}

#[test]
fn a_client_that_cannot_be_told_to_pull_again_is_answered_after_the_typing() {
    let mut it = calm(AN_HOUR, json!({ "textDocument": { "diagnostic": {} } }));
    let uri = it.show("a.toy", "a = 1");
    let document = json!({ "textDocument": { "uri": uri } });
    assert_eq!(it.pulled(&uri), NOTHING);
    it.edit(&uri, (0, 5), (0, 5), "x");
    let outdated = it.ask("textDocument/diagnostic", document.clone());
    it.labels(&uri);
    it.edit(&uri, (0, 6), (0, 6), "y");
    assert_eq!(it.response(outdated)["error"]["data"]["retriggerRequest"], true);
    let waiting = it.ask("textDocument/diagnostic", document);
    it.labels(&uri);
    save(&mut it, &uri);
    assert_eq!(it.response(waiting)["result"]["items"][0]["message"], "1xy");
}
