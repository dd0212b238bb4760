// The systems that a package can be made for.

import * as fs from "node:fs";

export interface Target {
  /** Rust's name for it. */
  triple: string;
  /** VS Code's name for it. */
  platform: string;
}

/** Where a platform has two triples, its name stands for the first. */
const TARGETS: Target[] = [
  { triple: "x86_64-unknown-linux-gnu", platform: "linux-x64" },
  { triple: "aarch64-unknown-linux-gnu", platform: "linux-arm64" },
  { triple: "x86_64-unknown-linux-musl", platform: "alpine-x64" },
  { triple: "aarch64-unknown-linux-musl", platform: "alpine-arm64" },
  { triple: "armv7-unknown-linux-gnueabihf", platform: "linux-armhf" },
  { triple: "x86_64-apple-darwin", platform: "darwin-x64" },
  { triple: "aarch64-apple-darwin", platform: "darwin-arm64" },
  { triple: "x86_64-pc-windows-msvc", platform: "win32-x64" },
  { triple: "x86_64-pc-windows-gnu", platform: "win32-x64" },
  { triple: "aarch64-pc-windows-msvc", platform: "win32-arm64" },
];

export function findTarget(name: string): Target {
  const target = TARGETS.find((it) => it.triple === name || it.platform === name);
  if (!target) {
    const known = TARGETS.map((it) => `  ${it.triple} (${it.platform})`);
    throw new Error(`there is no package for ${name}; the targets are\n${known.join("\n")}`);
  }
  return target;
}

export function isWindows(target: Target): boolean {
  return target.platform.startsWith("win32");
}

export function serverName(target: Target): string {
  return isWindows(target) ? "hindsight.exe" : "hindsight";
}

/** Each system's programs start with bytes of their own. */
export function checkIsProgramFor(target: Target, file: string): void {
  const magic = isWindows(target) ? "4d5a" : target.platform.startsWith("darwin") ? "cffaedfe" : "7f454c46";
  if (!fs.readFileSync(file).toString("hex", 0, 4).startsWith(magic)) {
    throw new Error(`${file} is not a program for ${target.triple}`);
  }
}
