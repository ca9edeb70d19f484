// acmatch from Node.js, through koffi.

import koffi from "koffi";

const FOLD_ASCII = 4;
const Match = koffi.struct({ start: "uint64", end: "uint64", pattern: "uint32", value: "uint32" });

const library = koffi.load("libacmatch.so");
const create = library.func("int acmatch_create(uint32_t flags, _Out_ void **out)");
const insert = library.func("int acmatch_insert(void *a, void *data, size_t len, uint32_t value)");
const build = library.func("int acmatch_build(void *a)");
const query = library.func(
  "int acmatch_query(void *a, void *text, size_t len, void *out, size_t n, _Out_ uint64_t *total)",
);
const free = library.func("void acmatch_free(void *a)");
const message = library.func("const char *acmatch_status_message(int status)");

function check(status) {
  if (status < 0) throw new Error(message(status));
}

function findAll(automaton, text) {
  const total = [0];
  check(query(automaton, text, text.length, null, 0, total));
  if (total[0] === 0) return [];
  const out = Buffer.alloc(total[0] * koffi.sizeof(Match));
  check(query(automaton, text, text.length, out, total[0], total));
  return koffi.decode(out, Match, total[0]);
}

const patterns = ["a", "ab", "bab", "bc", "bca", "c", "caa"];
const text = "abccab";

const out = [null];
check(create(FOLD_ASCII, out));
const [automaton] = out;
try {
  for (const pattern of patterns) {
    const bytes = Buffer.from(pattern);
    check(insert(automaton, bytes, bytes.length, 0));
  }
  check(build(automaton));
  const matches = findAll(automaton, Buffer.from(text));

  console.log(text);
  for (const { end, pattern } of matches) {
    console.log(`Found target pattern at position[${end - 1}],pattern [${patterns[pattern]}]`);
  }
  console.log(`ans = ${matches.length}`);
} finally {
  free(automaton);
}
