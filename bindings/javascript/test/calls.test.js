// Labels, options, replacements, streams and the trie.

import assert from "node:assert/strict";
import { test } from "node:test";
import { Automaton } from "acmatch";
import { spans, utf8 } from "./tools.js";

const animals = new Automaton({ cat: "pet", dog: "pet", cow: "cattle" });

test("patterns come from any iterable, and labels from a map, an object or a pattern", () => {
  const label = { kind: "pet" };
  for (const patterns of [new Map([["cat", label]]), { cat: label }, [{ text: "cat", label }]]) {
    const automaton = new Automaton(patterns);
    assert.equal(automaton.find("cat").label, label);
    assert.equal(automaton.label(0), label);
  }
  assert.equal(new Automaton(new Set(["a", "b"])).patternCount, 2);
  assert.deepEqual(new Automaton(["a"]).find("a"), { start: 0, end: 1, pattern: 0 });
  assert.equal(new Automaton({ a: 0 }).find("a").label, 0);
  assert.deepEqual(new Automaton([]).findAll("a"), []);
});

test("a pattern has options of its own", () => {
  const mask = Uint8Array.of(0xff, 0, 0xff);
  const automaton = new Automaton([
    { text: "get", fold: "ascii", maxEnd: 3 },
    { text: "a?c", mask, label: "masked" },
    { text: "it", wholeWords: true },
    { text: "t", maxEnd: 0 },
  ]);
  assert.deepEqual(automaton.findAll("GET abc get it its"), [
    { start: 0, end: 3, pattern: 0 },
    { start: 4, end: 7, pattern: 1, label: "masked" },
    { start: 12, end: 14, pattern: 2 },
  ]);
});

test("exceptions are numbered last, may have options, and need no replacement", () => {
  const exceptions = ["pirate", { text: "RATIO", fold: "ascii" }];
  const built = new Automaton(["rat"], { exceptions });
  for (const automaton of [built, Automaton.load(built.save())]) {
    assert.equal(automaton.pattern(2), "RATIO");
    assert.equal(automaton.replace("pirate ratio rats", ["cat"]), "pirate ratio cats");
    assert.equal(automaton.replace("rat", ["cat", "", ""]), "cat");
    assert.throws(() => automaton.replace("rat", []), { message: /^wrong number/ });
  }
});

test("each form of replacement", () => {
  const text = "a cow, a cat";
  assert.equal(animals.replace(text, "$&"), "a $&, a $&");
  assert.equal(animals.replace(text, ["1", "2", "3"]), "a 3, a 1");
  assert.equal(animals.replace(text, { cat: "", pet: "P", cattle: "C" }), "a C, a ");
  assert.equal(
    animals.replace(
      text,
      new Map([
        ["cow", "K"],
        ["pet", "P"],
      ]),
    ),
    "a K, a P",
  );
  assert.equal(
    animals.replace(text, ({ label, text }) => `${label}:${text}`),
    "a cattle:cow, a pet:cat",
  );
  assert.deepEqual(animals.replace(utf8(text), [utf8("猫"), "", "牛"]), utf8("a 牛, a 猫"));
  assert.equal(animals.mask(text, "😀"), "a 😀😀😀, a 😀😀😀");
});

test("a replacement function may reuse its array", () => {
  const reused = new Uint8Array(1);
  const replaced = animals.replace(utf8("catdog"), ({ pattern }) => reused.fill(pattern));
  assert.deepEqual(replaced, Uint8Array.of(0, 1));
});

test("a user's code may search in the middle of any call that runs it", () => {
  const meddle = () => new Automaton(["x"]).findAll("x".repeat(50_000)).length;
  function* words() {
    for (const word of ["cat", "dog"]) yield meddle() && word;
  }
  const automaton = new Automaton(words());
  assert.deepEqual(automaton.findAllBatch(words()).map(spans), [[[0, 3, 0]], [[0, 3, 1]]]);
  assert.equal(
    automaton.replace("cat dog", () => `${meddle()}`),
    "50000 50000",
  );
});

test("results are copies, which later calls leave alone", () => {
  const [masked, saved] = [animals.mask(utf8("cat")), animals.save()];
  animals.mask(new Uint8Array(8 << 20));
  assert.deepEqual(masked, utf8("***"));
  assert.equal(Automaton.load(saved).count("cat"), 1);
});

test("a stream holds back, settles, resets, and outlives its automaton", () => {
  const automaton = new Automaton({ cat: "pet" }, { wholeWords: true });
  const stream = automaton.stream();
  automaton.close();
  assert.deepEqual(stream.feed(`${"😀".repeat(500)} cat`), []);
  assert.ok(stream.settled > 900 && stream.settled <= 1001);
  assert.deepEqual(stream.finish(), [{ start: 1001, end: 1004, pattern: 0, label: "pet" }]);
  stream.feed(utf8("a cat"));
  assert.throws(() => stream.feed("s"), { name: "TypeError", message: /all strings or all bytes/ });
  stream.reset();
  assert.deepEqual(stream.finish(), []);
  assert.deepEqual(spans(stream.feed("cat ")), [[0, 3, 0]]);
});

test("the trie and a walk of it are those of the textbook", () => {
  const automaton = new Automaton(["he", "she", "his", "hers"], { fold: "ascii" });
  const { chd, fail, val } = automaton.trie();
  assert.deepEqual(
    [...chd[1]],
    [
      [0x68, 2],
      [0x73, 4],
    ],
  );
  assert.deepEqual(fail.slice(1), [1, 1, 1, 1, 2, 3, 1, 4, 1, 4]);
  assert.deepEqual(val.slice(1), [[], [], [0], [], [], [1, 0], [], [2], [], [3]]);
  const steps = automaton.trace("éSHErs");
  assert.deepEqual(
    steps.map(({ node }) => node),
    [1, 1, 4, 5, 6, 9, 10],
  );
  assert.deepEqual(
    steps.map(({ offset }) => offset),
    [0, 0, 1, 2, 3, 4, 5],
  );
  assert.deepEqual(steps[5], { offset: 4, byte: 0x72, links: [3], node: 9 });
});
