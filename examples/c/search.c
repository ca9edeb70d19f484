/* Prints the start, end and word of each match in a file of any size, or with -c only counts. */

#define _POSIX_C_SOURCE 200809L

#include <acmatch.h>
#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    acmatch_automaton *automaton;
    bool only_counts;
    uint64_t total;
} Search;

static void check(acmatch_status status) {
    if (status == ACMATCH_OK) return;
    fprintf(stderr, "search: %s\n", acmatch_status_message(status));
    exit(EXIT_FAILURE);
}

static void check_file(bool is_good, const char *path) {
    if (is_good) return;
    perror(path);
    exit(EXIT_FAILURE);
}

static void insert_lines(acmatch_automaton *automaton, const char *path) {
    FILE *file = fopen(path, "r");
    check_file(file != NULL, path);
    char *line = NULL;
    size_t capacity = 0;
    for (ssize_t len; (len = getline(&line, &capacity, file)) > 0;) {
        while (len > 0 && (line[len - 1] == '\n' || line[len - 1] == '\r')) len--;
        if (len > 0) check(acmatch_insert(automaton, line, (size_t)len, 0));
    }
    check_file(feof(file), path);
    free(line);
    fclose(file);
}

static int on_matches(void *context, const acmatch_match *matches, size_t count) {
    Search *search = context;
    search->total += count;
    for (size_t i = 0; i < count && !search->only_counts; i++) {
        const char *word;
        size_t len;
        uint32_t value;
        check(acmatch_pattern(search->automaton, matches[i].pattern, &word, &len, &value));
        printf("%" PRIu64 "\t%" PRIu64 "\t%.*s\n", matches[i].start, matches[i].end, (int)len, word);
    }
    return 0;
}

static void search_file(Search *search, const char *path) {
    static char chunk[1 << 18];
    FILE *file = fopen(path, "rb");
    check_file(file != NULL, path);
    acmatch_stream *stream;
    check(acmatch_stream_open(search->automaton, &stream));
    for (size_t len; (len = fread(chunk, 1, sizeof chunk, file)) > 0;) {
        check(acmatch_stream_feed(stream, chunk, len, on_matches, search));
    }
    check_file(feof(file), path);
    check(acmatch_stream_finish(stream, on_matches, search));
    acmatch_stream_free(stream);
    fclose(file);
}

int main(int argc, char **argv) {
    Search search = {.only_counts = argc > 1 && strcmp(argv[1], "-c") == 0};
    if (argc != 3 + search.only_counts) {
        fputs("usage: search [-c] WORDS TEXT\n", stderr);
        return EXIT_FAILURE;
    }
    check(acmatch_create(0, &search.automaton));
    insert_lines(search.automaton, argv[argc - 2]);
    check(acmatch_build(search.automaton));
    search_file(&search, argv[argc - 1]);
    acmatch_free(search.automaton);

    if (search.only_counts) printf("%" PRIu64 "\n", search.total);
    check_file(fflush(stdout) == 0 && !ferror(stdout), "standard output");
    return EXIT_SUCCESS;
}
