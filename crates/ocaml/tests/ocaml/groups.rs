//! Recursive groups that are long enough to be checked one binding at a time.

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
