// Highlighting, through the tokenizer that VS Code uses.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as path from "node:path";
import { test } from "node:test";

import { OnigScanner, OnigString, loadWASM } from "vscode-oniguruma";
import { INITIAL, Registry, parseRawGrammar } from "vscode-textmate";

import { EXTENSION } from "../scripts/paths";

/** A line, a token of it, and how that token's innermost scope starts. */
const CASES: Record<string, [string, string, string][]> = {
  ocaml: [
    ["let rec length l = 0", "length", "entity.name.function"],
    ["let count = 0x1F", "0x1F", "constant.numeric"],
    ["let open List in x", "open", "keyword"],
    ["let* x = y in x", "let*", "keyword"],
    ["(* a (* nested *) b *) if", "if", "keyword.control"],
    ['(* "*)" *) if', "if", "keyword.control"],
    [`(* '"' *) if`, "if", "keyword.control"],
    ["(**) if", "if", "keyword.control"],
    ["( * ) if", "if", "keyword.control"],
    [`'"' if`, "if", "keyword.control"],
    ['"a\\"b" if', "if", "keyword.control"],
    ['{id|a |} "|id} if', "if", "keyword.control"],
    ["f x' 'a'", "'a'", "string"],
    ["type 'key t", "'key", "entity.name.type.parameter"],
    ["List.map ~f:g None", "List", "entity.name.namespace"],
    ["List.map ~f:g None", "~f", "variable.parameter"],
    ["List.map ~f:g None", "None", "variable.other.enummember"],
    ["in_channel", "in_channel", "variable"],
    ["let external f : t = g in", "external", "keyword"],
    ["type t = int * size:int", "size", "variable.parameter"],
    ["(~x, ..) : int iarray", "iarray", "support.type"],
    ["x | effect Ask, k -> 1", "effect", "keyword.control"],
    ["let x = \\#if", "\\#if", "variable"],
  ],
  "ocaml.interface": [["val map : 'a -> 'a", "map", "entity.name.function"]],
  "ocaml.ocamllex": [
    ["rule token = parse", "token", "entity.name.function"],
    ["rule token = parse", "parse", "keyword"],
    ["let digit = ['0'-'9']", "digit", "entity.name"],
    ["| '{' { if a then b }", "if", "keyword.control"],
    ["| _ { { a = '}' } } | eof", "eof", "constant.language"],
    ["| digit+ as if { () }", "as", "keyword"],
  ],
  "ocaml.menhir": [
    ["%token <int -> [> `A ]> INT", "INT", "variable.other.enummember"],
    ["%token <int> INT", "%token", "keyword"],
    ["%{ if a then b %} %left", "if", "keyword.control"],
    ["%{ if a then b %} %left", "%left", "keyword"],
    ["expr: a = INT { $startpos, $1 }", "expr", "entity.name.function"],
    ["expr: a = INT { $startpos, $1 }", "$1", "variable.language"],
    ["let located(X) == ~ = X; <>", "located", "entity.name.function"],
    ["/* { */ // expr:", "// expr:", "comment"],
  ],
  dune: [
    ["(library (name shop))", "library", "keyword"],
    ["(library (name shop))", "name", "entity.name.function"],
    ["(rule (deps %{bin:x}) ; (why", "; (why", "comment"],
    ["(rule (deps %{bin:x}))", "%{bin:x}", "variable"],
    ['(env (flags :standard ")" true))', ":standard", "variable.language"],
    ['(env (flags :standard ")" true))', "true", "constant.language"],
    ["(lang dune 3.0)", "3.0", "constant.numeric"],
    ["(* -*- tuareg -*- *) if", "if", "keyword.control"],
  ],
  campl: [
    ["proc relay =", "relay", "entity.name.function"],
    ["{- get -} put x on a", "put", "keyword.control"],
    ["x -- get", "-- get", "comment"],
    [":: A (*) B", "(*)", "keyword.operator"],
  ],
  "v-functional": [
    ["let rec count n = n;", "count", "entity.name.function"],
    ["get #name r", "#name", "variable.other.property"],
    ["x=// if", "// if", "comment"],
    [`'"' if`, "if", "keyword.control"],
  ],
  sail: [
    ["function clause execute(x) = 0b01", "execute", "entity.name.function"],
    ["function clause execute(x) = 0b01", "0b01", "constant.numeric"],
    ["val f : forall 'n. bits('n)", "'n", "entity.name.type.parameter"],
    ["/* a /* b */ c */ if", "if", "keyword.control"],
    ["$include <prelude.sail>", "<prelude.sail>", "string"],
  ],
};

const wasm = fs.readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm"));
const registry = new Registry({
  onigLib: loadWASM(wasm).then(() => ({
    createOnigScanner: (patterns) => new OnigScanner(patterns),
    createOnigString: (text) => new OnigString(text),
  })),
  loadGrammar: async (scope) => {
    const file = path.join(EXTENSION, "syntaxes", `${scope.replace("source.", "")}.tmLanguage.json`);
    return parseRawGrammar(await fs.promises.readFile(file, "utf8"), file);
  },
});

for (const [language, cases] of Object.entries(CASES)) {
  test(`${language} is highlighted`, async () => {
    const grammar = await registry.loadGrammar(`source.${language}`);
    for (const [line, text, scope] of cases) {
      const tokens = grammar?.tokenizeLine(line, INITIAL).tokens;
      const token = tokens?.find((it) => line.slice(it.startIndex, it.endIndex) === text);
      const found = token?.scopes.at(-1) ?? "no token";
      assert.ok(found.startsWith(scope), `in ${line}, ${text} is ${found}, not ${scope}`);
    }
  });
}
