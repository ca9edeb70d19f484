// Each of these runs in a Node.js of its own, whose WebAssembly has only 64 MiB.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";

function inLittleMemory(program) {
  const source = `
    import assert from "node:assert/strict";
    import { Automaton } from "acmatch";
    await (${program})(Automaton);`;
  const flags = ["--wasm-max-mem-pages=1024", "--expose-gc", "--input-type=module"];
  execFileSync(process.execPath, [...flags, "--eval", source], { cwd: import.meta.dirname });
}

test("running out of memory is an exception, and all goes on afterwards", () => {
  inLittleMemory((Automaton) => {
    const automaton = new Automaton(["a"]);
    const long = (length) => "a".repeat(length);
    const greedy = [
      () => automaton.count(long(80e6)),
      () => automaton.count(new Uint8Array(80e6)),
      () => automaton.findAll(long(5e6)),
      () => automaton.findAllBatch([long(5e6)]),
      () => automaton.replace(long(5e6), ""),
      () => automaton.mask(long(20e6), "😀"),
      () => automaton.stream().feed(long(5e6)),
      () => automaton.trace(long(10e6)),
      () => new Automaton([long(20e6), long(20e6), long(20e6)]),
      () => Automaton.load(new Uint8Array(80e6)),
    ];
    for (const call of greedy) {
      assert.throws(call, { name: "RangeError", message: /^out of memory/ }, `${call}`);
      assert.equal(automaton.count("banana"), 3);
      assert.equal(new Automaton(["n"]).count("banana"), 2);
    }
  });
});

test("so is filling the memory with small objects", () => {
  inLittleMemory((Automaton) => {
    const automaton = new Automaton(["a"]);
    for (const open of [() => new Automaton(["some", "words"]), () => automaton.stream()]) {
      const kept = [];
      const fill = () => {
        for (;;) kept.push(open());
      };
      assert.throws(fill, { name: "RangeError", message: /^out of memory/ });
      for (const object of kept) object.close();
      assert.equal(automaton.count("banana"), 3);
    }
  });
});

test("an automaton is freed when it is closed, when its build fails, or once it is forgotten", () => {
  inLittleMemory(async (Automaton) => {
    const large = [{ text: "a", label: "x".repeat(4e6) }];
    for (let round = 0; round < 40; round++) {
      new Automaton(large).close();
      assert.throws(() => new Automaton([...large, ""]), { message: /^empty pattern/ });
    }
    for (let round = 0; round < 40; round++) {
      assert.ok(new Automaton(large).memoryUsage() > 4e6);
      new Automaton(large).stream();
      globalThis.gc();
      await new Promise((resume) => setTimeout(resume, 1));
    }
  });
});

test("a stream of strings keeps only the end of its text, and one of bytes passes 4 GiB", () => {
  inLittleMemory((Automaton) => {
    const stream = new Automaton(["needle"]).stream();
    const hay = [
      ["é".repeat(1 << 20), 50],
      [new Uint8Array(1 << 20), 4097],
    ];
    for (const [chunk, times] of hay) {
      for (let time = 0; time < times; time++) stream.feed(chunk);
      const [found] = stream.feed(typeof chunk === "string" ? "needle" : Buffer.from("needle"));
      assert.deepEqual(found, { start: times * 2 ** 20, end: times * 2 ** 20 + 6, pattern: 0 });
      stream.finish();
    }
  });
});
