//! Each harness passes a correct language and finds a fault in a wrong one.

mod toy;

use expect_test::{Expect, expect};
use hindsight_testing::{Project, Workspace, check_page, check_text, incremental_equals_fresh};

use crate::toy::Toy;

fn check(language: &'static Toy, page: &str, expected: Expect) {
    let failures = check_page(language, "page.md", page);
    expected.assert_eq(&failures.iter().flat_map(|it| [it, "\n"]).collect::<String>());
}

#[test]
fn true_markers_pass() {
    let page = "
```toy
éclair = 1
(* <- hover: éclair : number *)
-- ^^ general: value
// ^ note: constant
/* ^ docs: definition */
; <-^^ hint: number
; <- hint: number
;  ^ lens: number
;        ^ no-hover
count: number = ten
--              ^^^ error[type-mismatch]: found `word`
-- <- related: declared
-- ^^ no-hint
```
```types
éclair : number
count : word
```";
    check(&Toy::Correct, page, expect![""]);
}

#[test]
fn false_markers_fail_with_the_actual_answer() {
    let page = "
```toy
first = 1
-- ^ hover: first : word
-- ^^ no-hint
-- ^ hint: number
count: number = ten
--              ^^ error[type-mismatch]
--              ^^^ related: declared
```
```types
first : word
```";
    check(
        &Toy::Correct,
        page,
        expect![[r#"
        page.md:4: wrong hover
            expected: first : word
               found: first : number
        page.md:5: unexpected hint: number
        page.md:6: wrong hint
            expected: number
               found: none
        page.md:7: unexpected error[type-mismatch]: expected `number`, found `word`
            count: number = ten
                            ^^^
        page.md:8: missing error[type-mismatch]
        page.md:9: wrong related place
            expected: declared
               found: none
            count: number = ten
            ^^^^^ declared here
        page.md:11: wrong types; found:
        first : number
        count : word
    "#]],
    );
}

#[test]
fn nothing_in_a_page_is_skipped_silently() {
    let page = "
```tyo
a = 1
```
```toy
first = 1
-- ^ hovr: number
```
```toy
a = 1
--       ^ no-hint
```
```dune dune
(library)
```";
    check(
        &Toy::Correct,
        page,
        expect![[r#"
        page.md:2: a `tyo` block is no test; prose is `text`
        page.md:7: not a known marker
        page.md:11: points past the line
        page.md:13: no source in this project
    "#]],
    );
}

#[test]
fn named_blocks_form_one_project_for_each_heading() {
    let page = "
# One
```toy a.t
a = 1
```
# Two
```toy a.t
a = 1
```
```toy a.t
a = 2
```";
    check(
        &Toy::Correct,
        page,
        expect![[r#"
        page.md:10: a second a.t under one heading
    "#]],
    );
}

#[test]
fn an_annotation_must_check() {
    check(
        &Toy::WrongAnnotation,
        "```toy\na = 1\n```",
        expect![[r#"
        page.md:2: accepting `: number` gives error[type-mismatch]: expected `thing`, found `number`
        a: thing = 1
    "#]],
    );
}

#[test]
fn the_log_names_the_queries_that_an_edit_ran() {
    let mut workspace = Workspace::new(&Toy::Correct, &[("a.t", "a = 1"), ("b.t", "b = 1")]);
    workspace.open("a.t");
    workspace.diagnostics("b.t");
    assert_eq!(workspace.executed_by("a.t", "1", "2").count("parse"), 1);
    workspace.diagnostics("b.t");
    assert_eq!(workspace.take_executed().count("parse"), 0);
}

fn projects() -> [Project; 1] {
    [Project::new(&[("a.t", "a = 1\nb: word = é\n"), ("b.t", "c: word = 2\n")])]
}

#[test]
fn a_correct_language_equals_fresh() {
    incremental_equals_fresh(&Toy::Correct, &projects());
}

#[test]
#[should_panic(expected = "the trees differ")]
fn a_stale_tree_is_found() {
    incremental_equals_fresh(&Toy::StaleReparse, &projects());
}

#[test]
#[should_panic(expected = "incremental: types")]
fn state_outside_the_database_is_found() {
    incremental_equals_fresh(&Toy::RemembersTypes, &projects());
}

#[test]
fn a_correct_language_keeps_the_invariants() {
    for text in ["", "😀", "a = 1\r\né: word = 2"] {
        check_text(&Toy::Correct, text);
    }
}

#[test]
#[should_panic(expected = "outside the text")]
fn a_range_past_the_end_is_found() {
    check_text(&Toy::RangeTooLong, "a: word = 1");
}
