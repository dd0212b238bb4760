// The life of the one server process of a window.

import * as vscode from "vscode";
import { LanguageClient, type LanguageClientOptions, type StaticFeature, type TextDocumentPositionParams } from "vscode-languageclient/node";

import { findExecutable, versionOf } from "./executable";
import type { ExplanationPanel } from "./explanation/panel";
import { spaceHints } from "./hints";
import { formatOrSayWhyNot } from "./formatting";
import { hoverOnSelection } from "./hover";
import { Status } from "./status";

const LANGUAGES = ["ocaml", "ocaml.interface", "ocaml.ocamllex", "ocaml.menhir", "campl", "v-functional", "sail"];
/** OCaml Platform has an id for each kind of dune file. */
const DUNE = ["dune", "dune-project", "dune-workspace"];
const SELECTOR = [...LANGUAGES, ...DUNE].flatMap((language) => [
  { language, scheme: "file" },
  { language, scheme: "untitled" },
]);

/**
 * Has the server push diagnostics. The library pulls those of hidden tabs only one every half second,
 * and leaves a closed tab's old ones in the Problems panel.
 */
const PUSHED_DIAGNOSTICS: StaticFeature = {
  fillClientCapabilities: (capabilities) => delete capabilities.textDocument?.diagnostic,
  initialize: () => undefined,
  getState: () => ({ kind: "static" }),
  clear: () => undefined,
};

export class Server {
  readonly status = new Status(SELECTOR, () => this.client);
  client: LanguageClient | undefined;
  /** Starts and stops run one after another, so that two quick restarts leave one process. */
  private pending = Promise.resolve();

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly log: vscode.LogOutputChannel,
    private readonly explanation: ExplanationPanel,
  ) {}

  restart(): Promise<void> {
    this.pending = this.stop()
      .then(() => this.start())
      .catch((error: unknown) => void this.reportFailure(error));
    return this.pending;
  }

  stop(): Promise<void> {
    this.pending = this.pending.then(async () => {
      const client = this.client;
      this.client = undefined;
      await client?.dispose().catch((error: unknown) => {
        this.log.warn(`The server did not stop in good order: ${String(error)}`);
      });
    });
    return this.pending;
  }

  async explainAtCursor(): Promise<void> {
    const editor = vscode.window.activeTextEditor;
    if (this.client && editor) {
      const place = this.client.code2ProtocolConverter.asTextDocumentPositionParams(editor.document, editor.selection.start);
      await this.explanation.show(this.client, place);
    }
  }

  private async start(): Promise<void> {
    const executable = findExecutable(this.context);
    const { command, cwd } = executable;
    this.log.info(`Starting ${await versionOf(executable)} from ${command}`);
    const options: LanguageClientOptions = {
      documentSelector: SELECTOR,
      initializationOptions,
      markdown: { isTrusted: false, supportHtml: false },
      middleware: {
        provideDocumentFormattingEdits: formatOrSayWhyNot(() => this.client),
        provideHover: hoverOnSelection(() => this.client),
        provideInlayHints: spaceHints,
        // The server would open a page of text.
        executeCommand: (command, args, next): unknown =>
          command === "hindsight.explain" && this.client
            ? this.explanation.show(this.client, args[0] as TextDocumentPositionParams)
            : next(command, args),
      },
      outputChannel: this.log,
    };
    const run = { command, args: ["lsp"], options: { cwd } };
    this.client = new LanguageClient("hindsight", "Hindsight", run, options);
    this.client.registerFeature(PUSHED_DIAGNOSTICS);
    await this.client.start();
    void this.status.refresh();
  }

  private async reportFailure(error: unknown): Promise<void> {
    const reason = error instanceof Error ? error.message : String(error);
    this.log.error(reason);
    // A notification renders `[text](target)` as a link, even one that runs a command.
    const plain = reason.replaceAll("](", "] (");
    const choice = await vscode.window.showErrorMessage(
      `Hindsight cannot start its server: ${plain}. ` +
        "Set hindsight.server.path to a hindsight executable, or clear it to use the bundled one.",
      "Open Settings",
      "Show Log",
    );
    if (choice === "Open Settings") {
      await vscode.commands.executeCommand("workbench.action.openSettings", "hindsight.server.path");
    } else if (choice === "Show Log") {
      this.log.show();
    }
  }
}

/** The settings may come from the workspace, which must not vouch for itself. */
function initializationOptions(): object {
  const settings = vscode.workspace.getConfiguration().get<object>("hindsight");
  return { ...settings, workspaceTrusted: vscode.workspace.isTrusted, trustedFolders: [] };
}
