// Our defaults for the languages whose ids have a dot.
//
// They cannot be in `configurationDefaults`. VS Code 1.100 throws on a key such as `[ocaml.interface]`
// there, and then loses the defaults of all our settings, and tells no open editor of the others.

import * as vscode from "vscode";

const TAB_SIZE = 2;

export function applyDefaults(): vscode.Disposable {
  const sized = new WeakSet<vscode.TextDocument>();
  const apply = () => {
    const editor = vscode.window.activeTextEditor;
    // A key in package.json does the rest.
    void vscode.commands.executeCommand("setContext", "hindsight.enterStartsLine", isOurs(editor, "acceptSuggestionOnEnter"));
    if (editor?.document.languageId.startsWith("ocaml") && !sized.has(editor.document)) {
      sized.add(editor.document);
      setTabSize(editor);
    }
  };
  apply();
  return vscode.Disposable.from(
    vscode.window.onDidChangeActiveTextEditor(apply),
    // This is also how a change of language shows.
    vscode.workspace.onDidOpenTextDocument(apply),
    vscode.workspace.onDidChangeConfiguration(apply),
  );
}

/** Also for `.ml`: the first file of a window keeps the size that it had before its language was known. */
function setTabSize(editor: vscode.TextEditor): void {
  const settings = vscode.workspace.getConfiguration("editor", editor.document);
  const isDetected = settings.get<boolean>("detectIndentation", true) && /^[ \t]+\S/m.test(editor.document.getText());
  if (!isDetected) {
    editor.options = { tabSize: isOurs(editor, "tabSize") ? TAB_SIZE : settings.get("tabSize", TAB_SIZE) };
  }
}

/** As with any default of a language, only a setting for that language outranks it. */
function isOurs(editor: vscode.TextEditor | undefined, setting: string): boolean {
  if (!editor?.document.languageId.startsWith("ocaml.")) {
    return false;
  }
  const set = vscode.workspace.getConfiguration("editor", editor.document).inspect(setting);
  return (set?.globalLanguageValue ?? set?.workspaceLanguageValue ?? set?.workspaceFolderLanguageValue) === undefined;
}
