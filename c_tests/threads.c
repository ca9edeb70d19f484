/* Many threads on 128 KiB stacks share one automaton, and their callbacks search it again.
   A thread that is cancelled during a call ends after it. Threads search while another swaps
   in edited clones. */

#define _XOPEN_SOURCE 700
#include "workload.h"
#include <pthread.h>
#include <sched.h>

enum { THREADS = 8, STACK = 128 << 10 };

static acmatch_automaton *shared;
static char text[TEXT_LEN];
static uint64_t answers[COUNT(uses)], scanned;

static void on_small_stacks(void *(*work)(void *), const recipe *r, int threads) {
    pthread_t running[THREADS];
    pthread_attr_t small;
    CHECK(pthread_attr_init(&small) == 0 && pthread_attr_setstacksize(&small, STACK) == 0);
    for (int i = 0; i < threads; i++) CHECK(pthread_create(&running[i], &small, work, (void *)r) == 0);
    for (int i = 0; i < threads; i++) CHECK(pthread_join(running[i], NULL) == 0);
    pthread_attr_destroy(&small);
}

static void *prepare(void *argument) {
    const recipe *r = argument;
    OK(acmatch_create(r->flags, &shared));
    OK(acmatch_ignore(shared, r->ignored, strlen(r->ignored)));
    for (uint32_t i = 0; i < r->count; i++) OK(insert_spelled(shared, r, i));
    OK(acmatch_build(shared));
    write_text(r, text);
    for (size_t i = 0; i < COUNT(uses); i++) answers[i] = 0, OK(uses[i](shared, text, &answers[i]));
    scanned = 0;
    OK(scan(shared, text, &scanned));
    return NULL;
}

static void use_in_every_way(void) {
    for (size_t i = 0; i < COUNT(uses); i++) {
        uint64_t digest = 0;
        OK(uses[i](shared, text, &digest));
        CHECK(digest == answers[i]);
    }
}

/* The first batch is read only after the inner searches, which must have left it alone. */
static int search_again(void *digest, const acmatch_match *matches, size_t count) {
    if (*(uint64_t *)digest == 0) use_in_every_way();
    return digest_matches(digest, matches, count);
}

static void *search(void *unused) {
    uint64_t whole = 0, streamed = 0;
    acmatch_stream *s;
    OK(acmatch_scan(shared, text, TEXT_LEN, search_again, &whole));
    OK(acmatch_stream_open(shared, &s));
    OK(acmatch_stream_feed(s, text, TEXT_LEN, search_again, &streamed));
    OK(acmatch_stream_finish(s, search_again, &streamed));
    acmatch_stream_free(s);
    CHECK(whole != 0 && whole == scanned && streamed == scanned);
    return unused;
}

#ifndef _WIN32
static int reach_a_cancellation_point(void *digest, const acmatch_match *matches, size_t count) {
    pthread_testcancel();
    return digest_matches(digest, matches, count);
}

static void *use_while_cancelled(void *finished) {
    uint64_t digest = 0;
    CHECK(pthread_cancel(pthread_self()) == 0);
    use_in_every_way();
    OK(acmatch_scan(shared, text, TEXT_LEN, reach_a_cancellation_point, &digest));
    *(int *)finished = digest == scanned;
    pthread_testcancel();
    return NULL;
}

static void cancellation_waits(void) {
    pthread_t thread;
    void *result;
    int finished = 0;
    CHECK(pthread_create(&thread, NULL, use_while_cancelled, &finished) == 0);
    CHECK(pthread_join(thread, &result) == 0 && result == PTHREAD_CANCELED && finished);
}
#endif

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static acmatch_automaton *live;

/* Any thread may search its own clone, and frees it when it wants a newer one. */
static acmatch_status take(acmatch_automaton **mine) {
    pthread_mutex_lock(&lock);
    acmatch_status status = acmatch_clone(live, mine);
    pthread_mutex_unlock(&lock);
    return status;
}

/* One thread edits. */
static acmatch_status exchange(uint32_t old_pattern, const char *word) {
    acmatch_automaton *next, *old = live;
    acmatch_status status = take(&next);
    if (!status) status = acmatch_remove(next, old_pattern);
    if (!status) status = acmatch_insert(next, word, strlen(word), 0);
    if (!status) status = acmatch_build(next);
    pthread_mutex_lock(&lock);
    if (!status) live = next;
    pthread_mutex_unlock(&lock);
    acmatch_free(status ? next : old);
    return status;
}

/* Enough patterns that the clones share their tables. The newest of them is exchanged each round. */
enum { STAYING = 3000, ROUNDS = 40 };

static void *keep_searching(void *unused) {
    for (size_t newest = 0; newest < STAYING + ROUNDS; sched_yield()) {
        acmatch_automaton *mine;
        acmatch_match matches[2];
        uint64_t total;
        char line[64];
        OK(take(&mine));
        CHECK(acmatch_pattern_count(mine) > newest);
        newest = acmatch_pattern_count(mine) - 1;
        const unsigned n = (unsigned)newest, before = n > STAYING ? n - 1 : 9999;
        const int len = sprintf(line, "<7> <%u> <%u> <%u>", before, n, n + 1);
        OK(acmatch_query(mine, line, (size_t)len, matches, 2, &total));
        CHECK(total == 2 && matches[0].pattern == 7 && matches[1].pattern == n);
        acmatch_free(mine);
    }
    return unused;
}

static void clones_are_swapped_under_searches(void) {
    pthread_t searchers[3];
    char word[32];
    OK(acmatch_create(0, &live));
    for (unsigned n = 0; n <= STAYING; n++) OK(acmatch_insert(live, word, (size_t)sprintf(word, "<%u>", n), 0));
    OK(acmatch_build(live));
    for (size_t i = 0; i < COUNT(searchers); i++) CHECK(pthread_create(&searchers[i], NULL, keep_searching, NULL) == 0);
    for (unsigned n = STAYING; n < STAYING + ROUNDS; n++, sched_yield()) {
        sprintf(word, "<%u>", n + 1);
        EXPECT(ACMATCH_ERROR_EMPTY_PATTERN, exchange(7, ""));
        OK(exchange(n, word));
    }
    for (size_t i = 0; i < COUNT(searchers); i++) CHECK(pthread_join(searchers[i], NULL) == 0);
    acmatch_free(live);
}

int main(void) {
    clones_are_swapped_under_searches();
    for (const recipe *r = recipes; r < recipes + COUNT(recipes); r++) {
        on_small_stacks(prepare, r, 1);
        on_small_stacks(search, r, THREADS);
#ifndef _WIN32
        cancellation_waits();
#endif
        acmatch_free(shared);
    }
    return 0;
}
