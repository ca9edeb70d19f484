/* Many threads on 128 KiB stacks share one automaton, and their callbacks search it again.
   A thread that is cancelled during a call ends after it. */

#define _XOPEN_SOURCE 700
#include "workload.h"
#include <pthread.h>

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

int main(void) {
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
