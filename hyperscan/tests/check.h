/* What the test programs share. */

#ifndef CHECK_H
#define CHECK_H

#include <hs.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define CHECK(holds) ((holds) ? (void)0 : failed(__FILE__, __LINE__, #holds))
#define EXPECT(status, call) CHECK((call) == (status))
#define OK(call) EXPECT(HS_SUCCESS, call)

static inline void failed(const char *file, int line, const char *what) {
    fprintf(stderr, "%s:%d: on %s, not true: %s\n", file, line, hs_version(), what);
    exit(1);
}

/* A number below `limit`, from SplitMix64. */
static inline unsigned below(uint64_t *state, unsigned limit) {
    uint64_t mixed = *state += 0x9e3779b97f4a7c15;
    mixed = (mixed ^ mixed >> 30) * 0xbf58476d1ce4e5b9;
    mixed = (mixed ^ mixed >> 27) * 0x94d049bb133111eb;
    return (unsigned)((mixed ^ mixed >> 31) % limit);
}

/* Matches as text, such as "7:0-2 7:0-4 " for id, start and end. */
typedef struct {
    char text[512];
    int stops;
} notes;

static inline int note(unsigned id, unsigned long long from, unsigned long long to, unsigned flags,
                       void *context) {
    notes *heard = context;
    size_t used = strlen(heard->text);
    CHECK(flags == 0);
    snprintf(heard->text + used, sizeof heard->text - used, "%u:%llu-%llu ", id, from, to);
    return heard->stops;
}

/* Whether these are the matches since it was last asked. */
static inline int heard_just(notes *heard, const char *wanted) {
    int same = strcmp(heard->text, wanted) == 0;
    if (!same) fprintf(stderr, "heard: %s\n", heard->text);
    heard->text[0] = 0;
    return same;
}

static inline hs_database_t *compiled(const char *expression, unsigned flags, unsigned mode) {
    hs_database_t *db;
    hs_compile_error_t *error;
    OK(hs_compile(expression, flags, mode, NULL, &db, &error));
    CHECK(error == NULL);
    return db;
}

static inline hs_scratch_t *scratch_for(const hs_database_t *db) {
    hs_scratch_t *scratch = NULL;
    OK(hs_alloc_scratch(db, &scratch));
    return scratch;
}

/* Whether a block database finds just these matches in `text`. */
static inline int finds(const hs_database_t *db, const char *text, const char *wanted) {
    notes heard = {0};
    hs_scratch_t *scratch = scratch_for(db);
    OK(hs_scan(db, text, (unsigned)strlen(text), 0, scratch, note, &heard));
    OK(hs_free_scratch(scratch));
    return heard_just(&heard, wanted);
}

#endif
