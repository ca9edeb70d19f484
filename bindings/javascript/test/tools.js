// What the tests share. It runs in a browser too.

import { readFile } from "node:fs/promises";

export const utf8 = (text) => new TextEncoder().encode(text);
export const spans = (matches) => matches.map(({ start, end, pattern }) => [start, end, pattern]);

/** The bytes of a file in the library's `tests/data`. */
export async function data(name) {
  return new Uint8Array(await readFile(new URL(`../../../tests/data/${name}`, import.meta.url)));
}

export async function dataText(name) {
  return new TextDecoder().decode(await data(name));
}

export function streamed(automaton, chunks) {
  const stream = automaton.stream();
  const matches = [...chunks.flatMap((chunk) => stream.feed(chunk)), ...stream.finish()];
  stream.close();
  return matches;
}

export function pieces(text, size) {
  const count = Math.ceil(text.length / size);
  return Array.from({ length: count }, (_, index) => text.slice(index * size, (index + 1) * size));
}

/** Every match of strings, by trying each length at each place. */
export function naive(patterns, text) {
  const numbers = new Map(patterns.map((pattern) => [pattern, []]));
  for (const [number, pattern] of patterns.entries()) numbers.get(pattern).push(number);
  const lengths = [...new Set(patterns.map((pattern) => pattern.length))].sort((a, b) => b - a);
  const matches = [];
  for (let end = 1; end <= text.length; end++) {
    for (const start of lengths.map((length) => end - length).filter((start) => start >= 0)) {
      for (const pattern of numbers.get(text.slice(start, end)) ?? []) {
        matches.push({ start, end, pattern });
      }
    }
  }
  return matches;
}

/** Draws the same numbers and words in every run. */
export function randomness(seed) {
  const below = (limit) => {
    seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
    return Math.floor((seed / 2 ** 32) * limit);
  };
  const pick = (items) => items[below(items.length)];
  const word = (letters, length) => Array.from({ length }, () => pick(letters)).join("");
  return { below, pick, word };
}
