// Where things are, seen from the compiled scripts under out/.

import * as path from "node:path";

export const EXTENSION = path.resolve(__dirname, "../..");
export const REPOSITORY = path.resolve(EXTENSION, "../..");
export const VSIX = path.join(EXTENSION, "hindsight.vsix");
