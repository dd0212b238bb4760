// Typing OCaml and dune files in real VS Code.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as path from "node:path";
import type { TestContext } from "node:test";

import type { VsCode } from "./vscode";

/** Typed without its indentation. */
const PROGRAM = `(* closed by hand *)
let rec sum l =
  match l with
  | [] ->
    0
  | x :: rest ->
    let total =
      if x > 0 then
        x
      else
        0
    in
    total + sum rest
module M = struct
  let one =
    1
  let two = 2
end
let last = 3`;

export async function typeAProgram(vscode: VsCode, t: TestContext): Promise<void> {
  const window = await vscode.open({ "main.ml": "let first = succ 1\n" });
  t.after(() => window.page.close());
  await window.hints.first().waitFor();
  await window.word("let").waitFor();
  await window.goTo(2, 1);
  const { page } = window;
  for (const [index, line] of PROGRAM.split("\n").entries()) {
    await window.tokenize();
    await page.keyboard.type(`${index > 0 ? "\n" : ""}${line.trimStart()}`);
    // A word that is alone on its line moves only at the Enter after it.
    if (!["else", "in", "end"].includes(line.trim())) {
      const place = `Ln ${String(index + 2)}, Col ${String(line.length + 1)}`;
      await page.locator(".statusbar").getByText(place, { exact: true }).waitFor();
      await page.locator(".view-line", { hasText: /\*\)\s\*\)/ }).waitFor({ state: "detached" });
    }
  }
  await window.tokenize();
  await page.keyboard.type(" (* closed for us");
  await page.keyboard.press("Control+S");
  await page.locator(".tab.dirty").waitFor({ state: "detached" });
  const saved = fs.readFileSync(path.join(window.folder, "main.ml"), "utf8");
  assert.equal(saved, `let first = succ 1\n${PROGRAM} (* closed for us *)`);
}

export async function mendADuneFile(vscode: VsCode, t: TestContext): Promise<void> {
  const window = await vscode.open({ dune: "(libary\n (name shop))\n", "dune-project": "(lang dune 2.9)\n" });
  t.after(() => window.page.close());
  await window.page.locator(".statusbar").getByText("Dune", { exact: true }).waitFor();
  await window.showProblems();
  await window.problem("did you mean `library`").waitFor();
  await window.goTo(1, "(lib".length + 1);
  await window.page.keyboard.type("r");
  await window.squiggles.first().waitFor({ state: "detached" });
}

/** The first file of a new window is open before VS Code has read our defaults. */
export async function pressEnterInFirstFile(vscode: VsCode, t: TestContext, file: string): Promise<void> {
  const window = await vscode.open({ [file]: "type counter = int\n" });
  t.after(() => window.page.close());
  const { page } = window;
  await page.locator(".statusbar").getByText("Spaces: 2").waitFor();
  await window.goTo(2, 1);
  await page.keyboard.type("type other = coun");
  await page.locator(".breadcrumbs-control").getByText("other").waitFor();
  await page.keyboard.press("Control+Space");
  await page.locator(".suggest-widget .monaco-list-row.focused", { hasText: "counter" }).waitFor();
  await page.keyboard.press("Enter");
  await page.locator(".statusbar").getByText("Ln 3, Col 1").waitFor();
  await page.locator(".view-line", { hasText: /=\scoun$/ }).waitFor();
}
