// Sets of the shapes that bring each engine and each SIMD128 operation into play, against a naive search.

import assert from "node:assert/strict";
import { test } from "node:test";
import { Automaton } from "acmatch";
import { naive, pieces, randomness, spans, streamed } from "./tools.js";

const ALPHABETS = {
  two: [..."ab"],
  Latin: [..."abcdefghijklmnopqrstuvwxyz"],
  "of every width": [..."abcdeéжя猫犬手机😀𝄞"],
};

const SHAPES = [
  { count: 1, shortest: 5, longest: 5 },
  { count: 8, shortest: 3, longest: 8 },
  { count: 40, shortest: 4, longest: 10 },
  { count: 300, shortest: 1, longest: 6 },
  { count: 2000, shortest: 6, longest: 12 },
  { count: 500, shortest: 20, longest: 24 },
  // More nodes than 16 bits can number.
  { count: 8000, shortest: 14, longest: 18 },
];

/** Comparing long lists as text is far quicker, and a failure is named by the test. */
const assertSame = (found, wanted) => assert.ok(`${spans(found)}` === `${spans(wanted)}`);

for (const [name, letters] of Object.entries(ALPHABETS)) {
  for (const { count, shortest, longest } of SHAPES) {
    test(`${count} patterns of ${shortest} to ${longest} letters, ${name}`, () => {
      const { below, pick, word } = randomness(count);
      const draw = () => word(letters, shortest + below(longest - shortest + 1));
      const patterns = Array.from({ length: count }, draw);
      // Stretches full of matches defeat a filter, and those with none suit it.
      const stretch = (piece) => Array.from({ length: 300 }, piece).join("");
      const text = [
        stretch(() => (below(9) ? `${word([..."0123 ,."], 40)} ` : pick(patterns))),
        stretch(() => `${below(9) ? draw() : pick(patterns)} `),
        stretch(() => pick(patterns)),
      ].join("");
      const matches = naive(patterns, text);
      const lines = pieces(text, 70);

      for (const compact of [false, true]) {
        const automaton = new Automaton(patterns, { compact });
        assertSame(automaton.findAll(text), matches);
        assertSame(streamed(automaton, pieces(text, 997)), matches);
        assert.equal(automaton.count(text), matches.length);
        automaton.close();
      }
      const folded = new Automaton(patterns, { fold: "unicode" });
      assertSame(folded.findAll(text.toUpperCase()), matches);
      const each = lines.map((line) => folded.findAll(line));
      assert.equal(JSON.stringify(folded.findAllBatch(lines)), JSON.stringify(each));
      folded.close();
    });
  }
}
