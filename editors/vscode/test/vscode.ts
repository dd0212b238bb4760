// Drives a real VS Code (code-server, in Chromium) with the packaged extension installed.

import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { homedir, tmpdir } from "node:os";
import * as path from "node:path";
import { createInterface } from "node:readline";

import { type Browser, type FrameLocator, type Locator, type Page, chromium } from "playwright-core";

import { EXTENSION, VSIX } from "../scripts/paths";

const CACHE = process.env.XDG_CACHE_HOME ?? path.join(homedir(), ".cache");
const INSTALLED = path.join(CACHE, "hindsight-vscode");
const ENTRY = path.join(INSTALLED, "out/node/entry.js");
const PATIENCE_MS = 90_000;
/** The delay in VS Code's `CodeActionOracle`. */
const LIGHT_BULB_DELAY_MS = 250;

/**
 * The only built-in extensions that are loaded. Whenever a provider of code actions registers, for any
 * language, VS Code drops the request that is under way, and those for Git, JSON and Markdown
 * register at a time of their own.
 */
const BUILT_IN = ["theme-defaults", "theme-seti"];

const SERVE = [
  "--auth=none",
  "--bind-addr=127.0.0.1:0",
  "--disable-telemetry",
  "--disable-update-check",
  "--disable-getting-started-override",
  "--disable-proxy",
];

const SETTINGS = {
  "workbench.startupEditor": "none",
  "workbench.colorTheme": "Default Dark Modern",
  "security.workspace.trust.startupPrompt": "never",
  // A provider of code actions that registers late: see `BUILT_IN`.
  "editor.snippets.codeActions.enabled": false,
  "files.associations": { "*.v": "v-functional" },
  "files.autoSave": "off",
  "editor.quickSuggestions": { other: "off" },
  "editor.suggestOnTriggerCharacters": false,
  "editor.minimap.enabled": false,
};

const KEYBINDINGS = [{ key: "ctrl+alt+t", command: "editor.action.forceRetokenize" }];

interface Options {
  trusted: boolean;
  settings?: Record<string, unknown>;
  viewport?: { width: number; height: number };
}

export class VsCode {
  private constructor(
    private readonly home: string,
    private readonly server: ChildProcess,
    private readonly host: string,
    private readonly browser: Browser,
    private readonly options: Options,
  ) {}

  static async start(options: Options): Promise<VsCode> {
    execFileSync(path.join(EXTENSION, "test/install-vscode.sh"), { stdio: "inherit" });
    const home = fs.mkdtempSync(path.join(tmpdir(), "hindsight-vscode-"));
    write(path.join(home, "User/settings.json"), JSON.stringify({ ...SETTINGS, ...options.settings }));
    write(path.join(home, "User/keybindings.json"), JSON.stringify(KEYBINDINGS));
    const builtIn = path.join(home, "built-in");
    for (const name of BUILT_IN) {
      fs.cpSync(path.join(INSTALLED, "lib/vscode/extensions", name), path.join(builtIn, name), { recursive: true });
    }
    const common = [ENTRY, `--user-data-dir=${home}`, `--config=${path.join(home, "config.yaml")}`];
    const env = { ...process.env, EXTENSIONS_GALLERY: "{}", HOME: home, XDG_CACHE_HOME: undefined };
    execFileSync(process.execPath, [...common, "--install-extension", VSIX], { env });

    const executablePath = process.env.CHROMIUM ?? onPath("chromium");
    const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
    const trust = options.trusted ? ["--disable-workspace-trust"] : [];
    const server = spawn(process.execPath, [...common, ...SERVE, `--builtin-extensions-dir=${builtIn}`, ...trust], {
      env,
      stdio: ["ignore", "pipe", "inherit"],
    });
    for await (const line of createInterface(server.stdout)) {
      const host = /listening on http:\/\/([\d.:]+)/.exec(line)?.[1];
      if (host) {
        server.stdout.resume();
        return new VsCode(home, server, host, browser, options);
      }
    }
    await browser.close();
    throw new Error("VS Code ended before it listened");
  }

  /** Opens a window on a new folder of `files`, showing the first. */
  async open(files: Record<string, string>): Promise<Window> {
    const folder = path.join(fs.mkdtempSync(path.join(this.home, "window-")), "project");
    for (const [name, text] of Object.entries(files)) {
      write(path.join(folder, name), text);
    }
    const page = await this.browser.newPage({ viewport: this.options.viewport });
    page.setDefaultTimeout(PATIENCE_MS);
    // The page also looks for browser builds of the built-in extensions, which code-server lacks.
    await page.route(
      (url) => url.host !== this.host || url.pathname.includes("/dist/browser/"),
      (route) => route.abort(),
    );
    const file = `vscode-remote://${this.host}${path.join(folder, Object.keys(files)[0] ?? "")}`;
    const query = new URLSearchParams({ folder, payload: JSON.stringify([["openFile", file]]) });
    await page.goto(`http://${this.host}/?${query.toString()}`);
    await page.locator(".view-line").first().waitFor();
    return new Window(page, folder);
  }

  async stop(): Promise<void> {
    await this.browser.close();
    this.server.kill();
    await once(this.server, "exit");
    fs.rmSync(this.home, { recursive: true, force: true, maxRetries: 10 });
  }
}

export class Window {
  readonly hints: Locator;
  readonly lenses: Locator;
  readonly squiggles: Locator;
  readonly hovers: Locator;
  readonly notifications: Locator;
  readonly panel: FrameLocator;

  constructor(
    readonly page: Page,
    readonly folder: string,
  ) {
    this.hints = page.locator('span[class*="dyn-rule"]');
    this.lenses = page.locator(".codelens-decoration");
    this.squiggles = page.locator(".squiggly-error");
    this.hovers = page.locator(".monaco-hover:not(.hidden)");
    this.notifications = page.locator(".notification-list-item-message");
    this.panel = page.frameLocator("iframe.webview").frameLocator("#active-frame");
  }

  /** Rests the mouse on `target`. Hints and lenses move the text, so wait for those first. */
  async hover(target: Locator, expected: string | RegExp): Promise<void> {
    await target.first().hover({ force: true });
    await this.hovers.filter({ hasText: expected }).first().waitFor();
  }

  /** A hover does not follow a diagnostic that comes later, so wait for its `problem` first. */
  async hoverAtCursor(expected: string | RegExp): Promise<void> {
    await this.page.keyboard.press("Control+K");
    await this.page.keyboard.press("Control+I");
    await this.hovers.filter({ hasText: expected }).first().waitFor();
  }

  /** Opens the list of problems, which takes the focus. */
  async showProblems(): Promise<void> {
    await this.page.keyboard.press("Control+Shift+M");
    await this.page.locator(".markers-panel:focus-within").waitFor();
  }

  /** A row of that list. Unlike a squiggle, it tells a diagnostic from those of half-typed text. */
  problem(text: string | RegExp): Locator {
    return this.page.locator(".markers-panel .monaco-list-row", { hasText: text }).first();
  }

  /**
   * VS Code asks for code actions by itself, a moment after the cursor or the diagnostics change, and
   * then drops a request of the user's that is slow to be answered. Timers of one length fire in
   * order, so after this its own request has been made, however busy the machine is.
   */
  async letLightBulbAsk(): Promise<void> {
    await this.page.evaluate((delay) => new Promise((resolve) => setTimeout(resolve, delay)), LIGHT_BULB_DELAY_MS);
  }

  /**
   * VS Code neither indents nor closes a bracket while the lines above are still to be tokenized, which
   * it does when it is idle. A test types faster than that.
   */
  async tokenize(): Promise<void> {
    await this.page.keyboard.press("Control+Alt+T");
  }

  /** Takes the code action that the open menu has in focus, once that is `action`. */
  async choose(action: string): Promise<void> {
    await this.page.locator(".action-widget .monaco-list-row.focused", { hasText: action }).waitFor();
    await this.page.keyboard.press("Enter");
  }

  /** Waits until keys go to the editor of `file`. */
  async focusOn(file: string): Promise<void> {
    await this.page.locator(`.monaco-editor.focused[data-uri$="/${file}"]`).waitFor();
  }

  /** Moves the cursor by keys. A click would miss if a hint or a lens came just before it. */
  async goTo(line: number, column: number): Promise<void> {
    const [row, character] = [String(line), String(column)];
    await this.page.keyboard.press("Control+G");
    await this.page.locator(".quick-input-box input").fill(`:${row}:${character}`);
    await this.page.locator(".quick-input-list-entry", { hasText: `line ${row} and character ${character}` }).waitFor();
    await this.page.keyboard.press("Enter");
    await this.page.locator(".monaco-editor.focused").waitFor();
    await this.page.locator(".statusbar").getByText(`Ln ${row}, Col ${character}`, { exact: true }).waitFor();
  }

  /** The tokens that are `word`, without those of hints. */
  word(word: string): Locator {
    return this.page.locator(".view-lines").getByText(word, { exact: true });
  }

  async run(command: string): Promise<void> {
    await this.page.keyboard.press("F1");
    await this.page.locator(".quick-input-box input").fill(`>${command}`);
    await this.page.locator(".quick-input-list-entry", { hasText: command }).first().click();
  }

  /** Writes the workspace's settings, as a user would by hand. */
  configure(settings: Record<string, unknown>): void {
    write(path.join(this.folder, ".vscode/settings.json"), JSON.stringify(settings));
  }
}

function write(file: string, text: string): void {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, text, { mode: text.startsWith("#!") ? 0o755 : 0o644 });
}

function onPath(name: string): string {
  const folders = (process.env.PATH ?? "").split(path.delimiter);
  const found = folders.map((folder) => path.join(folder, name)).find((it) => fs.existsSync(it));
  if (!found) {
    throw new Error(`${name} is not on PATH: install it, or set CHROMIUM to a browser`);
  }
  return found;
}
