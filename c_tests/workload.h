/* Pattern sets and a text that reach every engine, and each use of a built automaton. */

#ifndef WORKLOAD_H
#define WORKLOAD_H

#include "check.h"

enum { MOST_PATTERNS = 300, TEXT_LEN = 9000 };

typedef struct {
    uint32_t flags;
    const char *ignored;
    uint32_t count;
    size_t shortest;
    int has_options; /* With 2, some patterns are exceptions too. With 3, all have sparse masks. */
} recipe;

static const recipe recipes[] = {
    {0, "", 4, 6, 0},
    {ACMATCH_FOLD_ASCII, "", 200, 20, 0},
    {ACMATCH_COMPACT, "", MOST_PATTERNS, 1, 0},
    {ACMATCH_LEFTMOST_LONGEST, "", MOST_PATTERNS, 1, 0},
    {ACMATCH_WHOLE_WORDS | ACMATCH_COMPACT, "", 200, 20, 0},
    {ACMATCH_LEFTMOST_FIRST | ACMATCH_FOLD_UNICODE | ACMATCH_WHOLE_WORDS, ".，", 60, 3, 0},
    {ACMATCH_IGNORE_ACCENTS | ACMATCH_FOLD_UNICODE | ACMATCH_WHOLE_HOSTS, "", 60, 3, 0},
    {0, "", 60, 3, 1},
    {0, "", MOST_PATTERNS, 20, 3},
    {ACMATCH_LEFTMOST_LONGEST | ACMATCH_NORMALIZE, "", 60, 3, 1},
    {ACMATCH_ANY_SPACE, "", 60, 3, 2},
};

/* Writes pattern `number` to `word`, which has room for 32, and returns its length. */
static inline size_t spell(const recipe *r, uint32_t number, char *word) {
    /* The last patterns of a large set are all the same, which makes a long chain of outputs. */
    uint32_t state = (number < 170 ? number : 170) + 1;
    size_t len = r->shortest + state % 4;
    for (size_t i = 0; i < len; i++) {
        state = state * 1664525 + 1013904223;
        word[i] = (char)('a' + (state >> 24) % 26);
    }
    return len;
}

/* Inserts pattern `number`. Where the recipe has options, the patterns take turns at each. */
static inline acmatch_status insert_spelled(acmatch_automaton *a, const recipe *r, uint32_t number) {
    static const uint32_t flags[] = {0, ACMATCH_FOLD_ASCII, ACMATCH_WHOLE_WORDS, ACMATCH_AT_START,
                                     ACMATCH_AT_END, ACMATCH_WHOLE_LINES, ACMATCH_WHOLE_HOSTS};
    static const uint8_t mask[32] = {0xff, 0, 0xff, 0xf0, 0xff, 0xff};
    uint8_t sparse[32];
    char word[32];
    const size_t len = spell(r, number, word);
    acmatch_options options = {.size = sizeof options, .flags = flags[number % COUNT(flags)]};
    if (!r->has_options) return acmatch_insert(a, word, len, number);
    if (r->has_options == 3) {
        for (size_t i = 0; i < len; i++) sparse[i] = i % 2 ? 0 : 0xff;
        options.flags = 0, options.mask = sparse;
        return acmatch_insert_with(a, word, len, number, &options);
    }
    if (number % 4 == 1) options.min_start = 100, options.max_end = 100 * number;
    if (number % 5 == 2 && r->flags == 0) options.mask = mask;
    if (number % 9 == 4 && r->has_options == 2) options.flags |= ACMATCH_EXCEPTION;
    if (number % 6 == 3) options.label = word, options.label_len = len;
    return acmatch_insert_with(a, word, len, number, &options);
}

/* Crowded with matches at first, then sparse. */
static inline void write_text(const recipe *r, char *text) {
    size_t at = 0;
    memset(text, ' ', TEXT_LEN);
    for (uint32_t i = 0; at + 32 < TEXT_LEN; i++) {
        at += spell(r, i * 7 % r->count, text + at) + (at < TEXT_LEN / 2 ? 1 : 400);
    }
    memcpy(text + TEXT_LEN - 6, "É猫", 5);
}

/* A use folds all that it is told into a digest, which does not depend on how that was batched. */
static inline int digest_output(void *digest, const char *data, size_t len) {
    for (size_t i = 0; i < len; i++) *(uint64_t *)digest = *(uint64_t *)digest * 31 + (uint8_t)data[i];
    return 0;
}

static inline int digest_matches(void *digest, const acmatch_match *matches, size_t count) {
    for (const acmatch_match *match = matches; match < matches + count; match++) {
        *(uint64_t *)digest = (*(uint64_t *)digest * 31 + match->start) * 31 + match->end +
                              ((uint64_t)match->pattern << 32);
    }
    return 0;
}

static inline int digest_batch(void *digest, const acmatch_match *matches, const size_t *texts,
                               size_t count) {
    for (size_t i = 0; i < count; i++) {
        *(uint64_t *)digest += texts[i];
        digest_matches(digest, &matches[i], 1);
    }
    return 0;
}

typedef acmatch_status use(const acmatch_automaton *a, const char *text, uint64_t *digest);

static const acmatch_bytes replacement = {TEXT("<gone>")};

static inline acmatch_status query(const acmatch_automaton *a, const char *text, uint64_t *digest) {
    acmatch_match first[2];
    acmatch_status status = acmatch_query(a, text, TEXT_LEN, first, 2, digest);
    return status ? status : digest_matches(digest, first, 2);
}

static inline acmatch_status distinct(const acmatch_automaton *a, const char *text, uint64_t *digest) {
    return acmatch_query_distinct(a, text, TEXT_LEN, NULL, 0, digest);
}

static inline acmatch_status scan(const acmatch_automaton *a, const char *text, uint64_t *digest) {
    return acmatch_scan(a, text, TEXT_LEN, digest_matches, digest);
}

static inline acmatch_status contains(const acmatch_automaton *a, const char *text, uint64_t *digest) {
    int any = 0;
    acmatch_status status = acmatch_contains(a, text + TEXT_LEN / 2, TEXT_LEN / 2, &any);
    *digest = (uint64_t)any;
    return status;
}

static inline acmatch_status count(const acmatch_automaton *a, const char *text, uint64_t *digest) {
    uint64_t counts[MOST_PATTERNS] = {0};
    acmatch_status status = acmatch_count_each(a, text, TEXT_LEN, counts, MOST_PATTERNS);
    digest_output(digest, (const char *)counts, sizeof counts);
    return status;
}

static inline acmatch_status batch(const acmatch_automaton *a, const char *text, uint64_t *digest) {
    const uint64_t offsets[] = {0, 50, 4000, TEXT_LEN};
    return acmatch_scan_batch(a, text, TEXT_LEN, offsets, 3, digest_batch, digest);
}

static inline acmatch_status replace(const acmatch_automaton *a, const char *text, uint64_t *digest) {
    return acmatch_replace(a, text, TEXT_LEN, &replacement, 1, digest_output, digest);
}

static inline acmatch_status mask(const acmatch_automaton *a, const char *text, uint64_t *digest) {
    return acmatch_mask(a, text, TEXT_LEN, '*', digest_output, digest);
}

static inline acmatch_status convert(const acmatch_automaton *a, const char *text, uint64_t *digest) {
    (void)a;
    *digest = TEXT_LEN;
    return acmatch_convert_offsets(text, TEXT_LEN, ACMATCH_UNIT_UTF16, digest, 1);
}

static inline acmatch_status inspect(const acmatch_automaton *a, const char *text, uint64_t *digest) {
    acmatch_trie *t;
    acmatch_status status = acmatch_trie_open(a, &t);
    (void)text;
    *digest = acmatch_trie_node_count(t);
    acmatch_trie_free(t);
    return status;
}

static inline acmatch_status reload(acmatch_status (*load)(const char *, acmatch_automaton **),
                                    const acmatch_automaton *a, const char *text, uint64_t *digest) {
    acmatch_automaton *loaded = NULL;
    acmatch_status status = acmatch_save(a, "saved");
    if (!status) status = load("saved", &loaded);
    if (!status) status = scan(loaded, text, digest);
    acmatch_free(loaded);
    return status;
}

static inline acmatch_status copied(const acmatch_automaton *a, const char *text, uint64_t *digest) {
    return reload(acmatch_load, a, text, digest);
}

static inline acmatch_status mapped(const acmatch_automaton *a, const char *text, uint64_t *digest) {
    return reload(acmatch_load_mapped, a, text, digest);
}

static use *const uses[] = {query,   distinct, scan,    contains, count,  batch,
                            replace, mask,     convert, inspect,  copied, mapped};

#endif
