// All that the package exports. `node.ts` and `browser.ts` load the module first.

export { Automaton } from "./automaton.js";
export { AcmatchError } from "./errors.js";
export type { Stream } from "./stream.js";
export type * from "./types.js";
