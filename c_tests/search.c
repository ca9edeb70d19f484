/* Each search of a whole text, and each flag. */

#include "check.h"

static void query_works_like_snprintf(const acmatch_automaton *a) {
    for (size_t capacity = 0; capacity <= 4; capacity++) {
        const acmatch_match all[] = {{1, 4, 1, 101}, {2, 4, 0, 100}, {2, 6, 2, 102}};
        acmatch_match out[5], expected[5];
        uint64_t total;
        memset(out, 0xee, sizeof out);
        memset(expected, 0xee, sizeof expected);
        memcpy(expected, all, (capacity < 3 ? capacity : 3) * sizeof *all);
        OK(acmatch_query(a, TEXT("ushers"), capacity ? out : NULL, capacity, &total));
        CHECK(total == 3 && memcmp(out, expected, sizeof out) == 0);
    }
}

static int add_ends(void *sum, const acmatch_match *matches, size_t count) {
    for (size_t i = 0; i < count; i++) *(uint64_t *)sum += matches[i].end;
    return 0;
}

static void summaries(const acmatch_automaton *a) {
    acmatch_match first[2] = {{0}};
    uint64_t total, counts[5] = {9, 9, 9, 9, 9};
    int any;
    for (int repeat = 0; repeat < 2; repeat++) {
        OK(acmatch_query_distinct(a, TEXT("he he she"), first, 1, &total));
        CHECK(total == 2 && first[0].pattern == 0 && first[0].end == 2 && first[1].end == 0);
    }
    OK(acmatch_count_each(a, TEXT("he he she"), counts, 5));
    CHECK(counts[0] == 3 && counts[1] == 1 && counts[2] == 0 && counts[3] == 0 && counts[4] == 9);
    OK(acmatch_contains(a, TEXT("this"), &any));
    CHECK(any == 1);
    OK(acmatch_contains(a, TEXT("that"), &any));
    CHECK(any == 0);
    OK(acmatch_find(a, TEXT("ushers"), first, &any));
    CHECK(any == 1 && first->start == 1 && first->end == 4 && first->pattern == 1);
    OK(acmatch_find(a, TEXT("that"), first, &any));
    CHECK(any == 0 && first->end == 4);
    total = 0;
    OK(acmatch_scan_distinct(a, TEXT("he he she"), add_ends, &total));
    CHECK(total == 2 + 9);
}

static int note_batch(void *context, const acmatch_match *matches, const size_t *texts,
                      size_t count) {
    for (size_t i = 0; i < count; i++) {
        const char label[] = {(char)('A' + texts[i])};
        note_output(context, label, 1);
        note_matches(context, &matches[i], 1);
    }
    return 0;
}

static void batches(const acmatch_automaton *a) {
    const uint64_t offsets[] = {1, 4, 4, 7, 10};
    notes all = {0};
    OK(acmatch_scan_batch(a, TEXT("shesheshis"), offsets, 4, note_batch, &all));
    SAME(taken(&all), "A0:0-2 C0:0-2 D3:0-3 ");
    OK(acmatch_scan_batch(a, NULL, 0, NULL, 0, note_batch, &all));
    SAME(taken(&all), "");
}

static int stop(void *calls, const acmatch_match *matches, size_t count) {
    CHECK(matches[0].start == 0 && count < 100000);
    ++*(int *)calls;
    return -7;
}

static void stopping_saves_the_rest(uint32_t flags) {
    static char text[200000];
    acmatch_automaton *a = built(flags, "a");
    int calls = 0;
    memset(text, 'a', sizeof text);
    EXPECT(ACMATCH_STOPPED, acmatch_scan(a, text, sizeof text, stop, &calls));
    CHECK(calls == 1);
    acmatch_free(a);
}

static void each_flag(uint32_t engine) {
    const struct {
        uint32_t flags;
        const char *matches;
    } cases[] = {
        {0, "0:0-3 1:0-6 "},
        {ACMATCH_LEFTMOST_LONGEST, "1:0-6 "},
        {ACMATCH_LEFTMOST_FIRST, "0:0-3 "},
        {ACMATCH_WHOLE_WORDS, "1:0-6 "},
        {ACMATCH_FOLD_ASCII, "0:0-3 1:0-6 0:7-10 "},
        {ACMATCH_FOLD_UNICODE, "0:0-3 1:0-6 0:7-10 2:11-16 "},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        acmatch_automaton *a = built(cases[i].flags | engine, "sun,sunset,été");
        CHECK(acmatch_flags(a) == (cases[i].flags | engine));
        SAME(found(a, "sunset SUN ÉTÉ"), cases[i].matches);
        acmatch_free(a);
    }
}

static void ignored_characters(void) {
    acmatch_automaton *a;
    OK(acmatch_create(0, &a));
    OK(acmatch_ignore(a, TEXT(".")));
    OK(acmatch_ignore(a, NULL, 0));
    OK(acmatch_ignore(a, TEXT("*，")));
    insert_all(a, "sp.am");
    OK(acmatch_build(a));
    SAME(found(a, "*s.p*a，m."), "0:1-10 ");
    acmatch_free(a);
}

static void offsets_for_other_languages(void) {
    uint64_t points[] = {10, 0, 3, 7}, units[] = {10, 0, 3, 7};
    OK(acmatch_convert_offsets(TEXT("aé😀猫"), ACMATCH_UNIT_CODE_POINTS, points, 4));
    CHECK(points[0] == 4 && points[1] == 0 && points[2] == 2 && points[3] == 3);
    OK(acmatch_convert_offsets(TEXT("aé😀猫"), ACMATCH_UNIT_UTF16, units, 4));
    CHECK(units[0] == 5 && units[1] == 0 && units[2] == 2 && units[3] == 4);
    OK(acmatch_convert_offsets(NULL, 0, ACMATCH_UNIT_UTF16, NULL, 0));
}

int main(void) {
    for (uint32_t engine = 0; engine <= ACMATCH_COMPACT; engine += ACMATCH_COMPACT) {
        acmatch_automaton *a = built(engine, "he,she,hers,his"), *empty = built(engine, "");
        uint64_t total = 9;
        query_works_like_snprintf(a);
        summaries(a);
        batches(a);
        OK(acmatch_query(a, NULL, 0, NULL, 0, &total));
        CHECK(total == 0);
        SAME(found(empty, "anything"), "");
        acmatch_free(a);
        acmatch_free(empty);
        each_flag(engine);
        stopping_saves_the_rest(engine);
        stopping_saves_the_rest(engine | ACMATCH_LEFTMOST_LONGEST);
    }
    ignored_characters();
    offsets_for_other_languages();
    return 0;
}
