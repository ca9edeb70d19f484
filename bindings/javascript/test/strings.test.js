// Offsets in UTF-16, and halves of surrogate pairs.

import assert from "node:assert/strict";
import { test } from "node:test";
import { Automaton } from "acmatch";
import { naive, pieces, randomness, spans, streamed, utf8 } from "./tools.js";

test("offsets slice any string, whatever halves of pairs it has", () => {
  const patterns = ["a", "é", "힣", "\uFFFD", "\uFEFFa", "aé"];
  const letters = [..."aé힣😀\uFFFD\uFEFF", "\uD83D", "\uDE00"];
  const automaton = new Automaton(patterns);
  const { below, word } = randomness(1);
  const texts = Array.from({ length: 400 }, () => word(letters, below(12)));
  for (const text of texts) {
    const matches = naive(patterns, text);
    assert.deepEqual(automaton.findAll(text), matches);
    assert.deepEqual(streamed(automaton, pieces(text, 1 + below(3))), matches);
    assert.equal(automaton.mask(text), text.replace(/\uFEFF(?=a)|[aé힣\uFFFD]/g, "*"));
    assert.equal(automaton.replace(text, "_"), text.replace(/\uFEFFa|aé|[aé힣\uFFFD]/g, "_"));
  }
  assert.deepEqual(
    automaton.findAllBatch(texts),
    texts.map((text) => naive(patterns, text)),
  );
});

test("a pair is whole across the chunks of a stream, and not across the texts of a batch", () => {
  const automaton = new Automaton(["😀"]);
  assert.deepEqual(spans(streamed(automaton, ["x\uD83D", "", "\uDE00"])), [[1, 3, 0]]);
  assert.deepEqual(automaton.findAllBatch(["x\uD83D", "", "\uDE00"]), [[], [], []]);
});

test("a text that outgrows the input is whole, wherever the old input ended", () => {
  for (const letter of ["a", "é", "猫", "😀", "\uD800"]) {
    for (let length = 1000; length < 20_000; length += 1 + (length >> 3)) {
      const text = `${letter.repeat(length)}z`;
      // Each build empties the input.
      const automaton = new Automaton(["z"]);
      assert.deepEqual(spans(automaton.findAll(text)), [[text.length - 1, text.length, 0]]);
      automaton.close();
    }
  }
});

test("a batch may be long, and may mix strings and bytes", () => {
  const automaton = new Automaton(["z"]);
  const texts = Array.from({ length: 30_000 }, (_, index) => `${"é".repeat(index % 7)}z`);
  const starts = automaton.findAllBatch(texts.values()).map(([{ start }]) => start);
  assert.deepEqual(
    starts,
    texts.map((text) => text.length - 1),
  );
  const mixed = automaton.findAllBatch(["éz", utf8("éz"), utf8("z"), "z"]);
  assert.deepEqual(mixed.map(spans), [[[1, 2, 0]], [[2, 3, 0]], [[0, 1, 0]], [[0, 1, 0]]]);
  assert.deepEqual(automaton.findAllBatch([]), []);
});

test("patterns that count or cut bytes refuse the strings that they would misread", () => {
  const binary = new Automaton([Uint8Array.of(0xa9)]);
  const windowed = new Automaton([{ text: "a", minStart: 2 }]);
  for (const automaton of [binary, Automaton.load(binary.save())]) {
    assert.deepEqual(spans(automaton.findAll(utf8("é"))), [[1, 2, 0]]);
    assert.throws(() => automaton.findAll("é"), { name: "AcmatchError", message: /not UTF-8/ });
    assert.deepEqual(automaton.pattern(0), Uint8Array.of(0xa9));
  }
  assert.deepEqual(spans(windowed.findAll("aaa")), [[2, 3, 0]]);
  const calls = ["find", "findAll", "findDistinct", "contains", "count", "mask"];
  for (const call of calls) assert.throws(() => windowed[call]("éa"), { message: /count bytes/ });
  assert.throws(() => windowed.findAllBatch(["éa"]), { message: /count bytes/ });
  assert.throws(() => windowed.stream().feed("éa"), { message: /count bytes/ });
});
