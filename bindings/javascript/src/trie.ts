// The automaton as a person would draw it, whatever the engines do inside.

import { checked, kindOf, outputNumbers, outputOffsets, write } from "./exchange.js";
import type { Handle } from "./handle.js";
import { exchange, native } from "./native.js";
import type { Step, Text, Trie } from "./types.js";

const ROOT = 1;

export function readTrie(set: Handle): Trie {
  const numbers = outputNumbers(checked(native.trie_nodes(exchange, set.address)));
  const trie: Trie = { chd: [new Map()], fail: [0], val: [[]] };
  let at = 0;
  const next = () => numbers[at++];
  const list = <T>(item: () => T) => Array.from({ length: next() }, item);
  while (at < numbers.length) {
    trie.fail.push(next());
    trie.chd.push(new Map(list(() => [next(), next()] as const)));
    trie.val.push(list(next));
  }
  return trie;
}

export function walk(set: Handle, text: Text): Step[] {
  const { chd, fail } = readTrie(set);
  const len = write(text);
  const count = checked(native.trie_steps(exchange, set.address, len, kindOf(text, len)));
  const bytes = outputNumbers(count);
  let node = ROOT;
  return outputOffsets(count).map((offset, index) => {
    const byte = bytes[index];
    const links = [];
    while (node !== ROOT && !chd[node].has(byte)) {
      node = fail[node];
      links.push(node);
    }
    node = chd[node].get(byte) ?? ROOT;
    return { offset, byte, links, node };
  });
}
