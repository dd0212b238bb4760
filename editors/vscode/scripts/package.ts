// Makes the packages for one system: the extension, and an archive of the binary.

import * as fs from "node:fs";
import * as path from "node:path";
import { parseArgs } from "node:util";

import { makeArchive } from "./package/archive";
import { buildServer, hostTriple, linkedCrates } from "./package/cargo";
import { crateNotices } from "./package/licences";
import { checkIsProgramFor, findTarget } from "./package/targets";
import { makeVsix } from "./package/vsix";
import { EXTENSION, PACKAGES, VSIX } from "./paths";

const USAGE = `usage: npm run vsix -- [--target TARGET] [--profile PROFILE] [SERVER]

  --target   a Rust triple, or a platform of VS Code such as win32-x64; by default this machine's
  --profile  Cargo's profile; by default release
  SERVER     a binary to pack, in place of a new build`;

async function main(): Promise<void> {
  const { values, positionals } = parseArgs({
    options: { target: { type: "string" }, profile: { type: "string", default: "release" }, help: { type: "boolean" } },
    allowPositionals: true,
  });
  if (values.help) {
    console.log(USAGE);
    return;
  }
  if (positionals.length > 1) {
    throw new Error(`there can be one server only\n${USAGE}`);
  }
  const host = hostTriple();
  const target = findTarget(values.target ?? host);
  const server = positionals[0] ?? buildServer(target, values.profile);
  checkIsProgramFor(target, server);

  const { version } = JSON.parse(fs.readFileSync(path.join(EXTENSION, "package.json"), "utf8")) as { version: string };
  const notices = crateNotices(linkedCrates(target));
  fs.mkdirSync(PACKAGES, { recursive: true });
  const archive = await makeArchive(`hindsight-${version}-${target.triple}`, target, server, notices);
  const vsix = await makeVsix(`hindsight-${version}-${target.platform}`, target, server, notices);
  if (target.triple === host) {
    fs.copyFileSync(vsix, VSIX);
  }
  console.log(`Made ${vsix}\nMade ${archive}`);
}

main().catch((error: unknown) => {
  console.error(`error: ${error instanceof Error ? error.message : String(error)}`);
  process.exitCode = 1;
});
