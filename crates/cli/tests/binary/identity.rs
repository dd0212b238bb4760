//! One file under several paths: through links, and in another letter case.

use serde_json::{Value, json};
use testing::Editor;

use crate::machine::{APP, MAIN, Machine, SIDE, Server};

const WRONG: &str = "let () = print_string Shapes.Square.side\n";

/// Opens the program under one path and its library under another, and edits the library.
fn assert_shares_edits(machine: &Machine, main: &str, square: &str) {
    let (main, square) = (machine.uri(main), machine.uri(square));
    let mut server = machine.serve(Value::Null);
    server.open(&main, "ocaml", MAIN);
    assert!(server.problems(&main).is_empty());

    server.open(&square, "ocaml", "let side = 1\n");
    server.change(&square, json!([{ "text": "\nlet side = true\n" }]));
    assert_eq!(server.diagnostics(&main)[0]["code"], "type-mismatch");
    let place = json!({ "uri": square, "range": Editor::range((1, 4), (1, 8)) });
    assert_eq!(server.request("textDocument/definition", Editor::place(&main, SIDE))[0], place);
    let changes = rename(&mut server, &main, SIDE);
    assert_eq!(changes[&square], json!([{ "range": place["range"], "newText": "edge" }]));
    assert_eq!(changes.as_object().unwrap().len(), 2, "{changes}");

    server.close(&square);
    assert!(server.problems(&main).is_empty());
}

fn rename(server: &mut Server, uri: &str, place: (u32, u32)) -> Value {
    let mut params = Editor::place(uri, place);
    params["newName"] = "edge".into();
    server.request("textDocument/rename", params)["changes"].take()
}

#[test]
fn an_unsaved_edit_is_seen_by_the_rest_of_the_project() {
    assert_shares_edits(&Machine::with(APP), "app/bin/main.ml", "app/lib/square.ml");
}

#[test]
fn an_extension_in_upper_case_is_read_only_if_it_is_named() {
    let machine = Machine::with(&[
        ("A.ML", "let a = 1 + true"),
        ("B.MLI", "val b : int"),
        ("C.MLL", "rule c = parse eof { 1 + true }"),
        ("D.SAIL", "let d : bool = ()"),
        ("e.ml", ""),
    ]);
    let run = machine.run("check --format short A.ML B.MLI C.MLL D.SAIL");
    assert_eq!(run.files(), ["A.ML", "C.MLL", "D.SAIL"], "{run:?}");
    assert_eq!(run.stdout.matches("error[type-mismatch]").count(), 3, "{run:?}");
    assert_eq!(machine.run("types B.MLI").stdout, "val b : int\n");
    assert_eq!(machine.run("check .").stderr, "Checked 1 file: no errors.\n");

    let mut server = machine.serve(Value::Null);
    for (id, name, problems) in [("ocaml", "B.MLI", 0), ("plaintext", "A.ML", 1)] {
        server.open(&machine.uri(name), id, &machine.read(name));
        assert_eq!(server.problems(&machine.uri(name)).len(), problems);
    }
}

#[cfg(unix)]
mod links {
    use super::*;

    #[test]
    fn an_unsaved_edit_is_seen_through_any_link() {
        let machine = Machine::with(APP);
        machine.link("whole", "app");
        machine.link("part", "app/bin");
        machine.link("square.ml", "app/lib/square.ml");
        assert_shares_edits(&machine, "app/bin/main.ml", "whole/lib/square.ml");
        assert_shares_edits(&machine, "whole/bin/main.ml", "app/lib/square.ml");
        assert_shares_edits(&machine, "part/main.ml", "square.ml");
    }

    #[test]
    fn a_link_inside_a_project_is_part_of_it() {
        let machine = Machine::with(&[APP[0], APP[1], APP[3], APP[4]]);
        machine.folder.write("common/other.ml", "let side = 1\n");
        machine.link("app/lib/square.ml", "common/other.ml");
        assert_shares_edits(&machine, "app/bin/main.ml", "common/other.ml");
    }

    #[test]
    fn a_file_that_was_never_saved_is_seen_through_a_link() {
        let machine = Machine::with(APP);
        machine.link("whole", "app");
        let (main, circle) = (machine.uri("app/bin/main.ml"), machine.uri("whole/lib/circle.ml"));
        let mut server = machine.serve(Value::Null);
        server.open(&main, "ocaml", "let () = print_int Shapes.Circle.radius\n");
        assert_eq!(server.problems(&main).len(), 1);
        server.open(&circle, "ocaml", "let radius = 1\n");
        assert!(server.problems(&main).is_empty());
        server.close(&circle);
        assert_eq!(server.problems(&main).len(), 1);
    }

    #[test]
    fn two_buffers_of_one_file_keep_their_own_texts() {
        let machine = Machine::with(APP);
        machine.link("part", "app/lib");
        let [linked, real, main] =
            ["part/square.ml", "app/lib/square.ml", "app/bin/main.ml"].map(|it| machine.uri(it));
        let mut server = machine.serve(Value::Null);
        server.open(&linked, "ocaml", "let side = 'c'\n");
        server.open(&real, "ocaml", "let side = true\n");
        server.open(&main, "ocaml", MAIN);
        for (uri, place, ty) in
            [(linked, (0, 4), "char"), (real, (0, 4), "bool"), (main, SIDE, "bool")]
        {
            let hover = server.hover(&uri, place)["contents"]["value"].to_string();
            assert!(hover.contains(&format!("side : {ty}")), "{hover}");
        }
    }

    #[test]
    fn a_change_on_disk_counts_under_whichever_path_it_is_reported() {
        let machine = Machine::with(APP);
        machine.link("whole", "app");
        let main = machine.uri("whole/bin/main.ml");
        let watches = json!({ "didChangeWatchedFiles": { "dynamicRegistration": true } });
        let mut server = machine.initialize(json!({ "capabilities": { "workspace": watches } }));
        server.open(&main, "ocaml", MAIN);
        assert!(server.problems(&main).is_empty());
        machine.folder.write("app/lib/square.ml", "let side = true\n");
        let changes = json!([{ "uri": machine.uri("app/lib/square.ml"), "type": 2 }]);
        server.notify("workspace/didChangeWatchedFiles", json!({ "changes": changes }));
        assert_eq!(server.problems(&main).len(), 1);
    }

    #[test]
    fn a_file_that_is_open_through_a_link_is_not_reported_as_closed_too() {
        let machine = Machine::with(APP);
        machine.folder.write("app/bin/main.ml", WRONG);
        machine.link("whole", "app");
        let [real, linked] = ["app/bin/main.ml", "whole/bin/main.ml"].map(|it| machine.uri(it));
        let mut server = machine.serve(json!({ "diagnostics.scope": "project" }));
        assert_eq!(server.problems(&real).len(), 1);
        server.open(&linked, "ocaml", WRONG);
        assert_eq!(server.problems(&linked).len(), 1);
        assert!(server.problems(&real).is_empty());
    }

    #[test]
    fn a_rename_edits_a_file_once_though_the_project_has_it_twice() {
        let machine = Machine::with(APP);
        machine.folder.write("app/bin/one.ml", "let n = Shapes.Square.side\n");
        machine.link("app/bin/two.ml", "app/bin/one.ml");
        let (main, mut server) = (machine.uri("app/bin/main.ml"), machine.serve(Value::Null));
        server.open(&main, "ocaml", MAIN);
        let changes = rename(&mut server, &main, SIDE);
        let counts = changes.as_object().unwrap().values().map(|it| it.as_array().unwrap().len());
        assert_eq!(counts.collect::<Vec<_>>(), [1, 1, 1], "{changes}");
    }

    #[test]
    fn a_file_is_checked_once_and_in_its_project() {
        let machine = Machine::with(APP);
        machine.folder.write("app/bin/main.ml", WRONG);
        machine.link("part", "app/bin");
        machine.link("main.ml", "app/bin/main.ml");
        for (paths, reported) in
            [("main.ml part/main.ml app/bin/main.ml", "main.ml"), ("part app", "part/main.ml")]
        {
            let run = machine.run(&format!("check --format short {paths}"));
            assert_eq!(run.files(), [reported]);
            assert!(run.stdout.contains("error[type-mismatch]"), "{run:?}");
        }
    }
}

/// These systems' usual file systems ignore case.
#[cfg(any(windows, target_os = "macos"))]
mod letter_case {
    use super::*;

    #[test]
    fn an_unsaved_edit_is_seen_in_any_case() {
        let machine = Machine::with(APP);
        assert_shares_edits(&machine, "app/bin/main.ml", "APP/Lib/SQUARE.ML");
        assert_shares_edits(&machine, "App/BIN/MAIN.ml", "app/lib/square.ml");
    }

    #[test]
    fn a_file_is_checked_once_and_in_its_project() {
        let machine = Machine::with(APP);
        machine.folder.write("app/bin/main.ml", WRONG);
        for (paths, reported) in [
            ("app/BIN/MAIN.ml", "app/BIN/MAIN.ml"),
            ("APP/bin/Main.ML app/bin/main.ml", "APP/bin/Main.ML"),
            ("APP/BIN app", "APP/BIN/main.ml"),
        ] {
            let paths = paths.replace('/', std::path::MAIN_SEPARATOR_STR);
            let run = machine.run(&format!("check --format short {paths}"));
            assert_eq!(run.files(), [reported]);
            assert!(run.stdout.contains("error[type-mismatch]"), "{run:?}");
        }
    }

    #[test]
    fn an_include_in_another_case_sees_the_buffer() {
        let machine = Machine::with(&[("app/types.sail", "let one : int = 1\n")]);
        let [main, types] = ["app/main.sail", "app/types.sail"].map(|it| machine.uri(it));
        let mut server = machine.serve(Value::Null);
        server.open(&main, "sail", "$include \"TYPES.sail\"\nlet two : int = one\n");
        assert!(server.problems(&main).is_empty());
        server.open(&types, "sail", "let one : bool = true\n");
        assert_eq!(server.problems(&main).len(), 1);
    }
}
