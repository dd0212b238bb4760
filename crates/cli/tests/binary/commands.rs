//! `types`, `hints`, `completions`, and the arguments themselves.

use expect_test::expect;

use crate::{BAD, Folder, GOOD};

#[test]
fn types_go_to_stdout_and_errors_to_stderr() {
    let run = Folder::with(&[("a.mpl", &format!("{GOOD}{BAD}"))]).run("types a.mpl");
    assert!(run.stdout.starts_with("same :: A -> A\none :: "), "{run:?}");
    assert!(run.status == 1 && run.stderr.starts_with("error[unbound-name]"), "{run:?}");
}

#[test]
fn hints_are_written_into_the_source() {
    let folder = Folder::with(&[("a.mpl", GOOD.trim_end())]);
    expect![[r#"
        -- Café
        fun same :: A -> A =
            x: A -> x
    "#]]
    .assert_eq(&folder.run("hints a.mpl").stdout);
    expect![[r#"
        -- Café
        fun same :: A … =
            x: A -> x
    "#]]
    .assert_eq(&folder.run("hints --max-length 6 a.mpl").stdout);
}

#[test]
fn a_hint_gets_the_parentheses_of_its_annotation() {
    let run = Folder::with(&[("a.v", "let add a b = a + b;\n0")]).run("hints a.v");
    assert_eq!(run.stdout, "let add (a: Int) (b: Int) : Int = a + b;\n0\n");
}

#[test]
fn diagnostics_follow_the_hints() {
    let folder = Folder::with(&[("a.mpl", BAD)]);
    let run = folder.run("hints a.mpl");
    assert!(
        run.stdout.starts_with("fun one")
            && run.stdout.ends_with(&folder.run("check a.mpl").stdout)
    );
    assert_eq!(run.status, 1);
}

#[test]
fn help_version_and_completions_name_the_commands() {
    let folder = Folder::with(&[]);
    assert_eq!(
        folder.run("--version").stdout,
        format!("hindsight {}\n", env!("CARGO_PKG_VERSION"))
    );
    for arguments in ["--help", "completions bash", "completions zsh", "completions fish"] {
        let run = folder.run(arguments);
        assert!(
            ["lsp", "check", "types", "hints"].iter().all(|it| run.stdout.contains(it)),
            "{run:?}"
        );
        assert_eq!(run.status, 0);
    }
}

#[test]
fn bad_arguments_could_not_run() {
    for arguments in ["", "chek", "check", "check --format xml .", "types", "completions dos"] {
        let run = Folder::with(&[]).run(arguments);
        assert!(run.status == 2 && run.stdout.is_empty() && !run.stderr.is_empty(), "{run:?}");
    }
}
