// Where things are, seen from the compiled scripts under out/.

import * as path from "node:path";

export const EXTENSION = path.resolve(__dirname, "../..");
export const REPOSITORY = path.resolve(EXTENSION, "../..");
export const PACKAGES = path.join(EXTENSION, "packages");
/** A copy of the extension that was last made for this machine. */
export const VSIX = path.join(EXTENSION, "hindsight.vsix");
