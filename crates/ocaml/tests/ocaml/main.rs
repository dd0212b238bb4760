//! OCaml's tests. The pages are under `tests/ocaml` at the root of the workspace.

mod assists;
mod compiled;
mod compiled_interfaces;
mod eviction;
mod groups;
mod hiding;
mod incrementality;
mod limits;
mod old_installation;
mod problem_kinds;
mod quick_fixes;

use hindsight_ocaml::Ocaml;
use testing::Workspace;

#[test]
fn pages() {
    testing::run_pages(&Ocaml, "ocaml");
}

#[test]
fn incremental_equals_fresh() {
    testing::incremental_equals_fresh(&Ocaml, &testing::page_projects(&Ocaml, "ocaml"));
}

const TOUR: &str = include_str!("../../../../docs/examples/tour.ml");

#[test]
fn the_tour_has_no_problems() {
    let workspace = Workspace::new(&Ocaml, &[("tour.ml", TOUR)]);
    assert_eq!(workspace.diagnostics("tour.ml"), []);
    assert!(workspace.types("tour.ml").contains("val total : item list -> float\n"));
}

#[test]
fn line_ends_and_tabs_do_not_change_types() {
    let text = "let shout word =\n  String.uppercase_ascii word\nlet loud = shout \"ab\\\n   cd\"";
    for text in [text.to_owned(), text.replace('\n', "\r\n"), text.replace("  ", "\t")] {
        let workspace = Workspace::new(&Ocaml, &[("a.ml", &text)]);
        assert_eq!(workspace.diagnostics("a.ml"), []);
        assert_eq!(workspace.types("a.ml"), "val shout : string -> string\nval loud : string\n");
    }
}
