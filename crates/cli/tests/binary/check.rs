//! `check`: its formats, and which files it takes.

use expect_test::expect;
use serde_json::Value;

use crate::{BAD, Folder, GOOD, Run};

#[test]
fn a_clean_file_has_only_a_summary() {
    let run = Folder::with(&[("a.mpl", GOOD)]).run("check a.mpl ./a.mpl");
    assert_eq!((run.status, &*run.stdout, &*run.stderr), (0, "", "Checked 1 file: no errors.\n"));
}

#[test]
fn the_human_format_shows_the_source() {
    let run = Folder::with(&[("a.mpl", BAD)]).run("check a.mpl");
    assert_eq!((run.status, &*run.stderr), (1, "Checked 1 file: 1 error.\n"));
    expect![[r#"
        error[unbound-name]: no variable or function `nowhere` is in scope
         --> a.mpl:2:14
          |
        2 |     -> ("é", nowhere)
          |              ^^^^^^^

    "#]]
    .assert_eq(&run.stdout);
}

#[test]
fn marks_that_overlap_get_excerpts_of_their_own() {
    let text = "let f c =\n  if c then\n    ( 1,\n      2 )\n";
    let folder =
        Folder::with(&[("a.ml", "let x =\n  1\n"), ("a.mli", "val x : string\n"), ("b.ml", text)]);
    expect![[r#"
        error[signature-mismatch]: the value `x` does not match the interface
         --> a.ml:1:5
          |
        1 | let x =
          |     ^
          |
         ::: a.mli:1:5
          |
        1 | val x : string
          |     - required by the interface here
          |
         ::: a.ml:1:1
          |
        1 | let x =
          | ------- defined here
          |
          = expected `val x : string`
               found `val x : int`

        error[type-mismatch]: expected `unit`, found `int * int`
         --> b.ml:2:3
          |
        2 | /   if c then
        3 | |     ( 1,
        4 | |       2 )
          | |_________^
          |
          = an `else` is missing: an `if` without one has the type `unit`

    "#]]
    .assert_eq(&folder.run("check .").stdout);
}

#[test]
fn the_short_format_counts_characters_from_one() {
    let run = Folder::with(&[("a.mpl", BAD)]).run("check --format short a.mpl");
    assert!(run.stdout.starts_with("a.mpl:2:14: error[unbound-name]: "), "{run:?}");
    assert_eq!((run.status, run.stdout.lines().count(), &*run.stderr), (1, 1, ""));
}

#[test]
fn the_json_format_is_one_object_a_line() {
    let run = Folder::with(&[("a.mpl", BAD), ("b.mpl", BAD)]).run("check --format json .");
    let objects: Vec<Value> = run.stdout.lines().map(|it| it.parse().unwrap()).collect();
    assert_eq!((run.status, objects.len()), (1, 2));
    expect![[r#"{"code":"unbound-name","column":14,"endColumn":21,"endLine":2,"file":"b.mpl","line":2,"message":"no variable or function `nowhere` is in scope","related":[],"severity":"error"}"#]].assert_eq(&objects[1].to_string());
}

#[test]
fn the_github_format_is_one_command_a_line_with_paths_from_the_checkout() {
    let folder =
        Folder::with(&[("src/50%,a.mpl", BAD), ("src/b.ml", "let f x =\n  (x,\n   x) + 1")]);
    let mut command = folder.command("check --format github .");
    let root = dunce::canonicalize(folder.path("")).unwrap();
    let run = Run::of(command.current_dir(root.join("src")).env("GITHUB_WORKSPACE", &root));
    assert_eq!((run.status, &*run.stderr), (1, ""));
    let lines: Vec<_> = run.stdout.lines().collect();
    expect!["::error file=src/50%25%2Ca.mpl,line=2,endLine=2,col=14,endColumn=21,title=unbound-name::src/50%25,a.mpl:2:14: no variable or function `nowhere` is in scope"].assert_eq(lines[0]);
    let start = "::error file=src/b.ml,line=2,endLine=3,title=type-mismatch::src/b.ml:2:3: ";
    assert!(lines.len() == 2 && lines[1].starts_with(start), "{lines:?}");
}

#[test]
fn a_project_of_several_batches_is_reported_whole_and_in_order() {
    let (folder, padding) = (Folder::with(&[]), " ".repeat(200_000));
    let names: Vec<_> = (10..34).map(|n| format!("m{n}.ml")).collect();
    for (name, next) in names.iter().zip(11..) {
        folder.write(name, format!("let own = 1\nlet wrong = not M{next}.own\n{padding}"));
    }
    folder.write("m34.ml", "let own = 1");
    assert_eq!(folder.run("check --format short .").files(), names);
}

#[test]
fn a_folder_is_searched_for_sources_that_are_surely_ours() {
    let names = ["b.mpl", "a/z.mpl", "_build/c.mpl", "_opam/d.mpl", ".git/e.mpl", "f.v", "g.txt"];
    let folder =
        Folder::with(&names.map(|name| (name, if name == "f.v" { "nowhere" } else { BAD })));
    assert_eq!(folder.run("check --format short .").files(), ["a/z.mpl", "b.mpl"]);
    assert_eq!(folder.run("check --format short f.v _build").files(), ["f.v", "_build/c.mpl"]);
    assert_eq!(folder.run("check --format short a/../b.mpl b.mpl").files(), ["a/../b.mpl"]);
}

#[test]
fn the_order_of_reports_does_not_depend_on_which_file_is_done_first() {
    let folder = Folder::with(&[]);
    let names: Vec<_> = (10..50).map(|it| format!("{it}.mpl")).collect();
    for (index, name) in names.iter().enumerate() {
        let padding = if index % 7 == 0 { 300 } else { 0 };
        let padding: String = (0..padding).map(|it| format!("fun f{it} =\n    x -> x\n")).collect();
        folder.write(name, padding + BAD);
    }
    assert_eq!(folder.run("check --format short .").files(), names);
}

#[cfg(unix)]
#[test]
fn links_are_followed_once_and_never_upwards() {
    let folder = Folder::with(&[("in/real/a.mpl", BAD), ("shared/b.mpl", BAD), ("out.mpl", BAD)]);
    for (target, link) in [
        ("real", "in/alias"),
        ("..", "in/real/loop"),
        ("..", "in/up"),
        ("../shared", "in/shared"),
        ("knot.mpl", "in/knot.mpl"),
    ] {
        std::os::unix::fs::symlink(target, folder.path(link)).unwrap();
    }
    let run = folder.run("check --format short in");
    assert_eq!(run.files(), ["in/real/a.mpl", "in/shared/b.mpl"]);
    assert_eq!(run.status, 1);
}

#[test]
fn a_missing_file_does_not_stop_the_others() {
    let run = Folder::with(&[("a.mpl", BAD)]).run("check --format short absent.mpl a.mpl");
    assert_eq!(run.files(), ["a.mpl"]);
    assert_eq!((run.status, &*run.stderr), (2, "error: cannot read `absent.mpl`: no such file\n"));
}

#[test]
fn finding_nothing_to_check_is_no_success() {
    let run = Folder::with(&[("a.txt", "")]).run("check .");
    assert!(run.status == 2 && run.stderr.starts_with("error: found no `."), "{run:?}");
}

#[test]
fn no_path_means_the_current_folder() {
    let folder = Folder::with(&[("a.mpl", GOOD), ("deep/b.mpl", BAD)]);
    let run = folder.run("check");
    assert_eq!((run.status, &*run.stderr), (1, "Checked 2 files: 1 error.\n"));
    assert_eq!(run, folder.run("check ."));
}

#[test]
fn a_dune_file_has_the_project_s_errors_at_their_words() {
    let folder = Folder::with(&[
        ("dune-project", "(lang dune 2.9"),
        ("a/dune", "(library (name first) (libraries second))\n(libary)\n(executable)\n"),
        ("b/dune", "(library (name second) (libraries firsst first))\n(library (name other))\n"),
        ("b/shared.ml", ""),
        ("c/dune", "(* -*- tuareg -*- *)\nlet () = print_string \"(\"\n"),
    ]);
    let run = folder.run("check --format short dune-project a/dune b/dune c/dune");
    expect![[r#"
        dune-project:1:1: error[project]: this `(` is never closed
        a/dune:1:34: error[import-cycle]: libraries depend on each other: `first` -> `second` -> `first`
        a/dune:2:2: error[project]: unknown stanza `libary`; did you mean `library`?
        a/dune:3:2: error[project]: this `executable` has no `name`
        b/dune:1:35: warning[project]: there is no library `firsst`; did you mean `first`?
        b/dune:1:42: error[import-cycle]: libraries depend on each other: `second` -> `first` -> `second`
        b/dune:2:2: error[project]: module `Shared` is in both `second` and `other`: list it in the `modules` of only one
    "#]].assert_eq(&run.stdout.replace('\\', "/"));
}
