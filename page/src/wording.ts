// How numbers, bytes and patterns are shown.

import type { Automaton } from "./acmatch/browser.js";

const LONGEST_QUOTE = 40;

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${count.toLocaleString("en")} ${count === 1 ? one : many}`;
}

/** A byte that prints stands for itself, and any other is two hexadecimal digits. */
export function byteName(byte: number): string {
  if (byte === 0x20) return "␣";
  if (byte > 0x20 && byte < 0x7f) return String.fromCharCode(byte);
  return byte.toString(16).toUpperCase().padStart(2, "0");
}

export function quotedPattern(automaton: Automaton, number: number): string {
  const pattern = `${automaton.pattern(number)}`;
  const shown = beginning(pattern, LONGEST_QUOTE);
  return shown === pattern ? `“${pattern}”` : `“${shown}…”`;
}

/** At most `length` units of `text`, and no half of a character. */
export function beginning(text: string, length: number): string {
  const cutsPair = (text.codePointAt(length - 1) ?? 0) > 0xffff;
  return text.slice(0, cutsPair ? length - 1 : length);
}
