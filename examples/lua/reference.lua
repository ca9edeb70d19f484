-- acmatch from LuaJIT, through its FFI.

local ffi = require("ffi")

ffi.cdef([[
enum { ACMATCH_FOLD_ASCII = 4 };
typedef struct acmatch_automaton acmatch_automaton;
typedef struct { uint64_t start, end; uint32_t pattern, value; } acmatch_match;

int32_t acmatch_create(uint32_t flags, acmatch_automaton **out);
int32_t acmatch_insert(acmatch_automaton *a, const void *pattern, size_t len, uint32_t value);
int32_t acmatch_build(acmatch_automaton *a);
int32_t acmatch_query(const acmatch_automaton *a, const void *text, size_t len,
                      acmatch_match *out, size_t capacity, uint64_t *total);
void acmatch_free(acmatch_automaton *a);
const char *acmatch_status_message(int32_t status);
]])
local C = ffi.load("acmatch")

local function check(status)
  if status < 0 then error(ffi.string(C.acmatch_status_message(status)), 2) end
end

local function build(patterns)
  local out = ffi.new("acmatch_automaton *[1]")
  check(C.acmatch_create(C.ACMATCH_FOLD_ASCII, out))
  -- The garbage collector frees it.
  local automaton = ffi.gc(out[0], C.acmatch_free)
  for _, pattern in ipairs(patterns) do
    check(C.acmatch_insert(automaton, pattern, #pattern, 0))
  end
  check(C.acmatch_build(automaton))
  return automaton
end

local function find_all(automaton, text)
  local total = ffi.new("uint64_t[1]")
  check(C.acmatch_query(automaton, text, #text, nil, 0, total))
  local matches = ffi.new("acmatch_match[?]", total[0])
  check(C.acmatch_query(automaton, text, #text, matches, total[0], total))
  return matches, tonumber(total[0])
end

local patterns = { "a", "ab", "bab", "bc", "bca", "c", "caa" }
local text = "abccab"
local matches, count = find_all(build(patterns), text)

print(text)
for i = 0, count - 1 do
  local position, pattern = tonumber(matches[i]["end"]) - 1, patterns[matches[i].pattern + 1]
  print(("Found target pattern at position[%d],pattern [%s]"):format(position, pattern))
end
print("ans = " .. count)
