// What packaging needs of Cargo. The variable CARGO names another, such as one that cross-compiles.

import { execFileSync } from "node:child_process";
import * as path from "node:path";

import { REPOSITORY } from "../paths";
import type { Target } from "./targets";

export interface Crate {
  name: string;
  version: string;
  license: string | null;
  authors: string[];
  manifest_path: string;
  /** Null for our own. */
  source: string | null;
}

function cargo(...args: string[]): string {
  const named = process.env.CARGO ?? "cargo";
  const program = path.basename(named) === named ? named : path.resolve(REPOSITORY, named);
  return execFileSync(program, args, {
    cwd: REPOSITORY,
    encoding: "utf8",
    maxBuffer: Infinity,
    stdio: ["ignore", "pipe", "inherit"],
  });
}

export function hostTriple(): string {
  return /^host: (\S+)/m.exec(cargo("-vV"))?.[1] ?? "this machine";
}

/** Returns the path of the binary. */
export function buildServer(target: Target, profile: string): string {
  // To name the host would build all again, in a folder of its own.
  const cross = target.triple === hostTriple() ? [] : ["--target", target.triple];
  const output = cargo("build", "--locked", "--bin=hindsight", `--profile=${profile}`, "--message-format=json-render-diagnostics", ...cross);
  const messages = output.trim().split("\n").map((line) => JSON.parse(line) as { executable?: string | null });
  const server = messages.find((it) => it.executable)?.executable;
  if (!server) {
    throw new Error("Cargo built no binary");
  }
  return server;
}

/** The crates of others that are compiled into the server. */
export function linkedCrates(target: Target): Crate[] {
  const tree = cargo("tree", "--locked", "--package=hindsight", "--edges=normal,no-proc-macro", "--prefix=none", "--target", target.triple);
  const linked = new Set(tree.split("\n").map((line) => line.trim().split(" ", 2).join(" ")));
  const metadata = cargo("metadata", "--locked", "--format-version=1", "--filter-platform", target.triple);
  const { packages } = JSON.parse(metadata) as { packages: Crate[] };
  return packages.filter((it) => it.source !== null && linked.has(`${it.name} v${it.version}`));
}
