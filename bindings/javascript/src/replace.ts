// Puts replacements in the place of matches that do not overlap.

import { AcmatchError, tagOf, wrongType } from "./errors.js";
import { isBytes, isText, notText } from "./exchange.js";
import type { Match, Replacement, Text } from "./types.js";
import { encoder } from "./utf8.js";

type Chooser<Label> = (match: Match<Label>) => unknown;

interface PatternList {
  readonly patternCount: number;
  pattern(number: number): Text;
}

/** Turns any form of replacement into a function of a match in `text`. */
export function chooser<Label>(
  replacement: Replacement<never, Text, Label>,
  text: Text,
  patterns: PatternList,
  reportedCount: number,
): Chooser<Label> {
  if (isText(replacement)) return () => replacement;
  if (typeof replacement === "function") {
    return (match) => replacement({ ...match, text: text.slice(match.start, match.end) as never });
  }
  if (Array.isArray(replacement)) {
    // The exceptions at the end need no entries.
    if (replacement.length >= reportedCount && replacement.length <= patterns.patternCount) {
      return (match) => replacement[match.pattern];
    }
    throw new AcmatchError("wrong number of replacements: give one for each pattern number");
  }
  const entry = entryReader(replacement);
  return ({ pattern, label }) => {
    const found = entry(patterns.pattern(pattern)) ?? entry(label);
    if (found !== undefined) return found;
    throw new AcmatchError(`no replacement for pattern number ${pattern}: add it, or its label`);
  };
}

function entryReader(table: object): (key: unknown) => unknown {
  if (tagOf(table) === "Map") return (key) => (table as ReadonlyMap<unknown, unknown>).get(key);
  if (tagOf(table) !== "Object") {
    throw wrongType("the replacement", "a text, an array, a Map, an object or a function", table);
  }
  return (key) =>
    (typeof key === "string" || typeof key === "number") && Object.hasOwn(table, key)
      ? Reflect.get(table, key)
      : undefined;
}

export function spliceString<Label>(
  text: string,
  matches: Match<Label>[],
  choose: Chooser<Label>,
): string {
  let result = "";
  let copied = 0;
  for (const match of matches) {
    const piece = choose(match);
    if (typeof piece !== "string") throw wrongType("a replacement in a string", "a string", piece);
    result += text.slice(copied, match.start) + piece;
    copied = match.end;
  }
  return result + text.slice(copied);
}

export function spliceBytes<Label>(
  text: Uint8Array,
  matches: Match<Label>[],
  choose: Chooser<Label>,
): Uint8Array {
  let length = text.length;
  const pieces = matches.map((match) => {
    const chosen = choose(match);
    const piece = typeof chosen === "string" ? encoder.encode(chosen) : chosen;
    if (!isBytes(piece)) throw notText("a replacement", piece);
    length += piece.length - (match.end - match.start);
    // A function may fill the same array again for the next match.
    return piece === chosen ? new Uint8Array(piece) : piece;
  });

  const result = new Uint8Array(length);
  let copied = 0;
  let at = 0;
  matches.forEach(({ start, end }, index) => {
    result.set(text.subarray(copied, start), at);
    at += start - copied;
    result.set(pieces[index], at);
    at += pieces[index].length;
    copied = end;
  });
  result.set(text.subarray(copied), at);
  return result;
}
