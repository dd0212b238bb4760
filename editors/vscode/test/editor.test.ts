// What a user sees in VS Code with hindsight.vsix installed.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as path from "node:path";
import { after, before, test } from "node:test";

import { switchToInterface, useActions } from "./actions";
import { explainAType, explainAnError } from "./explanation";
import { writeFirstProgram } from "./first-program";
import { formatWhenTrusted, refuseToFormatWhenUntrusted, showThePage } from "./packaging";
import { mendADuneFile, pressEnterInFirstFile, typeAProgram } from "./typing";
import { VsCode, type Window } from "./vscode";

interface Sample {
  file: string;
  /** A program without errors, which binds `amount`. */
  text: string;
  /** The type of `amount`. */
  type: string;
  /** Typed at the end of the line with `after` in it, `mistake` makes a type error. */
  after: string;
  mistake: string;
}

const OCAML: Sample = {
  file: "sample.ml",
  text: "let double amount = amount * 2\nlet total = double 21\n",
  type: "int",
  after: "21",
  mistake: " + true",
};

const CAMPL: Sample = {
  file: "sample.mpl",
  text: "fun double =\n    (amount, _) -> amount * 2\nfun total =\n    -> double((20, 0)) + 21\n",
  type: "Int",
  after: "21",
  mistake: " + True",
};

const V: Sample = {
  file: "sample.v",
  text: "let double amount = amount * 2;\ndouble 21\n",
  type: "Int",
  after: "21",
  mistake: " + True",
};

const SAIL: Sample = {
  file: "sample.sail",
  text: `default Order dec
val append : forall 'n 'm. (bitvector('n), bitvector('m)) -> bitvector('n + 'm)
val total : unit -> bitvector(8)
function total() = {
  let amount = 0xAB @ 0b101;
  0x21
}
`,
  type: "11",
  after: "0x21",
  mistake: "00",
};

/** For the tests that are about no language. */
const ANY = V;

/** Notes each of its runs, then runs the bundled server. */
const WRAPPER = `#!/bin/sh
echo "$1" >> "$(dirname "$0")/runs"
exec server/hindsight "$@"
`;

let vscode: VsCode;

before(async () => {
  vscode = await VsCode.start({ trusted: true });
});

after(() => vscode.stop());

function hintOf(window: Window, sample: Sample) {
  const line = window.page.locator(".view-line", { hasText: /amount\s*:/ });
  return line.locator(window.hints).filter({ hasText: sample.type }).first();
}

async function seeAnErrorComeAndGo(window: Window, sample: Sample): Promise<void> {
  assert.equal(await window.squiggles.count(), 0);
  await window.showProblems();
  const lines = sample.text.split("\n");
  const line = lines.findIndex((it) => it.includes(sample.after));
  await window.goTo(line + 1, (lines[line] ?? "").length + 1);
  await window.page.keyboard.type(sample.mistake);
  await window.problem("type-mismatch").waitFor();
  await window.squiggles.first().waitFor();
  await window.hoverAtCursor("type-mismatch");
  for (let left = sample.mistake.length; left > 0; left--) {
    await window.page.keyboard.press("Backspace");
  }
  await window.squiggles.first().waitFor({ state: "detached" });
}

for (const [name, sample] of Object.entries({ OCaml: OCAML, CaMPL: CAMPL, V, Sail: SAIL })) {
  test(`${name}: a hint, a hover, and a squiggle that comes and goes`, async (t) => {
    const window = await vscode.open({ [sample.file]: sample.text });
    t.after(() => window.page.close());
    await hintOf(window, sample).waitFor();
    await window.hover(window.word("amount"), new RegExp(`amount\\s::?\\s.*${sample.type}`));
    await seeAnErrorComeAndGo(window, sample);
  });
}

test("a program of two files, from nothing", (t) => writeFirstProgram(vscode, t));

test("the Problems panel has the closed files that an unsaved edit breaks", async (t) => {
  const window = await vscode.open({
    "shape.mli": "val area : int -> int\n",
    "shape.ml": "let area side = side * side\n",
    "main.ml": "let () = print_int (Shape.area 3)\n",
  });
  t.after(() => window.page.close());
  await window.showProblems();
  await window.goTo(1, 1);
  await window.page.keyboard.press("Control+Shift+K");
  await window.problem("main.ml").waitFor();
  await window.problem("unbound-name").waitFor();
  await window.page.keyboard.press("Control+Z");
  await window.problem("main.ml").waitFor({ state: "detached" });
});

test("lines find their indentation, and comments close once", (t) => typeAProgram(vscode, t));

for (const file of ["first.ml", "first.mli"]) {
  test(`our defaults hold for ${file} in a new window`, (t) => pressEnterInFirstFile(vscode, t, file));
}

test("a dune file has its own language and the project's errors", (t) => mendADuneFile(vscode, t));

test("a code action explains a type in a panel that points at the source", (t) => explainAType(vscode, t));

test("extract, search by type and destruct change the code", (t) => useActions(vscode, t));

test("a key writes the interface, and switches to it and back", (t) => switchToInterface(vscode, t));

test("an error's explanation leads with the advice, and unfolds at the conflict", (t) => explainAnError(vscode, t));

test("the status item warns of a missing library, and its report names the remedy", async (t) => {
  const dune = "(executable (name sample) (libraries not-a-package))";
  const window = await vscode.open({ [OCAML.file]: OCAML.text, dune });
  t.after(() => window.page.close());
  await window.page.locator('[id="status.languageStatus"] .codicon-bracket-dot').click();
  const item = window.page.locator(".hover-language-status", { hasText: /OCaml \d.*cannot be checked/ });
  await item.getByText("Show Setup").click();
  await window.page.locator(".view-line", { hasText: /opam\sinstall\snot-a-package/ }).waitFor();
});

test("a setting takes effect at once", async (t) => {
  const window = await vscode.open({ [ANY.file]: ANY.text });
  t.after(() => window.page.close());
  await hintOf(window, ANY).waitFor();
  window.configure({ "hindsight.inlayHints.style": "all" });
  await window.lenses.filter({ hasText: "->" }).first().waitFor();
});

test("hints read as OCaml does, and a key cycles through their styles", async (t) => {
  const settings = JSON.stringify({ "hindsight.inlayHints.style": "calm" });
  const window = await vscode.open({ [OCAML.file]: OCAML.text, ".vscode/settings.json": settings });
  t.after(() => window.page.close());
  const calm = window.page.locator(".view-line", { hasText: /double\s\(amount\s:\sint\)\s:\sint\s=/ });
  await calm.waitFor();
  assert.equal(await window.lenses.count(), 0);
  await window.focusOn(OCAML.file);
  await window.page.keyboard.press("Control+Alt+H");
  await window.hints.first().waitFor({ state: "detached" });
  await window.page.keyboard.press("Control+Alt+H");
  await window.lenses.first().waitFor();
  await window.page.keyboard.press("Control+Alt+H");
  await calm.waitFor();
  await window.lenses.first().waitFor({ state: "detached" });
});

test("a server that cannot start is reported, and a restart tries again", async (t) => {
  const settings = JSON.stringify({ "hindsight.server.path": "./wrapper" });
  const window = await vscode.open({ [ANY.file]: ANY.text, ".vscode/settings.json": settings });
  t.after(() => window.page.close());
  await window.notifications.filter({ hasText: "wrapper was not found" }).waitFor();

  fs.writeFileSync(path.join(window.folder, "wrapper"), WRAPPER, { mode: 0o755 });
  await window.run("Hindsight: Restart Server");
  await hintOf(window, ANY).waitFor();
  assert.equal(fs.readFileSync(path.join(window.folder, "runs"), "utf8"), "--version\nlsp\n");
});

test("the extension's page has an icon and a picture", (t) => showThePage(vscode, t));

test("a trusted workspace is formatted by a program of its own", (t) => formatWhenTrusted(vscode, t));

test("an untrusted workspace gets types, but cannot choose the server or the formatter", async (t) => {
  const restricted = await VsCode.start({ trusted: false });
  t.after(() => restricted.stop());
  const window = await restricted.open({
    [ANY.file]: ANY.text,
    ".vscode/settings.json": JSON.stringify({ "hindsight.server.path": "./wrapper" }),
    wrapper: WRAPPER,
  });
  await window.page.locator(".statusbar", { hasText: "Restricted Mode" }).waitFor();
  await hintOf(window, ANY).waitFor();
  assert.ok(!fs.existsSync(path.join(window.folder, "runs")));
  await refuseToFormatWhenUntrusted(restricted, t);
});
