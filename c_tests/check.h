/* What the test programs share. Each exits with a message at its first failed check. */

#ifndef CHECK_H
#define CHECK_H

#include <acmatch.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition) check((condition) != 0, __FILE__, __LINE__, #condition, "false")
#define EXPECT(status, call) check_status(status, call, __FILE__, __LINE__, #call)
#define OK(call) EXPECT(ACMATCH_OK, call)
#define SAME(actual, expected) check_text(actual, expected, __FILE__, __LINE__)

#define COUNT(array) (sizeof(array) / sizeof *(array))
/* A string literal as a pointer and a length. */
#define TEXT(literal) literal, sizeof(literal) - 1

static inline void check(int holds, const char *file, int line, const char *what, const char *got) {
    if (!holds) {
        fprintf(stderr, "%s:%d: %s: got %s\n", file, line, what, got);
        exit(EXIT_FAILURE);
    }
}

static inline void check_status(acmatch_status expected, acmatch_status status, const char *file,
                                int line, const char *call) {
    check(status == expected, file, line, call, acmatch_status_message(status));
}

static inline void check_text(const char *actual, const char *expected, const char *file, int line) {
    check(strcmp(actual, expected) == 0, file, line, expected, actual);
}

/* Gathers what callbacks are given. A match is written "pattern:start-end ". */
typedef struct {
    char text[512];
    size_t len;
} notes;

static inline int note_output(void *context, const char *data, size_t len) {
    notes *all = context;
    CHECK(len > 0 && all->len + len < sizeof all->text);
    memcpy(all->text + all->len, data, len);
    all->len += len;
    all->text[all->len] = '\0';
    return 0;
}

static inline int note_matches(void *context, const acmatch_match *matches, size_t count) {
    CHECK(count > 0);
    for (size_t i = 0; i < count; i++) {
        char one[64];
        int len = snprintf(one, sizeof one, "%" PRIu32 ":%" PRIu64 "-%" PRIu64 " ",
                           matches[i].pattern, matches[i].start, matches[i].end);
        note_output(context, one, (size_t)len);
    }
    return 0;
}

/* The notes so far. The next note begins them anew. */
static inline const char *taken(notes *all) {
    all->text[all->len] = '\0';
    all->len = 0;
    return all->text;
}

/* The matches of `text`, valid until the next call. */
static inline const char *found(const acmatch_automaton *a, const char *text) {
    static notes all;
    OK(acmatch_scan(a, text, strlen(text), note_matches, &all));
    return taken(&all);
}

/* Inserts the patterns between the commas, each with 100 plus its number as its value. */
static inline void insert_all(acmatch_automaton *a, const char *patterns) {
    while (*patterns) {
        size_t len = strcspn(patterns, ",");
        OK(acmatch_insert(a, patterns, len, 100 + (uint32_t)acmatch_pattern_count(a)));
        patterns += len + (patterns[len] == ',');
    }
}

static inline acmatch_automaton *built(uint32_t flags, const char *patterns) {
    acmatch_automaton *a;
    OK(acmatch_create(flags, &a));
    insert_all(a, patterns);
    OK(acmatch_build(a));
    return a;
}

#endif
