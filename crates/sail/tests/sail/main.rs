//! Sail's tests. The pages are under `tests/sail` at the root of the workspace.

mod incrementality;
mod limits;

use hindsight_sail::Sail;
use testing::Workspace;

const PRELUDE: &str = include_str!("../../../../tests/sail/disk/prelude.sail");
const TOUR: &str = include_str!("../../../../docs/examples/tour.sail");

#[test]
fn pages() {
    testing::run_pages(&Sail, "sail");
}

#[test]
fn incremental_equals_fresh() {
    testing::incremental_equals_fresh(&Sail, &testing::page_projects(&Sail, "sail"));
}

#[test]
fn the_tour_and_the_prelude_have_no_problems() {
    for text in [TOUR, PRELUDE] {
        assert_eq!(Workspace::new(&Sail, &[("a.sail", text)]).diagnostics("a.sail"), []);
    }
}

/// Types the tour's functions again, one character at a time, with the rest in place.
#[test]
fn a_half_typed_definition_spoils_no_other() {
    let mut workspace = Workspace::new(&Sail, &[]);
    for (start, _) in TOUR.match_indices("function clause") {
        let definition = &TOUR[start..][..TOUR[start..].find("\n}").unwrap()];
        for (typed, _) in definition.char_indices().skip("function".len()) {
            let typed = &definition[..typed];
            workspace.edit("a.sail", &format!("{}{typed}\n{}", &TOUR[..start], &TOUR[start..]));
            let found = workspace.diagnostics("a.sail");
            let is_local = |at: usize| (start..=start + typed.len()).contains(&at);
            assert!(found.len() <= 1, "{typed}: {found:#?}");
            assert!(found.iter().all(|it| is_local(it.range.end().into())), "{typed}: {found:#?}");
        }
    }
}
