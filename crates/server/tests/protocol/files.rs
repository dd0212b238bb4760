//! Changes in one file that show in another.

use std::fs;

use serde_json::json;

use crate::{Fixture, NOTHING};

fn watching() -> Fixture {
    Fixture::with(json!({ "workspace": {
        "didChangeWatchedFiles": { "dynamicRegistration": true },
        "inlayHint": { "refreshSupport": true },
        "codeLens": { "refreshSupport": true },
    } }))
}

fn report(it: &mut Fixture, name: &str, kind: u8) {
    let changes = json!([{ "uri": it.uri(name), "type": kind }]);
    it.notify("workspace/didChangeWatchedFiles", json!({ "changes": changes }));
}

#[test]
fn the_edited_file_is_published_first_and_then_only_those_that_changed() {
    let mut it = Fixture::new();
    let used = it.show_clean("used.toy", "a = 1");
    let user = it.show_clean("user.toy", "a = @used");
    it.show_clean("other.toy", "a = 1");
    for text in ["a = x", "a = 2"] {
        it.replace(&used, text);
        assert_eq!(it.expect("textDocument/publishDiagnostics")["uri"], used);
        assert_eq!(it.expect("textDocument/publishDiagnostics")["uri"], user);
    }
}

#[test]
fn closing_an_unsaved_buffer_goes_back_to_the_disk() {
    let mut it = Fixture::new();
    it.write("used.toy", "a = x");
    let used = it.show_clean("used.toy", "a = 1");
    let user = it.show_clean("user.toy", "a = @used");
    it.close(&used);
    assert_eq!(it.problems(&user), ["@used"]);
    assert_eq!(fs::read_to_string(it.folder.path().join("used.toy")).unwrap(), "a = x");
}

#[test]
fn hints_and_lenses_are_refreshed_only_when_another_files_differ() {
    let mut it = watching();
    let used = it.show_clean("used.toy", "a = 1");
    let user = it.show_clean("user.toy", "a = @used");
    assert_eq!(it.labels(&user), [": int"]);
    it.lenses(&user);
    for number in 2..50 {
        it.replace(&used, &format!("a = {number}"));
        it.diagnostics(&used);
        it.labels(&used);
    }
    assert!(
        !it.has_said("workspace/inlayHint/refresh") && !it.has_said("workspace/codeLens/refresh")
    );
    it.replace(&used, "a = 'text");
    it.expect("workspace/inlayHint/refresh");
    it.expect("workspace/codeLens/refresh");
    assert_eq!(it.labels(&user), [": text"]);
}

#[test]
fn sources_and_project_files_are_watched() {
    let registration = watching().expect("client/registerCapability")["registrations"][0].take();
    let watchers = registration["registerOptions"]["watchers"].as_array().unwrap();
    let globs: Vec<_> = watchers.iter().map(|it| &it["globPattern"]).collect();
    assert_eq!(globs, ["**/*", "**/*.toy", "**/*.toyi", "**/toybox"]);
}

#[test]
fn files_created_changed_and_deleted_are_picked_up() {
    let mut it = watching();
    let user = it.show("user.toy", "a = @lib/used");
    assert_eq!(it.problems(&user), ["@lib/used"]);

    it.write("lib/used.toy", "a = 1");
    report(&mut it, "lib/used.toy", 1);
    assert_eq!(it.problems(&user), NOTHING);

    it.write("lib/used.toy", "a = 'text");
    report(&mut it, "lib/used.toy", 2);
    assert_eq!(it.labels(&user), [": text"]);

    fs::remove_dir_all(it.folder.path().join("lib")).unwrap();
    report(&mut it, "lib", 3);
    assert_eq!(it.problems(&user), ["@lib/used"]);
}

#[test]
fn without_a_watcher_the_disk_is_looked_at_on_a_save_and_after_an_edit() {
    let mut it = Fixture::new();
    it.write("used.toy", "a = 1");
    let user = it.show_clean("user.toy", "a = @used");

    it.write("used.toy", "a = broken");
    it.notify("textDocument/didSave", json!({ "textDocument": { "uri": user } }));
    assert_eq!(it.problems(&user), ["@used"]);

    it.write("used.toy", "a = 12");
    it.edit(&user, (0, 0), (0, 1), "b");
    while !it.problems(&user).is_empty() {}
    assert_eq!(it.labels(&user), [": int"]);
}

#[test]
fn workspace_folders_are_apart_and_can_be_added() {
    let mut it = watching();
    it.write("one/used.toy", "a = 'one");
    let one = it.show_clean("one/user.toy", "a = @used");
    let two = it.show("two/user.toy", "a = @used");
    assert_eq!(it.problems(&two), ["@used"]);

    it.write("two/used.toy", "a = 'two");
    let event = json!({ "added": [{ "uri": it.uri("two"), "name": "two" }], "removed": [] });
    it.notify("workspace/didChangeWorkspaceFolders", json!({ "event": event }));
    assert_eq!([it.labels(&one), it.labels(&two)], [[": one"], [": two"]]);
}

#[cfg(unix)]
#[test]
fn symlink_loops_and_pipes_are_only_unreadable() {
    let mut it = Fixture::new();
    let at = |name| it.folder.path().join(name);
    std::os::unix::fs::symlink("loop.toy", at("loop.toy")).unwrap();
    std::os::unix::fs::symlink(".", at("again")).unwrap();
    assert!(std::process::Command::new("mkfifo").arg(at("pipe.toy")).status().unwrap().success());
    let uri = it.show("a.toy", "a = @loop\nb = @pipe\nc = siblings");
    assert_eq!(it.problems(&uri), ["@loop", "@pipe"]);
    assert_eq!(it.labels(&uri), [": a.toy pipe.toy"]);
}
