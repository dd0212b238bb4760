//! `diagnostics.scope: project`, pushed and pulled.

use std::fs;

use serde_json::{Value, json};

use crate::{Fixture, NOTHING};

const FILES: [(&str, &str); 3] =
    [("used.toy", "a = 1"), ("user.toy", "a = @used"), ("deep/wrong.toy", "a = oops")];

fn project(capabilities: Value, diagnostics: Value) -> Fixture {
    let mut it = Fixture::uninitialized();
    FILES.iter().for_each(|(name, text)| it.write(name, text));
    let (root, options) = (it.uri(""), json!({ "diagnostics": diagnostics }));
    it.initialize(
        json!({ "rootUri": root, "capabilities": capabilities, "initializationOptions": options }),
    );
    it
}

fn pushed() -> Fixture {
    let mut it = project(json!({}), json!({ "scope": "project" }));
    let wrong = it.uri("deep/wrong.toy");
    assert_eq!(it.problems(&wrong), ["oops"]);
    it
}

fn pulling() -> Fixture {
    project(json!({ "textDocument": { "diagnostic": {} } }), json!({ "scope": "project" }))
}

fn configure(it: &mut Fixture, diagnostics: Value) {
    let settings = json!({ "hindsight": { "diagnostics": diagnostics } });
    it.notify("workspace/didChangeConfiguration", json!({ "settings": settings }));
}

/// It is answered when the check is complete.
fn pull_all(it: &mut Fixture, previous: &[Value]) -> Vec<Value> {
    let id = |it: &Value| json!({ "uri": it["uri"], "value": it["resultId"] });
    let previous: Vec<_> = previous.iter().map(id).collect();
    let report = it.request("workspace/diagnostic", json!({ "previousResultIds": previous }));
    let mut items = report["items"].as_array().unwrap().clone();
    items.sort_by_key(|it| it["uri"].to_string());
    items
}

/// As in `user.toy: @used`.
fn summary(items: &[Value]) -> Vec<String> {
    let line = |it: &Value| {
        let name = it["uri"].as_str().unwrap().rsplit('/').next().unwrap();
        let said = it["items"][0]["message"].as_str().unwrap_or("clean");
        format!("{name}: {}", if it["kind"] == "full" { said } else { "unchanged" })
    };
    items.iter().map(line).collect()
}

#[test]
fn by_default_closed_files_are_left_alone_but_can_be_asked_for() {
    let mut it = project(json!({}), json!({}));
    assert_eq!(summary(&pull_all(&mut it, &[])), NOTHING);
    assert!(!it.has_said("textDocument/publishDiagnostics"));
    let (wrong, absent) = (it.uri("deep/wrong.toy"), it.uri("absent.toy"));
    assert_eq!((it.pulled(&wrong), it.pulled(&absent)), (vec!["oops".to_owned()], vec![]));
    it.write("deep/wrong.toy", "a = again");
    assert_eq!(it.pulled(&wrong), ["again"]);
}

#[test]
fn closed_files_follow_an_unsaved_edit_and_only_changes_are_published() {
    let mut it = pushed();
    let (used, user) = (it.show_clean("used.toy", "a = 1"), it.uri("user.toy"));
    it.replace(&used, "a = x");
    assert_eq!([it.problems(&used), it.problems(&user)], [["x"], ["@used"]]);
    it.close(&used);
    assert_eq!([it.problems(&used), it.problems(&user)], [NOTHING; 2]);
    pull_all(&mut it, &[]);
    assert!(!it.has_said("textDocument/publishDiagnostics"));
}

#[test]
fn the_problems_of_a_file_do_not_blink_when_it_is_closed() {
    let mut it = pushed();
    let wrong = it.show("deep/wrong.toy", "a = oops");
    assert_eq!(it.problems(&wrong), ["oops"]);
    it.close(&wrong);
    assert_eq!(it.problems(&wrong), ["oops"]);

    it.open("untitled:one", "toy", "a = x");
    assert_eq!(it.problems("untitled:one"), ["x"]);
    it.close("untitled:one");
    assert_eq!(it.problems("untitled:one"), NOTHING);
}

#[test]
fn the_server_watches_the_disk_for_an_editor_that_cannot() {
    let mut it = pushed();
    let (user, wrong, new) = (it.uri("user.toy"), it.uri("deep/wrong.toy"), it.uri("new/b.toy"));
    fs::remove_file(it.folder.path().join("used.toy")).unwrap();
    assert_eq!(it.problems(&user), ["@used"]);
    fs::rename(it.folder.path().join("deep"), it.folder.path().join(".hidden")).unwrap();
    assert_eq!(it.problems(&wrong), NOTHING);
    it.write("new/b.toy", "b = new");
    assert_eq!(it.problems(&new), ["new"]);
}

#[test]
fn narrowing_the_scope_or_the_folders_withdraws_what_was_published() {
    let mut it = pushed();
    let wrong = it.uri("deep/wrong.toy");
    for off in [json!({ "scope": "open" }), json!({ "enable": false })] {
        configure(&mut it, off);
        assert_eq!(it.problems(&wrong), NOTHING);
        configure(&mut it, json!({ "scope": "project" }));
        assert_eq!(it.problems(&wrong), ["oops"]);
    }
    let event = json!({ "added": [], "removed": [{ "uri": it.uri(""), "name": "" }] });
    it.notify("workspace/didChangeWorkspaceFolders", json!({ "event": event }));
    assert_eq!(it.problems(&wrong), NOTHING);
}

#[test]
fn while_typing_a_closed_file_loses_errors_but_gains_none() {
    let mut it = pushed();
    configure(&mut it, json!({ "delayWhileTyping": 3_600_000 }));
    let (used, user) = (it.show_clean("used.toy", "a = 1"), it.uri("user.toy"));
    it.replace(&used, "a = 1x");
    assert_eq!(summary(&pull_all(&mut it, &[])), ["wrong.toy: oops"]);
    it.notify("textDocument/didSave", json!({ "textDocument": { "uri": used } }));
    assert_eq!(it.problems(&user), ["@used"]);
    it.replace(&used, "a = 1");
    assert_eq!(it.problems(&user), NOTHING);
}

#[test]
fn a_check_that_never_ends_holds_up_no_edit_or_hover_and_shows_progress() {
    let mut it = project(json!({ "window": { "workDoneProgress": true } }), json!({}));
    it.write("slow.toy", "a = spin");
    configure(&mut it, json!({ "scope": "project" }));
    let begun = it.wait(|it| it["params"]["value"]["title"] == "Checking the project");
    let used = it.show_clean("used.toy", "a = 1");
    it.replace(&used, "a = 'text");
    assert_eq!(it.problems(&used), NOTHING);
    assert!(it.hover(&used, (0, 0)).to_string().contains("a : text"));

    // The files that an edit may affect come before the slow one.
    it.replace(&used, "a = x");
    let user = it.uri("user.toy");
    assert_eq!(it.problems(&user), ["@used"]);
    it.show_clean("slow.toy", "a = 1");
    let token = &begun["params"]["token"];
    it.wait(|it| it["params"]["token"] == *token && it["params"]["value"]["kind"] == "end");
}

#[test]
fn a_panic_in_a_closed_file_spoils_no_other() {
    let mut it = pushed();
    it.write("bad.toy", "a = panic");
    it.write("next.toy", "a = x");
    let (bad, next) = (it.uri("bad.toy"), it.uri("next.toy"));
    assert_eq!(it.diagnostics(&bad)[0]["code"], "internal");
    assert_eq!(it.problems(&next), ["x"]);
}

#[test]
fn a_pull_says_what_is_new_unchanged_and_mended() {
    let mut it = pulling();
    let first = pull_all(&mut it, &[]);
    assert_eq!(summary(&first), ["wrong.toy: oops"]);
    let used = it.show("used.toy", "a = x");
    let second = pull_all(&mut it, &first);
    assert_eq!(summary(&second), ["wrong.toy: unchanged", "used.toy: x", "user.toy: @used"]);
    assert_eq!((&second[1]["version"], &second[2]["version"]), (&json!(1), &Value::Null));
    it.close(&used);
    let third = pull_all(&mut it, &second);
    assert_eq!(summary(&third), ["wrong.toy: unchanged", "used.toy: clean", "user.toy: clean"]);
    assert!(!it.has_said("textDocument/publishDiagnostics"));
}

#[test]
fn with_partial_results_the_second_pull_stays_open() {
    let mut it = pulling();
    let params = json!({ "previousResultIds": [], "partialResultToken": "parts" });
    let next = |it: &mut Fixture| {
        let part = it.wait(|it| it["params"]["token"] == "parts");
        summary(part["params"]["value"]["items"].as_array().unwrap())
    };
    assert_eq!(it.request("workspace/diagnostic", params.clone()), json!({ "items": [] }));
    assert_eq!(next(&mut it), ["wrong.toy: oops"]);

    let id = it.ask("workspace/diagnostic", params);
    assert_eq!(next(&mut it), ["wrong.toy: oops"]);
    it.write("deep/wrong.toy", "a = 1");
    assert_eq!(next(&mut it), ["wrong.toy: clean"]);
    it.notify("$/cancelRequest", json!({ "id": id }));
    assert_eq!(it.response(id)["error"]["code"], -32800);
}
