/* What does not fit in 32 bits. `.ci/platforms` runs this on i686. */

#include "../check.h"

enum { MIB = 1 << 20 };

static const char needle[] = "a needle in a very large haystack";

static void a_stream_passes_4_gib(void) {
    static const char zeros[MIB];
    const acmatch_options late = {.size = sizeof late, .min_start = UINT64_C(1) << 32};
    acmatch_automaton *a = built(0, needle);
    acmatch_stream *s;
    notes all = {0};
    OK(acmatch_insert_with(a, TEXT(needle), 0, &late));
    OK(acmatch_build(a));
    OK(acmatch_stream_open(a, &s));
    for (int i = 0; i < 4096; i++) {
        OK(acmatch_stream_feed(s, zeros, i == 0 ? MIB - 5 : MIB, note_matches, &all));
    }
    for (int i = 0; i < 2; i++) OK(acmatch_stream_feed(s, TEXT(needle), note_matches, &all));
    OK(acmatch_stream_finish(s, note_matches, &all));
    SAME(taken(&all), "0:4294967291-4294967324 0:4294967324-4294967357 1:4294967324-4294967357 ");
    acmatch_stream_free(s);
    acmatch_free(a);
}

/* With 64 bits, this many nodes are allowed. */
static void a_build_that_cannot_fit_is_refused(void) {
    enum { LEN = 190000000 };
    acmatch_automaton *a = built(0, needle);
    char *pattern = calloc(LEN, 1);
    CHECK(pattern);
    OK(acmatch_insert(a, pattern, LEN, 0));
    free(pattern);
    const acmatch_status status = acmatch_build(a);
    CHECK(status == ACMATCH_ERROR_TOO_LARGE || status == ACMATCH_ERROR_OUT_OF_MEMORY);
    OK(acmatch_remove(a, 1));
    OK(acmatch_build(a));
    SAME(found(a, needle), "0:0-33 ");
    acmatch_free(a);
}

int main(void) {
    CHECK(sizeof(size_t) == 4);
    a_stream_passes_4_gib();
    a_build_that_cannot_fit_is_refused();
    return 0;
}
