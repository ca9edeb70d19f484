/* Gives the same seeded random inputs to the library and to the sample that SAMPLE names.
   Exits with DIFFERENT at the first disagreement. */

#include "../c_tests/check.h"
#include <ctype.h>
#include <stdarg.h>

enum { CASES = 20000, MOST_PATTERNS = 12, LONGEST_PATTERN = 7, LONGEST_TEXT = 6000, DIFFERENT = 3 };

/* The lines that one side prints for a text. */
typedef struct {
    char text[LONGEST_TEXT * LONGEST_PATTERN * 64];
    size_t len, lines;
} report;

static report theirs, ours;

static void print_to(report *to, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    to->len += (size_t)vsnprintf(to->text + to->len, sizeof to->text - to->len, format, arguments);
    va_end(arguments);
    CHECK(to->len < sizeof to->text);
    to->lines++;
}

#define main sample_main
#define printf(...) print_to(&theirs, __VA_ARGS__)
#include SAMPLE
#undef printf
#undef main

static char words[MOST_PATTERNS][LONGEST_PATTERN + 1], text[LONGEST_TEXT + 1];

static size_t below(size_t limit) {
    static uint64_t state;
    state = state * UINT64_C(6364136223846793005) + 1;
    return (size_t)(state >> 33) % limit;
}

static void fill(char *string, size_t len, size_t letters, const char *others) {
    for (size_t i = 0; i < len; i++) {
        string[i] = *others && below(4) == 0 ? others[below(strlen(others))]
                                             : (char)((below(4) ? 'a' : 'A') + below(letters));
    }
    string[len] = '\0';
}

static void free_children(struct Node *node) {
    for (int i = 0; i < WORD; i++) {
        if (node->next[i]) free_children(node->next[i]), free(node->next[i]);
    }
}

static void run_sample(size_t count) {
    struct Node root = {.count = -1};
    char *patterns[MOST_PATTERNS];
    for (size_t i = 0; i < count; i++) insert(patterns[i] = words[i], &root, (int)i);
    tail = 0;
    build_fail(&root);
    query(text, &root, patterns);
    free_children(&root);
}

static void run_library(size_t count, uint32_t engine, const char *non_letters) {
    static acmatch_match matches[LONGEST_TEXT * MOST_PATTERNS];
    acmatch_automaton *a;
    uint64_t total;
    OK(acmatch_create(ACMATCH_FOLD_ASCII | engine, &a));
    OK(acmatch_ignore(a, non_letters, strlen(non_letters)));
    for (uint32_t i = 0; i < count; i++) {
        /* The sample takes a pattern without letters, and never finds it. */
        acmatch_status status = acmatch_insert(a, words[i], strlen(words[i]), i);
        EXPECT(words[i][strspn(words[i], non_letters)] ? ACMATCH_OK : ACMATCH_ERROR_EMPTY_PATTERN, status);
    }
    OK(acmatch_build(a));
    OK(acmatch_query(a, text, strlen(text), matches, COUNT(matches), &total));
    for (const acmatch_match *match = matches; match < matches + total; match++) {
        /* Of a repeated pattern, the sample reports only the last. */
        if (match + 1 < matches + total && match[1].start == match->start && match[1].end == match->end) {
            continue;
        }
        print_to(&ours, "Found target pattern at position[%d],pattern [%s]\n", (int)match->end - 1,
                 words[match->value]);
    }
    acmatch_free(a);
}

int main(int argc, char **argv) {
    char non_letters[128] = "";
    CHECK(argc == 2);
    if (strcmp(argv[1], "punctuation") == 0) {
        for (int byte = 1; byte < 128; byte++) {
            if (!isalpha(byte)) non_letters[strlen(non_letters)] = (char)byte;
        }
    }
    for (int number = 0; number < CASES; number++) {
        size_t count = 1 + below(MOST_PATTERNS), letters = below(8) ? 2 + below(3) : 26;
        for (size_t i = 0; i < count; i++) {
            fill(words[i], 1 + below(LONGEST_PATTERN), letters, non_letters);
        }
        fill(text, below(number % 50 ? 200 : LONGEST_TEXT), letters, non_letters);
        theirs.len = ours.len = 0;
        run_sample(count);
        run_library(count, below(2) ? ACMATCH_COMPACT : 0, non_letters);
        if (theirs.len != ours.len || memcmp(theirs.text, ours.text, ours.len) != 0) {
            printf("case %d differs\n", number);
            return DIFFERENT;
        }
    }
    printf("%d cases, the same %zu matches\n", CASES, ours.lines);
    return 0;
}
