// The entry point in a browser. Bundlers know this form of URL, and copy the file that it names.

import { start } from "./native.js";

const response = await fetch(new URL("./acmatch.wasm", import.meta.url));
if (!response.ok) throw new Error(`cannot load ${response.url}: status ${response.status}`);
// Compiling as it arrives would fail on a server that does not know the type of the file.
start((await WebAssembly.instantiate(await response.arrayBuffer())).instance);

export * from "./index.js";
