/* Files go from one platform to another. Without arguments, this saves an automaton of each kind in
   its folder. With the paths of saved files, it prints a digest of what each one finds. */

#include "workload.h"

/* Searches the automaton's own patterns, each whole and then cut short. */
static uint64_t digest_of(const acmatch_automaton *a) {
    static char text[1 << 16];
    const char *pattern;
    size_t at = 0, len;
    uint32_t value;
    uint64_t digest = 0;
    for (uint32_t i = 0; i < acmatch_pattern_count(a); i += 1 + i / 100) {
        if (acmatch_pattern(a, i, &pattern, &len, &value) != ACMATCH_OK) continue;
        for (size_t cut = 0; cut < 2 && at + len + 40 < sizeof text; cut++) {
            memcpy(text + at, pattern, len);
            at += len - cut;
            memset(text + at, ' ', 1 + i % 40);
            at += 1 + i % 40;
        }
    }
    OK(acmatch_scan(a, text, at, digest_matches, &digest));
    CHECK(digest != 0);
    return digest;
}

static uint64_t digest_of_file(const char *path) {
    acmatch_automaton *read, *shared;
    OK(acmatch_load(path, &read));
    OK(acmatch_load_mapped(path, &shared));
    uint64_t digest = digest_of(read);
    CHECK(digest_of(shared) == digest);
    acmatch_free(read);
    acmatch_free(shared);
    return digest;
}

/* With `times` above 1, a number after each word makes the set that much larger. */
static void save(const recipe *r, uint32_t times) {
    acmatch_automaton *a;
    char word[48], path[32];
    OK(acmatch_create(r->flags, &a));
    OK(acmatch_ignore(a, r->ignored, strlen(r->ignored)));
    for (uint32_t i = 0; i < r->count * times; i++) {
        size_t len = spell(r, i % r->count, word);
        if (times > 1) len += (size_t)sprintf(word + len, "%" PRIu32, i * 7919);
        OK(acmatch_insert(a, word, len, i));
    }
    OK(acmatch_build(a));
    sprintf(path, "%d-%" PRIu32 ".acm", (int)(r - recipes), times);
    OK(acmatch_save(a, path));
    CHECK(digest_of_file(path) == digest_of(a));
    acmatch_free(a);
}

int main(int count, char **paths) {
    for (int i = 1; i < count; i++) printf("%016" PRIx64 "\n", digest_of_file(paths[i]));
    for (const recipe *r = recipes; count == 1 && r < recipes + COUNT(recipes); r++) {
        save(r, 1);
        save(r, 12);
    }
    return 0;
}
