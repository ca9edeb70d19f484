/* Options for one pattern: each at work, reading them back, and each refusal. */

#include "check.h"

#define WITH(...) (&(acmatch_options){.size = sizeof(acmatch_options), __VA_ARGS__})
#define MASK(literal) .mask = (const uint8_t *)(literal)
#define LABEL(literal) .label = literal, .label_len = sizeof(literal) - 1

/* The options as a later header might declare them. */
typedef struct {
    acmatch_options known;
    uint64_t added;
} later_options;

static notes all;

static acmatch_options options_of(const acmatch_automaton *a, uint32_t pattern) {
    acmatch_options options = {.size = sizeof options};
    OK(acmatch_pattern_options(a, pattern, &options));
    return options;
}

static acmatch_automaton *signatures(void) {
    acmatch_automaton *a;
    OK(acmatch_create(0, &a));
    OK(acmatch_insert_with(a, TEXT("get"), 0, WITH(.flags = ACMATCH_FOLD_ASCII, .max_end = 4)));
    OK(acmatch_insert_with(a, TEXT("get"), 1, WITH(.min_start = 4, LABEL("late\0get"))));
    OK(acmatch_insert_with(a, TEXT("evil.com"), 2, WITH(.flags = ACMATCH_WHOLE_HOSTS)));
    OK(acmatch_insert_with(a, TEXT("v?0"), 3, WITH(MASK("\xff\x00\xf0"), .flags = ACMATCH_AT_END)));
    OK(acmatch_insert_with(a, TEXT("com"), 4, WITH(.flags = 0)));
    OK(acmatch_build(a));
    return a;
}

static void finds_the_signatures(const acmatch_automaton *a) {
    SAME(found(a, "GET get GET v=7"), "0:0-3 1:4-7 3:12-15 ");
    SAME(found(a, "v=7 a.evil.com evil.com.au"), "2:6-14 4:11-14 4:20-23 ");
    acmatch_options options = options_of(a, 0);
    CHECK(options.size == sizeof options && options.flags == ACMATCH_FOLD_ASCII);
    CHECK(options.min_start == 0 && options.max_end == 4 && !options.mask && !options.label);
    options = options_of(a, 1);
    CHECK(options.min_start == 4 && options.max_end == 0 && options.label_len == 8);
    CHECK(memcmp(options.label, "late\0get", 8) == 0);
    CHECK(memcmp(options_of(a, 3).mask, "\xff\x00\xf0", 3) == 0);
    options = options_of(a, 4);
    CHECK(!options.flags && !options.min_start && !options.max_end && !options.label_len);
}

static void searching_and_saving(void) {
    static char saved[1 << 20];
    acmatch_automaton *a = signatures(), *loaded;
    acmatch_stream *s;
    size_t len;
    finds_the_signatures(a);
    OK(acmatch_save_memory(a, saved, sizeof saved, &len));
    OK(acmatch_load_memory(saved, len, &loaded));
    finds_the_signatures(loaded);

    OK(acmatch_stream_open(loaded, &s));
    OK(acmatch_stream_feed(s, TEXT("Get evil.com"), note_matches, &all));
    SAME(taken(&all), "0:0-3 ");
    OK(acmatch_stream_feed(s, TEXT("/get v.1"), note_matches, &all));
    SAME(taken(&all), "2:4-12 4:9-12 1:13-16 ");
    OK(acmatch_stream_finish(s, note_matches, &all));
    SAME(taken(&all), "3:17-20 ");
    acmatch_stream_free(s);
    acmatch_free(loaded);
    acmatch_free(a);
}

/* What is read back lies in the automaton, and inserting moves it. */
static void inserting_its_own_bytes(void) {
    char pattern[200], mask[200], label[200];
    acmatch_automaton *a;
    memset(pattern, 'p', 200), memset(mask, 0xff, 200), memset(label, 'l', 200);
    OK(acmatch_create(0, &a));
    OK(acmatch_insert_with(a, pattern, 200, 0, WITH(MASK(mask), .label = label, .label_len = 200)));
    for (uint32_t last = 0; last < 40; last++) {
        const acmatch_options options = options_of(a, last);
        const char *data;
        size_t len;
        uint32_t value;
        OK(acmatch_pattern(a, last, &data, &len, &value));
        CHECK(!memcmp(data, pattern, 200) && !memcmp(options.mask, mask, 200));
        CHECK(!memcmp(options.label, label, 200));
        OK(acmatch_insert_with(a, data, len, value, &options));
    }
    acmatch_free(a);
}

static void other_sizes(void) {
    acmatch_automaton *a = built(0, "a");
    later_options later = {{.size = sizeof later, .min_start = 1}, 1};
    EXPECT(ACMATCH_ERROR_UNKNOWN_OPTIONS, acmatch_insert_with(a, TEXT("b"), 0, &later.known));
    OK(acmatch_pattern_options(a, 0, &later.known));
    CHECK(later.known.size == sizeof later && later.known.min_start == 0 && later.added == 0);
    OK(acmatch_insert_with(a, TEXT("b"), 0, &later.known));

    const uint32_t sizes[] = {0, 4, sizeof(acmatch_options) - 1, UINT32_MAX};
    for (size_t i = 0; i < COUNT(sizes); i++) {
        acmatch_options options = {.size = sizes[i], .flags = 7};
        EXPECT(ACMATCH_ERROR_OPTIONS_SIZE, acmatch_insert_with(a, TEXT("c"), 0, &options));
        EXPECT(ACMATCH_ERROR_OPTIONS_SIZE, acmatch_pattern_options(a, 0, &options));
        CHECK(options.size == sizes[i] && options.flags == 7);
    }
    CHECK(acmatch_pattern_count(a) == 2);
    acmatch_free(a);
}

#define REFUSED(status, ...) EXPECT(status, acmatch_insert_with(a, TEXT("bc"), 0, WITH(__VA_ARGS__)))

static void refusals(void) {
    const uint32_t for_all[] = {ACMATCH_LEFTMOST_LONGEST, ACMATCH_LEFTMOST_FIRST, 3,
                                ACMATCH_FOLD_UNICODE,     ACMATCH_COMPACT,        ACMATCH_NORMALIZE,
                                ACMATCH_IGNORE_ACCENTS,   ACMATCH_ANY_SPACE};
    acmatch_automaton *a = built(0, "a");
    acmatch_options out = {.size = sizeof out};
    for (size_t i = 0; i < COUNT(for_all); i++) {
        REFUSED(ACMATCH_ERROR_NOT_FOR_ONE_PATTERN, .flags = for_all[i]);
    }
    REFUSED(ACMATCH_ERROR_UNKNOWN_FLAGS, .flags = 16384);
    REFUSED(ACMATCH_ERROR_NO_FIXED_BYTE, MASK("\xfe\x00"));
    REFUSED(ACMATCH_ERROR_NULL, .label_len = 1);
    REFUSED(ACMATCH_ERROR_INVALID_LENGTH, .label = "x", .label_len = (size_t)-1);
    EXPECT(ACMATCH_ERROR_EMPTY_PATTERN, acmatch_insert_with(a, NULL, 0, 0, WITH(MASK(""))));
    EXPECT(ACMATCH_ERROR_NULL, acmatch_insert_with(NULL, TEXT("b"), 0, &out));
    EXPECT(ACMATCH_ERROR_NULL, acmatch_insert_with(a, NULL, 1, 0, &out));
    EXPECT(ACMATCH_ERROR_NULL, acmatch_insert_with(a, TEXT("b"), 0, NULL));
    EXPECT(ACMATCH_ERROR_NULL, acmatch_pattern_options(NULL, 0, &out));
    EXPECT(ACMATCH_ERROR_NULL, acmatch_pattern_options(a, 0, NULL));
    EXPECT(ACMATCH_ERROR_NO_SUCH_PATTERN, acmatch_pattern_options(a, 1, &out));
    CHECK(acmatch_pattern_count(a) == 1);
    SAME(found(a, "abc"), "0:0-1 ");
    acmatch_free(a);

    const uint32_t by_character[] = {ACMATCH_FOLD_UNICODE, ACMATCH_NORMALIZE, ACMATCH_IGNORE_ACCENTS,
                                     ACMATCH_ANY_SPACE, 0};
    for (size_t i = 0; i < COUNT(by_character); i++) {
        OK(acmatch_create(by_character[i], &a));
        OK(acmatch_ignore(a, ".", by_character[i] == 0));
        REFUSED(ACMATCH_ERROR_MASK_NEEDS_BYTES, MASK("\xff\xff"));
        CHECK(acmatch_pattern_count(a) == 0);
        acmatch_free(a);
    }
}

static void exceptions_across_white_space(void) {
    acmatch_automaton *a;
    acmatch_stream *s;
    OK(acmatch_create(ACMATCH_ANY_SPACE, &a));
    OK(acmatch_insert(a, TEXT("Ann Lee"), 0));
    OK(acmatch_insert_with(a, TEXT("Ann Lee Road"), 1, WITH(.flags = ACMATCH_EXCEPTION)));
    EXPECT(ACMATCH_ERROR_INVALID_UTF8, acmatch_insert(a, TEXT("\xff"), 2));
    OK(acmatch_build(a));
    CHECK(options_of(a, 1).flags == ACMATCH_EXCEPTION);
    SAME(found(a, "Ann\tLee\r\nRoad, Ann\n Lee"), "0:15-23 ");

    OK(acmatch_stream_open(a, &s));
    OK(acmatch_stream_feed(s, TEXT("Ann  Lee Ro"), note_matches, &all));
    SAME(taken(&all), "");
    OK(acmatch_stream_feed(s, TEXT("w"), note_matches, &all));
    SAME(taken(&all), "0:0-8 ");
    acmatch_stream_free(s);
    acmatch_free(a);
}

int main(void) {
    exceptions_across_white_space();
    searching_and_saving();
    inserting_its_own_bytes();
    other_sizes();
    refusals();
    return 0;
}
