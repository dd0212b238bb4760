// Takes the README's picture in real VS Code: the top of an example, with the mouse on a name
// (`--hover NAME`) or else on its first error. `--explain NAME` opens the panel for a name instead.

import * as fs from "node:fs";
import * as path from "node:path";
import { parseArgs } from "node:util";

import { VsCode, type Window } from "../test/vscode";
import { REPOSITORY } from "./paths";

const { values } = parseArgs({
  options: {
    file: { type: "string", default: "docs/examples/slip.ml" },
    out: { type: "string", default: "docs/images/vscode.png" },
    hover: { type: "string" },
    explain: { type: "string" },
    height: { type: "string", default: "500" },
  },
});

async function hover(window: Window): Promise<void> {
  const target = values.hover ? window.word(values.hover) : window.squiggles;
  await target.first().waitFor({ timeout: 10_000 });
  await window.hover(target, values.hover ?? /\w/);
}

/** With the panel below the source, and the mouse on the first call in the derivation. */
async function explain(window: Window, name: string): Promise<void> {
  await window.word(name).first().click();
  await window.run("Hindsight: Explain the Type or Error at the Cursor");
  await window.panel.locator("#tree > summary").click();
  await window.run("Toggle Vertical/Horizontal Editor Layout");
  await window.page.locator(".part.editor .monaco-sash.horizontal:not(.disabled)").first().hover();
  await window.page.mouse.down();
  await window.page.mouse.move(500, 220, { steps: 4 });
  await window.page.mouse.up();
  await window.panel.locator('#tree .bar:has-text("App") + .conclusion .place').first().hover();
  await window.page.locator('.view-overlays [class*="TextEditorDecorationType"]').first().waitFor();
}

async function main(): Promise<void> {
  const text = fs.readFileSync(path.resolve(REPOSITORY, values.file), "utf8");
  const vscode = await VsCode.start({
    trusted: true,
    viewport: { width: 1100, height: Number(values.height) },
    settings: {
      "breadcrumbs.enabled": false,
      "editor.hover.above": false,
      "editor.lightbulb.enabled": "off",
      "editor.occurrencesHighlight": "off",
      "window.commandCenter": false,
      "workbench.activityBar.location": "hidden",
    },
  });
  try {
    const window = await vscode.open({ [path.basename(values.file)]: text });
    await window.run("View: Close Primary Side Bar");
    await window.hints.first().waitFor();
    await (values.explain ? explain(window, values.explain) : hover(window));
    await window.page.screenshot({ path: path.resolve(REPOSITORY, values.out), animations: "disabled" });
  } finally {
    await vscode.stop();
  }
}

void main();
