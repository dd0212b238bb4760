//! The first fix of each common mistake, wherever the ranking puts its squiggle.

use base::TextEdit;
use hindsight_ocaml::Ocaml;
use testing::Workspace;

#[track_caller]
fn check(before: &str, diagnosis: &str, after: &str) {
    let mut workspace = Workspace::new(&Ocaml, &[("a.ml", before)]);
    let diagnostics = workspace.diagnostics_to_fix("a.ml");
    let [only] = &diagnostics[..] else { panic!("{diagnostics:#?}") };
    assert!(only.message.contains(diagnosis), "{only:#?}");
    assert_eq!(TextEdit::apply(&only.fixes[0].edits, before), after);
    workspace.edit("a.ml", after);
    assert_eq!(workspace.diagnostics("a.ml"), []);
}

/// The program has errors, and none has advice or a fix.
#[track_caller]
fn check_no_advice(text: &str) {
    let diagnostics = Workspace::new(&Ocaml, &[("a.ml", text)]).diagnostics_to_fix("a.ml");
    assert!(!diagnostics.is_empty());
    assert!(
        diagnostics.iter().all(|it| it.advice.is_none() && it.fixes.is_empty()),
        "{diagnostics:#?}"
    );
}

#[test]
fn operators() {
    check("let f x = sqrt x + 1.5", "`+.` for floats", "let f x = sqrt x +. 1.5");
    check("let f x = 2 * sqrt x", "`*.` for floats", "let f x = 2. *. sqrt x");
    check("let f (x : int) l = x @ l", "`@` joins", "let f (x : int) l = x :: l");
    check("let l = [1] :: [2]", "`@` joins", "let l = [1] @ [2]");
    check(
        "let rec rev = function [] -> [] | h :: t -> rev t :: h",
        "puts one after it",
        "let rec rev = function [] -> [] | h :: t -> rev t @ [h]",
    );
    check("let f l x = l @ succ x", "must be a list", "let f l x = l @ [succ x]");
    check("let f (r : int ref) = r = 1; !r", "`:=` assigns", "let f (r : int ref) = r := 1; !r");
}

#[test]
fn a_fix_that_mends_several_errors_makes_them_one() {
    check(
        r#"let f name age = "Name: " + name + ", age " ^ age"#,
        "joined with `^`",
        r#"let f name age = "Name: " ^ name ^ ", age " ^ age"#,
    );
    check(
        r#"let f name (age : int) = "Name: " + name + ", age " ^ age"#,
        "`string_of_int` turns",
        r#"let f name (age : int) = "Name: " ^ name ^ ", age " ^ string_of_int age"#,
    );
    check(
        "let f c x = if c then sin (x * 2.) else cos (x * 3.)",
        "`*.` for floats",
        "let f c x = if c then sin (x *. 2.) else cos (x *. 3.)",
    );
}

#[test]
fn arguments() {
    check("let s = String.make (2 + 1, 'a')", "one by one", "let s = String.make (2 + 1) 'a'");
    check(
        "let s = String.make 'a' (2 + 1)",
        "takes `(2 + 1)` before `'a'`",
        "let s = String.make (2 + 1) 'a'",
    );
    check(
        "let s : string = String.make 2",
        "takes 2 arguments, and is given 1",
        "let s : string = String.make 2 (failwith \"TODO\")",
    );
}

#[test]
fn only_a_function_that_takes_a_tuple_is_said_to() {
    check("let n = fst 1 2", "as one tuple", "let n = fst (1, 2)");
    check("let f (x : float) = max 0 x", "with a dot", "let f (x : float) = max 0. x");
    check_no_advice(r#"let b = compare 1 "a""#);
}

#[test]
fn parentheses() {
    check("let () = print_int -1", "around `-1`", "let () = print_int (-1)");
    check("let () = print_int succ 5", "around `succ 5`", "let () = print_int (succ 5)");
    check(
        "let () = print_endline string_of_int succ 5",
        "parentheses are missing",
        "let () = print_endline (string_of_int (succ 5))",
    );
    check(
        r#"let f s = print_endline "hi " ^ s"#,
        "the call comes before `^`",
        r#"let f s = print_endline ("hi " ^ s)"#,
    );
    check("let n = Option.get Some 1", "around `Some 1`", "let n = Option.get (Some 1)");
    check(
        "let f = function\n  | x :: _ ->\n    match x with\n    | Some n -> n\n    | None -> 1\n  | [] -> 0",
        "belongs to the inner `match`",
        "let f = function\n  | x :: _ ->\n    (match x with\n    | Some n -> n\n    | None -> 1)\n  | [] -> 0",
    );
}

#[test]
fn labels_and_tags() {
    let with_pad = |call: &str| {
        format!("let pad ~width s = s ^ String.make width ' '\nlet w = 3\nlet s = {call}")
    };
    let mended = with_pad(r#"pad "a" ~width:w"#);
    check(&with_pad(r#"pad "a" width:w"#), "`~width:`", &mended);
    check(&with_pad(r#"pad "a" ~widht:w"#), "did you mean `~width`?", &mended);
    check(&with_pad(r#"(pad "a" width:w)"#), "`~width:`", &with_pad(r#"(pad "a" ~width:w)"#));
    check(
        "let l = ListLabels.map [1] succ",
        "with its label, `~f`",
        "let l = ListLabels.map [1] ~f:succ",
    );
    check(
        "let c : [ `Red | `Blue ] = `Bleu",
        "did you mean the tag `Blue?",
        "let c : [ `Red | `Blue ] = `Blue",
    );
}

#[test]
fn separators() {
    check(
        "let () =\n  print_int 1\n  print_int 2",
        "a `;` is missing",
        "let () =\n  print_int 1;\n  print_int 2",
    );
    check(
        "let () =\n  while false do () done\n  print_int 2",
        "a `;` is missing",
        "let () =\n  while false do () done;\n  print_int 2",
    );
    check("let l = [1 2 3]", "separated by `;`", "let l = [1; 2; 3]");
    check(
        "let sq x = x * x\nprint_int (sq 3)",
        "a `;;` is missing",
        "let sq x = x * x;;\nprint_int (sq 3)",
    );
    check(
        "let n = 3\nif n > 2 then print_int n",
        "a `;;` is missing",
        "let n = 3;;\nif n > 2 then print_int n",
    );
    // With a `;`, the value of the first line would be thrown away.
    check_no_advice("let f x =\n  succ x\n  x");
}

#[test]
fn punctuation() {
    check("let l : int list = [1, 2, 3]", "`;`", "let l : int list = [1; 2; 3]");
    check("let f (r : int ref) = r + 1", "`!`", "let f (r : int ref) = !r + 1");
    check("let n = succ read_int", "`()`", "let n = succ (read_int ())");
}

#[test]
fn keywords() {
    check("let f c = if c then 1", "`else`", "let f c = if c then 1 else failwith \"TODO\"");
    check(
        "let n = let go n = go n in go 1 + 1",
        "`let rec go`",
        "let n = let rec go n = go n in go 1 + 1",
    );
}

#[test]
fn a_guess_that_does_not_mend_is_not_offered() {
    check_no_advice("let n = 'a' + 1");
    check_no_advice("let f l = let base = [] in List.fold_left (fun a _ -> a) base (l, l)");
    check_no_advice("let square (x : int) = x ^ 2");
    check_no_advice("let rec clone x n = if n < 1 then [] else clone (x :: []) (n - 1)");
    check_no_advice("let f x = (x * 2.5, 'a' + 1)");
}

#[test]
fn a_fix_must_fit_the_uses_of_the_definition() {
    check(
        "let half x = x / 2.\nlet y = half 3.",
        "`/.` for floats",
        "let half x = x /. 2.\nlet y = half 3.",
    );
    check_no_advice("let half x = x / 2.\nlet y = half 3");
    check_no_advice("let half x = x / 2.\nlet same x = half x\nlet y = same 3");
    check_no_advice("module M = struct let half x = x / 2. end\nlet y = M.half 3");
    check_no_advice("module M : sig val half : int -> int end = struct let half x = x / 2. end");
}

#[test]
fn a_fix_must_fit_the_interface() {
    let fixes = |interface: &str| {
        let workspace =
            Workspace::new(&Ocaml, &[("a.ml", "let half x = x / 2."), ("a.mli", interface)]);
        workspace.diagnostics_to_fix("a.ml").into_iter().flat_map(|it| it.fixes).count()
    };
    assert_eq!(fixes("val half : float -> float"), 1);
    assert_eq!(fixes("val half : int -> int"), 0);
}
