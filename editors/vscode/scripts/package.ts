// Builds hindsight.vsix for this platform, with the server inside.
// An argument names a server to pack, in place of a new release build.

import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import * as path from "node:path";

import { createVSIX } from "@vscode/vsce";
import { build } from "esbuild";

import { EXTENSION, REPOSITORY, VSIX } from "./paths";

const SERVER = process.platform === "win32" ? "hindsight.exe" : "hindsight";

function cargo(...args: string[]): string {
  return execFileSync("cargo", args, {
    cwd: REPOSITORY,
    encoding: "utf8",
    stdio: ["ignore", "pipe", "inherit"],
  });
}

function buildServer(): string {
  cargo("build", "--release", "--locked", "--bin", "hindsight");
  const metadata = cargo("metadata", "--no-deps", "--format-version=1");
  const { target_directory } = JSON.parse(metadata) as { target_directory: string };
  return path.join(target_directory, "release", SERVER);
}

/** Our licences, then that of each package in the bundle. */
function licences(bundled: string[]): string {
  const folders = bundled.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []);
  const of = (title: string, folder: string): string[] =>
    fs
      .readdirSync(folder)
      .filter((name) => /^licen[cs]e/i.test(name))
      .map((name) => `==== ${title} ====\n\n${fs.readFileSync(path.join(folder, name), "utf8")}`);
  const theirs = [...new Set(folders)].flatMap((it) => of(path.basename(it), path.join(EXTENSION, it)));
  return [...of("Hindsight, under either licence", REPOSITORY), ...theirs].join("\n");
}

async function main(server: string): Promise<void> {
  fs.cpSync(server, path.join(EXTENSION, "server", SERVER), { dereference: true });
  const { metafile } = await build({
    absWorkingDir: EXTENSION,
    entryPoints: { extension: "src/extension.ts", page: "src/explanation/page.ts" },
    outdir: "dist",
    bundle: true,
    minify: true,
    metafile: true,
    platform: "node",
    target: "node20",
    external: ["vscode"],
  });
  fs.writeFileSync(path.join(EXTENSION, "LICENSE.txt"), licences(Object.keys(metafile.inputs)));
  await createVSIX({
    cwd: EXTENSION,
    packagePath: VSIX,
    target: `${process.platform}-${process.arch}`,
    dependencies: false,
    allowMissingRepository: true,
  });
}

void main(process.argv[2] ?? buildServer());
