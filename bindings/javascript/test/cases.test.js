// The cases and the saved files that every language shares.

import assert from "node:assert/strict";
import { test } from "node:test";
import { Automaton } from "acmatch";
import { data, dataText, pieces, spans, streamed, utf8 } from "./tools.js";

/** `FOLD_ASCII` is `fold: "ascii"`, and `WHOLE_WORDS` is `wholeWords: true`. */
function options(flags = []) {
  const entries = flags.map((flag) => {
    const [first, second = ""] = flag.toLowerCase().split("_");
    if (first === "fold" || first === "leftmost") return [first, second];
    return [first + second.replace(/^./, (letter) => letter.toUpperCase()), true];
  });
  return Object.fromEntries(entries);
}

function inUnits(bytes, matches) {
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  const units = (offset) => decoder.decode(bytes.subarray(0, offset)).length;
  return matches.map(({ start, end, pattern }) => ({
    start: units(start),
    end: units(end),
    pattern,
  }));
}

function checkEveryCall(automaton, text, matches) {
  assert.deepEqual(automaton.findAll(text), matches);
  assert.deepEqual(automaton.find(text), matches[0]);
  assert.equal(automaton.count(text), matches.length);
  assert.equal(automaton.contains(text), matches.length > 0);
  assert.deepEqual(automaton.findAllBatch([text, text.slice(0, 0), text]), [matches, [], matches]);
  const isFirst = (match) => matches.find(({ pattern }) => pattern === match.pattern) === match;
  assert.deepEqual(automaton.findDistinct(text), matches.filter(isFirst));
  assert.deepEqual(streamed(automaton, pieces(text, 1)), matches);
  for (let cut = 0; cut <= text.length; cut++) {
    assert.deepEqual(streamed(automaton, [text.slice(0, cut), text.slice(cut)]), matches);
  }
}

function masked(text, matches) {
  const isCovered = (at) => matches.some(({ start, end }) => start <= at && at < end);
  return text.replace(/./gsu, (character, at) => (isCovered(at) ? "*" : character));
}

/** Each leftmost-longest match becomes its pattern's number. */
function replaced(text, matches) {
  let [result, copied] = ["", 0];
  const ranked = matches.toSorted((a, b) => a.start - b.start || b.end - a.end);
  for (const { start, end, pattern } of ranked) {
    if (start >= copied)
      [result, copied] = [`${result}${text.slice(copied, start)}<${pattern}>`, end];
  }
  return result + text.slice(copied);
}

const cases = (await dataText("cases.jsonl")).trim().split("\n").map(JSON.parse);

test("the cases were read", () => assert.ok(cases.length >= 67));

for (const { name, flags, ignore, patterns, pattern_flags, text, matches } of cases) {
  test(name, () => {
    const list = patterns.map((text, number) => ({ text, ...options(pattern_flags?.[number]) }));
    const built = new Automaton(list, { ignore, ...options(flags) });
    const compact = new Automaton(list, { ignore, ...options(flags), compact: true });
    const [bytes, inString] = [utf8(text), inUnits(utf8(text), matches)];
    const numbered = ({ pattern }) => `<${pattern}>`;
    for (const automaton of [built, compact, Automaton.load(built.save())]) {
      checkEveryCall(automaton, bytes, matches);
      checkEveryCall(automaton, text, inString);
      assert.equal(automaton.mask(text), masked(text, inString));
      assert.deepEqual(automaton.mask(bytes), utf8(masked(text, inString)));
      assert.equal(automaton.replace(text, numbered), replaced(text, inString));
      assert.deepEqual(automaton.replace(bytes, numbered), utf8(replaced(text, inString)));
    }
  });
}

for (const name of ["words", "words_compact", "words_no_tables"]) {
  test(`${name}.acm, which x86-64 saved, keeps its rules and labels`, async () => {
    const automaton = Automaton.load(await data(`version-2/${name}.acm`));
    assert.deepEqual(automaton.findAll(utf8("ETE GRÜSSE, EMAIL")), [
      { start: 0, end: 3, pattern: 0 },
      { start: 4, end: 11, pattern: 1 },
      { start: 13, end: 18, pattern: 2, label: "mail" },
    ]);
    assert.equal(automaton.pattern(3), "猫");
  });
}

test("strings as labels are saved, and other labels are not", () => {
  const labels = new Map([
    ["a", "\uFEFFé"],
    ["b", 7],
    ["c", ""],
    ["d", "dee"],
  ]);
  const loaded = Automaton.load(new Automaton(labels).save());
  const kept = loaded.findAll("abcd").map(({ label }) => label);
  assert.deepEqual(kept, ["\uFEFFé", undefined, undefined, "dee"]);
  assert.deepEqual(spans(loaded.findAll("d")), [[0, 1, 3]]);
});
