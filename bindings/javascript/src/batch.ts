// Many texts in one call. Crossing into the module costs more than searching a line does, so strings
// are joined and encoded at once, and the module finds the seams from their lengths.

import type { Built } from "./build.js";
import {
  checked,
  isBytes,
  kindOf,
  notText,
  outputMatches,
  outputNumbers,
  write,
} from "./exchange.js";
import { exchange, Kind, native } from "./native.js";
import type { Match, Text } from "./types.js";
import { isHighSurrogate } from "./utf8.js";

/** A batch is searched in groups of about this many units, which stay in the cache. */
const GROUP = 1 << 16;

export function searchBatch<Label>(set: Built<Label>, texts: Text[]): Match<Label>[][] {
  const results: Match<Label>[][] = [];
  while (results.length < texts.length) {
    searchGroup(set, texts.slice(results.length, groupEnd(texts, results.length)), results);
  }
  return results;
}

/** A group is all strings or all bytes. */
function groupEnd(texts: Text[], first: number): number {
  let end = first;
  for (let units = 0; units < GROUP && typeof texts[end] === typeof texts[first]; ) {
    const text = texts[end++];
    if (typeof text !== "string") {
      if (!isBytes(text)) throw notText(`text number ${end - 1}`, text);
    } else if (text !== "" && isHighSurrogate(text.charCodeAt(text.length - 1))) {
      // Joined to the next text, it could become a pair.
      break;
    }
    units += text.length + 1;
  }
  return end;
}

function searchGroup<Label>(set: Built<Label>, texts: Text[], results: Match<Label>[][]): void {
  const lengths = new Uint32Array(texts.length);
  for (let index = 0; index < texts.length; index++) lengths[index] = texts[index].length;
  const [len, kind] = writeJoined(texts);
  write(new Uint8Array(lengths.buffer), len);

  const total = checked(native.search_batch(exchange, set.handle.address, len, kind, texts.length));
  const matches = outputMatches(total, set.labels);
  const numbers = outputNumbers(total + texts.length);
  for (let index = total, taken = 0; index < numbers.length; index++) {
    const count = numbers[index];
    results.push(count === 0 ? [] : matches.slice(taken, taken + count));
    taken += count;
  }
}

function writeJoined(texts: Text[]): [len: number, kind: Kind] {
  if (typeof texts[0] !== "string") {
    return [texts.reduce((at, text) => write(text, at), 0), Kind.bytes];
  }
  const joined = texts.join("");
  const len = write(joined);
  return [len, kindOf(joined, len)];
}
