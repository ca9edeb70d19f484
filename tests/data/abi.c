// The ABI that programs already rely on. Add to this list; never change or remove a line.
// It compiles only if the header agrees with it.

#include <acmatch.h>

#define CONSTANT(name, value) _Static_assert(name == value, #name)
#define STRUCT(name, size, alignment) \
    _Static_assert(sizeof(name) == size && _Alignof(name) == alignment, #name)
#define FIELD(name, offset, type, field)                                                         \
    _Static_assert(offsetof(name, field) == offset && _Generic((name){0}.field, type: 1, default: 0), \
                   #name "." #field)

CONSTANT(ACMATCH_LEFTMOST_LONGEST, 1);
CONSTANT(ACMATCH_LEFTMOST_FIRST, 2);
CONSTANT(ACMATCH_FOLD_ASCII, 4);
CONSTANT(ACMATCH_FOLD_UNICODE, 8);
CONSTANT(ACMATCH_WHOLE_WORDS, 16);
CONSTANT(ACMATCH_COMPACT, 32);
CONSTANT(ACMATCH_NORMALIZE, 64);
CONSTANT(ACMATCH_IGNORE_ACCENTS, 128);
CONSTANT(ACMATCH_AT_START, 256);
CONSTANT(ACMATCH_AT_END, 512);
CONSTANT(ACMATCH_WHOLE_LINES, 1024);
CONSTANT(ACMATCH_WHOLE_HOSTS, 2048);
CONSTANT(ACMATCH_ANY_SPACE, 4096);
CONSTANT(ACMATCH_EXCEPTION, 8192);
CONSTANT(ACMATCH_UNIT_CODE_POINTS, 1);
CONSTANT(ACMATCH_UNIT_UTF16, 2);
CONSTANT(ACMATCH_OK, 0);
CONSTANT(ACMATCH_STOPPED, 1);
CONSTANT(ACMATCH_ERROR_NULL, -1);
CONSTANT(ACMATCH_ERROR_UNKNOWN_FLAGS, -2);
CONSTANT(ACMATCH_ERROR_CONFLICTING_FLAGS, -3);
CONSTANT(ACMATCH_ERROR_EMPTY_PATTERN, -4);
CONSTANT(ACMATCH_ERROR_NOT_BUILT, -5);
CONSTANT(ACMATCH_ERROR_TOO_LARGE, -6);
CONSTANT(ACMATCH_ERROR_OUT_OF_MEMORY, -7);
CONSTANT(ACMATCH_ERROR_MEMORY_LIMIT, -8);
CONSTANT(ACMATCH_ERROR_INVALID_UTF8, -9);
CONSTANT(ACMATCH_ERROR_IGNORE_AFTER_INSERT, -10);
CONSTANT(ACMATCH_ERROR_NO_SUCH_PATTERN, -11);
CONSTANT(ACMATCH_ERROR_NO_SUCH_NODE, -12);
CONSTANT(ACMATCH_ERROR_INVALID_OFFSETS, -13);
CONSTANT(ACMATCH_ERROR_REPLACEMENT_COUNT, -14);
CONSTANT(ACMATCH_ERROR_IO, -15);
CONSTANT(ACMATCH_ERROR_FOREIGN_FILE, -16);
CONSTANT(ACMATCH_ERROR_TRUNCATED_FILE, -17);
CONSTANT(ACMATCH_ERROR_DAMAGED_FILE, -18);
CONSTANT(ACMATCH_ERROR_NEWER_FILE, -19);
CONSTANT(ACMATCH_ERROR_BUSY, -20);
CONSTANT(ACMATCH_ERROR_INVALID_MASK, -21);
CONSTANT(ACMATCH_ERROR_UNKNOWN_UNIT, -22);
CONSTANT(ACMATCH_ERROR_BUFFER_TOO_SMALL, -23);
CONSTANT(ACMATCH_ERROR_INVALID_LENGTH, -24);
CONSTANT(ACMATCH_ERROR_INTERNAL, -25);
CONSTANT(ACMATCH_ERROR_NOT_FOR_ONE_PATTERN, -26);
CONSTANT(ACMATCH_ERROR_NO_FIXED_BYTE, -27);
CONSTANT(ACMATCH_ERROR_MASK_NEEDS_BYTES, -28);
CONSTANT(ACMATCH_ERROR_OPTIONS_SIZE, -29);
CONSTANT(ACMATCH_ERROR_UNKNOWN_OPTIONS, -30);
CONSTANT(ACMATCH_ERROR_ONLY_FOR_ONE_PATTERN, -31);

STRUCT(acmatch_match, 24, 8);
FIELD(acmatch_match, 0, uint64_t, start);
FIELD(acmatch_match, 8, uint64_t, end);
FIELD(acmatch_match, 16, uint32_t, pattern);
FIELD(acmatch_match, 20, uint32_t, value);

STRUCT(acmatch_info, 40, 8);
FIELD(acmatch_info, 0, const char *, engine);
FIELD(acmatch_info, 8, const char *, filter);
FIELD(acmatch_info, 16, const char *, cpu);
FIELD(acmatch_info, 24, uint64_t, nodes);
FIELD(acmatch_info, 32, uint64_t, memory);
STRUCT(acmatch_options, 48, 8);
FIELD(acmatch_options, 0, uint32_t, size);
FIELD(acmatch_options, 4, uint32_t, flags);
FIELD(acmatch_options, 8, uint64_t, min_start);
FIELD(acmatch_options, 16, uint64_t, max_end);
FIELD(acmatch_options, 24, const uint8_t *, mask);
FIELD(acmatch_options, 32, const char *, label);
FIELD(acmatch_options, 40, size_t, label_len);

STRUCT(acmatch_edge, 8, 4);
FIELD(acmatch_edge, 0, uint32_t, child);
FIELD(acmatch_edge, 4, uint8_t, byte);

STRUCT(acmatch_bytes, 16, 8);
FIELD(acmatch_bytes, 0, const void *, data);
FIELD(acmatch_bytes, 8, size_t, len);

typedef int32_t acmatch_status;
typedef int (*acmatch_on_output)(void *, const char *, size_t);
typedef int (*acmatch_on_matches)(void *, const acmatch_match *, size_t);
typedef int (*acmatch_on_batch)(void *, const acmatch_match *, const size_t *, size_t);

acmatch_status acmatch_create(uint32_t, acmatch_automaton **);
acmatch_status acmatch_insert(acmatch_automaton *, const void *, size_t, uint32_t);
acmatch_status acmatch_build(acmatch_automaton *);
void acmatch_free(acmatch_automaton *);
acmatch_status acmatch_ignore(acmatch_automaton *, const char *, size_t);
acmatch_status acmatch_remove(acmatch_automaton *, uint32_t);
acmatch_status acmatch_set_memory_limit(acmatch_automaton *, size_t);
size_t acmatch_pattern_count(const acmatch_automaton *);
acmatch_status acmatch_pattern(const acmatch_automaton *, uint32_t, const char **, size_t *, uint32_t *);
uint32_t acmatch_flags(const acmatch_automaton *);
size_t acmatch_memory_usage(const acmatch_automaton *);
acmatch_status acmatch_insert_with(acmatch_automaton *, const void *, size_t, uint32_t, const acmatch_options *);
acmatch_status acmatch_pattern_options(const acmatch_automaton *, uint32_t, acmatch_options *);
acmatch_status acmatch_describe(const acmatch_automaton *, acmatch_info *);
const char *acmatch_version(void);
acmatch_status acmatch_trie_open(const acmatch_automaton *, acmatch_trie **);
uint32_t acmatch_trie_node_count(const acmatch_trie *);
acmatch_status acmatch_trie_children(const acmatch_trie *, uint32_t, acmatch_edge *, size_t, size_t *);
acmatch_status acmatch_trie_fail(const acmatch_trie *, uint32_t, uint32_t *);
acmatch_status acmatch_trie_outputs(const acmatch_trie *, uint32_t, uint32_t *, size_t, size_t *);
void acmatch_trie_free(acmatch_trie *);
acmatch_status acmatch_replace(const acmatch_automaton *, const void *, size_t, const acmatch_bytes *, size_t, acmatch_on_output, void *);
acmatch_status acmatch_mask(const acmatch_automaton *, const void *, size_t, uint32_t, acmatch_on_output, void *);
acmatch_status acmatch_rewriter_open_replace(const acmatch_automaton *, const acmatch_bytes *, size_t, acmatch_rewriter **);
acmatch_status acmatch_rewriter_open_mask(const acmatch_automaton *, uint32_t, acmatch_rewriter **);
acmatch_status acmatch_rewriter_feed(acmatch_rewriter *, const void *, size_t, acmatch_on_output, void *);
acmatch_status acmatch_rewriter_finish(acmatch_rewriter *, acmatch_on_output, void *);
void acmatch_rewriter_free(acmatch_rewriter *);
acmatch_status acmatch_replacements_create(const acmatch_bytes *, size_t, acmatch_replacements **);
acmatch_status acmatch_replace_prepared(const acmatch_automaton *, const void *, size_t, const acmatch_replacements *, acmatch_on_output, void *);
void acmatch_replacements_free(acmatch_replacements *);
acmatch_status acmatch_query(const acmatch_automaton *, const void *, size_t, acmatch_match *, size_t, uint64_t *);
acmatch_status acmatch_scan(const acmatch_automaton *, const void *, size_t, acmatch_on_matches, void *);
acmatch_status acmatch_query_distinct(const acmatch_automaton *, const void *, size_t, acmatch_match *, size_t, uint64_t *);
acmatch_status acmatch_contains(const acmatch_automaton *, const void *, size_t, int *);
acmatch_status acmatch_find(const acmatch_automaton *, const void *, size_t, acmatch_match *, int *);
acmatch_status acmatch_scan_distinct(const acmatch_automaton *, const void *, size_t, acmatch_on_matches, void *);
acmatch_status acmatch_count_each(const acmatch_automaton *, const void *, size_t, uint64_t *, size_t);
acmatch_status acmatch_scan_batch(const acmatch_automaton *, const void *, size_t, const uint64_t *, size_t, acmatch_on_batch, void *);
acmatch_status acmatch_convert_offsets(const void *, size_t, uint32_t, uint64_t *, size_t);
const char *acmatch_status_message(acmatch_status);
acmatch_status acmatch_save(const acmatch_automaton *, const char *);
acmatch_status acmatch_load(const char *, acmatch_automaton **);
acmatch_status acmatch_load_mapped(const char *, acmatch_automaton **);
acmatch_status acmatch_save_memory(const acmatch_automaton *, void *, size_t, size_t *);
acmatch_status acmatch_load_memory(const void *, size_t, acmatch_automaton **);
acmatch_status acmatch_stream_open(const acmatch_automaton *, acmatch_stream **);
acmatch_status acmatch_stream_feed(acmatch_stream *, const void *, size_t, acmatch_on_matches, void *);
acmatch_status acmatch_stream_finish(acmatch_stream *, acmatch_on_matches, void *);
void acmatch_stream_free(acmatch_stream *);
acmatch_status acmatch_stream_copy(const acmatch_stream *, acmatch_stream **);
acmatch_status acmatch_stream_reset(acmatch_stream *);
size_t acmatch_stream_memory_usage(const acmatch_stream *);
uint64_t acmatch_stream_settled(const acmatch_stream *);
acmatch_status acmatch_clone(const acmatch_automaton *, acmatch_automaton **);
acmatch_status acmatch_merge(acmatch_automaton *);
