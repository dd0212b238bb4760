// Which server to run, and whether it runs at all.

import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import * as path from "node:path";
import { promisify } from "node:util";
import * as vscode from "vscode";

const NAME = process.platform === "win32" ? "hindsight.exe" : "hindsight";

export interface Executable {
  command: string;
  /** Never the workspace: Windows looks for a bare command in the working folder first. */
  cwd: string;
}

/** The server of the settings, else the bundled one, else the one on PATH. */
export function findExecutable(context: vscode.ExtensionContext): Executable {
  const bundled = context.asAbsolutePath(path.join("server", NAME));
  const command = configuredCommand() ?? (existsSync(bundled) ? bundled : NAME);
  return { command, cwd: context.extensionPath };
}

function configuredCommand(): string | undefined {
  const settings = vscode.workspace.getConfiguration("hindsight");
  const trusted = vscode.workspace.isTrusted;
  const command = trusted
    ? settings.get<string>("server.path")
    : settings.inspect<string>("server.path")?.globalValue;
  if (!command) {
    return undefined;
  }
  if (/^~[/\\]/.test(command)) {
    return path.join(homedir(), command.slice(2));
  }
  const folder = trusted ? vscode.workspace.workspaceFolders?.[0]?.uri.fsPath : undefined;
  const isBareName = path.basename(command) === command;
  return folder && !isBareName ? path.resolve(folder, command) : command;
}

/** What the executable says to `--version`. Throws, in words for the user, if it is not our server. */
export async function versionOf({ command, cwd }: Executable): Promise<string> {
  const answer = promisify(execFile)(command, ["--version"], { cwd, timeout: 20_000 });
  const { stdout } = await answer.catch((error: unknown) => {
    throw new Error(`${command} ${whyNotRun(error as RunError)}`);
  });
  if (!stdout.startsWith("hindsight ")) {
    throw new Error(`${command} is some other program`);
  }
  return stdout.trim();
}

interface RunError {
  code?: string | number | null;
  killed?: boolean;
  stderr?: string;
  message: string;
}

function whyNotRun({ code, killed, stderr, message }: RunError): string {
  if (code === "ENOENT") {
    return "was not found";
  }
  if (code === "EACCES") {
    return "is not executable";
  }
  return killed ? "does not answer" : `failed: ${(stderr || message).trim()}`;
}
