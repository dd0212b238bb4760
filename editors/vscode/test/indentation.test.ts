// Where lines of OCaml belong. Each program is indented as it should be.

import assert from "node:assert/strict";
import { test } from "node:test";

import { WORDS, columnOf, columnOfBody } from "../src/typing/indentation";

const PROGRAMS: Record<string, string> = {
  "branches": `
let sign n =
  if n < 0 then
    if n < -9 then -2
    else -1
  else if n = 0
  then 0
  else
    1
let short n = if n then 1
              else 2`,
  "a statement ends an if": `
let f a =
  if a then begin
    if b then g ();
    h ()
  end
  else ()`,
  "local definitions": `
let f x =
  let rec g y =
    let* z = y in
    z
  and h = 1
  in
  for i = 1 to 2 do
    g i
  done
and k = 2`,
  "cases": `
let rec size = function
  | [] -> 0
  | x :: rest ->
    (match x with
     | 1 -> [| 1 |]
     | _ -> { r with a = 1 })
  | _ ->
    try
      1
    with
    | Exit -> 2
let g x =
  match x with
      A -> 1
    | B -> 2
type t =
  | A
  | B of [ \`X | \`Y ]`,
  "structures": `
module M : sig
  type t
  val f : t -> t
end = struct
  open List
  let f x =
    x
  module N = F (struct
    let y = 1
  end)
  exception E
end
let last = 1;;
let more = 2`,
  "comments and strings hold no keyword": `
let f x =
  if x (* if (* let *) "*)" *) then
    "begin" ^ {a|match |} |a} ^ String.make 1 '"'
  else x'
let g = 1`,
};

for (const [name, program] of Object.entries(PROGRAMS)) {
  test(`indentation: ${name}`, () => {
    const lines = program.split("\n");
    let checked = 0;
    lines.forEach((line, index) => {
      const [, space = "", word = ""] = /^( *)(\S*)/.exec(line) ?? [];
      const column = WORDS.includes(word) ? columnOf(word, lines.slice(0, index).join("\n") + "\n", 2) : undefined;
      const isLocal = word === "let" && /(=|in)$/.test(lines[index - 1] ?? "");
      if (WORDS.includes(word)) {
        assert.equal(column, isLocal ? undefined : space.length, line);
        checked++;
      }
    });
    assert.ok(checked > 1);
  });
}

test("indentation: nothing moves within a comment, a string or an unfinished definition", () => {
  for (const before of ["let a = 1\n(* text\n", 'let a = "text\n', "let a =\n  let b = 1\n", "let a = f (1\n", "let a =\n  f ();\n"]) {
    assert.equal(columnOf("let", before, 2), undefined, before);
  }
});

test("indentation: the line after `in` goes under its `let`", () => {
  assert.equal(columnOfBody("let f =\n\tlet y =\n\t\t1 in\n", 4), 4);
  assert.equal(columnOfBody("let f =\n  (* in *)\n", 2), undefined);
});
