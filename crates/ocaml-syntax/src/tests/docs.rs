use expect_test::expect;

use super::*;
use crate::{doc_comments, lex};

/// Each name that has documentation, with it.
fn documented(text: &str, kind: SourceKind) -> String {
    let parse = parsed(text, kind);
    assert_eq!(parse.errors, []);
    let is_name = |kind| matches!(kind, SyntaxKind::Lower | SyntaxKind::Upper);
    let names = lex(text).into_iter().filter(|it| is_name(it.kind));
    let places = names.map(|it| (&text[it.range], it.range.start()));
    let line = |(name, offset)| {
        let comments = doc_comments(&parse, offset).join("");
        (!comments.is_empty()).then(|| format!("{name}: {:?}\n", comments.trim()))
    };
    [("the file", 0.into())].into_iter().chain(places).filter_map(line).collect()
}

#[test]
fn in_a_signature() {
    let text = "(* Licence *)
(** The file. *)

val a : int
(** After a. *)
val b : int
(** After b. *)

(** Before c. *)
val c : int
(** Before d. *)
val d : int

(** Floating. *)

val undocumented : int

(** Before t. *)
type t = A (** After A. *) | B of int
(** After B. *)

and r = { x : int; (** After x. *) y : int (** After y. *) }
(** After r. *)

type u = C | D (** After u. *)

type v =
  | F
  | G (** After G. *)

exception E (** After E. *)

module M : sig
  (** Inside M. *)

  val e : int (*** Not a doc comment. *)
end
";
    expect![[r#"
        the file: "The file."
        a: "After a."
        b: "After b."
        c: "Before c."
        d: "Before d."
        t: "Before t."
        A: "After A."
        B: "After B."
        r: "After r."
        x: "After x."
        y: "After y."
        u: "After u."
        D: "After u."
        G: "After G."
        E: "After E."
        M: "Inside M."
    "#]]
    .assert_eq(&documented(text, Interface));
}

#[test]
fn in_a_structure() {
    let text = "(** Before f. *)
let rec f x =
  (** Before y. *)
  let y = x in y

(** Before g. *)
and g = 1
";
    expect![[r#"
        f: "Before f."
        y: "Before y."
        g: "Before g."
    "#]]
    .assert_eq(&documented(text, Implementation));
}
