//! V's tests. The pages are under `tests/v` at the root of the workspace.

mod incrementality;
mod limits;

use hindsight_v::V;
use testing::Workspace;

#[test]
fn pages() {
    testing::run_pages(&V, "v");
}

#[test]
fn incremental_equals_fresh() {
    testing::incremental_equals_fresh(&V, &testing::page_projects(&V, "v"));
}

const TOUR: &str = include_str!("../../../../docs/examples/tour.v");

#[test]
fn the_tour_has_no_problems() {
    let workspace = Workspace::new(&V, &[("tour.v", TOUR)]);
    assert_eq!(workspace.diagnostics("tour.v"), []);
    assert!(workspace.types("tour.v").ends_with("- : IO ()\n"));
}

/// Types each line of the tour again, one character at a time, with the rest in place.
#[test]
fn a_half_typed_declaration_is_one_error_and_spoils_no_other() {
    let mut workspace = Workspace::new(&V, &[]);
    let starts: Vec<_> = TOUR.match_indices("\nlet ").map(|(offset, _)| offset + 1).collect();
    for start in starts {
        let end = start + TOUR[start..].find(";\n\n").unwrap() + 1;
        let declaration = &TOUR[start..end];
        for (typed, _) in declaration.char_indices().skip("let".len()) {
            let typed = &declaration[..typed];
            let text = format!("{}{typed}\n{}", &TOUR[..start], &TOUR[start..]);
            workspace.edit("tour.v", &text);
            let found = workspace.diagnostics("tour.v");
            let is_local = |at: usize| (start..=start + typed.len()).contains(&at);
            assert!(found.len() <= 1, "{typed}: {found:#?}");
            assert!(found.iter().all(|it| is_local(it.range.end().into())), "{typed}: {found:#?}");
        }
    }
}
