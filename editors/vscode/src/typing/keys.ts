// What follows a key in OCaml: a line finds its indentation, and a comment is not closed twice.
//
// This is no formatting provider, since VS Code drops such an edit when the next key comes first.

import * as vscode from "vscode";

import { WORDS, columnOf, columnOfBody } from "./indentation";
import { tokenize, width } from "./tokens";

const LANGUAGES = ["ocaml", "ocaml.interface"];

/** Works out its edits from the text as it is by then. */
type Change = (builder: vscode.TextEditorEdit) => void;

/** The column for the line after some text, if it has one of its own. */
type Finder = (before: string, tabSize: number) => number | undefined;

export function helpTyping(): vscode.Disposable {
  let pending = Promise.resolve();
  return vscode.workspace.onDidChangeTextDocument(({ document, contentChanges, reason }) => {
    const editor = vscode.window.activeTextEditor;
    const [key, ...others] = contentChanges;
    if (editor?.document !== document || !LANGUAGES.includes(document.languageId) || !key || others.length > 0 || reason) {
      return;
    }
    for (const change of changesAfter(editor, key)) {
      pending = pending.then(() => apply(editor, change));
    }
  });
}

function changesAfter(editor: vscode.TextEditor, key: vscode.TextDocumentContentChangeEvent): Change[] {
  const { document } = editor;
  const { line, character } = key.range.start;
  const typed = document.lineAt(line).text.slice(0, character);
  if (key.text === ")" && typed.endsWith("*") && document.lineAt(line).text.startsWith(" *)", character + 1)) {
    return [closeOnce(document, line, typed.trimStart().length + 1)];
  }
  const isEnter = /^\r?\n[ \t]*$/.test(key.text);
  const autoIndent = vscode.workspace.getConfiguration("editor", document).get("autoIndent");
  if (autoIndent === "none" || autoIndent === "keep" || (!isEnter && key.text !== " " && key.text !== ";" && key.text !== ")")) {
    return [];
  }
  const changes: Change[] = [];
  const word = typed.trimStart();
  if (WORDS.includes(word)) {
    changes.push(indent(editor, line, line + Number(isEnter), (before, tabSize) => columnOf(word, before, tabSize)));
  }
  if (isEnter && /\bin\s*$/.test(typed)) {
    changes.push(indent(editor, line + 1, line + 1, columnOfBody));
  }
  return changes;
}

/** VS Code refuses an edit if a key came since it was worked out, and then it is worked out again. */
async function apply(editor: vscode.TextEditor, change: Change): Promise<void> {
  try {
    for (let tried = -1; tried !== editor.document.version; ) {
      tried = editor.document.version;
      if (await editor.edit(change, { undoStopBefore: false, undoStopAfter: false })) {
        return;
      }
    }
  } catch {
    // The editor was closed, or the line is gone.
  }
}

/** Moves a line, and with it those that have been begun below it since the key. */
function indent(editor: vscode.TextEditor, line: number, cursorLine: number, find: Finder): Change {
  const { document } = editor;
  const linesAtKey = document.lineCount;
  return (builder) => {
    const tabSize = Number(editor.options.tabSize);
    const column = find(document.getText(new vscode.Range(0, 0, line, 0)), tabSize);
    if (column === undefined) {
      return;
    }
    const shift = column - width(leadingSpace(document, line), tabSize);
    const last = cursorLine + document.lineCount - linesAtKey;
    for (let moved = line; moved <= last && shift !== 0; moved++) {
      const old = leadingSpace(document, moved);
      const wanted = Math.max(width(old, tabSize) + shift, 0);
      const tabs = editor.options.insertSpaces ? 0 : Math.floor(wanted / tabSize);
      setLeadingSpace(builder, moved, old, "\t".repeat(tabs) + " ".repeat(wanted - tabs * tabSize));
    }
  };
}

function leadingSpace(document: vscode.TextDocument, line: number): string {
  return /^[ \t]*/.exec(document.lineAt(line).text)?.[0] ?? "";
}

/** By a deletion and an insertion, since a replacement that touches the cursor would select itself. */
function setLeadingSpace(builder: vscode.TextEditorEdit, line: number, old: string, space: string): void {
  let shared = 0;
  while (shared < old.length && old[shared] === space[shared]) {
    shared++;
  }
  builder.delete(new vscode.Range(line, shared, line, old.length));
  builder.insert(new vscode.Position(line, shared), space.slice(shared));
}

/** Takes away the ` *)` that `(*` brought, if the `*)` that was typed before it has closed the comment. */
function closeOnce(document: vscode.TextDocument, line: number, afterIndent: number): Change {
  return (builder) => {
    const end = new vscode.Position(line, leadingSpace(document, line).length + afterIndent);
    const isClosed = () => tokenize(document.getText(new vscode.Range(new vscode.Position(0, 0), end)), 1) !== undefined;
    // The user may have typed on, and so pushed it further, even to a later line.
    const spare = /\s?\*\)/g;
    spare.lastIndex = document.offsetAt(end);
    const found = spare.exec(document.getText());
    if (found && isClosed()) {
      builder.delete(new vscode.Range(document.positionAt(found.index), document.positionAt(spare.lastIndex)));
    }
  };
}
