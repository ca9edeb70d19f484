/* Replacing and masking, of a text and of a stream. */

#include "check.h"

static const char text[] = "a catalog, 猫";
static const acmatch_bytes each[] = {{TEXT("dog")}, {TEXT("list")}, {NULL, 0}, {TEXT("狗")}};

/* Feeds the text a byte at a time, twice over, and frees the rewriter. */
static void streams_to(acmatch_rewriter *r, const char *expected) {
    notes all = {0};
    for (int repeat = 0; repeat < 2; repeat++) {
        for (size_t i = 0; text[i]; i++) OK(acmatch_rewriter_feed(r, text + i, 1, note_output, &all));
        OK(acmatch_rewriter_finish(r, note_output, &all));
        SAME(taken(&all), expected);
    }
    acmatch_rewriter_free(r);
}

static void replaces(const acmatch_automaton *a, size_t count, const char *expected) {
    acmatch_rewriter *r;
    notes all = {0};
    OK(acmatch_replace(a, TEXT(text), each, count, note_output, &all));
    SAME(taken(&all), expected);
    OK(acmatch_rewriter_open_replace(a, each, count, &r));
    streams_to(r, expected);
}

static void prepared_replacements_are_a_copy(const acmatch_automaton *a) {
    char word[] = "list";
    acmatch_bytes mine[] = {each[0], {word, 4}, each[2], each[3]};
    acmatch_replacements *prepared[COUNT(mine) + 1];
    notes all = {0};
    for (size_t n = 0; n <= COUNT(mine); n++) OK(acmatch_replacements_create(mine, n, &prepared[n]));
    word[0] = '!';
    for (size_t n = 0; n <= COUNT(mine); n++) {
        EXPECT(n == 1 || n == 4 ? ACMATCH_OK : ACMATCH_ERROR_REPLACEMENT_COUNT,
               acmatch_replace_prepared(a, TEXT(text), prepared[n], note_output, &all));
        SAME(taken(&all), n == 1 ? "a dogog, dog" : n == 4 ? "a listog, 狗" : "");
        acmatch_replacements_free(prepared[n]);
    }
}

static void masks(const acmatch_automaton *a, uint32_t mask, const char *expected) {
    acmatch_rewriter *r;
    notes all = {0};
    OK(acmatch_mask(a, TEXT(text), mask, note_output, &all));
    SAME(taken(&all), expected);
    OK(acmatch_rewriter_open_mask(a, mask, &r));
    streams_to(r, expected);
}

static void replacements_are_copied(const acmatch_automaton *a) {
    char word[] = "x";
    acmatch_bytes one = {word, 1};
    acmatch_rewriter *r;
    OK(acmatch_rewriter_open_replace(a, &one, 1, &r));
    word[0] = '!';
    one.len = 0;
    streams_to(r, "a xog, x");
}

static int reenter_and_stop(void *own, const char *data, size_t len) {
    EXPECT(ACMATCH_ERROR_BUSY, acmatch_rewriter_feed(own, data, len, note_output, NULL));
    EXPECT(ACMATCH_ERROR_BUSY, acmatch_rewriter_finish(own, note_output, NULL));
    return 1;
}

static int stop(void *context, const char *data, size_t len) {
    (void)context, (void)data, (void)len;
    return 1;
}

static void stopping(const acmatch_automaton *a) {
    acmatch_rewriter *r;
    notes all = {0};
    EXPECT(ACMATCH_STOPPED, acmatch_mask(a, TEXT(text), '*', stop, NULL));
    EXPECT(ACMATCH_STOPPED, acmatch_replace(a, TEXT(text), each, 1, stop, NULL));
    OK(acmatch_rewriter_open_mask(a, '*', &r));
    EXPECT(ACMATCH_STOPPED, acmatch_rewriter_feed(r, TEXT("a long way to a ca"), reenter_and_stop, r));
    EXPECT(ACMATCH_STOPPED, acmatch_rewriter_feed(r, TEXT(text), note_output, &all));
    OK(acmatch_rewriter_finish(r, note_output, &all));
    SAME(taken(&all), "");
    streams_to(r, "a *******, *");
}

int main(void) {
    acmatch_automaton *overlapping = built(0, "cat,catal,alog,猫");
    acmatch_automaton *first = built(ACMATCH_LEFTMOST_FIRST, "cat,catal,alog,猫");
    replaces(overlapping, 4, "a listog, 狗");
    replaces(overlapping, 1, "a dogog, dog");
    replaces(first, 4, "a dog, 狗");
    masks(overlapping, '*', "a *******, *");
    masks(first, 0x2588, "a ███████, █");
    replacements_are_copied(overlapping);
    prepared_replacements_are_a_copy(overlapping);
    stopping(overlapping);
    acmatch_free(overlapping);
    acmatch_free(first);
    return 0;
}
