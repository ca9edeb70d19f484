// Mistakes, limits, and use after closing.

import assert from "node:assert/strict";
import { test } from "node:test";
import { AcmatchError, Automaton } from "acmatch";
import { utf8 } from "./tools.js";

const pets = new Automaton(["cat", "dog"]);
const make = (patterns, rules) => () => new Automaton(patterns, rules);
const damaged = pets.save().map((byte, at) => (at === 100 ? ~byte : byte));
const many = Array.from({ length: 5000 }, (_, number) => `word ${number}`);

const REFUSALS = [
  [AcmatchError, /^empty pattern.*number 1\)/, make(["a", ""])],
  [AcmatchError, /^empty pattern/, make(["."], { ignore: "." })],
  [AcmatchError, /^not UTF-8/, make([Uint8Array.of(0xff)], { fold: "unicode" })],
  [AcmatchError, /mask is not as long/, make([{ text: "ab", mask: new Uint8Array() }])],
  [AcmatchError, /memory limit/, make(many, { memoryLimit: 1000 })],
  [AcmatchError, /^not a saved automaton/, () => Automaton.load(utf8("x".repeat(100)))],
  [AcmatchError, /cut short/, () => Automaton.load(pets.save().subarray(0, 100))],
  [AcmatchError, /damaged/, () => Automaton.load(damaged)],
  [AcmatchError, /^no pattern has this number/, () => pets.pattern(2 ** 32)],
  [AcmatchError, /^no pattern has this number/, () => pets.label(2)],
  [AcmatchError, /^wrong number of replacements/, () => pets.replace("", ["one"])],
  [AcmatchError, /^no replacement for pattern number 1/, () => pets.replace("dog", { cat: "" })],
  [AcmatchError, /^no replacement/, () => new Automaton(["toString"]).replace("toString", {})],
  [TypeError, /patterns must be an array.*not string/, make("cat")],
  [TypeError, /patterns must be an array.*not undefined/, make()],
  [TypeError, /patterns must be an array.*not Promise/, make(Promise.resolve([]))],
  [TypeError, /pattern must be a string.*not null.*number 0/, make([null])],
  [TypeError, /pattern must be a string.*not RegExp/, make([/a/])],
  [TypeError, /text of a pattern must be/, make([{ pattern: "a" }])],
  [TypeError, /half of a surrogate pair/, make(["\uD800"])],
  [TypeError, /half of a surrogate pair/, make([], { ignore: "\uD800" })],
  [TypeError, /exceptions must be an array/, make(["rat"], { exceptions: "pirate" })],
  [TypeError, /unknown option exception:/, make([], { exception: true })],
  [TypeError, /rules must be an object/, make([], "ascii")],
  [TypeError, /unknown option whole_words: .*wholeWords/, make([], { whole_words: true })],
  [TypeError, /unknown option normalize/, make([{ text: "a", normalize: true }])],
  [TypeError, /fold must be "ascii" or "unicode"/, make([], { fold: true })],
  [TypeError, /fold must be "ascii" \(/, make([{ text: "a", fold: "unicode" }])],
  [TypeError, /wholeWords must be true or false/, make([], { wholeWords: "false" })],
  [TypeError, /mask must be a Uint8Array/, make([{ text: "a", mask: [255] }])],
  [TypeError, /text must be a string or a Uint8Array, not undefined/, () => pets.findAll()],
  [TypeError, /not Uint16Array/, () => pets.count(new Uint16Array(1))],
  [TypeError, /texts must be an array/, () => pets.findAllBatch("cat")],
  [TypeError, /text number 1 must be/, () => pets.findAllBatch(["cat", null])],
  [TypeError, /text number 0 must be/, () => pets.findAllBatch([undefined])],
  [TypeError, /chunk must be/, () => pets.stream().feed(7)],
  [TypeError, /one character/, () => pets.mask("cat", "**")],
  [TypeError, /one character/, () => pets.mask("cat", "\uD800")],
  [TypeError, /replacement must be.*not undefined/, () => pets.replace("cat")],
  [TypeError, /in a string must be a string, not undefined/, () => pets.replace("cat", () => {})],
  [TypeError, /bytes in a Uint8Array, not string/, () => Automaton.load("pets.acm")],
  [TypeError, /takes no path/, () => pets.save("pets.acm")],
  [RangeError, /minStart must be a whole number/, make([{ text: "a", minStart: -1 }])],
  [RangeError, /memoryLimit must be a whole number/, make([], { memoryLimit: NaN })],
  [RangeError, /number must be a whole number/, () => pets.pattern(0.5)],
];

for (const [type, message, mistake] of REFUSALS) {
  test(`${type.name} ${message}`, () => {
    assert.throws(mistake, { name: type.name, constructor: type, message });
    assert.equal(pets.count("cat dog"), 2);
  });
}

test("every use after closing is an error", () => {
  const automaton = new Automaton(["cat"]);
  const stream = automaton.stream();
  const uses = new Map([
    [automaton, { findAllBatch: [[]], replace: ["cat", ""], pattern: [0], label: [0], save: [] }],
    [stream, {}],
  ]);
  for (const [object, argumentsOf] of uses) {
    object[Symbol.dispose]();
    object.close();
    for (const name of Object.getOwnPropertyNames(Object.getPrototypeOf(object))) {
      if (name === "constructor" || name === "close") continue;
      const use = () => object[name](...(argumentsOf[name] ?? ["cat"]));
      assert.throws(use, { name: "AcmatchError", message: /is closed/ });
    }
  }
});

test("closing in the middle of a call is no crash", () => {
  const automaton = new Automaton(["cat"]);
  function* texts() {
    yield "cat";
    automaton.close();
  }
  assert.throws(() => automaton.findAllBatch(texts()), { message: /is closed/ });
});

test("more matches than JavaScript could hold are refused, and a stream then fails until it ends", () => {
  const automaton = new Automaton(Array(1024).fill("a"));
  const text = "a".repeat(20_000);
  const refusal = { name: "RangeError", message: /^over 16777216 matches/ };
  assert.throws(() => automaton.findAll(text), refusal);
  assert.equal(automaton.count(text), 1024 * 20_000);
  const stream = automaton.stream();
  assert.throws(() => stream.feed(text), refusal);
  assert.throws(() => stream.feed("b"), refusal);
  assert.throws(() => stream.finish(), refusal);
  assert.equal(stream.feed("a").length, 1024);
});
