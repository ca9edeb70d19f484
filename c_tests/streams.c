/* When a stream reports, and what its callback may and may not do. */

#include "check.h"

static acmatch_stream *opened(uint32_t flags, const char *patterns) {
    acmatch_automaton *a = built(flags, patterns);
    acmatch_stream *s;
    OK(acmatch_stream_open(a, &s));
    acmatch_free(a);
    return s;
}

/* What a chunk reports, or with NULL, what finishing does. */
static const char *reported(acmatch_stream *s, const char *chunk) {
    static notes all;
    OK(chunk ? acmatch_stream_feed(s, chunk, strlen(chunk), note_matches, &all)
             : acmatch_stream_finish(s, note_matches, &all));
    return taken(&all);
}

static void the_feed_that_completes_a_match_reports_it(uint32_t engine) {
    acmatch_stream *s = opened(engine | ACMATCH_FOLD_UNICODE, "café,cafés");
    for (int text = 0; text < 2; text++) {
        SAME(reported(s, "s CAF\xc3"), "");
        SAME(reported(s, ""), "");
        SAME(reported(s, "\x89"), "0:2-7 ");
        SAME(reported(s, NULL), "");
    }
    acmatch_stream_free(s);
}

static void a_match_is_held_only_while_it_could_change(uint32_t engine) {
    acmatch_stream *s = opened(engine | ACMATCH_LEFTMOST_LONGEST, "sun,sunset");
    SAME(reported(s, "sunse"), "");
    SAME(reported(s, "a "), "0:0-3 ");
    SAME(reported(s, "sun"), "");
    SAME(reported(s, NULL), "0:7-10 ");
    acmatch_stream_free(s);

    s = opened(engine | ACMATCH_WHOLE_WORDS, "sun");
    SAME(reported(s, "sun"), "");
    SAME(reported(s, "ny sun"), "");
    SAME(reported(s, " "), "0:6-9 ");
    SAME(reported(s, "sun"), "");
    acmatch_stream_free(s);
}

static void a_copy_goes_its_own_way(uint32_t flags) {
    acmatch_stream *s = opened(flags, "sun,sunset,sundial"), *copy = s;
    int holds_back = (flags & (ACMATCH_LEFTMOST_LONGEST | ACMATCH_WHOLE_WORDS)) != 0;
    SAME(reported(s, "a sun"), holds_back ? "" : "0:2-5 ");
    OK(acmatch_stream_copy(s, &copy));
    SAME(reported(s, "set.   "), "1:2-8 ");
    acmatch_stream_free(s);
    SAME(reported(copy, "dial.   "), "2:2-9 ");
    acmatch_stream_free(copy);
}

static void a_reset_drops_what_was_held_back(uint32_t flags) {
    acmatch_stream *s = opened(flags | ACMATCH_LEFTMOST_LONGEST, "sun,sunset");
    SAME(reported(s, "the sun"), "");
    OK(acmatch_stream_reset(s));
    CHECK(acmatch_stream_settled(s) == 0);
    SAME(reported(s, "set sun."), "0:4-7 ");
    acmatch_stream_free(s);
}

static void a_stream_tells_its_size_and_how_far_it_is(uint32_t engine) {
    acmatch_stream *s = opened(engine, "sun,sunset");
    SAME(reported(s, "no clouds."), "");
    CHECK(acmatch_stream_settled(s) == 10);
    SAME(reported(s, "...... suns"), "0:17-20 ");
    CHECK(acmatch_stream_settled(s) >= 15 && acmatch_stream_settled(s) <= 17);
    CHECK(acmatch_stream_memory_usage(s) > 0 && acmatch_stream_memory_usage(s) <= 256);
    acmatch_stream_free(s);
}

static int stop(void *context, const acmatch_match *matches, size_t count) {
    (void)context, (void)matches, (void)count;
    return 1;
}

static void a_stopped_stream_is_silent_until_finish(uint32_t flags) {
    acmatch_stream *s = opened(flags, "ab");
    notes all = {0};
    EXPECT(ACMATCH_STOPPED, acmatch_stream_feed(s, TEXT("ab ab a"), stop, NULL));
    EXPECT(ACMATCH_STOPPED, acmatch_stream_feed(s, TEXT("b ab"), note_matches, &all));
    EXPECT(ACMATCH_STOPPED, acmatch_stream_feed(s, NULL, 0, note_matches, &all));
    SAME(taken(&all), "");
    SAME(reported(s, NULL), "");
    SAME(reported(s, "b ab  "), "0:2-4 ");
    EXPECT(ACMATCH_STOPPED, acmatch_stream_feed(s, TEXT("ab ab a"), stop, NULL));
    OK(acmatch_stream_reset(s));
    SAME(reported(s, "b ab  "), "0:2-4 ");
    acmatch_stream_free(s);
}

typedef struct {
    acmatch_stream *own, *other;
    notes all;
} reentry;

static int reenter(void *context, const acmatch_match *matches, size_t count) {
    reentry *r = context;
    EXPECT(ACMATCH_ERROR_BUSY, acmatch_stream_feed(r->own, TEXT("ab "), stop, NULL));
    EXPECT(ACMATCH_ERROR_BUSY, acmatch_stream_finish(r->own, stop, NULL));
    acmatch_stream *copy;
    EXPECT(ACMATCH_ERROR_BUSY, acmatch_stream_reset(r->own));
    EXPECT(ACMATCH_ERROR_BUSY, acmatch_stream_copy(r->own, &copy));
    CHECK(!copy && !acmatch_stream_settled(r->own) && !acmatch_stream_memory_usage(r->own));
    SAME(reported(r->other, "x"), "0:0-1 ");
    SAME(reported(r->other, NULL), "");
    return note_matches(&r->all, matches, count);
}

static void a_callback_may_feed_any_stream_but_its_own(void) {
    reentry r = {.own = opened(ACMATCH_WHOLE_WORDS, "ab"), .other = opened(0, "x")};
    OK(acmatch_stream_feed(r.own, TEXT("ab ab"), reenter, &r));
    OK(acmatch_stream_finish(r.own, reenter, &r));
    SAME(taken(&r.all), "0:0-2 0:3-5 ");
    acmatch_stream_free(r.own);
    acmatch_stream_free(r.other);
}

int main(void) {
    for (uint32_t engine = 0; engine <= ACMATCH_COMPACT; engine += ACMATCH_COMPACT) {
        the_feed_that_completes_a_match_reports_it(engine);
        a_match_is_held_only_while_it_could_change(engine);
        a_copy_goes_its_own_way(engine);
        a_copy_goes_its_own_way(engine | ACMATCH_LEFTMOST_LONGEST);
        a_copy_goes_its_own_way(engine | ACMATCH_WHOLE_WORDS | ACMATCH_FOLD_UNICODE);
        a_reset_drops_what_was_held_back(engine);
        a_stream_tells_its_size_and_how_far_it_is(engine);
        a_stopped_stream_is_silent_until_finish(engine);
        a_stopped_stream_is_silent_until_finish(engine | ACMATCH_LEFTMOST_FIRST);
        a_stopped_stream_is_silent_until_finish(engine | ACMATCH_WHOLE_WORDS);
    }
    a_callback_may_feed_any_stream_but_its_own();
    return 0;
}
