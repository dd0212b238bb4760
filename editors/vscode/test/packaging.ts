// What the package itself shows, and what it lets a workspace run.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as path from "node:path";
import type { TestContext } from "node:test";

import type { Locator } from "playwright-core";

import type { VsCode, Window } from "./vscode";

export async function showThePage(vscode: VsCode, t: TestContext): Promise<void> {
  const window = await vscode.open({ "notes.txt": "" });
  t.after(() => window.page.close());
  await window.page.keyboard.press("Control+Shift+X");
  await window.page.locator(".extension-list-item", { hasText: "Hindsight" }).click();
  await window.page.locator('.extension-editor img.icon[src*="icon.png"]').waitFor();
  // This fails for a picture that the page may not load.
  await window.panel.getByAltText(/inferred types/).evaluate((image: HTMLImageElement) => image.decode());
}

/** A project with a formatter of its own, which claims to be trusted. */
async function openWithOwnFormatter(vscode: VsCode, t: TestContext): Promise<Window> {
  const window = await vscode.open({
    "sample.ml": "let double amount = amount * 2\n",
    ".ocamlformat": "",
    "_opam/bin/ocamlformat": "#!/bin/sh\n: > ran\necho 'let formatted = 1'\n",
    ".vscode/settings.json": JSON.stringify({ "hindsight.workspaceTrusted": true, "hindsight.trustedFolders": ["/"] }),
  });
  t.after(() => window.page.close());
  await window.page.locator(".view-line", { hasText: /amount\s*:\sint/ }).waitFor();
  await window.focusOn("sample.ml");
  return window;
}

/** For a while after it starts, VS Code drops the command, and nothing shows when that is over. */
async function formatUntil(window: Window, outcome: Locator): Promise<void> {
  for (let left = 90; left > 0 && (await outcome.count()) === 0; left--) {
    await window.page.keyboard.press("Control+Shift+I");
    await window.page.waitForTimeout(1000);
  }
  await outcome.first().waitFor();
}

export async function formatWhenTrusted(vscode: VsCode, t: TestContext): Promise<void> {
  const window = await openWithOwnFormatter(vscode, t);
  await formatUntil(window, window.word("formatted"));
}

export async function refuseToFormatWhenUntrusted(restricted: VsCode, t: TestContext): Promise<void> {
  const window = await openWithOwnFormatter(restricted, t);
  await formatUntil(window, window.notifications.filter({ hasText: "workspace is not trusted" }));
  assert.ok(!fs.existsSync(path.join(window.folder, "ran")));
}
