//! The trees and bodies of closed files are dropped, and no answer shows it.

use hindsight_ocaml::Ocaml;
use salsa::Database;
use testing::Workspace;

/// More than are kept.
const FILES: usize = 80;

const SHARED: &str = "let one = 1\nlet twice x = x * 2\n";

/// Each `userN.ml` uses `shared.ml`, which is open. All have been checked, and memory freed.
fn checked_project() -> Workspace {
    let user = |n| {
        let text = format!("module M = struct let own = {n} end\nlet used = Shared.twice M.own\n");
        (format!("user{n}.ml"), text)
    };
    let users: Vec<_> = (0..FILES).map(user).collect();
    let mut files: Vec<_> = users.iter().map(|(name, text)| (&**name, &**text)).collect();
    files.push(("shared.ml", SHARED));
    let mut workspace = Workspace::new(&Ocaml, &files);
    workspace.open("shared.ml");
    assert_eq!(files_with_problems(&workspace), 0);
    workspace.db.trigger_lru_eviction();
    workspace.take_executed();
    workspace
}

fn files_with_problems(workspace: &Workspace) -> usize {
    let has_problems = |n: &usize| {
        let (snapshot, source) = workspace.snapshot(&format!("user{n}.ml"));
        !snapshot.diagnostics(&source).unwrap().is_empty()
    };
    (0..FILES).filter(has_problems).count()
}

/// Nor is `item_tree` run, which would write to items that other threads may be reading.
#[test]
fn a_closed_file_is_parsed_again_when_wanted_but_not_inferred_again() {
    let workspace = checked_project();
    assert_eq!(workspace.diagnostics("user0.ml"), []);
    let executed = workspace.take_executed();
    assert_eq!(executed.to_string(), "file_items: 1\nlower_file: 1\npassing_parse: 1\n");
}

#[test]
fn an_edit_in_a_body_neither_parses_nor_infers_other_files() {
    let mut workspace = checked_project();
    workspace.replace("shared.ml", "x * 2", "2 * x * 1");
    assert_eq!(files_with_problems(&workspace), 0);
    let executed = workspace.take_executed();
    let counts = ["infer", "passing_parse", "of_closed_file"].map(|it| executed.count(it));
    assert_eq!(counts, [1, 0, 0], "{executed}");
}

#[test]
fn a_changed_type_reaches_the_files_that_were_dropped() {
    let mut workspace = checked_project();
    workspace.replace("shared.ml", "x * 2", "x ^ x");
    assert_eq!(files_with_problems(&workspace), FILES);
    workspace.replace("shared.ml", "x ^ x", "x * 2");
    workspace.take_executed();
    assert_eq!(files_with_problems(&workspace), 0);
    assert_eq!(workspace.take_executed().count("infer"), FILES + 1);
}

#[test]
fn a_dropped_file_can_change_and_be_opened() {
    let mut workspace = checked_project();
    workspace.write("user0.ml", "let first = \"\"\nlet used = Shared.twice 1\n");
    assert_eq!(files_with_problems(&workspace), 0);
    workspace.db.trigger_lru_eviction();
    assert_eq!(workspace.types("user0.ml"), "val first : string\nval used : int\n");
    workspace.replace("user1.ml", "own = 1", "own = \"\"");
    assert_eq!(files_with_problems(&workspace), 1);
    workspace.close("user1.ml");
    assert_eq!(files_with_problems(&workspace), 0);
}

#[test]
fn a_project_is_checked_from_the_bottom_up_even_with_a_cycle() {
    let files = [
        ("a.ml", "let x = B.x + C.x (* D is no dependency *)"),
        ("b.ml", "let x = C.x"),
        ("c.ml", "let x = 1"),
        ("d.ml", "let x = E.x"),
        ("e.ml", "let x = D.x"),
    ];
    let workspace = Workspace::new(&Ocaml, &files);
    let sources = files.map(|it| workspace.snapshot(it.0).1);
    let order = workspace.snapshot("a.ml").0.dependencies_first(&sources.each_ref());
    assert_eq!(order, Ok(vec![2, 1, 0, 4, 3]));
}
