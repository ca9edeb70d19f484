// acmatch: finds thousands or millions of fixed strings in one pass.
//
//     acmatch_create -> acmatch_insert ... -> acmatch_build -> acmatch_query ... -> acmatch_free
//
// These rules hold for every call:
// - A status is ACMATCH_OK, which is 0, on success. The others are at the end of this file.
// - The library copies what it keeps. It never prints, aborts, or reads outside your buffers.
// - A pointer with a length of 0 may be NULL, and so may any `context`. Freeing NULL does nothing.
//   Any other NULL gives ACMATCH_ERROR_NULL.
// - A call that fails leaves its object as it was. One that fails to make a handle sets *out to NULL.
// - Any number of threads may use one automaton through `const` pointers at once. A call that takes
//   a plain pointer needs the object to itself.
// - A callback must return normally, and must not edit or free what is being searched. It may start
//   another search. What it is given is valid only until it returns.
// - pthread_cancel waits until a call, with its callbacks, has returned.
// - Matches come in order of `end`, then `start`, then `pattern`.
//
// Generated from src/ffi by `make header`. Licence: MIT OR Apache-2.0.

#ifndef ACMATCH_H
#define ACMATCH_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// --- The five calls ------------------------------------------------------------------------------

// A set of patterns, and once it is built, the tables that find them.
typedef struct acmatch_automaton acmatch_automaton;

// ACMATCH_OK, ACMATCH_STOPPED, or an error, which is below 0. The values never change.
typedef int32_t acmatch_status;

// One occurrence of a pattern.
typedef struct acmatch_match {
  // The offset of its first byte in the caller's text.
  uint64_t start;
  // The offset past its last byte.
  uint64_t end;
  // 0 for the first pattern inserted, 1 for the next, and so on.
  uint32_t pattern;
  // As given when the pattern was inserted.
  uint32_t value;
} acmatch_match;

// Makes an automaton with no patterns. With `flags` 0 it finds every match, overlapping ones too,
// of arbitrary bytes. Any flags may be combined, but for the two leftmost ones. ACMATCH_EXCEPTION
// is not for a whole automaton.
acmatch_status acmatch_create(uint32_t flags, struct acmatch_automaton **out);

// Adds the `len` bytes at `pattern`, whose matches will carry `value`. Patterns are numbered 0, 1,
// and so on; a refused one takes no number, and a repeated one is a pattern of its own. With
// Unicode folding, normalizing, ACMATCH_ANY_SPACE or ignored characters it must be UTF-8.
acmatch_status acmatch_insert(struct acmatch_automaton *a,
                              const void *pattern,
                              size_t len,
                              uint32_t value);

// Chooses the engines and makes their tables. Searches need it after every insert or remove. After
// a few edits to a large set it takes time only for the edits. Building twice is harmless.
acmatch_status acmatch_build(struct acmatch_automaton *a);

// Works like snprintf: writes the first `capacity` matches to `out`, and sets `*total` to the
// number that there are. With `capacity` 0 it only counts.
acmatch_status acmatch_query(const struct acmatch_automaton *a,
                             const void *text,
                             size_t len,
                             struct acmatch_match *out,
                             size_t capacity,
                             uint64_t *total);

// Frees an automaton. Its open streams and rewriters go on working.
void acmatch_free(struct acmatch_automaton *a);

// --- Match rules: the flags of acmatch_create, and ignored characters ----------------------------

// No overlaps: the earliest start wins, then the longest, then the first inserted.
#define ACMATCH_LEFTMOST_LONGEST 1

// No overlaps: the earliest start wins, then the first inserted.
#define ACMATCH_LEFTMOST_FIRST 2

// A-Z equals a-z.
#define ACMATCH_FOLD_ASCII 4

// Unicode simple case folding of UTF-8. It includes ASCII.
#define ACMATCH_FOLD_UNICODE 8

// Text that Unicode counts as the same is equal: it is compared in NFKD, without invisible
// characters. With ACMATCH_FOLD_UNICODE the folding is then full, so that a sharp s equals "ss".
#define ACMATCH_NORMALIZE 64

// As ACMATCH_NORMALIZE, and accents do not count.
#define ACMATCH_IGNORE_ACCENTS 128

// Only matches with a word boundary at both edges.
#define ACMATCH_WHOLE_WORDS 16

// Only matches that are whole lines, which end in LF or CRLF.
#define ACMATCH_WHOLE_LINES 1024

// Only matches that are a host name or address, or the end of a name after a dot.
#define ACMATCH_WHOLE_HOSTS 2048

// Only matches that start the text.
#define ACMATCH_AT_START 256

// Only matches that end the text. A stream reports them when it is finished.
#define ACMATCH_AT_END 512

// A run of white space equals one space, in patterns and in texts. A match covers whole runs.
#define ACMATCH_ANY_SPACE 4096

// Prefer less memory to speed. The results are the same.
#define ACMATCH_COMPACT 32

// Adds the characters in `len` bytes of UTF-8 to those that are dropped from patterns and skipped
// in texts, before folding. It must come before the first insert.
acmatch_status acmatch_ignore(struct acmatch_automaton *a, const char *characters, size_t len);

// --- Options for one pattern ---------------------------------------------------------------------

// For the options of one pattern only. That pattern is never reported, and drops every match that
// lies wholly within one of its own.
#define ACMATCH_EXCEPTION 8192

// What is asked of one pattern. All zeros, but for `size`, ask nothing.
typedef struct acmatch_options {
  // sizeof(acmatch_options), so that a later release can add fields.
  uint32_t size;
  // Added to the automaton's, for this pattern: ACMATCH_FOLD_ASCII, ACMATCH_WHOLE_WORDS,
  // ACMATCH_AT_START, ACMATCH_AT_END, ACMATCH_WHOLE_LINES, ACMATCH_WHOLE_HOSTS and
  // ACMATCH_EXCEPTION.
  uint32_t flags;
  // A match starts here or later. On a stream, offsets count from its first byte.
  uint64_t min_start;
  // A match ends here or earlier. 0 for no limit.
  uint64_t max_end;
  // NULL, or a byte for each of the pattern's: only its set bits must agree. At least one must be
  // 0xff, and only those are folded.
  const uint8_t *mask;
  // NULL, or any bytes to keep with the pattern, such as a signature's name.
  const char *label;
  // The length of `label`.
  size_t label_len;
} acmatch_options;

// Like acmatch_insert, with options for this pattern alone. It copies all that they point to. The
// same bytes with other options are another pattern. A larger `size`, from a later header, is
// accepted while the bytes that this release does not know are zero.
acmatch_status acmatch_insert_with(struct acmatch_automaton *a,
                                   const void *pattern,
                                   size_t len,
                                   uint32_t value,
                                   const struct acmatch_options *options);

// Reads back the options of a pattern. Set `out->size` first; any bytes past this release's fields
// become zeros. The mask and the label have no final NUL, are NULL where there is none, and are
// valid until the end of the next call that takes `a` without const.
acmatch_status acmatch_pattern_options(const struct acmatch_automaton *a,
                                       uint32_t pattern,
                                       struct acmatch_options *out);

// --- Other searches ------------------------------------------------------------------------------

// Gets one or more matches, in order. Returning non-zero ends the search with ACMATCH_STOPPED.
typedef int (*acmatch_on_matches)(void *context, const struct acmatch_match *matches, size_t count);

// Gives the matches to `on_matches` in batches, as the search goes.
acmatch_status acmatch_scan(const struct acmatch_automaton *a,
                            const void *text,
                            size_t len,
                            acmatch_on_matches on_matches,
                            void *context);

// Sets `*found` to 1 and `*out` to the first match that acmatch_query would give, or `*found` to
// 0. It takes time for the text up to that match.
acmatch_status acmatch_find(const struct acmatch_automaton *a,
                            const void *text,
                            size_t len,
                            struct acmatch_match *out,
                            int *found);

// Sets `*found` to 1 if there is any match, and to 0 if not. It stops at the first.
acmatch_status acmatch_contains(const struct acmatch_automaton *a,
                                const void *text,
                                size_t len,
                                int *found);

// Like acmatch_query, but keeps only each pattern's first match.
acmatch_status acmatch_query_distinct(const struct acmatch_automaton *a,
                                      const void *text,
                                      size_t len,
                                      struct acmatch_match *out,
                                      size_t capacity,
                                      uint64_t *total);

// Like acmatch_scan, with only each pattern's first match.
acmatch_status acmatch_scan_distinct(const struct acmatch_automaton *a,
                                     const void *text,
                                     size_t len,
                                     acmatch_on_matches on_matches,
                                     void *context);

// Sets `counts[p]` to the number of matches of pattern `p`. `capacity`, the length of `counts`,
// must be at least acmatch_pattern_count.
acmatch_status acmatch_count_each(const struct acmatch_automaton *a,
                                  const void *text,
                                  size_t len,
                                  uint64_t *counts,
                                  size_t capacity);

// The same, with the number of each match's text in `texts`.
typedef int (*acmatch_on_batch)(void *context,
                                const struct acmatch_match *matches,
                                const size_t *texts,
                                size_t count);

// Searches `count` texts, each on its own, faster than a call for each. Text `i` is the bytes of
// `data` from `offsets[i]` to `offsets[i + 1]`, as Arrow stores large strings, so `offsets` has
// `count + 1` entries. A match's offsets count from the start of its own text.
acmatch_status acmatch_scan_batch(const struct acmatch_automaton *a,
                                  const void *data,
                                  size_t len,
                                  const uint64_t *offsets,
                                  size_t count,
                                  acmatch_on_batch on_batch,
                                  void *context);

// --- Streams -------------------------------------------------------------------------------------

// A search in one pass and constant memory, of a text that may be cut anywhere. It is for one
// thread at a time, and may move between them.
typedef struct acmatch_stream acmatch_stream;

// Opens a stream. It keeps the current build alive, so `a` may be rebuilt or freed meanwhile.
acmatch_status acmatch_stream_open(const struct acmatch_automaton *a, struct acmatch_stream **out);

// Reports the matches that this chunk decides, with offsets from the first byte of the text. The
// leftmost modes, normalizing, white space, exceptions and the tests of a match's end hold it back
// while later bytes could change it. Once a feed has been stopped or has failed part-way, feeds give
// that status again until finish.
acmatch_status acmatch_stream_feed(struct acmatch_stream *s,
                                   const void *chunk,
                                   size_t len,
                                   acmatch_on_matches on_matches,
                                   void *context);

// Ends the text, reports what was held back, and makes the stream ready for a new text. If the
// stream was stopped it reports nothing; if it had failed it returns that error a last time.
acmatch_status acmatch_stream_finish(struct acmatch_stream *s,
                                     acmatch_on_matches on_matches,
                                     void *context);

// Makes the stream ready for a new text, and drops what it held back.
acmatch_status acmatch_stream_reset(struct acmatch_stream *s);

// Makes a second stream. Both go on from the same place.
acmatch_status acmatch_stream_copy(const struct acmatch_stream *s, struct acmatch_stream **out);

// The stream's own bytes, without the build that it shares. They are at most 256 if the automaton
// has no options, and no rule but ACMATCH_FOLD_ASCII. 0 for NULL, and from its own callback.
size_t acmatch_stream_memory_usage(const struct acmatch_stream *s);

// No match that the stream has yet to report starts before this offset, so a caller need keep no
// earlier text. 0 for NULL, and from its own callback.
uint64_t acmatch_stream_settled(const struct acmatch_stream *s);

// Frees a stream, and drops what it held back.
void acmatch_stream_free(struct acmatch_stream *s);

// --- Replacing and masking -----------------------------------------------------------------------

// A string of `len` bytes, which may be empty.
typedef struct acmatch_bytes {
  const void *data;
  size_t len;
} acmatch_bytes;

// Gets the next one or more bytes of the new text. Returning non-zero gives ACMATCH_STOPPED.
typedef int (*acmatch_on_output)(void *context, const char *data, size_t len);

// Gives `on_output` the text with each match replaced. `count` is acmatch_pattern_count, for a
// replacement by pattern number, or 1, for the same for all. An automaton without a leftmost flag
// replaces its leftmost-longest matches. Each call checks the whole list, so with a long list and
// short texts use acmatch_replace_prepared.
acmatch_status acmatch_replace(const struct acmatch_automaton *a,
                               const void *text,
                               size_t len,
                               const struct acmatch_bytes *replacements,
                               size_t count,
                               acmatch_on_output on_output,
                               void *context);

// Gives `on_output` the text with the code point `mask`, in UTF-8, for each character or stray
// byte that any match covers.
acmatch_status acmatch_mask(const struct acmatch_automaton *a,
                            const void *text,
                            size_t len,
                            uint32_t mask,
                            acmatch_on_output on_output,
                            void *context);

// A list of replacements, checked and copied once. It is tied to no automaton, and any number of
// threads may use it at once.
typedef struct acmatch_replacements acmatch_replacements;

// Prepares `count` replacements, of less than 2 GiB in all, for acmatch_replace_prepared.
acmatch_status acmatch_replacements_create(const struct acmatch_bytes *replacements,
                                           size_t count,
                                           struct acmatch_replacements **out);

// Frees prepared replacements.
void acmatch_replacements_free(struct acmatch_replacements *replacements);

// Does what acmatch_replace does, in a time that does not depend on the number of replacements.
acmatch_status acmatch_replace_prepared(const struct acmatch_automaton *a,
                                        const void *text,
                                        size_t len,
                                        const struct acmatch_replacements *replacements,
                                        acmatch_on_output on_output,
                                        void *context);

// --- Replacing and masking a stream --------------------------------------------------------------

// A stream that gives back its text with the matches replaced or masked. It keeps its build alive,
// is for one thread at a time, and stops and fails as an acmatch_stream does.
typedef struct acmatch_rewriter acmatch_rewriter;

// Opens a stream that does what acmatch_replace does.
acmatch_status acmatch_rewriter_open_replace(const struct acmatch_automaton *a,
                                             const struct acmatch_bytes *replacements,
                                             size_t count,
                                             struct acmatch_rewriter **out);

// Opens a stream that does what acmatch_mask does.
acmatch_status acmatch_rewriter_open_mask(const struct acmatch_automaton *a,
                                          uint32_t mask,
                                          struct acmatch_rewriter **out);

// Gives out as much of the new text as this chunk decides. It holds back only text that could still
// be part of a match: the beginning of a pattern, with any ignored characters and white space
// inside it, or a match that more text could still change.
acmatch_status acmatch_rewriter_feed(struct acmatch_rewriter *r,
                                     const void *chunk,
                                     size_t len,
                                     acmatch_on_output on_output,
                                     void *context);

// Ends the text, gives out the rest of it, and makes the rewriter ready for a new text.
acmatch_status acmatch_rewriter_finish(struct acmatch_rewriter *r,
                                       acmatch_on_output on_output,
                                       void *context);

// Frees a rewriter, and drops what it held back.
void acmatch_rewriter_free(struct acmatch_rewriter *r);

// --- Editing a built set -------------------------------------------------------------------------

// Removes the pattern with this number, which is not used again.
acmatch_status acmatch_remove(struct acmatch_automaton *a, uint32_t pattern);

// Makes a second automaton with the same patterns, numbers and build, which shares the tables.
// Editing or freeing either leaves the other alone, so one thread can edit and build a clone while
// others search the original.
acmatch_status acmatch_clone(const struct acmatch_automaton *a, struct acmatch_automaton **out);

// Builds from all the patterns, as if for the first time. After many edits, searches are then
// quicker, and the memory of removed patterns is freed.
acmatch_status acmatch_merge(struct acmatch_automaton *a);

// --- Saving and loading --------------------------------------------------------------------------

// Writes a built automaton to `path`, with its flags, ignored characters, patterns, values, options
// and numbers. A crash or a full disk leaves the old file whole. Every later release can load it,
// on any platform. A pipe, a device, or a descriptor such as /dev/stdout is written directly.
// On Windows, paths are UTF-8.
acmatch_status acmatch_save(const struct acmatch_automaton *a, const char *path);

// Sets `*size` to the length of what acmatch_save would write, and writes that to `out`. With
// `capacity` 0 it only measures; any other that is too small gives ACMATCH_ERROR_BUFFER_TOO_SMALL.
acmatch_status acmatch_save_memory(const struct acmatch_automaton *a,
                                   void *out,
                                   size_t capacity,
                                   size_t *size);

// Reads and checks a saved automaton. It is built and ready, and can be edited like any other.
acmatch_status acmatch_load(const char *path, struct acmatch_automaton **out);

// Like acmatch_load, but the tables stay in the file, and processes share them. The file must not
// be changed in place, or cut, while the automaton or any of its streams lives. Replacing it, as
// acmatch_save does, is safe. A pipe or a device cannot be mapped, so it is read.
acmatch_status acmatch_load_mapped(const char *path, struct acmatch_automaton **out);

// Like acmatch_load, from exactly the `len` bytes that were saved, at any alignment.
acmatch_status acmatch_load_memory(const void *data, size_t len, struct acmatch_automaton **out);

// --- Offsets in characters -----------------------------------------------------------------------

// Offsets in code points, as Python counts.
#define ACMATCH_UNIT_CODE_POINTS 1

// Offsets in UTF-16 units, as Java, JavaScript and C# count.
#define ACMATCH_UNIT_UTF16 2

// Turns `count` byte offsets into UTF-8 `text`, in any order, into `unit`s, in place and in linear
// time. It counts the bytes that begin a character, so an offset inside one moves to its end.
acmatch_status acmatch_convert_offsets(const void *text,
                                       size_t len,
                                       uint32_t unit,
                                       uint64_t *offsets,
                                       size_t count);

// --- What an automaton holds ---------------------------------------------------------------------

// How many pattern numbers have been given out, those of removed patterns too. 0 for NULL.
size_t acmatch_pattern_count(const struct acmatch_automaton *a);

// Reads back a pattern as it was inserted. `*data` has no final NUL. It is valid until the end of
// the next call that takes `a` without const.
acmatch_status acmatch_pattern(const struct acmatch_automaton *a,
                               uint32_t pattern,
                               const char **data,
                               size_t *len,
                               uint32_t *value);

// The flags that the automaton was made with. 0 for NULL.
uint32_t acmatch_flags(const struct acmatch_automaton *a);

// The bytes that the automaton holds, patterns and mapped tables included. 0 for NULL.
size_t acmatch_memory_usage(const struct acmatch_automaton *a);

// Makes later builds refuse to hold more than `bytes` at once, patterns included. 0 lifts the limit.
acmatch_status acmatch_set_memory_limit(struct acmatch_automaton *a,
                                        size_t bytes);

// What a build chose. The strings are static, and meant for people: later releases may add others.
typedef struct acmatch_info {
  // "dense" or "double-array", or "sieve" if it needs no automaton.
  const char *engine;
  // "none", "shuffle", "sampled" or "sampled+shuffle".
  const char *filter;
  // "portable", "avx2", "avx512" or "neon". The environment variable ACMATCH_CPU caps it.
  const char *cpu;
  // The nodes of the trie of the patterns and exceptions without other options, with the root.
  uint64_t nodes;
  // As acmatch_memory_usage.
  uint64_t memory;
} acmatch_info;

// Tells what the build chose.
acmatch_status acmatch_describe(const struct acmatch_automaton *a, struct acmatch_info *out);

// The version of the library, such as "1.0.0". The string is static.
const char *acmatch_version(void);

// --- The trie ------------------------------------------------------------------------------------

// A snapshot of the nodes, edges, failure links and outputs of an automaton's patterns. Nodes are
// numbered from the root, 1, in the order that inserting creates them, whatever the engine does.
typedef struct acmatch_trie acmatch_trie;

// An edge of the trie.
typedef struct acmatch_edge {
  // The node that it leads to.
  uint32_t child;
  // A byte of a pattern, after folding and without ignored characters.
  uint8_t byte;
} acmatch_edge;

// Takes a snapshot of the patterns as they are now. It needs no build, and outlives `a`.
acmatch_status acmatch_trie_open(const struct acmatch_automaton *a, struct acmatch_trie **out);

// The nodes are 1 to this number. 0 for NULL.
uint32_t acmatch_trie_node_count(const struct acmatch_trie *t);

// Writes the first `capacity` edges from `node`, in order of bytes, and sets `*total` to the number
// that there are, which is at most 256.
acmatch_status acmatch_trie_children(const struct acmatch_trie *t,
                                     uint32_t node,
                                     struct acmatch_edge *out,
                                     size_t capacity,
                                     size_t *total);

// Sets `*out` to the node of the longest proper suffix of `node`. That of the root is the root.
acmatch_status acmatch_trie_fail(const struct acmatch_trie *t, uint32_t node, uint32_t *out);

// Writes the first `capacity` of the patterns that end on reaching `node`, longest first, and sets
// `*total` to the number that there are.
acmatch_status acmatch_trie_outputs(const struct acmatch_trie *t,
                                    uint32_t node,
                                    uint32_t *out,
                                    size_t capacity,
                                    size_t *total);

// Frees a snapshot.
void acmatch_trie_free(struct acmatch_trie *t);

// --- Statuses ------------------------------------------------------------------------------------

// What a status means, and what to change, in English. The string is static and never NULL.
const char *acmatch_status_message(acmatch_status status);

// Success.
#define ACMATCH_OK 0

// A callback ended the search.
#define ACMATCH_STOPPED 1

// A pointer is NULL that may not be.
#define ACMATCH_ERROR_NULL -1

// A flag bit that this release does not know.
#define ACMATCH_ERROR_UNKNOWN_FLAGS -2

// Both leftmost flags at once.
#define ACMATCH_ERROR_CONFLICTING_FLAGS -3

// A pattern with no bytes, or only ignored characters.
#define ACMATCH_ERROR_EMPTY_PATTERN -4

// The automaton has not been built since it was last edited.
#define ACMATCH_ERROR_NOT_BUILT -5

// Past 100 million patterns, 1 GiB of patterns and labels, or 200 million trie nodes.
#define ACMATCH_ERROR_TOO_LARGE -6

// An allocation failed.
#define ACMATCH_ERROR_OUT_OF_MEMORY -7

// The build needs more than acmatch_set_memory_limit allows.
#define ACMATCH_ERROR_MEMORY_LIMIT -8

// Ignored characters, or a pattern that the rules need to read, are not UTF-8.
#define ACMATCH_ERROR_INVALID_UTF8 -9

// acmatch_ignore came after the first insert.
#define ACMATCH_ERROR_IGNORE_AFTER_INSERT -10

// No pattern has this number.
#define ACMATCH_ERROR_NO_SUCH_PATTERN -11

// No node has this number.
#define ACMATCH_ERROR_NO_SUCH_NODE -12

// An offset lies outside the text, or the offsets of a batch go backwards.
#define ACMATCH_ERROR_INVALID_OFFSETS -13

// The replacements are neither one nor one for each pattern number.
#define ACMATCH_ERROR_REPLACEMENT_COUNT -14

// The system refused a file operation. errno has the cause, and on Windows GetLastError does.
#define ACMATCH_ERROR_IO -15

// The bytes are not a saved automaton.
#define ACMATCH_ERROR_FOREIGN_FILE -16

// The saved automaton is cut short.
#define ACMATCH_ERROR_TRUNCATED_FILE -17

// The saved automaton fails its checks.
#define ACMATCH_ERROR_DAMAGED_FILE -18

// The automaton was saved in a later format.
#define ACMATCH_ERROR_NEWER_FILE -19

// A stream or rewriter was used from its own callback.
#define ACMATCH_ERROR_BUSY -20

// The mask is not a Unicode character.
#define ACMATCH_ERROR_INVALID_MASK -21

// The unit is not one of ACMATCH_UNIT_*.
#define ACMATCH_ERROR_UNKNOWN_UNIT -22

// The buffer is too small for the result, and was left alone.
#define ACMATCH_ERROR_BUFFER_TOO_SMALL -23

// A length is larger than any buffer can be.
#define ACMATCH_ERROR_INVALID_LENGTH -24

// A fault in the library itself.
#define ACMATCH_ERROR_INTERNAL -25

// A pattern's options have a flag that only a whole automaton can have.
#define ACMATCH_ERROR_NOT_FOR_ONE_PATTERN -26

// A pattern's mask has no 0xff.
#define ACMATCH_ERROR_NO_FIXED_BYTE -27

// A pattern has a mask, with Unicode folding, normalizing, ACMATCH_ANY_SPACE or ignored characters.
#define ACMATCH_ERROR_MASK_NEEDS_BYTES -28

// The size in an acmatch_options is too small, or past 65536.
#define ACMATCH_ERROR_OPTIONS_SIZE -29

// An acmatch_options from a later header sets a field that this release does not know.
#define ACMATCH_ERROR_UNKNOWN_OPTIONS -30

// acmatch_create was given ACMATCH_EXCEPTION, which only one pattern can have.
#define ACMATCH_ERROR_ONLY_FOR_ONE_PATTERN -31

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* ACMATCH_H */
