/* NULL in each place of each call, and lengths that no buffer can have. */

#include "check.h"

#define REFUSED(call) EXPECT(ACMATCH_ERROR_NULL, call)
#define TOO_LONG(call) EXPECT(ACMATCH_ERROR_INVALID_LENGTH, call)
/* The call must also clear the handle that it failed to make. */
#define NO_HANDLE(handle, call) (handle = (void *)&handle, REFUSED(call), CHECK(handle == NULL))

static const size_t negative = (size_t)-1;
static const acmatch_bytes good = {TEXT("x")}, bad = {NULL, 1};
static notes all;

static int on_batch(void *context, const acmatch_match *matches, const size_t *texts, size_t count) {
    (void)texts;
    return note_matches(context, matches, count);
}

static void editing(acmatch_automaton *a) {
    const char *data;
    size_t len;
    uint32_t value;
    acmatch_info info;
    REFUSED(acmatch_create(0, NULL));
    REFUSED(acmatch_insert(NULL, TEXT("a"), 0));
    REFUSED(acmatch_insert(a, NULL, 1, 0));
    TOO_LONG(acmatch_insert(a, "a", negative, 0));
    REFUSED(acmatch_build(NULL));
    REFUSED(acmatch_merge(NULL));
    REFUSED(acmatch_clone(a, NULL));
    acmatch_automaton *clone;
    NO_HANDLE(clone, acmatch_clone(NULL, &clone));
    REFUSED(acmatch_ignore(NULL, TEXT(".")));
    REFUSED(acmatch_ignore(a, NULL, 1));
    TOO_LONG(acmatch_ignore(a, ".", negative));
    REFUSED(acmatch_remove(NULL, 0));
    REFUSED(acmatch_set_memory_limit(NULL, 1));
    REFUSED(acmatch_pattern(NULL, 0, &data, &len, &value));
    REFUSED(acmatch_pattern(a, 0, NULL, &len, &value));
    REFUSED(acmatch_pattern(a, 0, &data, NULL, &value));
    REFUSED(acmatch_pattern(a, 0, &data, &len, NULL));
    REFUSED(acmatch_describe(NULL, &info));
    REFUSED(acmatch_describe(a, NULL));
    CHECK(!acmatch_pattern_count(NULL) && !acmatch_flags(NULL) && !acmatch_memory_usage(NULL));
    acmatch_free(NULL);
}

static void queries(const acmatch_automaton *a) {
    acmatch_match match;
    uint64_t total;
    for (int distinct = 0; distinct < 2; distinct++) {
        acmatch_status (*query)(const acmatch_automaton *, const void *, size_t, acmatch_match *,
                                size_t, uint64_t *) =
            distinct ? acmatch_query_distinct : acmatch_query;
        REFUSED(query(NULL, TEXT("ab"), &match, 1, &total));
        REFUSED(query(a, NULL, 2, &match, 1, &total));
        REFUSED(query(a, TEXT("ab"), NULL, 1, &total));
        REFUSED(query(a, TEXT("ab"), &match, 1, NULL));
        TOO_LONG(query(a, "ab", negative, &match, 1, &total));
        TOO_LONG(query(a, TEXT("ab"), &match, negative / sizeof match, &total));
    }
}

static void other_searches(const acmatch_automaton *a) {
    uint64_t count, offsets[] = {0, 2};
    acmatch_match first;
    int any;
    REFUSED(acmatch_scan(NULL, TEXT("ab"), note_matches, &all));
    REFUSED(acmatch_scan(a, NULL, 2, note_matches, &all));
    REFUSED(acmatch_scan(a, TEXT("ab"), NULL, &all));
    TOO_LONG(acmatch_scan(a, "ab", negative, note_matches, &all));
    REFUSED(acmatch_scan_distinct(NULL, TEXT("ab"), note_matches, &all));
    REFUSED(acmatch_scan_distinct(a, NULL, 2, note_matches, &all));
    REFUSED(acmatch_scan_distinct(a, TEXT("ab"), NULL, &all));
    REFUSED(acmatch_find(NULL, TEXT("ab"), &first, &any));
    REFUSED(acmatch_find(a, NULL, 2, &first, &any));
    REFUSED(acmatch_find(a, TEXT("ab"), NULL, &any));
    REFUSED(acmatch_find(a, TEXT("ab"), &first, NULL));
    REFUSED(acmatch_contains(NULL, TEXT("ab"), &any));
    REFUSED(acmatch_contains(a, NULL, 2, &any));
    REFUSED(acmatch_contains(a, TEXT("ab"), NULL));
    REFUSED(acmatch_count_each(NULL, TEXT("ab"), &count, 1));
    REFUSED(acmatch_count_each(a, NULL, 2, &count, 1));
    REFUSED(acmatch_count_each(a, TEXT("ab"), NULL, 1));
    REFUSED(acmatch_scan_batch(NULL, TEXT("ab"), offsets, 1, on_batch, &all));
    REFUSED(acmatch_scan_batch(a, NULL, 2, offsets, 1, on_batch, &all));
    REFUSED(acmatch_scan_batch(a, TEXT("ab"), NULL, 1, on_batch, &all));
    REFUSED(acmatch_scan_batch(a, TEXT("ab"), offsets, 1, NULL, &all));
    TOO_LONG(acmatch_scan_batch(a, TEXT("ab"), offsets, negative, on_batch, &all));
    REFUSED(acmatch_convert_offsets(NULL, 2, ACMATCH_UNIT_UTF16, offsets, 2));
    REFUSED(acmatch_convert_offsets(TEXT("ab"), ACMATCH_UNIT_UTF16, NULL, 2));
    SAME(taken(&all), "");
}

static void streams(const acmatch_automaton *a) {
    acmatch_stream *s;
    NO_HANDLE(s, acmatch_stream_open(NULL, &s));
    REFUSED(acmatch_stream_open(a, NULL));
    OK(acmatch_stream_open(a, &s));
    OK(acmatch_stream_feed(s, TEXT("a"), note_matches, &all));
    REFUSED(acmatch_stream_feed(NULL, TEXT("x"), note_matches, &all));
    REFUSED(acmatch_stream_feed(s, NULL, 1, note_matches, &all));
    REFUSED(acmatch_stream_feed(s, TEXT("x"), NULL, &all));
    TOO_LONG(acmatch_stream_feed(s, "x", negative, note_matches, &all));
    REFUSED(acmatch_stream_finish(NULL, note_matches, &all));
    REFUSED(acmatch_stream_finish(s, NULL, &all));
    OK(acmatch_stream_feed(s, TEXT("b"), note_matches, &all));
    SAME(taken(&all), "0:0-2 ");
    acmatch_stream_free(s);
    acmatch_stream *copy;
    NO_HANDLE(copy, acmatch_stream_copy(NULL, &copy));
    REFUSED(acmatch_stream_reset(NULL));
    CHECK(!acmatch_stream_settled(NULL) && !acmatch_stream_memory_usage(NULL));
    acmatch_stream_free(NULL);
}

static void rewriting(const acmatch_automaton *a) {
    acmatch_rewriter *r;
    REFUSED(acmatch_replace(NULL, TEXT("ab"), &good, 1, note_output, &all));
    REFUSED(acmatch_replace(a, NULL, 2, &good, 1, note_output, &all));
    REFUSED(acmatch_replace(a, TEXT("ab"), NULL, 1, note_output, &all));
    REFUSED(acmatch_replace(a, TEXT("ab"), &bad, 1, note_output, &all));
    REFUSED(acmatch_replace(a, TEXT("ab"), &good, 1, NULL, &all));
    REFUSED(acmatch_mask(NULL, TEXT("ab"), '*', note_output, &all));
    REFUSED(acmatch_mask(a, NULL, 2, '*', note_output, &all));
    REFUSED(acmatch_mask(a, TEXT("ab"), '*', NULL, &all));
    NO_HANDLE(r, acmatch_rewriter_open_replace(NULL, &good, 1, &r));
    NO_HANDLE(r, acmatch_rewriter_open_replace(a, NULL, 1, &r));
    NO_HANDLE(r, acmatch_rewriter_open_replace(a, &bad, 1, &r));
    REFUSED(acmatch_rewriter_open_replace(a, &good, 1, NULL));
    NO_HANDLE(r, acmatch_rewriter_open_mask(NULL, '*', &r));
    REFUSED(acmatch_rewriter_open_mask(a, '*', NULL));

    OK(acmatch_rewriter_open_mask(a, '*', &r));
    OK(acmatch_rewriter_feed(r, TEXT("a"), note_output, &all));
    REFUSED(acmatch_rewriter_feed(NULL, TEXT("x"), note_output, &all));
    REFUSED(acmatch_rewriter_feed(r, NULL, 1, note_output, &all));
    REFUSED(acmatch_rewriter_feed(r, TEXT("x"), NULL, &all));
    REFUSED(acmatch_rewriter_finish(NULL, note_output, &all));
    REFUSED(acmatch_rewriter_finish(r, NULL, &all));
    OK(acmatch_rewriter_feed(r, TEXT("b"), note_output, &all));
    OK(acmatch_rewriter_finish(r, note_output, &all));
    SAME(taken(&all), "**");
    acmatch_rewriter_free(r);
    acmatch_rewriter_free(NULL);

    acmatch_replacements *prepared;
    NO_HANDLE(prepared, acmatch_replacements_create(NULL, 1, &prepared));
    NO_HANDLE(prepared, acmatch_replacements_create(&bad, 1, &prepared));
    REFUSED(acmatch_replacements_create(&good, 1, NULL));
    OK(acmatch_replacements_create(&good, 1, &prepared));
    REFUSED(acmatch_replace_prepared(NULL, TEXT("ab"), prepared, note_output, &all));
    REFUSED(acmatch_replace_prepared(a, NULL, 2, prepared, note_output, &all));
    REFUSED(acmatch_replace_prepared(a, TEXT("ab"), NULL, note_output, &all));
    REFUSED(acmatch_replace_prepared(a, TEXT("ab"), prepared, NULL, &all));
    acmatch_replacements_free(prepared);
    acmatch_replacements_free(NULL);
}

static void tries(const acmatch_automaton *a) {
    acmatch_trie *t;
    acmatch_edge edge;
    uint32_t number;
    size_t total;
    NO_HANDLE(t, acmatch_trie_open(NULL, &t));
    REFUSED(acmatch_trie_open(a, NULL));
    OK(acmatch_trie_open(a, &t));
    REFUSED(acmatch_trie_children(NULL, 1, &edge, 1, &total));
    REFUSED(acmatch_trie_children(t, 1, NULL, 1, &total));
    REFUSED(acmatch_trie_children(t, 1, &edge, 1, NULL));
    REFUSED(acmatch_trie_fail(NULL, 1, &number));
    REFUSED(acmatch_trie_fail(t, 1, NULL));
    REFUSED(acmatch_trie_outputs(NULL, 1, &number, 1, &total));
    REFUSED(acmatch_trie_outputs(t, 1, NULL, 1, &total));
    REFUSED(acmatch_trie_outputs(t, 1, &number, 1, NULL));
    CHECK(acmatch_trie_node_count(NULL) == 0 && acmatch_trie_node_count(t) == 3);
    acmatch_trie_free(t);
    acmatch_trie_free(NULL);
}

static void saving(const acmatch_automaton *a) {
    acmatch_automaton *loaded;
    size_t size;
    REFUSED(acmatch_save(NULL, "file"));
    REFUSED(acmatch_save(a, NULL));
    REFUSED(acmatch_save_memory(NULL, NULL, 0, &size));
    REFUSED(acmatch_save_memory(a, NULL, 1, &size));
    REFUSED(acmatch_save_memory(a, NULL, 0, NULL));
    NO_HANDLE(loaded, acmatch_load(NULL, &loaded));
    NO_HANDLE(loaded, acmatch_load_mapped(NULL, &loaded));
    NO_HANDLE(loaded, acmatch_load_memory(NULL, 1, &loaded));
    TOO_LONG(acmatch_load_memory("x", negative, &loaded));
    REFUSED(acmatch_load("file", NULL));
    REFUSED(acmatch_load_mapped("file", NULL));
    REFUSED(acmatch_load_memory(TEXT("x"), NULL));
}

int main(void) {
    acmatch_automaton *a = built(0, "ab");
    editing(a);
    queries(a);
    other_searches(a);
    streams(a);
    rewriting(a);
    tries(a);
    saving(a);
    SAME(found(a, "ab"), "0:0-2 ");
    acmatch_free(a);
    return 0;
}
