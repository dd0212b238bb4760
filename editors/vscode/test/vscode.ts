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
const ENTRY = path.join(CACHE, "hindsight-vscode/out/node/entry.js");
const PATIENCE_MS = 90_000;
const RETRY_MS = 3_000;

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
  "files.associations": { "*.v": "v-functional" },
  "files.autoSave": "off",
  "editor.quickSuggestions": { other: "off" },
  "editor.suggestOnTriggerCharacters": false,
  "editor.minimap.enabled": false,
};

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
    const common = [ENTRY, `--user-data-dir=${home}`, `--config=${path.join(home, "config.yaml")}`];
    const env = { ...process.env, EXTENSIONS_GALLERY: "{}", HOME: home, XDG_CACHE_HOME: undefined };
    execFileSync(process.execPath, [...common, "--install-extension", VSIX], { env });

    const executablePath = process.env.CHROMIUM ?? onPath("chromium");
    const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
    const trust = options.trusted ? ["--disable-workspace-trust"] : [];
    const server = spawn(process.execPath, [...common, ...SERVE, ...trust], {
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
    await page.route(
      (url) => url.host !== this.host,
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
  readonly notifications: Locator;
  readonly panel: FrameLocator;

  constructor(
    readonly page: Page,
    readonly folder: string,
  ) {
    this.hints = page.locator('span[class*="dyn-rule"]');
    this.lenses = page.locator(".codelens-decoration");
    this.squiggles = page.locator(".squiggly-error");
    this.notifications = page.locator(".notification-list-item-message");
    this.panel = page.frameLocator("iframe.webview").frameLocator("#active-frame");
  }

  /** Rests the mouse on `target`, until a hover with `expected` in it shows. */
  async hover(target: Locator, expected: string | RegExp): Promise<void> {
    const hover = this.page.locator(".monaco-hover:not(.hidden)", { hasText: expected }).first();
    // A hover that is open does not follow a diagnostic that comes later.
    for (const end = Date.now() + PATIENCE_MS; Date.now() < end; ) {
      try {
        await target.first().hover({ force: true });
        await hover.waitFor({ timeout: RETRY_MS });
        return;
      } catch {
        await this.page.mouse.move(0, 0);
      }
    }
    throw new Error(`no hover has ${String(expected)}`);
  }

  /** Repeats a gesture until `outcome` shows: one made while the layout or the focus moves is lost. */
  async until(outcome: Locator, gesture: () => Promise<void>): Promise<void> {
    const deadline = Date.now() + PATIENCE_MS;
    for (;;) {
      try {
        await gesture();
        await outcome.first().waitFor({ timeout: 8_000 });
        return;
      } catch (error) {
        if (Date.now() > deadline) {
          throw error;
        }
      }
    }
  }

  /** The tokens that are `word`, without those of hints. */
  word(word: string): Locator {
    return this.page.locator(".view-lines").getByText(word, { exact: true });
  }

  /** Puts the cursor at the end of the line with `text` in it. */
  async goToEndOf(text: string): Promise<void> {
    await this.page.locator(".view-line", { hasText: text }).first().click({ position: { x: 1, y: 5 } });
    await this.page.keyboard.press("End");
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
