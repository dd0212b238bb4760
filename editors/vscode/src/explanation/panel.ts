// The panel that explains a type, and its ties to the source: pointing highlights, a click selects.

import { randomUUID } from "node:crypto";
import * as fs from "node:fs";

import * as vscode from "vscode";
import type { LanguageClient, TextDocumentPositionParams } from "vscode-languageclient/node";

import type { Message, Range, Views } from "./protocol";

export class ExplanationPanel implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  /** What is explained, for as long as the places in the panel are true of it. */
  private source: vscode.TextDocument | undefined;
  private readonly highlight = vscode.window.createTextEditorDecorationType({
    backgroundColor: new vscode.ThemeColor("editor.findMatchHighlightBackground"),
    outline: "1px solid",
    outlineColor: new vscode.ThemeColor("focusBorder"),
  });
  private readonly watcher = vscode.workspace.onDidChangeTextDocument((event) => {
    if (event.document === this.source && event.contentChanges.length > 0) {
      this.forget();
      void this.panel?.webview.postMessage("outdated");
    }
  });

  constructor(private readonly context: vscode.ExtensionContext) {}

  async show(client: LanguageClient, place: TextDocumentPositionParams): Promise<void> {
    const source = await vscode.workspace.openTextDocument(client.protocol2CodeConverter.asUri(place.textDocument.uri));
    const views = await client.sendRequest<Views | null>("hindsight/explain", place);
    if (!views) {
      void vscode.window.showInformationMessage("No expression or pattern with a type is at the cursor.");
      return;
    }
    this.forget();
    this.source = source;
    this.panel ??= this.create();
    this.panel.webview.html = this.page(views);
    this.panel.reveal(undefined, true);
  }

  dispose(): void {
    this.panel?.dispose();
    this.highlight.dispose();
    this.watcher.dispose();
  }

  private create(): vscode.WebviewPanel {
    const where = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
    const options = { enableScripts: true, localResourceRoots: [], retainContextWhenHidden: true };
    const panel = vscode.window.createWebviewPanel("hindsight.explanation", "Explanation", where, options);
    panel.webview.onDidReceiveMessage(({ kind, range }: Message) => {
      if (kind === "open") {
        void this.open(range);
      } else {
        this.point(range);
      }
    });
    panel.onDidDispose(() => {
      this.forget();
      this.panel = undefined;
    });
    return panel;
  }

  private page(views: Views): string {
    const read = (file: string): string => fs.readFileSync(this.context.asAbsolutePath(file), "utf8");
    const nonce = randomUUID();
    // With no `<` in it, the data cannot end its element.
    const data = JSON.stringify(views).replaceAll("<", "\\u003c");
    return `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'nonce-${nonce}'; script-src 'nonce-${nonce}'">
<style nonce="${nonce}">${read("media/explanation.css")}</style>
</head>
<body>
<script id="views" type="application/json">${data}</script>
<script nonce="${nonce}">${read("dist/page.js")}</script>
</body>
</html>`;
  }

  private editors(): vscode.TextEditor[] {
    return vscode.window.visibleTextEditors.filter((it) => it.document === this.source);
  }

  private point(range: Range | null): void {
    for (const editor of this.editors()) {
      editor.setDecorations(this.highlight, range ? [convert(range)] : []);
    }
  }

  private async open(range: Range): Promise<void> {
    if (this.source) {
      const viewColumn = this.editors()[0]?.viewColumn ?? vscode.ViewColumn.One;
      await vscode.window.showTextDocument(this.source.uri, { viewColumn, selection: convert(range) });
    }
  }

  private forget(): void {
    this.point(null);
    this.source = undefined;
  }
}

function convert({ start, end }: Range): vscode.Range {
  return new vscode.Range(start.line, start.character, end.line, end.character);
}
