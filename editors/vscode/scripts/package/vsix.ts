// The extension, with the server inside.

import * as fs from "node:fs";
import * as path from "node:path";

import { createVSIX } from "@vscode/vsce";
import { build } from "esbuild";

import { EXTENSION, PACKAGES } from "../paths";
import { type Notice, bundleNotices, ownNotices, render } from "./licences";
import { type Target, serverName } from "./targets";

/** Returns its path. */
export async function makeVsix(name: string, target: Target, server: string, others: Notice[]): Promise<string> {
  // It may have the server of another target.
  fs.rmSync(path.join(EXTENSION, "server"), { recursive: true, force: true });
  fs.cpSync(server, path.join(EXTENSION, "server", serverName(target)), { dereference: true });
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
  const notices = [...ownNotices(), ...bundleNotices(Object.keys(metafile.inputs)), ...others];
  fs.writeFileSync(path.join(EXTENSION, "LICENSE.txt"), render(notices));
  fs.writeFileSync(path.join(EXTENSION, "dist/README.md"), pageWithPictures());
  const packagePath = path.join(PACKAGES, `${name}.vsix`);
  await createVSIX({
    cwd: EXTENSION,
    packagePath,
    target: target.platform,
    dependencies: false,
    allowMissingRepository: true,
    readmePath: "dist/README.md",
    rewriteRelativeLinks: false,
  });
  return packagePath;
}

/** VS Code shows a picture on an extension's page only from the web, or from the page's own text. */
function pageWithPictures(): string {
  const page = fs.readFileSync(path.join(EXTENSION, "README.md"), "utf8");
  return page.replaceAll(/!\[(.*?)\]\((.+?\.png)\)/g, (_, description: string, file: string) => {
    const data = fs.readFileSync(path.join(EXTENSION, file), "base64");
    return `![${description}](data:image/png;base64,${data})`;
  });
}
