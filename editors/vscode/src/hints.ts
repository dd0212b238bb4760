// The style of inlay hints, and their spacing.

import * as vscode from "vscode";
import type { Middleware } from "vscode-languageclient/node";

const STYLES = ["all", "calm", "none"];
const MESSAGE_MS = 3000;

/** Changes the setting where it is set, since a change to the user's would not show under the workspace's. */
export async function cycleHints(): Promise<void> {
  const settings = vscode.workspace.getConfiguration("hindsight.inlayHints");
  const next = STYLES[(STYLES.indexOf(settings.get("style", "calm")) + 1) % STYLES.length] ?? "calm";
  const isInWorkspace = settings.inspect("style")?.workspaceValue !== undefined;
  await settings.update("style", next, isInWorkspace ? vscode.ConfigurationTarget.Workspace : vscode.ConfigurationTarget.Global);
  vscode.window.setStatusBarMessage(`Hints: ${next}`, MESSAGE_MS);
}

/** VS Code pads a hint by a third of a letter, so that `: int =` looks like `: int=`. This uses spaces. */
export const spaceHints: Middleware["provideInlayHints"] = async (document, range, token, next) => {
  const hints = await next(document, range, token);
  for (const hint of hints ?? []) {
    const parts = typeof hint.label === "string" ? [new vscode.InlayHintLabelPart(hint.label)] : hint.label;
    const space = (isWanted?: boolean) => (isWanted ? [new vscode.InlayHintLabelPart(" ")] : []);
    hint.label = [...space(hint.paddingLeft), ...parts, ...space(hint.paddingRight)];
    hint.paddingLeft = hint.paddingRight = false;
  }
  return hints;
};
