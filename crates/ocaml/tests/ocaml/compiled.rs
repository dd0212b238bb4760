//! What the pages say that a rename or a code action leaves must compile. This needs `ocamlc`.

use std::{fs, path::Path, process::Command};

use hindsight_ocaml::Ocaml;

fn run(program: &str, arguments: &[&str], files: &[&str], folder: &Path) -> Result<String, String> {
    let output = Command::new(program).args(arguments).args(files).current_dir(folder).output();
    let output = output.unwrap_or_else(|error| panic!("cannot run {program}: {error}"));
    let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
    if output.status.success() { Ok(text(&output.stdout)) } else { Err(text(&output.stderr)) }
}

/// With `assert false` for each hole.
fn filled(text: &str) -> String {
    let parse = ocaml_syntax::parse(text, ocaml_syntax::SourceKind::Implementation);
    let (mut pending, mut edits) = (vec![parse.root::<ocaml_syntax::SyntaxKind>()], Vec::new());
    while let Some(node) = pending.pop() {
        pending.extend(node.children());
        if node.kind() == ocaml_syntax::SyntaxKind::HoleExpr {
            edits.push(base::TextEdit::replace(node.range(), "(assert false)"));
        }
    }
    base::TextEdit::apply(&edits, text)
}

#[test]
#[ignore = "needs ocamlc; .ci/run runs it"]
fn every_result_compiles() {
    let results = testing::page_results(&Ocaml, "ocaml");
    assert!(!results.is_empty());
    for (test, project) in results {
        let folder = tempfile::tempdir().unwrap();
        project
            .files
            .iter()
            .for_each(|(name, text)| fs::write(folder.path().join(name), filled(text)).unwrap());
        let files: Vec<_> = project.files.keys().map(String::as_str).collect();
        let compiled = run("ocamldep", &["-sort"], &files, folder.path()).and_then(|sorted| {
            // A match that is still partial, or has a case too many, is an error here.
            let sorted: Vec<_> = sorted.split_whitespace().collect();
            run("ocamlc", &["-c", "-w", "@8@11"], &sorted, folder.path())
        });
        assert_eq!(compiled.err(), None, "{test}");
    }
}
