//! Which items an edit infers again, from salsa's events.

use hindsight_ocaml::Ocaml;
use testing::Workspace;

const PROGRAM: &str = "\
(* Numbers. *)
let one = 1
let double x = x * 2
let pair = (one, one)
let wrapped = [pair]
let four = double (double 1)
let cache = ref []
let () = cache := [four]
let cached () = !cache
module Make (X : sig val base : int end) = struct
  let next = X.base + 3
  let last = [next]
end
module Made = Make (struct let base = 0 end)
let result = Made.last
";

fn inferred(old: &str, new: &str) -> usize {
    let mut workspace = Workspace::new(&Ocaml, &[("a.ml", PROGRAM)]);
    workspace.open("a.ml");
    workspace.executed_by("a.ml", old, new).count("infer")
}

#[test]
fn editing_a_body_infers_one_item() {
    assert_eq!(inferred("x * 2", "x + x + 0"), 1);
}

#[test]
fn editing_a_body_in_a_functor_infers_one_item() {
    assert_eq!(inferred("X.base + 3", "4 * X.base"), 1);
}

#[test]
fn a_type_is_the_same_however_it_was_reached() {
    assert_eq!(inferred("(one, one)", "(fun x -> (x + 0, 2)) 1"), 1);
    assert_eq!(inferred("(one, one)", "(fun x -> (x, x)) 1"), 1);
}

#[test]
fn editing_a_comment_or_layout_infers_nothing() {
    assert_eq!(inferred("Numbers.", "Some numbers,\n   and more."), 0);
    assert_eq!(inferred("x * 2", "(x (* twice *)\n    * 2)"), 0);
}

#[test]
fn changing_a_type_infers_its_users_and_stops_where_types_stay() {
    assert_eq!(inferred("one = 1", "one = true"), 3);
    assert_eq!(inferred("x * 2", "x"), 2);
}

#[test]
fn settling_a_weak_variable_otherwise_infers_its_later_users() {
    assert_eq!(inferred("[four]", "[true]"), 2);
}

#[test]
fn a_new_definition_infers_only_those_that_now_mean_it() {
    assert_eq!(inferred("let one", "let zero = 0\nlet one"), 1);
    assert_eq!(inferred("let four", "let double x = x\nlet four"), 2);
}

#[test]
fn an_interface_shields_other_files() {
    let main = "let a = Lib.f 1\nlet b = Lib.g\n";
    let files = [("lib.ml", "let f x = x + 1\nlet g = 0\n"), ("main.ml", main)];
    let inferred = |files: &[(&str, &str)], new| {
        let mut workspace = Workspace::new(&Ocaml, files);
        workspace.open("lib.ml");
        _ = (workspace.diagnostics("main.ml"), workspace.take_executed());
        workspace.replace("lib.ml", "x + 1", new);
        workspace.diagnostics("main.ml");
        workspace.take_executed().count("infer")
    };
    assert_eq!(inferred(&files, "x + 2"), 1);
    assert_eq!(inferred(&files, "[x + 2]"), 2);
    let interface = ("lib.mli", "val f : int -> int\nval g : int\n");
    assert_eq!(inferred(&[files[0], files[1], interface], "[x + 2]"), 0);
}

#[test]
fn editing_a_body_visits_no_unrelated_item() {
    let verified = |others: usize| {
        let text = "let other x = [x; 1]\n".repeat(others) + "let double x = x * 2";
        let mut project = testing::Project::default();
        project.files.insert("a.ml".to_owned(), text);
        project.environment.insert("HINDSIGHT_TRUST_INDEX".to_owned(), "1".to_owned());
        let mut workspace = Workspace::of(&Ocaml, &project);
        workspace.open("a.ml");
        _ = (workspace.diagnostics("a.ml"), workspace.take_verified());
        workspace.replace("a.ml", "* 2", "* two");
        assert_eq!(workspace.diagnostics("a.ml").len(), 1);
        workspace.take_verified()
    };
    assert_eq!(verified(100), verified(1));
}

#[test]
fn editing_a_body_does_not_make_the_items_again() {
    let text = "let one = 1\nmodule M = struct let double x = x * 2 end\nlet two = 2";
    let mut workspace = Workspace::new(&Ocaml, &[("a.ml", text)]);
    workspace.open("a.ml");
    assert_eq!(workspace.executed_by("a.ml", "* 2", "* (1 + 1)").count("item_tree"), 0);
    assert_eq!(workspace.executed_by("a.ml", "let two = 2", "").count("item_tree"), 1);
}

#[test]
fn an_edit_elsewhere_between_two_in_a_body_is_seen() {
    let files = [("lib.ml", "let size = 1"), ("main.ml", "let a = Lib.size + 1\nlet b = 2")];
    let mut workspace = Workspace::new(&Ocaml, &files);
    workspace.open("lib.ml");
    workspace.open("main.ml");
    assert_eq!(workspace.diagnostics("main.ml"), []);
    workspace.replace("main.ml", "= 2", "= 3");
    workspace.replace("lib.ml", "1", "true");
    workspace.replace("main.ml", "= 3", "= 4");
    assert_eq!(workspace.diagnostics("main.ml").len(), 1);
}

#[test]
fn typing_the_name_of_a_module_infers_nothing_within_it() {
    let mut workspace =
        Workspace::new(&Ocaml, &[("a.ml", "module Na = struct let a = 1 let b = a let c = b end")]);
    workspace.open("a.ml");
    let executed = workspace.executed_by("a.ml", "Na", "Nam");
    assert_eq!(executed.count("infer"), 1, "{executed}");
}
