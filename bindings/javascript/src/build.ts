// Makes a set in the module's memory, from patterns or from saved bytes.

import { tagOf, wrongType } from "./errors.js";
import { checked, emptyExchange, isBytes, outputBytes, outputNumbers, write } from "./exchange.js";
import { Handle } from "./handle.js";
import { exchange, native } from "./native.js";
import { type CheckedPattern, checkException, checkPattern, checkRules, many } from "./options.js";
import type { Pattern, Patterns, Rules, Text } from "./types.js";
import { decode } from "./utf8.js";

export interface Built<Label> {
  handle: Handle;
  /** By pattern number. The library keeps a copy of those that are strings, for saving. */
  labels: Map<number, Label>;
}

export function build<Label>(patterns: Patterns<Label>, rules: Rules): Built<Label> {
  const { flags, ignore, exceptions, memoryLimit } = checkRules(rules);
  emptyExchange();
  return filled(checked(native.set_open(exchange, write(ignore), flags, memoryLimit)), (set) => {
    for (const [pattern, label] of withLabels(patterns)) {
      numbering(set, () => insert(set, checkPattern(pattern), label));
    }
    for (const exception of exceptions) {
      numbering(set, () => insert(set, checkException(exception)));
    }
    checked(native.set_build(exchange, set.handle.address));
  });
}

export function load(saved: Uint8Array): Built<string> {
  if (!isBytes(saved)) throw wrongType("what is loaded", "the file's bytes in a Uint8Array", saved);
  emptyExchange();
  return filled(checked(native.set_load(exchange, write(saved))), ({ handle, labels }) => {
    const numbers = outputNumbers(checked(native.set_labels(exchange, handle.address)));
    const bytes = outputBytes();
    for (let index = 0, at = 0; index < numbers.length; index += 2) {
      const end = at + numbers[index + 1];
      labels.set(numbers[index], decode(bytes.subarray(at, end)));
      at = end;
    }
    emptyExchange();
  });
}

/** The set at `address`, once `fill` has completed it. If that fails, the set is freed at once. */
function filled<Label>(address: number, fill: (set: Built<Label>) => void): Built<Label> {
  const set = { handle: new Handle("automaton", address, native.set_free), labels: new Map() };
  try {
    fill(set);
    return set;
  } catch (error) {
    set.handle.close();
    throw error;
  }
}

type Labelled<Label> = [pattern: Text | Pattern<Label>, label?: Label];

function* withLabels<Label>(patterns: Patterns<Label>): Iterable<Labelled<Label>> {
  if (tagOf(patterns) === "Map") {
    yield* patterns as ReadonlyMap<Text | Pattern<Label>, Label>;
  } else if (tagOf(patterns) === "Object" && !(Symbol.iterator in patterns)) {
    yield* Object.entries(patterns);
  } else {
    for (const pattern of many("the patterns", patterns as Iterable<Text | Pattern<Label>>)) {
      yield [pattern];
    }
  }
}

/** Adds the number of the next pattern to any error of `work`. */
function numbering({ handle }: Built<unknown>, work: () => void): void {
  try {
    work();
  } catch (error) {
    if (error instanceof Error) {
      error.message += ` (in pattern number ${native.set_pattern_count(handle.address)})`;
    }
    throw error;
  }
}

function insert<Label>(set: Built<Label>, pattern: CheckedPattern<Label>, label = pattern.label) {
  const { text, mask, flags, minStart, maxEnd } = pattern;
  const textEnd = write(text);
  const labelEnd = typeof label === "string" ? write(label.toWellFormed(), textEnd) : textEnd;
  const maskEnd = mask ? write(mask, labelEnd) : labelEnd;
  const layout = [textEnd, labelEnd, maskEnd, mask !== undefined] as const;
  const number = checked(
    native.set_insert(exchange, set.handle.address, ...layout, flags, minStart, maxEnd),
  );
  if (label !== undefined) set.labels.set(number, label);
}
