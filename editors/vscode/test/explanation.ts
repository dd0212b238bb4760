// A user asks why a parameter has its type, and follows the answer back to the source.

import assert from "node:assert/strict";
import type { TestContext } from "node:test";

import type { VsCode } from "./vscode";

const MARKUP = "</script><b>bold</b>";

export async function explainAType(vscode: VsCode, t: TestContext): Promise<void> {
  const window = await vscode.open({ "sample.ml": `let greet amount =\n  amount ^ "${MARKUP}" ^ unknown\n` });
  t.after(() => window.page.close());
  const { page, panel } = window;
  // VS Code learns late that a panel has the focus, and would then take it back from the source.
  const panelIsActive = () => page.locator(".editor-group-container.active .tab", { hasText: "Explanation" }).waitFor();

  // The unknown name is there to show that the diagnostics have come.
  await window.squiggles.first().waitFor();
  await window.goTo(1, "let greet a".length);
  await window.letLightBulbAsk();
  await page.keyboard.press("Control+Period");
  await page.locator(".action-widget", { hasText: "Explain this type" }).waitFor();
  await page.keyboard.press("ArrowUp");
  await window.choose("Explain this type");
  await panel.locator("#reasons", { hasText: "amount is a string because it is passed to ^ on line 2" }).waitFor();
  assert.equal(await panel.locator("#tree[open]").count(), 0);
  await panel.locator("#tree > summary").click();
  await panelIsActive();

  const literal = panel.locator("#tree .place", { hasText: "bold" }).first();
  assert.equal(await literal.textContent(), `⊢ "${MARKUP}" : string`);
  assert.equal(await panel.locator("b").count(), 0);
  await literal.hover();
  await page.locator('.view-overlays [class*="TextEditorDecorationType"]').waitFor();
  await literal.click();
  await page.locator(".statusbar", { hasText: `(${String(MARKUP.length + 2)} selected)` }).waitFor();

  await panel.locator("#tree button", { hasText: "App" }).last().click();
  await literal.waitFor({ state: "hidden" });
  // A panel polls for its focus, and reports nothing if that left and came back between two polls.
  await page.locator(".tab", { hasText: "Explanation" }).click();
  await panelIsActive();

  await window.run("View: Focus First Editor Group");
  await window.focusOn("sample.ml");
  await page.keyboard.type(" ");
  await panel.getByText("The file has changed").waitFor();
}

export async function explainAnError(vscode: VsCode, t: TestContext): Promise<void> {
  const sums = Array.from({ length: 8 }, (_, index) => `  let part${String(index)} = succ (succ ${String(index)}) in\n`);
  const window = await vscode.open({ "sample.ml": `let total =\n${sums.join("")}  sqrt 2\n` });
  t.after(() => window.page.close());
  const { panel } = window;

  await window.squiggles.first().waitFor();
  await window.goTo(10, "  sqrt 2".length);
  await window.run("Hindsight: Explain the Type or Error at the Cursor");
  await panel.locator("#reasons .line").first().filter({ hasText: "Advice: a float is written with a dot" }).waitFor();
  await panel.locator("#tree > summary").click();
  const isInSight = await panel.locator("#tree .conflict").evaluate(
    (conflict) =>
      new Promise((resolve) => {
        new IntersectionObserver(([seen]) => {
          if (seen?.isIntersecting) {
            resolve(true);
          }
        }).observe(conflict);
      }),
  );
  assert.equal(isInSight, true);
}
