// A hover within a selection is about the whole selection. LSP's own request has only a position.

import * as vscode from "vscode";
import type { Hover, HoverMiddleware, LanguageClient } from "vscode-languageclient/node";

export function hoverOnSelection(
  running: () => LanguageClient | undefined,
): NonNullable<HoverMiddleware["provideHover"]> {
  return async (document, position, token, next) => {
    const client = running();
    const editor = vscode.window.visibleTextEditors.find((it) => it.document === document);
    const selection = editor?.selections.find((it) => !it.isEmpty && it.contains(position));
    if (!client || !selection) {
      return next(document, position, token);
    }
    const params = {
      textDocument: client.code2ProtocolConverter.asTextDocumentIdentifier(document),
      range: client.code2ProtocolConverter.asRange(selection),
    };
    const hover = await client.sendRequest<Hover | null>("hindsight/hoverRange", params, token).catch(() => null);
    return client.protocol2CodeConverter.asHover(hover) ?? next(document, position, token);
  };
}
