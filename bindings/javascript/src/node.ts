// The entry point in Node.js. It awaits nothing, so that `require` can load it too.

import { readFileSync } from "node:fs";
import { start } from "./native.js";

const code = readFileSync(new URL("./acmatch.wasm", import.meta.url));
start(new WebAssembly.Instance(new WebAssembly.Module(code)));

export * from "./index.js";
