// Finds values by their type. VS Code's own symbol search would drop each answer whose name is
// unlike the query, so this has a list of its own.

import * as vscode from "vscode";
import type { LanguageClient, Location } from "vscode-languageclient/node";

interface Match {
  name: string;
  type: string;
  location: Location | null;
}

interface Item extends vscode.QuickPickItem {
  match?: Match;
}

const GO_TO: vscode.QuickInputButton = { iconPath: new vscode.ThemeIcon("go-to-file"), tooltip: "Go to the definition" };

/** Enter writes the chosen name at the cursor. */
export function searchByType(client: LanguageClient | undefined): void {
  const editor = vscode.window.activeTextEditor;
  if (!client || !editor) {
    return;
  }
  const place = client.code2ProtocolConverter.asTextDocumentPositionParams(editor.document, editor.selection.active);
  const list = vscode.window.createQuickPick<Item>();
  list.title = "Search by Type";
  list.placeholder = "A type, such as 'a list -> int";
  let pending: vscode.CancellationTokenSource | undefined;

  list.onDidChangeValue(async (query) => {
    pending?.cancel();
    const own = (pending = new vscode.CancellationTokenSource());
    list.busy = true;
    const items = query.trim() ? await find(client, { ...place, query }, own.token) : [];
    if (!own.token.isCancellationRequested) {
      list.items = items;
      list.busy = false;
    }
  });
  list.onDidAccept(async () => {
    const match = list.selectedItems[0]?.match;
    if (match) {
      list.hide();
      const hole = editor.document.getWordRangeAtPosition(editor.selection.active, /(?<![\w'])_(?![\w'])/);
      await editor.edit((edit) => {
        edit.replace(editor.selection.isEmpty && hole ? hole : editor.selection, match.name);
      });
    }
  });
  list.onDidTriggerItemButton(async ({ item }) => {
    if (item.match?.location) {
      const { uri, range } = client.protocol2CodeConverter.asLocation(item.match.location);
      await vscode.window.showTextDocument(uri, { selection: range });
    }
  });
  list.onDidHide(() => {
    pending?.cancel();
    list.dispose();
  });
  list.show();
}

async function find(client: LanguageClient, params: object, token: vscode.CancellationToken): Promise<Item[]> {
  const answer = await client
    .sendRequest<{ matches: Match[]; problem: string | null } | null>("hindsight/searchByType", params, token)
    .catch(() => null);
  if (!answer?.matches.length) {
    return [{ label: plain(answer?.problem ?? "No value has that type."), alwaysShow: true }];
  }
  return answer.matches.map((match) => ({
    label: plain(match.name),
    description: plain(match.type),
    buttons: match.location ? [GO_TO] : [],
    alwaysShow: true,
    match,
  }));
}

/** A list shows `$(name)` as an icon. */
function plain(text: string): string {
  return text.replaceAll("$(", "\\$(");
}
