// Takes the README's picture in real VS Code: the top of an example, with the mouse on a name
// (`--hover NAME`) or else on its first error.

import * as fs from "node:fs";
import * as path from "node:path";
import { parseArgs } from "node:util";

import { VsCode } from "../test/vscode";
import { REPOSITORY } from "./paths";

const { values } = parseArgs({
  options: {
    file: { type: "string", default: "docs/examples/tour.ml" },
    out: { type: "string", default: "docs/images/vscode.png" },
    hover: { type: "string" },
    height: { type: "string", default: "720" },
  },
});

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
    await window.lenses.first().waitFor();
    const target = values.hover ? window.word(values.hover) : window.squiggles;
    await target.first().waitFor({ timeout: 10_000 });
    await window.hover(target, values.hover ?? /\w/);
    await window.page.screenshot({ path: path.resolve(REPOSITORY, values.out), animations: "disabled" });
  } finally {
    await vscode.stop();
  }
}

void main();
