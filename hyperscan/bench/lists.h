/* Reads the files of `make workloads`, and spells their patterns as Suricata does.
   Nothing here is freed. */

#ifndef LISTS_H
#define LISTS_H

#include <acmatch.h>
#include <hs/hs.h>
#include <stdio.h>
#include <string.h>

#define CHECK(holds) ((holds) ? (void)0 : (fprintf(stderr, "failed: %s\n", #holds), exit(1)))

typedef struct {
    char *bytes;
    size_t len;
} span;

typedef struct {
    span *all;
    size_t count;
} spans;

/* The same patterns for both APIs. */
typedef struct {
    unsigned count, *flags, *ids;
    const char **expressions;
    const hs_expr_ext_t **exts;
    span *strings;
    acmatch_options *options;
} list;

static void *zeroed(size_t count, size_t size) {
    void *block = calloc(count, size);
    CHECK(block);
    return block;
}

/* A NUL follows its bytes. */
static span read_file(const char *folder, const char *name) {
    char path[4096];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, "rb");
    CHECK(file && !fseek(file, 0, SEEK_END));
    span whole = {.len = (size_t)ftell(file)};
    whole.bytes = zeroed(whole.len + 1, 1);
    rewind(file);
    CHECK(fread(whole.bytes, 1, whole.len, file) == whole.len && !fclose(file));
    return whole;
}

static spans read_packets(const char *folder, const char *name) {
    span file = read_file(folder, name);
    spans packets = {zeroed(file.len / 4, sizeof(span)), 0};
    uint32_t len;
    for (size_t at = 0; at < file.len; at += sizeof len + len) {
        memcpy(&len, file.bytes + at, sizeof len);
        packets.all[packets.count++] = (span){file.bytes + at + sizeof len, len};
    }
    return packets;
}

static list with_room(size_t room) {
    return (list){
        .flags = zeroed(room, sizeof(unsigned)),
        .ids = zeroed(room, sizeof(unsigned)),
        .expressions = zeroed(room, sizeof(char *)),
        .exts = zeroed(room, sizeof(hs_expr_ext_t *)),
        .strings = zeroed(room, sizeof(span)),
        .options = zeroed(room, sizeof(acmatch_options)),
    };
}

static void push(list *set, span string, acmatch_options options, unsigned flags) {
    char *expression = zeroed(4 * string.len + 1, 1);
    for (size_t at = 0; at < string.len; at++) {
        sprintf(expression + 4 * at, "\\x%02x", (unsigned char)string.bytes[at]);
    }
    hs_expr_ext_t *ext = zeroed(1, sizeof *ext);
    if (options.min_start) ext->flags |= HS_EXT_FLAG_MIN_OFFSET;
    if (options.max_end) ext->flags |= HS_EXT_FLAG_MAX_OFFSET;
    ext->min_offset = options.min_start + string.len, ext->max_offset = options.max_end;

    unsigned id = set->count++;
    set->flags[id] = flags | (options.flags & ACMATCH_FOLD_ASCII ? HS_FLAG_CASELESS : 0);
    set->ids[id] = id, set->expressions[id] = expression, set->exts[id] = ext->flags ? ext : NULL;
    set->strings[id] = string, set->options[id] = options;
}

/* Each line has flags, `min_start`, `max_end`, and the bytes in hexadecimal. */
static list read_signatures(const char *folder, const char *name, unsigned flags) {
    span file = read_file(folder, name);
    list set = with_room(file.len / 2);
    for (char *line = strtok(file.bytes, "\n"); line; line = strtok(NULL, "\n")) {
        acmatch_options options = {.size = sizeof options};
        options.flags = (uint32_t)strtoul(line, &line, 10);
        options.min_start = strtoull(line, &line, 10);
        options.max_end = strtoull(line, &line, 10);
        const char *hex = line + 1;
        span string = {line, strlen(hex) / 2};
        for (size_t at = 0; at < string.len; at++) {
            string.bytes[at] = (char)strtoul((char[]){hex[2 * at], hex[2 * at + 1], 0}, NULL, 16);
        }
        push(&set, string, options, flags);
    }
    return set;
}

/* Up to `most` lines. With `are_placed`, each counts only at the start of a text. */
static list read_hosts(const char *folder, const char *name, unsigned most, int are_placed) {
    span file = read_file(folder, name);
    list set = with_room(file.len / 2);
    char *line = strtok(file.bytes, "\n");
    for (; line && set.count < most; line = strtok(NULL, "\n")) {
        acmatch_options options = {.size = sizeof options, .max_end = are_placed ? strlen(line) : 0};
        push(&set, (span){line, strlen(line)}, options, HS_FLAG_SINGLEMATCH);
    }
    return set;
}

static acmatch_automaton *build_directly(const list *set) {
    acmatch_automaton *automaton;
    CHECK(!acmatch_create(0, &automaton));
    for (unsigned i = 0; i < set->count; i++) {
        span string = set->strings[i];
        CHECK(!acmatch_insert_with(automaton, string.bytes, string.len, i, &set->options[i]));
    }
    CHECK(!acmatch_build(automaton));
    return automaton;
}

#endif
