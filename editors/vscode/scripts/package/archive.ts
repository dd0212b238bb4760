// The binary with its licences, for the command line and for other editors.

import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import * as path from "node:path";
import { pipeline } from "node:stream/promises";

import { ZipFile } from "yazl";

import { PACKAGES, REPOSITORY } from "../paths";
import { type Notice, render } from "./licences";
import { type Target, isWindows, serverName } from "./targets";

/** Its files are in one folder called `name`. Returns its path. */
export async function makeArchive(name: string, target: Target, server: string, others: Notice[]): Promise<string> {
  const folder = path.join(PACKAGES, name);
  fs.rmSync(folder, { recursive: true, force: true });
  fs.cpSync(server, path.join(folder, serverName(target)), { dereference: true });
  for (const licence of ["LICENSE-MIT", "LICENSE-APACHE"]) {
    fs.copyFileSync(path.join(REPOSITORY, licence), path.join(folder, licence));
  }
  fs.writeFileSync(path.join(folder, "THIRD-PARTY-LICENSES.txt"), render(others));
  const archive = isWindows(target) ? await zip(folder) : tar(folder);
  fs.rmSync(folder, { recursive: true });
  return archive;
}

async function zip(folder: string): Promise<string> {
  const archive = new ZipFile();
  for (const file of fs.readdirSync(folder)) {
    archive.addFile(path.join(folder, file), `${path.basename(folder)}/${file}`);
  }
  archive.end();
  await pipeline(archive.outputStream, fs.createWriteStream(`${folder}.zip`));
  return `${folder}.zip`;
}

function tar(folder: string): string {
  const name = path.basename(folder);
  // Without the variable, macOS adds a file of attributes for each file.
  execFileSync("tar", ["-czf", `${name}.tar.gz`, name], { cwd: PACKAGES, env: { ...process.env, COPYFILE_DISABLE: "1" } });
  return `${folder}.tar.gz`;
}
