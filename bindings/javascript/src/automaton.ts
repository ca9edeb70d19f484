/// <reference lib="esnext.disposable" preserve="true" />

import { searchBatch } from "./batch.js";
import { type Built, build, load } from "./build.js";
import { checked, emptyExchange, kindOf, outputBytes, outputMatches, write } from "./exchange.js";
import { exchange, native, Wanted } from "./native.js";
import { many, wholeNumber } from "./options.js";
import { chooser, spliceBytes, spliceString } from "./replace.js";
import { Stream } from "./stream.js";
import { readTrie, walk } from "./trie.js";
import type { Match, Patterns, Replacement, Rules, Step, Text, Trie } from "./types.js";
import { decode, decodeWithLoneSurrogates } from "./utf8.js";

const ONE_CHARACTER = /^\P{Surrogate}$/u;

/** A set of patterns, numbered from 0, and the tables that find them. */
export class Automaton<Label = unknown> {
  #set: Built<Label>;

  /** Builds an automaton. A string pattern stands for its UTF-8. */
  constructor(patterns: Patterns<Label>, rules: Rules = {}) {
    this.#set = build(patterns, rules);
  }

  /** Checks and loads the bytes of an automaton that was saved from any language. */
  static load(saved: Uint8Array): Automaton<string> {
    const automaton = new Automaton<string>([]);
    automaton.close();
    automaton.#set = load(saved);
    return automaton;
  }

  /** The rules, patterns and tables, as the bytes of the file that every language loads. */
  save(): Uint8Array;
  save(...path: unknown[]): Uint8Array {
    // In the other languages it takes a path, and ignoring one would lose the file in silence.
    if (path.length > 0) throw new TypeError("save takes no path: write the bytes that it returns");
    checked(native.set_save(exchange, this.#address));
    const saved = outputBytes().slice();
    emptyExchange();
    return saved;
  }

  /** The first match of `findAll`. It stops there. */
  find(text: Text): Match<Label> | undefined {
    return this.#search(text, Wanted.first)[0];
  }

  /** Every match. */
  findAll(text: Text): Match<Label>[] {
    return this.#search(text, Wanted.all);
  }

  /** The matches of each text. For short texts it is faster than a call for each. */
  findAllBatch(texts: Iterable<Text> & object): Match<Label>[][] {
    this.#set.handle.checkOpen();
    return searchBatch(this.#set, [...many("the texts", texts)]);
  }

  /** The first match of each pattern that occurs. */
  findDistinct(text: Text): Match<Label>[] {
    return this.#search(text, Wanted.distinct);
  }

  /** Whether there is any match. It stops at the first. */
  contains(text: Text): boolean {
    const len = write(text);
    return checked(native.contains(exchange, this.#address, len, kindOf(text, len))) === 1;
  }

  /** How many matches there are. */
  count(text: Text): number {
    const len = write(text);
    return checked(native.count(exchange, this.#address, len, kindOf(text, len)));
  }

  /** The text with each match replaced. Without a leftmost rule, those are the leftmost-longest. */
  replace(text: string, replacement: Replacement<string, string, Label>): string;
  replace(text: Uint8Array, replacement: Replacement<Uint8Array, Text, Label>): Uint8Array;
  replace(text: Text, replacement: Replacement<never, Text, Label>): Text {
    const choose = chooser(replacement, text, this, native.set_reported_count(this.#address));
    const matches = this.#search(text, Wanted.replaced);
    return typeof text === "string"
      ? spliceString(text, matches, choose)
      : spliceBytes(text, matches, choose);
  }

  /** The text with the character `mask` for each character that any match covers. */
  mask(text: string, mask?: string): string;
  mask(text: Uint8Array, mask?: string): Uint8Array;
  mask(text: Text, mask = "*"): Text {
    if (typeof mask !== "string" || !ONE_CHARACTER.test(mask)) {
      throw new TypeError("the mask must be a string of one character");
    }
    const len = write(text);
    checked(native.mask(exchange, this.#address, len, kindOf(text, len), mask.codePointAt(0) ?? 0));
    if (typeof text !== "string") return outputBytes().slice();
    return text.isWellFormed() ? decode(outputBytes()) : decodeWithLoneSurrogates(outputBytes());
  }

  /** Opens a search of a text that comes in chunks. It goes on working if the automaton is closed. */
  stream(): Stream<Label> {
    return new Stream(this.#set);
  }

  /** The pattern with this number: a string, or its bytes if they are not UTF-8. */
  pattern(number: number): Text {
    wholeNumber("a pattern's number", number);
    const isUtf8 = checked(native.set_pattern(exchange, this.#address, number));
    return isUtf8 ? decode(outputBytes()) : outputBytes().slice();
  }

  /** The label of the pattern with this number, if it has one. */
  label(number: number): Label | undefined {
    // That refuses a number that no pattern has.
    this.pattern(number);
    return this.#set.labels.get(number);
  }

  /** How many pattern numbers have been given out. */
  get patternCount(): number {
    return native.set_pattern_count(this.#address);
  }

  /** The bytes that its patterns and tables hold. */
  memoryUsage(): number {
    return native.set_memory_usage(this.#address);
  }

  /** The trie with its failure links, for showing a small set to people. */
  trie(): Trie {
    return readTrie(this.#set.handle);
  }

  /** Each step of a walk of that trie along a short text. */
  trace(text: Text): Step[] {
    return walk(this.#set.handle, text);
  }

  /** Frees it now. Closing twice is harmless, and any other use after it is an error. */
  close(): void {
    this.#set.handle.close();
  }

  [Symbol.dispose](): void {
    this.close();
  }

  get #address(): number {
    return this.#set.handle.address;
  }

  #search(text: Text, wanted: Wanted): Match<Label>[] {
    const len = write(text);
    const count = checked(native.search(exchange, this.#address, len, kindOf(text, len), wanted));
    return outputMatches(count, this.#set.labels);
  }
}
