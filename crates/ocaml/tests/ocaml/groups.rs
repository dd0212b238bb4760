//! Recursive groups that are long enough to be checked one binding at a time.

use std::collections::BTreeSet;

use base::Severity;
use hindsight_ocaml::Ocaml;
use testing::{Project, Workspace};

const PAGE: &str = include_str!("../../../../tests/ocaml/groups.md");

fn lengthened(text: &str) -> String {
    text.replace("(* long *)", &format!("(* {} *)", "-".repeat(8_000)))
}

#[test]
fn a_long_group_gives_the_answers_of_a_short_one() {
    assert_eq!(testing::check_page(&Ocaml, "groups.md", &lengthened(PAGE)), [""; 0]);
}

/// Where an error is blamed may differ, since the search stays within one function of a long group.
#[test]
fn splitting_changes_no_verdict_and_no_type() {
    let answers = |project: &Project, splitting: &str| {
        let mut project = project.clone();
        project.environment.insert("HINDSIGHT_SPLIT_GROUPS".to_owned(), splitting.to_owned());
        let workspace = Workspace::of(&Ocaml, &project);
        let answer = |path: &String| {
            let codes: BTreeSet<_> =
                workspace.diagnostics(path).iter().map(|it| (it.severity, it.code)).collect();
            // A guess about what is unseen is given up item by item, and so for less of a long group.
            let is_certain = codes.iter().all(|it| it.0 == Severity::Warning);
            (codes, is_certain.then(|| workspace.types(path)))
        };
        project.files.keys().filter(|it| it.ends_with(".ml")).map(answer).collect::<Vec<_>>()
    };
    let mut projects = testing::page_projects(&Ocaml, "ocaml");
    projects.retain(|it| {
        it.files.values().any(|text| text.contains("let rec") && text.contains("and "))
    });
    assert!(projects.len() > 10);
    for project in &projects {
        testing::on_big_stack(|| {
            assert_eq!(answers(project, "always"), answers(project, "never"), "{project:#?}")
        });
    }
}

#[test]
fn incremental_equals_fresh() {
    let mut projects = testing::page_projects(&Ocaml, "ocaml");
    projects.retain(|it| it.files.values().any(|text| text.contains("(* long *)")));
    for Project { files, .. } in &mut projects {
        files.values_mut().for_each(|text| *text = lengthened(text));
    }
    testing::incremental_equals_fresh(&Ocaml, &projects);
}

const GROUP: &str = "\
let rec first x = second (x + 1) (* long *)
and second y = ignore y; third 'c'
and third z = ignore z; 3
and apart () = 4
let after = second
";

fn inferred(old: &str, new: &str) -> usize {
    let mut workspace = Workspace::new(&Ocaml, &[("a.ml", &lengthened(GROUP))]);
    workspace.open("a.ml");
    workspace.executed_by("a.ml", old, new).count("infer")
}

#[test]
fn an_edit_infers_one_binding() {
    assert_eq!(inferred("x + 1", "2 + x + x"), 1);
    assert_eq!(inferred("; 3", "; 1 + 2"), 1);
}

#[test]
fn a_new_type_infers_only_what_uses_it() {
    assert_eq!(inferred("'c'", "\"c\""), 2);
    assert_eq!(inferred("x + 1", "x + 1, ()"), 3);
}

/// The argument of an unknown function is typed by a guess.
#[test]
fn a_misspelt_name_infers_no_later_binding() {
    assert_eq!(inferred("ignore y", "ignor y"), 1);
}
