// Formatting that says why it did not happen. The client library only says that a request failed.

import * as vscode from "vscode";
import { DocumentFormattingRequest, type LanguageClient, LSPErrorCodes, type Middleware, ResponseError } from "vscode-languageclient/node";

export function formatOrSayWhyNot(current: () => LanguageClient | undefined): Middleware["provideDocumentFormattingEdits"] {
  return async (document, { tabSize, insertSpaces }, token) => {
    const client = current();
    if (!client) {
      return null;
    }
    const textDocument = client.code2ProtocolConverter.asTextDocumentIdentifier(document);
    try {
      const edits = await client.sendRequest(DocumentFormattingRequest.type, { textDocument, options: { tabSize, insertSpaces } }, token);
      return await client.protocol2CodeConverter.asTextEdits(edits, token);
    } catch (error) {
      if (!(error instanceof ResponseError) || error.code !== LSPErrorCodes.RequestFailed) {
        return client.handleFailedRequest(DocumentFormattingRequest.type, token, error, null);
      }
      // The server has made any link in the message inert.
      void vscode.window.showWarningMessage(error.message);
      return null;
    }
  };
}
