// Times the package beside the npm matchers, and prints a Markdown table: node bench.js WORKLOADS
//
// Each library finds all matches, overlapping ones too, and a loop reads where each starts and ends.
// They take turns, and the best round of each counts. It fails unless they all find the same.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { AhoCorasick as Monyone } from "@monyone/aho-corasick";
import { AhoCorasick as MonyoneFast } from "@monyone/aho-corasick/fast";
import { Automaton } from "acmatch";
import Ahocorasick from "ahocorasick";

const LISTS = ["profanity", "places", "places-zh"];
const UNITS = 1e6;
const ROUNDS = 13;

// Each library has a loop of its own, since a call for each match would outweigh the search.
// A loop returns a sum that depends on every start and end.
function sumOfOurs(matches) {
  let sum = 0;
  for (const { start, end } of matches) sum += 3 * start + end + 1;
  return sum;
}

function sumOfMonyone(matches) {
  let sum = 0;
  for (const { begin, end } of matches) sum += 3 * begin + end + 1;
  return sum;
}

function sumOfAhocorasick(matches) {
  let sum = 0;
  for (const [last, words] of matches) {
    for (const word of words) sum += 3 * (last + 1 - word.length) + last + 2;
  }
  return sum;
}

function contenders(words) {
  const [ours, plain] = [new Automaton(words), new Ahocorasick(words)];
  const [monyone, fast] = [new Monyone(words), new MonyoneFast(words)];
  const each = (search) => (texts) => texts.reduce((sum, text) => sum + search(text), 0);
  return {
    single: each((text) => sumOfOurs(ours.findAll(text))),
    batch: (texts) => ours.findAllBatch(texts).reduce((sum, found) => sum + sumOfOurs(found), 0),
    peers: [
      each((text) => sumOfAhocorasick(plain.search(text))),
      each((text) => sumOfMonyone(monyone.matchInText(text))),
      each((text) => sumOfMonyone(fast.matchInText(text))),
    ],
  };
}

/** The best time of each search, in milliseconds. */
function race(searches, texts) {
  const best = searches.map(() => Infinity);
  for (let round = 0; round < ROUNDS; round++) {
    const sums = searches.map((search, index) => {
      const began = performance.now();
      const sum = search(texts);
      best[index] = Math.min(best[index], performance.now() - began);
      return sum;
    });
    if (new Set(sums).size > 1) throw new Error(`the libraries find different matches: ${sums}`);
  }
  return best;
}

/** A string as it comes from a file, and not as a slice or a join of others. */
const fresh = (text) => Buffer.from(text).toString();

/** The text as it is, and if it is nearly ASCII, both without and with a wide character in each line. */
function variants(text) {
  const ascii = text.replace(/\P{ASCII}/gu, "");
  if (ascii.length < 0.99 * text.length) return { "not ASCII": fresh(text) };
  return { ASCII: fresh(ascii), "not ASCII": fresh(ascii.replaceAll("\n", "’\n")) };
}

const folder = process.argv[2];
if (!folder) throw new Error("name the folder of real workloads, which make workloads fills");
const printRow = (cells) => console.log(`| ${cells.join(" | ")} |`);
const shapes = ["One text", "A call for each line", "Lines in a batch"];
printRow(["Patterns", "Text", ...shapes.flatMap((shape) => [shape, "Ratio"])]);
printRow(["---", "---", ...Array(2 * shapes.length).fill("---:")]);

for (const name of LISTS) {
  const read = (extension) => readFileSync(join(folder, `${name}.${extension}`), "utf8");
  const { single, batch, peers } = contenders(read("patterns").split("\n").filter(Boolean));
  for (const [variant, text] of Object.entries(variants(read("text").slice(0, UNITS)))) {
    const [whole, ...peersWhole] = race([single, ...peers], [text]);
    const [byLine, batched, ...peersByLine] = race([single, batch, ...peers], text.split("\n"));
    const cells = (time, others) => [
      (text.length / time / 1e3).toFixed(0),
      (Math.min(...others) / time).toFixed(1),
    ];
    const lines = [...cells(byLine, peersByLine), ...cells(batched, peersByLine)];
    printRow([name, variant, ...cells(whole, peersWhole), ...lines]);
  }
}
console.log(
  `\nMillions of UTF-16 units a second in Node.js ${process.version}, best of ${ROUNDS}.`,
);
console.log("The ratio is to the fastest of ahocorasick and both kinds of @monyone/aho-corasick.");
