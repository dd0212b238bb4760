// The licences of all that a package holds, which most of them ask us to pass on.

import * as fs from "node:fs";
import * as path from "node:path";

import { EXTENSION, REPOSITORY } from "../paths";
import type { Crate } from "./cargo";

/** Whose it is, and its text. */
export type Notice = [string, string];

export function ownNotices(): Notice[] {
  return noticesIn("Hindsight, under either licence", REPOSITORY);
}

export function crateNotices(crates: Crate[]): Notice[] {
  const rust: Notice = ["Rust's standard library", "Copyright The Rust Project Contributors. Licensed under MIT OR Apache-2.0.\n"];
  return [rust, ...crates.flatMap(noticesOfCrate)];
}

/** `bundled` has the files that esbuild read. */
export function bundleNotices(bundled: string[]): Notice[] {
  const folders = bundled.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []);
  return [...new Set(folders)].flatMap((it) => noticesIn(path.basename(it), path.join(EXTENSION, it)));
}

/** Each text stands once, under all who use it. */
export function render(notices: Notice[]): string {
  const owners = new Map<string, string[]>();
  for (const [owner, text] of notices) {
    owners.set(text, [...(owners.get(text) ?? []), owner]);
  }
  return [...owners].map(([text, all]) => `==== ${all.join(", ")} ====\n\n${text}`).join("\n");
}

function noticesOfCrate({ name, version, license, authors, manifest_path }: Crate): Notice[] {
  const owner = `${name} ${version}`;
  const notices = noticesIn(owner, path.dirname(manifest_path));
  if (notices.length > 0) {
    return notices;
  }
  if (!license) {
    throw new Error(`the crate ${owner} has no licence`);
  }
  const holders = authors.length > 0 ? authors.join(", ") : `the authors of ${name}`;
  return [[owner, `By ${holders}. Licensed under ${license}; the crate comes without the text.\n`]];
}

function noticesIn(owner: string, folder: string): Notice[] {
  return fs
    .readdirSync(folder, { withFileTypes: true })
    .filter((it) => it.isFile() && /^(licen[cs]e|unlicense|copying|copyright|notice)/i.test(it.name))
    .map((it) => [owner, fs.readFileSync(path.join(folder, it.name), "utf8")]);
}
