// Goes from an implementation to its interface and back, and offers to write one that is missing.

import * as path from "node:path";

import * as vscode from "vscode";
import type { LanguageClient } from "vscode-languageclient/node";

interface Counterpart {
  uri: string;
  exists: boolean;
}

export async function openCounterpart(client: LanguageClient | undefined): Promise<void> {
  const document = vscode.window.activeTextEditor?.document;
  if (!client || !document) {
    return;
  }
  const textDocument = client.code2ProtocolConverter.asTextDocumentIdentifier(document);
  const found = await client.sendRequest<Counterpart | null>("hindsight/counterpart", { textDocument });
  if (!found) {
    void vscode.window.showInformationMessage("This file can have no interface or implementation beside it.");
    return;
  }
  const uri = client.protocol2CodeConverter.asUri(found.uri);
  if (found.exists || (await create(document, uri))) {
    await vscode.window.showTextDocument(uri);
  }
}

/** Asks first, since an interface hides all that it does not declare. */
async function create(document: vscode.TextDocument, uri: vscode.Uri): Promise<boolean> {
  const [own, other] = [path.basename(document.fileName), path.basename(uri.fsPath)];
  const [write, empty] = [`Write ${other} from ${own}`, `Create an empty ${other}`];
  const choice = await vscode.window.showQuickPick([write, empty], { placeHolder: `There is no ${other} yet` });
  if (choice === empty) {
    const edit = new vscode.WorkspaceEdit();
    edit.createFile(uri, { ignoreIfExists: true });
    return vscode.workspace.applyEdit(edit);
  }
  if (choice !== write) {
    return false;
  }
  const [action] = await vscode.commands.executeCommand<vscode.CodeAction[]>(
    "vscode.executeCodeActionProvider",
    document.uri,
    new vscode.Range(0, 0, 0, 0),
    "source.writeInterface",
    1,
  );
  if (!action) {
    void vscode.window.showWarningMessage("It can only be written from a file that is checked in full and has no errors.");
  }
  // Without an edit, the server has said why.
  return action?.edit ? vscode.workspace.applyEdit(action.edit) : false;
}
