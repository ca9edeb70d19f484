/* Each bad value and each call out of order gets its own status, and changes nothing. */

#include "check.h"

static const acmatch_bytes three[] = {{TEXT("x")}, {TEXT("y")}, {TEXT("z")}};
static notes all;

static int no_batch(void *context, const acmatch_match *matches, const size_t *texts, size_t count) {
    (void)context, (void)matches, (void)texts;
    CHECK(count == 0);
    return 0;
}

static void flags(void) {
    acmatch_automaton *a = (void *)&a;
    for (int bit = 14; bit < 32; bit++) {
        EXPECT(ACMATCH_ERROR_UNKNOWN_FLAGS, acmatch_create(UINT32_C(1) << bit, &a));
    }
    EXPECT(ACMATCH_ERROR_ONLY_FOR_ONE_PATTERN, acmatch_create(ACMATCH_EXCEPTION, &a));
    CHECK(a == NULL);
    EXPECT(ACMATCH_ERROR_CONFLICTING_FLAGS,
           acmatch_create(ACMATCH_LEFTMOST_LONGEST | ACMATCH_LEFTMOST_FIRST, &a));
}

static void patterns(void) {
    acmatch_automaton *a = built(0, "\xff");
    const char *data;
    size_t len;
    uint32_t value;
    EXPECT(ACMATCH_ERROR_EMPTY_PATTERN, acmatch_insert(a, NULL, 0, 0));
    EXPECT(ACMATCH_ERROR_IGNORE_AFTER_INSERT, acmatch_ignore(a, TEXT(".")));
    EXPECT(ACMATCH_ERROR_NO_SUCH_PATTERN, acmatch_remove(a, 1));
    EXPECT(ACMATCH_ERROR_NO_SUCH_PATTERN, acmatch_remove(a, UINT32_MAX));
    EXPECT(ACMATCH_ERROR_NO_SUCH_PATTERN, acmatch_pattern(a, 1, &data, &len, &value));
    /* No byte of it is read. */
    EXPECT(ACMATCH_ERROR_TOO_LARGE, acmatch_insert(a, "x", (size_t)1 << 30, 0));
    SAME(found(a, ".\xff"), "0:1-2 ");
    OK(acmatch_remove(a, 0));
    EXPECT(ACMATCH_ERROR_NO_SUCH_PATTERN, acmatch_remove(a, 0));
    EXPECT(ACMATCH_ERROR_NO_SUCH_PATTERN, acmatch_pattern(a, 0, &data, &len, &value));
    acmatch_free(a);
}

static void utf8(int ignores) {
    const char *invalid[] = {"\xff", "a\x80", "\xe7\x8c", "\xc0\xaf", "\xed\xa0\x80", "\xf4\x90\x80\x80"};
    acmatch_automaton *a;
    OK(acmatch_create(ignores ? 0 : ACMATCH_FOLD_UNICODE, &a));
    if (ignores) {
        OK(acmatch_ignore(a, TEXT(".")));
        EXPECT(ACMATCH_ERROR_EMPTY_PATTERN, acmatch_insert(a, TEXT("..."), 0));
    }
    for (size_t i = 0; i < COUNT(invalid); i++) {
        EXPECT(ACMATCH_ERROR_INVALID_UTF8, acmatch_ignore(a, invalid[i], strlen(invalid[i])));
        EXPECT(ACMATCH_ERROR_INVALID_UTF8, acmatch_insert(a, invalid[i], strlen(invalid[i]), 0));
    }
    insert_all(a, "at");
    OK(acmatch_build(a));
    SAME(found(a, "a\xfft \xff" "at\xe7"), "0:5-7 ");
    acmatch_free(a);
}

static void needs_a_build(acmatch_automaton *a) {
#define NOT_BUILT(call) EXPECT(ACMATCH_ERROR_NOT_BUILT, call)
    uint64_t numbers[2] = {0, 2};
    acmatch_stream *s = (void *)&s;
    acmatch_rewriter *r = (void *)&r;
    acmatch_info info;
    size_t size;
    int any;
    NOT_BUILT(acmatch_query(a, TEXT("ab"), NULL, 0, numbers));
    NOT_BUILT(acmatch_query_distinct(a, TEXT("ab"), NULL, 0, numbers));
    NOT_BUILT(acmatch_scan(a, NULL, 0, note_matches, &all));
    NOT_BUILT(acmatch_scan_batch(a, TEXT("ab"), numbers, 1, no_batch, NULL));
    NOT_BUILT(acmatch_contains(a, TEXT("ab"), &any));
    NOT_BUILT(acmatch_count_each(a, TEXT("ab"), numbers, 2));
    NOT_BUILT(acmatch_replace(a, TEXT("ab"), three, 1, note_output, &all));
    NOT_BUILT(acmatch_mask(a, TEXT("ab"), '*', note_output, &all));
    NOT_BUILT(acmatch_stream_open(a, &s));
    NOT_BUILT(acmatch_rewriter_open_replace(a, three, 1, &r));
    NOT_BUILT(acmatch_rewriter_open_mask(a, '*', &r));
    NOT_BUILT(acmatch_describe(a, &info));
    NOT_BUILT(acmatch_save(a, "unbuilt"));
    NOT_BUILT(acmatch_save_memory(a, NULL, 0, &size));
    CHECK(s == NULL && r == NULL && fopen("unbuilt", "r") == NULL);
    OK(acmatch_build(a));
}

static void order_of_calls(void) {
    acmatch_automaton *a;
    OK(acmatch_create(0, &a));
    needs_a_build(a);
    insert_all(a, "a,b");
    needs_a_build(a);
    OK(acmatch_remove(a, 0));
    needs_a_build(a);
    SAME(found(a, "ab"), "1:1-2 ");
    acmatch_free(a);
}

static void memory_limit(void) {
    acmatch_automaton *a = built(0, "a");
    insert_all(a, "b");
    OK(acmatch_set_memory_limit(a, 100));
    EXPECT(ACMATCH_ERROR_MEMORY_LIMIT, acmatch_build(a));
    OK(acmatch_set_memory_limit(a, 0));
    needs_a_build(a);
    SAME(found(a, "ab"), "0:0-1 1:1-2 ");
    acmatch_free(a);
}

static void arguments_of_searches(const acmatch_automaton *a) {
    const uint32_t masks[] = {0xd800, 0xdfff, 0x110000, UINT32_MAX};
    uint64_t past[] = {2, 3}, backwards[] = {0, 2, 1}, count = 7;
    acmatch_rewriter *r;
    EXPECT(ACMATCH_ERROR_INVALID_OFFSETS, acmatch_scan_batch(a, TEXT("ab"), past, 1, no_batch, NULL));
    EXPECT(ACMATCH_ERROR_INVALID_OFFSETS,
           acmatch_scan_batch(a, TEXT("ab"), backwards, 2, no_batch, NULL));
    EXPECT(ACMATCH_ERROR_INVALID_OFFSETS,
           acmatch_convert_offsets(TEXT("é"), ACMATCH_UNIT_UTF16, past, 2));
    /* Cut to 32 bits, these would pass. */
    uint64_t far[] = {0, UINT64_C(1) << 32};
    EXPECT(ACMATCH_ERROR_INVALID_OFFSETS, acmatch_scan_batch(a, TEXT("ab"), far, 1, no_batch, NULL));
    EXPECT(ACMATCH_ERROR_INVALID_OFFSETS, acmatch_convert_offsets(TEXT("é"), ACMATCH_UNIT_UTF16, far, 2));
    EXPECT(ACMATCH_ERROR_UNKNOWN_UNIT, acmatch_convert_offsets(TEXT("é"), 0, past, 1));
    EXPECT(ACMATCH_ERROR_UNKNOWN_UNIT, acmatch_convert_offsets(TEXT("é"), 3, past, 1));
    EXPECT(ACMATCH_ERROR_BUFFER_TOO_SMALL, acmatch_count_each(a, TEXT("ab"), &count, 1));
    CHECK(past[0] == 2 && count == 7);
    for (size_t n = 0; n <= 3; n += 3) {
        EXPECT(ACMATCH_ERROR_REPLACEMENT_COUNT,
               acmatch_replace(a, TEXT("ab"), three, n, note_output, &all));
        EXPECT(ACMATCH_ERROR_REPLACEMENT_COUNT, acmatch_rewriter_open_replace(a, three, n, &r));
    }
    for (size_t i = 0; i < COUNT(masks); i++) {
        EXPECT(ACMATCH_ERROR_INVALID_MASK, acmatch_mask(a, TEXT("ab"), masks[i], note_output, &all));
        EXPECT(ACMATCH_ERROR_INVALID_MASK, acmatch_rewriter_open_mask(a, masks[i], &r));
    }
    SAME(taken(&all), "");
}

static void nodes(const acmatch_automaton *a) {
    const uint32_t absent[] = {0, 4, UINT32_MAX};
    acmatch_trie *t;
    uint32_t fail;
    size_t total;
    OK(acmatch_trie_open(a, &t));
    for (size_t i = 0; i < COUNT(absent); i++) {
        EXPECT(ACMATCH_ERROR_NO_SUCH_NODE, acmatch_trie_fail(t, absent[i], &fail));
        EXPECT(ACMATCH_ERROR_NO_SUCH_NODE, acmatch_trie_children(t, absent[i], NULL, 0, &total));
        EXPECT(ACMATCH_ERROR_NO_SUCH_NODE, acmatch_trie_outputs(t, absent[i], NULL, 0, &total));
    }
    OK(acmatch_trie_fail(t, 3, &fail));
    acmatch_trie_free(t);
}

static void each_status_has_its_own_message(void) {
    SAME(acmatch_status_message(INT32_MIN), acmatch_status_message(2));
    for (acmatch_status status = ACMATCH_ERROR_UNKNOWN_OPTIONS; status <= ACMATCH_STOPPED; status++) {
        for (acmatch_status other = status + 1; other <= 2; other++) {
            CHECK(strcmp(acmatch_status_message(status), acmatch_status_message(other)) != 0);
        }
    }
}

int main(void) {
    acmatch_automaton *a = built(0, "a,b");
    flags();
    patterns();
    utf8(0);
    utf8(1);
    order_of_calls();
    memory_limit();
    arguments_of_searches(a);
    nodes(a);
    each_status_has_its_own_message();
    SAME(found(a, "ab"), "0:0-1 1:1-2 ");
    acmatch_free(a);
    return 0;
}
