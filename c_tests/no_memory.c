/* Fails the first allocation, then the second, and so on, through every call that allocates.
   Each failure gives a status, leaks nothing, and leaves its object as it was. */

#define _GNU_SOURCE
#include "allocator.h"
#include "workload.h"

static const recipe *current;
static char text[TEXT_LEN], saved[1 << 20];
static size_t saved_len;
static acmatch_automaton *ready;
static use *current_use;

/* Whether the call just made ran out of memory, which it must say exactly when one was refused.
   Memory is plentiful from then on, so the call can be made again. */
static int ran_out(acmatch_status status) {
    int refused = heap.first_refused > 0 && heap.asked >= heap.first_refused;
    EXPECT(refused ? ACMATCH_ERROR_OUT_OF_MEMORY : ACMATCH_OK, status);
    if (refused) heap.first_refused = heap.last_refused = 0;
    return refused;
}

#define RETRY(call) \
    if (ran_out(call)) OK(call)
#define RETRY_MAKING(handle, call) \
    if (ran_out(call)) CHECK(handle == NULL), OK(call)

static uint64_t finish_editing(acmatch_automaton *a) {
    uint64_t digest = 0;
    RETRY(acmatch_build(a));
    RETRY(acmatch_save_memory(a, saved, sizeof saved, &saved_len));
    digest_output(&digest, saved, saved_len);
    acmatch_free(a);
    return digest;
}

static uint64_t building(void) {
    acmatch_automaton *a = ready;
    RETRY_MAKING(a, acmatch_create(current->flags, &a));
    RETRY(acmatch_ignore(a, current->ignored, strlen(current->ignored)));
    for (uint32_t i = 0; i < current->count; i++) {
        RETRY(insert_spelled(a, current, i));
    }
    return finish_editing(a);
}

static uint64_t editing_what_was_loaded(void) {
    acmatch_automaton *a = ready;
    RETRY(acmatch_save_memory(ready, saved, sizeof saved, &saved_len));
    RETRY_MAKING(a, acmatch_load_memory(saved, saved_len, &a));
    RETRY(acmatch_remove(a, 1));
    for (int twice = 0; twice < 2; twice++) RETRY(acmatch_insert(a, text, 100, 7));
    return finish_editing(a);
}

/* Enough patterns that a build after an edit keeps their tables. */
static acmatch_automaton *large;

static uint64_t editing_a_clone_of_a_large_set(void) {
    acmatch_automaton *a = ready;
    uint64_t digest = 0, found;
    RETRY_MAKING(a, acmatch_clone(large, &a));
    for (uint32_t round = 0; round < 2; round++) {
        RETRY(acmatch_remove(a, round));
        RETRY(acmatch_insert(a, text + round, 3, 7));
        RETRY(acmatch_build(a));
        RETRY((found = 0, scan(a, text, &found)));
        digest += found;
    }
    acmatch_free(a);
    return digest;
}

static void edit_a_large_set(void (*survives)(uint64_t (*story)(void))) {
    char word[32];
    write_text(current = &recipes[1], text);
    OK(acmatch_create(current->flags, &large));
    for (uint32_t i = 0; i < 100; i++) OK(acmatch_insert(large, word, spell(current, i, word), i));
    for (uint32_t i = 0; i < 3000; i++) OK(acmatch_insert(large, word, (size_t)sprintf(word, "<%u>", (unsigned)i), i));
    OK(acmatch_build(large));
    survives(editing_a_clone_of_a_large_set);
    acmatch_free(large);
}

/* Tables of 2 MiB and more may come straight from the system. */
static uint64_t growing_large_tables(void) {
    static char pattern[(2 << 20) + 1];
    acmatch_automaton *a = ready;
    RETRY_MAKING(a, acmatch_create(0, &a));
    for (int twice = 0; twice < 2; twice++) RETRY(acmatch_insert(a, pattern, sizeof pattern, 0));
    uint64_t count = acmatch_pattern_count(a);
    acmatch_free(a);
    return count;
}

static uint64_t using(void) {
    uint64_t digest;
    RETRY((digest = 0, current_use(ready, text, &digest)));
    return digest;
}

/* A failed feed must fail the next one and the finish too, after which the stream is as new. */
#define FEED_ALL(feed, finish, handle, callback)                                 \
    (digest = 0, status = feed(handle, text, 101, callback, &digest),            \
     status = latched(status, feed(handle, text + 101, TEXT_LEN - 101, callback, &digest)), \
     latched(status, finish(handle, callback, &digest)))

static acmatch_status latched(acmatch_status earlier, acmatch_status later) {
    CHECK(earlier == ACMATCH_OK || later == earlier);
    return later;
}

static uint64_t streaming(void) {
    acmatch_stream *s = (void *)&s;
    acmatch_status status;
    uint64_t digest;
    RETRY_MAKING(s, acmatch_stream_open(ready, &s));
    RETRY(FEED_ALL(acmatch_stream_feed, acmatch_stream_finish, s, digest_matches));
    if (!ran_out(acmatch_stream_feed(s, text, 333, digest_matches, &(uint64_t){0}))) {
        acmatch_stream *copy = s;
        RETRY_MAKING(copy, acmatch_stream_copy(s, &copy));
        acmatch_stream_free(copy);
    }
    acmatch_stream_free(s);
    return digest;
}

static uint64_t rewritten(acmatch_rewriter *r) {
    acmatch_status status;
    uint64_t digest;
    RETRY(FEED_ALL(acmatch_rewriter_feed, acmatch_rewriter_finish, r, digest_output));
    acmatch_rewriter_free(r);
    return digest;
}

static uint64_t rewriting(void) {
    acmatch_rewriter *replacer = (void *)&replacer, *masker = replacer;
    RETRY_MAKING(replacer, acmatch_rewriter_open_replace(ready, &replacement, 1, &replacer));
    RETRY_MAKING(masker, acmatch_rewriter_open_mask(ready, '*', &masker));
    return rewritten(replacer) ^ rewritten(masker);
}

static uint64_t replacing_prepared(void) {
    acmatch_replacements *prepared = (void *)&prepared;
    uint64_t digest;
    RETRY_MAKING(prepared, acmatch_replacements_create(&replacement, 1, &prepared));
    RETRY((digest = 0, acmatch_replace_prepared(ready, text, TEXT_LEN, prepared, digest_output, &digest)));
    acmatch_replacements_free(prepared);
    return digest;
}

/* Runs `story` with each allocation refused in turn: alone, and with all those after it. An emulator
   has time only for every nth, where n is ACMATCH_TEST_STEP. Each story starts one further on. */
static void survives(uint64_t (*story)(void)) {
    static long stories;
    const char *setting = getenv("ACMATCH_TEST_STEP");
    const long step = setting ? atol(setting) : 1, first = 1 + stories++ % step;
    const long held = heap.held;
    heap.asked = 0;
    const uint64_t expected = story();
    const long allocations = heap.asked;
    for (long refused = first; refused <= allocations; refused += step) {
        for (long more = 0; more <= allocations; more += allocations) {
            heap.asked = 0, heap.first_refused = refused, heap.last_refused = refused + more;
            CHECK(story() == expected);
            CHECK(heap.first_refused == 0 && heap.held == held);
        }
    }
}

int main(void) {
    survives(growing_large_tables);
    edit_a_large_set(survives);
    for (current = recipes; current < recipes + COUNT(recipes); current++) {
        write_text(current, text);
        survives(building);
        /* The library's allocations do come through here. */
        CHECK(heap.asked > 10);
        OK(acmatch_load_memory(saved, saved_len, &ready));
        survives(editing_what_was_loaded);
        survives(streaming);
        survives(rewriting);
        survives(replacing_prepared);
        for (size_t i = 0; i < COUNT(uses); i++) current_use = uses[i], survives(using);
        acmatch_free(ready);
    }
    return 0;
}
