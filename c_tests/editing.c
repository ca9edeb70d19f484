/* Inserting and removing after a build, also while streams are open. */

#include "check.h"

static void numbers_are_never_reused(void) {
    acmatch_automaton *a = built(ACMATCH_FOLD_ASCII, "One,Two");
    const char *data;
    size_t len;
    uint32_t value;
    OK(acmatch_remove(a, 1));
    insert_all(a, "Three");
    OK(acmatch_build(a));
    OK(acmatch_build(a));
    SAME(found(a, "one two three"), "0:0-3 2:8-13 ");
    CHECK(acmatch_pattern_count(a) == 3);
    OK(acmatch_pattern(a, 2, &data, &len, &value));
    CHECK(len == 5 && memcmp(data, "Three", 5) == 0 && value == 102);

    OK(acmatch_remove(a, 0));
    OK(acmatch_remove(a, 2));
    OK(acmatch_build(a));
    SAME(found(a, "one two three"), "");
    acmatch_free(a);
}

static void open_streams_finish_on_their_own_build(void) {
    acmatch_automaton *a = built(ACMATCH_LEFTMOST_LONGEST, "old");
    acmatch_stream *before, *after;
    acmatch_rewriter *masker;
    notes all = {0};
    OK(acmatch_stream_open(a, &before));
    OK(acmatch_rewriter_open_mask(a, '#', &masker));
    OK(acmatch_stream_feed(before, TEXT("new o"), note_matches, &all));

    OK(acmatch_remove(a, 0));
    insert_all(a, "new");
    OK(acmatch_stream_feed(before, TEXT("l"), note_matches, &all));
    OK(acmatch_build(a));
    OK(acmatch_stream_open(a, &after));
    acmatch_free(a);

    OK(acmatch_stream_feed(before, TEXT("d"), note_matches, &all));
    OK(acmatch_stream_finish(before, note_matches, &all));
    SAME(taken(&all), "0:4-7 ");
    OK(acmatch_stream_feed(after, TEXT("new old"), note_matches, &all));
    OK(acmatch_stream_finish(after, note_matches, &all));
    SAME(taken(&all), "1:0-3 ");
    OK(acmatch_rewriter_feed(masker, TEXT("new old"), note_output, &all));
    OK(acmatch_rewriter_finish(masker, note_output, &all));
    SAME(taken(&all), "new ###");
    acmatch_stream_free(before);
    acmatch_stream_free(after);
    acmatch_rewriter_free(masker);
}

static void a_clone_is_edited_apart(void) {
    acmatch_automaton *a = built(0, "one,two"), *clone, *unbuilt;
    OK(acmatch_clone(a, &clone));
    SAME(found(clone, "one two three"), "0:0-3 1:4-7 ");
    OK(acmatch_remove(clone, 0));
    insert_all(clone, "three");
    OK(acmatch_clone(clone, &unbuilt));
    insert_all(clone, "four");
    OK(acmatch_build(clone));
    SAME(found(a, "one two three"), "0:0-3 1:4-7 ");
    acmatch_free(a);
    SAME(found(clone, "one two three four"), "1:4-7 2:8-13 3:14-18 ");
    acmatch_free(clone);
    OK(acmatch_merge(unbuilt));
    SAME(found(unbuilt, "one two three four"), "1:4-7 2:8-13 ");
    acmatch_free(unbuilt);
}

/* The pointer leads into the storage that the insert has to grow. */
static void a_pattern_can_be_inserted_into_its_own_automaton(size_t size) {
    char *pattern = malloc(size);
    acmatch_automaton *a;
    CHECK(pattern);
    for (size_t i = 0; i < size; i++) pattern[i] = (char)(i % 251 + 1);
    OK(acmatch_create(0, &a));
    OK(acmatch_insert(a, pattern, size, 0));
    for (uint32_t last = 0; last < 20; last++) {
        const char *data;
        size_t len;
        uint32_t value;
        OK(acmatch_pattern(a, last, &data, &len, &value));
        CHECK(len == size && memcmp(data, pattern, size) == 0);
        OK(acmatch_insert(a, data, len, value));
    }
    acmatch_free(a);
    free(pattern);
}

static void a_memory_limit_chooses_the_engine_that_fits(void) {
    acmatch_automaton *a;
    acmatch_info info;
    char pattern[2000];
    for (size_t i = 0; i < sizeof pattern; i++) pattern[i] = (char)i;
    OK(acmatch_create(0, &a));
    OK(acmatch_insert(a, pattern, sizeof pattern, 0));
    OK(acmatch_set_memory_limit(a, 500000));
    OK(acmatch_build(a));
    OK(acmatch_describe(a, &info));
    SAME(info.engine, "double-array");
    CHECK(info.memory <= 500000);
    acmatch_free(a);
}

int main(void) {
    const size_t sizes[] = {1, 20, 64, 65, 5000, 300000};
    numbers_are_never_reused();
    open_streams_finish_on_their_own_build();
    a_clone_is_edited_apart();
    a_memory_limit_chooses_the_engine_that_fits();
    for (size_t i = 0; i < COUNT(sizes); i++) {
        a_pattern_can_be_inserted_into_its_own_automaton(sizes[i]);
    }
    return 0;
}
