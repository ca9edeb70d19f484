// The library's calls, in the shapes that suit cgo.
//
// - The library gives its results to callbacks, and a call from C to Go is slow. So these gather
//   the results in C, and return them in one piece.
// - A text is a `char *`. For a `void *`, cgo would inspect the whole Go object around the text,
//   and panic if that held a pointer.
// - Results are returned by value, since a variable whose address goes to C moves to the heap.

#ifndef ACMATCH_GO_CALLS_H
#define ACMATCH_GO_CALLS_H

#include <acmatch.h>
#include <stdlib.h>
#include <string.h>

// Matches or output, as `len` bytes. The caller frees `data`, whatever the status is.
typedef struct {
    acmatch_status status;
    char *data;
    size_t len, capacity;
} gathered;

static inline int gather_bytes(void *context, const char *data, size_t len) {
    gathered *all = context;
    if (len > all->capacity - all->len) {
        size_t capacity = 2 * all->capacity + len;
        char *grown = realloc(all->data, capacity);
        if (!grown) return 1;
        all->data = grown;
        all->capacity = capacity;
    }
    memcpy(all->data + all->len, data, len);
    all->len += len;
    return 0;
}

static inline int gather_matches(void *context, const acmatch_match *matches, size_t count) {
    return gather_bytes(context, (const char *)matches, count * sizeof *matches);
}

// Go has no use for a match's `value`, so it carries the number of the match's text.
static inline int gather_batch(void *context, const acmatch_match *matches, const size_t *texts,
                               size_t count) {
    if (gather_matches(context, matches, count)) return 1;
    gathered *all = context;
    acmatch_match *added = (acmatch_match *)(all->data + all->len) - count;
    for (size_t i = 0; i < count; i++) added[i].value = (uint32_t)texts[i];
    return 0;
}

// The callbacks above stop a search only when memory runs out.
static inline gathered ended(gathered *all, acmatch_status status) {
    all->status = status == ACMATCH_STOPPED ? ACMATCH_ERROR_OUT_OF_MEMORY : status;
    return *all;
}

static inline gathered find_all(const acmatch_automaton *a, const char *text, size_t len) {
    gathered all = {0};
    return ended(&all, acmatch_scan(a, text, len, gather_matches, &all));
}

static inline gathered find_all_batch(const acmatch_automaton *a, const char *data, size_t len,
                                      const uint64_t *offsets, size_t count) {
    gathered all = {0};
    return ended(&all, acmatch_scan_batch(a, data, len, offsets, count, gather_batch, &all));
}

static inline gathered stream_feed(acmatch_stream *s, const char *chunk, size_t len) {
    gathered all = {0};
    return ended(&all, acmatch_stream_feed(s, chunk, len, gather_matches, &all));
}

static inline gathered stream_finish(acmatch_stream *s) {
    gathered all = {0};
    return ended(&all, acmatch_stream_finish(s, gather_matches, &all));
}

static inline gathered replace(const acmatch_automaton *a, const char *text, size_t len,
                               const acmatch_bytes *list, size_t count) {
    gathered all = {0};
    return ended(&all, acmatch_replace(a, text, len, list, count, gather_bytes, &all));
}

static inline gathered replace_prepared(const acmatch_automaton *a, const char *text, size_t len,
                                        const acmatch_replacements *list) {
    gathered all = {0};
    return ended(&all, acmatch_replace_prepared(a, text, len, list, gather_bytes, &all));
}

static inline gathered mask(const acmatch_automaton *a, const char *text, size_t len,
                            uint32_t character) {
    gathered all = {0};
    return ended(&all, acmatch_mask(a, text, len, character, gather_bytes, &all));
}

static inline gathered rewriter_feed(acmatch_rewriter *r, const char *chunk, size_t len) {
    gathered all = {0};
    return ended(&all, acmatch_rewriter_feed(r, chunk, len, gather_bytes, &all));
}

static inline gathered rewriter_finish(acmatch_rewriter *r) {
    gathered all = {0};
    return ended(&all, acmatch_rewriter_finish(r, gather_bytes, &all));
}

// The answer of a search that gathers nothing. Each sets only the fields that it is asked for.
typedef struct {
    acmatch_status status;
    int found;
    acmatch_match first;
    uint64_t count;
} summary;

static inline summary find(const acmatch_automaton *a, const char *text, size_t len) {
    summary answer = {0};
    answer.status = acmatch_find(a, text, len, &answer.first, &answer.found);
    return answer;
}

static inline summary contains(const acmatch_automaton *a, const char *text, size_t len) {
    summary answer = {0};
    answer.status = acmatch_contains(a, text, len, &answer.found);
    return answer;
}

static inline summary count(const acmatch_automaton *a, const char *text, size_t len) {
    summary answer = {0};
    answer.status = acmatch_query(a, text, len, NULL, 0, &answer.count);
    return answer;
}

// The mask and the label come apart from `options`, since Go memory that is passed to C must hold
// no pointer to Go memory.
static inline acmatch_status insert(acmatch_automaton *a, const char *pattern, size_t len,
                                    acmatch_options options, const char *bits, const char *label) {
    options.size = sizeof options;
    options.mask = (const uint8_t *)bits;
    options.label = label;
    return acmatch_insert_with(a, pattern, len, 0, &options);
}

static inline acmatch_status load_memory(const char *data, size_t len, acmatch_automaton **out) {
    return acmatch_load_memory(data, len, out);
}

#endif
