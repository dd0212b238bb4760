// Code actions, the switch to an interface, and the search by type, as a user meets them.

import type { TestContext } from "node:test";

import type { VsCode, Window } from "./vscode";

const SOURCE = `type event = Key of char | Quit
let describe (event : event) : string = event
let count words = List.length words * (1 + 2)
let digits = ignore
`;

/** Waits until the editor has a line with this text, which has no hint in it. */
async function see(window: Window, text: RegExp): Promise<void> {
  await window.page.locator(".view-line", { hasText: text }).first().waitFor();
}

async function act(window: Window, first: string): Promise<void> {
  await window.letLightBulbAsk();
  await window.run("Refactor...");
  await window.choose(first);
}

export async function useActions(vscode: VsCode, t: TestContext): Promise<void> {
  const settings = JSON.stringify({ "hindsight.inlayHints.style": "none" });
  const window = await vscode.open({ "events.ml": SOURCE, ".vscode/settings.json": settings });
  const { keyboard } = window.page;
  t.after(() => window.page.close());
  await window.squiggles.first().waitFor();

  await window.goTo(3, 39);
  await keyboard.press("Shift+End");
  await act(window, "Extract into a variable");
  await see(window, /let\svalue\s=\s1\s\+\s2\sin/);

  await window.goTo(4, 14);
  await keyboard.press("Shift+End");
  await window.run("Hindsight: Search by Type");
  await window.page.locator(".quick-input-title", { hasText: "Search by Type" }).waitFor();
  await keyboard.type("int -> string");
  await window.page.locator(".quick-input-list-entry", { hasText: "string_of_int" }).first().click();
  await see(window, /let\sdigits\s=\sstring_of_int/);

  await window.goTo(2, 42);
  await act(window, "Destruct: match on `event`");
  await see(window, /\|\sKey\s_\s->\s_/);
}

export async function switchToInterface(vscode: VsCode, t: TestContext): Promise<void> {
  const window = await vscode.open({ "count.ml": "let double amount = amount * 2\n" });
  t.after(() => window.page.close());
  await window.hints.first().waitFor();
  await window.focusOn("count.ml");
  await window.page.keyboard.press("Alt+O");
  await window.page.locator(".quick-input-list-entry", { hasText: "Write count.mli from count.ml" }).click();
  await window.focusOn("count.mli");
  await see(window, /val\sdouble\s:\sint\s->\sint/);
  await window.page.keyboard.press("Alt+O");
  await window.focusOn("count.ml");
}
