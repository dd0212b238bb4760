//! Keeping in step with the editor's buffers.

use serde_json::json;
use testing::Editor;

use crate::{Fixture, NOTHING};

#[test]
fn every_open_and_change_is_published_once_with_its_version() {
    let mut it = Fixture::new();
    let uri = it.show_clean("a.toy", "a = 1");
    it.edit(&uri, (0, 5), (0, 5), "2");
    assert_eq!(it.problems(&uri), NOTHING);
    it.edit(&uri, (0, 6), (0, 6), "x");
    assert_eq!(it.problems(&uri), ["12x"]);
    it.close(&uri);
    assert_eq!(it.problems(&uri), NOTHING);
    assert!(it.unclaimed.is_empty());
}

#[test]
fn changes_in_one_message_apply_in_turn() {
    let mut it = Fixture::new();
    let uri = it.show_clean("a.toy", "");
    let insert = |place, text| json!({ "range": Editor::range(place, place), "text": text });
    it.change(&uri, json!([{ "text": "a = x" }, insert((0, 0), "b = y\r\n"), insert((1, 5), "z")]));
    assert_eq!(it.problems(&uri), ["y", "xz"]);
}

#[test]
fn columns_are_in_the_negotiated_encoding() {
    for (offered, end) in [(json!(["utf-16"]), 3), (json!(["utf-8", "utf-16"]), 6)] {
        let mut it = Fixture::with(json!({ "general": { "positionEncodings": offered } }));
        let uri = it.show_clean("a.toy", "é😀 = 1");
        assert_eq!(it.hints(&uri)[0]["position"]["character"], end);
        it.edit(&uri, (0, end + 3), (0, end + 4), "x");
        assert_eq!(it.diagnostics(&uri)[0]["range"], Editor::range((0, end + 3), (0, end + 4)));
    }
}

#[test]
fn the_language_id_outranks_the_extension() {
    let mut it = Fixture::new();
    for (uri, id, extension) in [
        (it.uri("a.txt"), "toy", "toy"),
        (it.uri("b.toy"), "toy.interface", "toyi"),
        (it.uri("c.toyi"), "toy", "toyi"),
        (it.uri("d.toyi"), "unheard-of", "toyi"),
        ("untitled:Untitled-1".to_owned(), "toy.interface", "toyi"),
    ] {
        it.open(&uri, id, "a = extension");
        assert_eq!(it.labels(&uri), [format!(": {extension}")]);
    }
}

#[test]
fn a_buffer_never_passes_for_another_file() {
    let mut it = Fixture::new();
    it.write("b.toy", "b = 'real");
    it.show_clean("b", "b = 'script");
    let uri = it.show_clean("a.toy", "a = @b");
    assert_eq!(it.labels(&uri), [": real"]);
}

#[test]
fn a_document_in_no_language_has_no_answers() {
    let mut it = Fixture::new();
    let uri = it.uri("notes.txt");
    it.open(&uri, "plaintext", "a = x");
    assert_eq!(it.problems(&uri), NOTHING);
    assert!(it.hover(&uri, (0, 0)).is_null());
}

#[test]
fn untitled_buffers_see_nothing_and_are_not_seen() {
    let mut it = Fixture::new();
    it.write("b.toy", "b = 1");
    let real = it.show_clean("a.toy", "a = siblings");
    let old_version = it.uri("b.toy").replacen("file://", "git:", 1);
    for (uri, name) in [("untitled:one", "one"), ("untitled:two", "two"), (&old_version, "b")] {
        it.open(uri, "toy", "a = siblings");
        assert_eq!(it.labels(uri), [format!(": {name}.toy")]);
    }
    assert_eq!(it.labels(&real), [": a.toy b.toy"]);
}

#[test]
fn any_spelling_of_a_uri_finds_the_document() {
    let mut it = Fixture::new();
    let spelt = it.uri("ab.toy").replace("ab.toy", "%61b.toy");
    it.open(&spelt, "toy", "a = x");
    assert_eq!(it.problems(&spelt), ["x"]);
    let user = it.show("user.toy", "a = @ab");
    assert_eq!(it.diagnostics(&user)[0]["relatedInformation"][0]["location"]["uri"], spelt);
    let plain = it.uri("ab.toy");
    it.replace(&plain, "a = 1");
    assert_eq!(it.labels(&plain), [": int"]);
}

#[test]
fn a_buffer_that_is_too_large_or_binary_says_so_and_recovers() {
    let mut it = Fixture::new();
    let uri = it.show("a.toy", &format!("a = 1\n{}", "x".repeat(base::MAX_FILE_SIZE)));
    assert_eq!(it.problems(&uri), ["not checked: the file is larger than the limit of 16 MiB"]);
    assert_eq!(it.labels(&uri), NOTHING);
    it.edit(&uri, (1, 0), (2, 0), "\0\0\0\0");
    assert_eq!(it.problems(&uri), ["not checked: the file is binary, not text"]);
    it.edit(&uri, (1, 0), (2, 0), "");
    assert_eq!(it.labels(&uri), [": int"]);
}
