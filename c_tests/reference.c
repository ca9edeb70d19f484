/* The five calls that most programs need, printing what the original C sample prints. */

#include <acmatch.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void check(acmatch_status status) {
    if (status != ACMATCH_OK) {
        fprintf(stderr, "acmatch: %s\n", acmatch_status_message(status));
        exit(EXIT_FAILURE);
    }
}

int main(void) {
    const char *patterns[] = {"a", "ab", "bab", "bc", "bca", "c", "caa"};
    const char *text = "abccab";
    enum { CAPACITY = 16 };
    acmatch_match matches[CAPACITY];
    acmatch_automaton *automaton;
    uint64_t total;

    check(acmatch_create(ACMATCH_FOLD_ASCII, &automaton));
    for (size_t i = 0; i < sizeof patterns / sizeof *patterns; i++) {
        check(acmatch_insert(automaton, patterns[i], strlen(patterns[i]), 0));
    }
    check(acmatch_build(automaton));
    check(acmatch_query(automaton, text, strlen(text), matches, CAPACITY, &total));
    acmatch_free(automaton);

    puts(text);
    for (uint64_t i = 0; i < total && i < CAPACITY; i++) {
        printf("Found target pattern at position[%" PRIu64 "],pattern [%s]\n", matches[i].end - 1,
               patterns[matches[i].pattern]);
    }
    printf("ans = %" PRIu64 "\n", total);
    return 0;
}
