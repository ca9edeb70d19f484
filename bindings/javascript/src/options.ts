// Checks the rules of an automaton and the options of a pattern, and turns them into the library's.

import { tagOf, wrongType } from "./errors.js";
import { isBytes, isText, notText } from "./exchange.js";
import type { Edges, Pattern, Rules, Text } from "./types.js";

/** An option is a switch with its flag, a choice among flags, or no flag at all. */
type Flags<Options> = Record<keyof Options, number | Record<string, number> | null>;

const EXCEPTION = 8192;

const EDGES: Flags<Edges> = {
  wholeWords: 16,
  atStart: 256,
  atEnd: 512,
  wholeLines: 1024,
  wholeHosts: 2048,
};

const RULES: Flags<Rules> = {
  leftmost: { longest: 1, first: 2 },
  fold: { ascii: 4, unicode: 8 },
  normalize: 64,
  ignoreAccents: 128,
  anySpace: 4096,
  ignore: null,
  exceptions: null,
  ...EDGES,
  compact: 32,
  memoryLimit: null,
};

const PATTERN: Flags<Pattern> = {
  text: null,
  label: null,
  fold: { ascii: 4 },
  ...EDGES,
  exception: EXCEPTION,
  minStart: null,
  maxEnd: null,
  mask: null,
};

export interface CheckedRules {
  flags: number;
  ignore: string;
  exceptions: Iterable<Text | Pattern>;
  memoryLimit: number;
}

export interface CheckedPattern<Label> {
  text: Text;
  label: Label | undefined;
  flags: number;
  minStart: number;
  maxEnd: number;
  mask: Uint8Array | undefined;
}

export function checkRules(rules: Rules): CheckedRules {
  if (tagOf(rules) !== "Object") throw wrongType("the rules", "an object", rules);
  const { ignore = "", exceptions = [], memoryLimit = Infinity } = rules;
  if (typeof ignore !== "string") throw wrongType("ignore", "a string", ignore);
  return {
    flags: flagsOf(rules, RULES),
    ignore: wellFormed("ignore", ignore),
    exceptions: many("exceptions", exceptions),
    memoryLimit: wholeNumber("memoryLimit", memoryLimit),
  };
}

export function checkPattern<Label>(pattern: Text | Pattern<Label>): CheckedPattern<Label> {
  if (isText(pattern)) {
    const text = wellFormed("a pattern", pattern);
    return { text, label: undefined, flags: 0, minStart: 0, maxEnd: Infinity, mask: undefined };
  }
  if (tagOf(pattern) !== "Object") {
    throw wrongType("a pattern", "a string, a Uint8Array or an object with a text", pattern);
  }
  const { text, label, minStart = 0, maxEnd = Infinity, mask } = pattern;
  if (!isText(text)) throw notText("the text of a pattern", text);
  if (mask !== undefined && !isBytes(mask)) throw wrongType("a mask", "a Uint8Array", mask);
  return {
    text: wellFormed("a pattern", text),
    label,
    flags: flagsOf(pattern, PATTERN),
    minStart: wholeNumber("minStart", minStart),
    maxEnd: wholeNumber("maxEnd", maxEnd),
    mask,
  };
}

export function checkException(exception: Text | Pattern): CheckedPattern<unknown> {
  const pattern = checkPattern(exception);
  return { ...pattern, flags: pattern.flags | EXCEPTION };
}

function flagsOf<Options extends object>(options: Options, known: Flags<Options>): number {
  let flags = 0;
  for (const name in options) {
    if (!Object.hasOwn(known, name)) {
      throw new TypeError(`unknown option ${name}: use one of ${Object.keys(known).join(", ")}`);
    }
    flags |= flagOf(name, options[name], known[name]);
  }
  return flags;
}

function flagOf(name: string, value: unknown, flag: Flags<Rules>[keyof Rules]): number {
  if (flag === null || value === undefined) return 0;
  if (typeof flag === "number") {
    if (typeof value !== "boolean") throw wrongType(name, "true or false", value);
    return value ? flag : 0;
  }
  if (typeof value === "string" && Object.hasOwn(flag, value)) return flag[value];
  const choices = Object.keys(flag).map((choice) => `"${choice}"`);
  throw new TypeError(`${name} must be ${choices.join(" or ")}`);
}

export function wellFormed<T extends Text>(name: string, text: T): T {
  if (typeof text !== "string" || text.isWellFormed()) return text;
  throw new TypeError(`${name} has half of a surrogate pair: give whole characters`);
}

/** `Infinity` is one too. */
export function wholeNumber(name: string, value: number): number {
  if (typeof value !== "number") throw wrongType(name, "a number", value);
  if (value >= 0 && Math.floor(value) === value) return value;
  throw new RangeError(`${name} must be a whole number from 0, not ${value}`);
}

/** Refuses one text where many are wanted, since a string would pass as a list of its characters. */
export function many<T>(name: string, values: Iterable<T>): Iterable<T> {
  if (!isText(values) && typeof values?.[Symbol.iterator] === "function") return values;
  throw wrongType(name, "an array or another iterable of many", values);
}
