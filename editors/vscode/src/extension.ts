// The entry point. Every feature lives in the server; the extension starts it.

import * as vscode from "vscode";

import { openCounterpart } from "./counterpart";
import { applyDefaults } from "./defaults";
import { ExplanationPanel } from "./explanation/panel";
import { cycleHints } from "./hints";
import { Server } from "./server";
import { searchByType } from "./type-search";
import { helpTyping } from "./typing/keys";

let server: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const log = vscode.window.createOutputChannel("Hindsight", { log: true });
  const explanation = new ExplanationPanel(context);
  server = new Server(context, log, explanation);
  const restart = async (): Promise<void> => server?.restart();
  context.subscriptions.push(
    log,
    explanation,
    server.status,
    applyDefaults(),
    helpTyping(),
    vscode.commands.registerCommand("hindsight.explainAtCursor", async () => server?.explainAtCursor()),
    vscode.commands.registerCommand("hindsight.cycleHints", cycleHints),
    vscode.commands.registerCommand("hindsight.switchInterface", async () => openCounterpart(server?.client)),
    vscode.commands.registerCommand("hindsight.searchByType", () => {
      searchByType(server?.client);
    }),
    vscode.commands.registerCommand("hindsight.restart", restart),
    vscode.commands.registerCommand("hindsight.showSetup", async () => server?.status.showReport()),
    vscode.commands.registerCommand("hindsight.showLog", () => {
      log.show();
    }),
    vscode.workspace.onDidGrantWorkspaceTrust(restart),
    vscode.workspace.onDidChangeConfiguration(async (event) => {
      if (event.affectsConfiguration("hindsight.server.path")) {
        await restart();
      }
    }),
  );
  await restart();
}

export async function deactivate(): Promise<void> {
  await server?.stop();
}
