/* What each call does, with good arguments and bad. All of it holds for Vectorscan too. */

#include "check.h"

static hs_database_t *block, *streaming, *vectored;
static hs_scratch_t *scratch;
static notes heard;

static hs_database_t *db;
static hs_compile_error_t *error;

/* Whether the compile call that gave `status` blamed this expression. */
static int blames(int expression, hs_error_t status) {
    if (status != HS_COMPILER_ERROR) return 0;
    int is_so = db == NULL && error->expression == expression && strlen(error->message) > 0;
    OK(hs_free_compile_error(error));
    return is_so;
}

static hs_error_t compile_second(const char *expression, unsigned flags, hs_expr_ext_t ext) {
    const char *expressions[] = {"fine", expression};
    const hs_expr_ext_t *exts[] = {NULL, &ext};
    return hs_compile_ext_multi(expressions, (unsigned[]){0, flags}, (unsigned[]){1, 2}, exts, 2,
                                HS_MODE_STREAM, NULL, &db, &error);
}

static void bad_compile_arguments(void) {
    const char *two[] = {"a", "b"};
    CHECK(blames(-1, hs_compile(NULL, 0, HS_MODE_BLOCK, NULL, &db, &error)));
    CHECK(blames(-1, hs_compile("a", 0, HS_MODE_BLOCK, NULL, NULL, &error)));
    EXPECT(HS_COMPILER_ERROR, hs_compile("a", 0, HS_MODE_BLOCK, NULL, &db, NULL));
    CHECK(blames(-1, hs_compile_multi(NULL, NULL, NULL, 1, HS_MODE_BLOCK, NULL, &db, &error)));
    CHECK(blames(-1, hs_compile_multi(two, NULL, NULL, 0, HS_MODE_BLOCK, NULL, &db, &error)));
    CHECK(blames(-1, hs_compile_lit(NULL, 0, 1, HS_MODE_BLOCK, NULL, &db, &error)));
    CHECK(blames(-1, hs_compile_lit_multi(two, NULL, NULL, NULL, 2, 1, NULL, &db, &error)));
    CHECK(blames(0, hs_compile_lit("", 0, 0, HS_MODE_BLOCK, NULL, &db, &error)));
    CHECK(blames(0, hs_compile_lit("a", HS_FLAG_DOTALL, 1, HS_MODE_BLOCK, NULL, &db, &error)));
    unsigned disagreeing[] = {HS_FLAG_SINGLEMATCH, 0};
    CHECK(blames(1, hs_compile_multi(two, disagreeing, NULL, 2, HS_MODE_BLOCK, NULL, &db, &error)));

    const unsigned large = HS_MODE_SOM_HORIZON_LARGE, small = HS_MODE_SOM_HORIZON_SMALL;
    const unsigned modes[] = {0, 3, 9, HS_MODE_BLOCK | large, HS_MODE_STREAM | large | small};
    for (size_t i = 0; i < COUNT(modes); i++) {
        CHECK(blames(-1, hs_compile("a", 0, modes[i], NULL, &db, &error)));
    }
    CHECK(blames(-1, hs_compile("a", 0, 1, &(hs_platform_info_t){.tune = 11}, &db, &error)));
    CHECK(blames(-1, hs_compile("a", 0, 1, &(hs_platform_info_t){.cpu_features = 1}, &db, &error)));
}

static void bad_expressions(void) {
    const hs_expr_ext_t none = {0};
    const char *const expressions[] = {"", "a\\", "\\x{100}", "\\x{61", "\\400", "a(", "\\c"};
    for (size_t i = 0; i < COUNT(expressions); i++) {
        CHECK(blames(1, compile_second(expressions[i], 0, none)));
    }
    CHECK(blames(1, compile_second("\xe9", HS_FLAG_UTF8, none)));
    CHECK(blames(1, compile_second("\\\xc3\xa9", HS_FLAG_UTF8, none)));
    CHECK(blames(1, compile_second("ab", 2048, none)));
    CHECK(blames(1, compile_second("ab", HS_FLAG_SOM_LEFTMOST, none)));
    const unsigned starts = HS_FLAG_SOM_LEFTMOST;
    CHECK(blames(0, hs_compile("ab", starts | HS_FLAG_SINGLEMATCH, 1, NULL, &db, &error)));
    CHECK(blames(0, hs_compile("ab", starts | HS_FLAG_PREFILTER, 1, NULL, &db, &error)));
    const hs_expr_ext_t exts[] = {
        {.flags = 32},
        {.flags = HS_EXT_FLAG_MAX_OFFSET, .max_offset = 0},
        {.flags = HS_EXT_FLAG_MAX_OFFSET, .max_offset = 1},
        {.flags = HS_EXT_FLAG_MIN_OFFSET | HS_EXT_FLAG_MAX_OFFSET, .min_offset = 5, .max_offset = 4},
        {.flags = HS_EXT_FLAG_MIN_LENGTH, .min_length = 3},
        {.flags = HS_EXT_FLAG_EDIT_DISTANCE | HS_EXT_FLAG_HAMMING_DISTANCE},
    };
    for (size_t i = 0; i < COUNT(exts); i++) CHECK(blames(1, compile_second("ab", 0, exts[i])));
    hs_expr_ext_t late = {.flags = HS_EXT_FLAG_MIN_OFFSET, .min_offset = 3};
    CHECK(blames(1, compile_second("^ab", 0, late)));
}

static void compiling(void) {
    hs_platform_info_t platform;
    OK(hs_valid_platform());
    OK(hs_populate_platform(&platform));
    EXPECT(HS_INVALID, hs_populate_platform(NULL));
    CHECK(strncmp(hs_version(), "5.4.", 4) == 0);

    OK(hs_compile_lit("a.*b", HS_FLAG_SOM_LEFTMOST, 3, HS_MODE_BLOCK, &platform, &db, &error));
    CHECK(finds(db, "ab a.*", "0:3-6 "));
    OK(hs_free_database(db));

    const char *two[] = {"ab", "b"};
    OK(hs_compile_multi(two, NULL, NULL, 2, HS_MODE_BLOCK, NULL, &db, &error));
    CHECK(finds(db, "abb", "0:0-2 0:0-3 "));
    OK(hs_free_database(db));

    hs_expr_ext_t idle = {HS_EXT_FLAG_MIN_LENGTH | HS_EXT_FLAG_EDIT_DISTANCE, 99, 1, 2, 0, 7};
    const hs_expr_ext_t *exts[] = {&idle};
    OK(hs_compile_ext_multi(two, NULL, NULL, exts, 1, HS_MODE_BLOCK, NULL, &db, &error));
    CHECK(finds(db, "abab", "0:0-2 0:0-4 "));
    OK(hs_free_database(db));

    hs_expr_info_t *info;
    OK(hs_expression_ext_info("a\\x2e\\z", 0, &idle, &info, &error));
    CHECK(info->min_width == 2 && info->max_width == 2 && !info->unordered_matches);
    CHECK(info->matches_at_eod && info->matches_only_at_eod);
    free(info);
    db = NULL;
    CHECK(blames(-1, hs_expression_info(NULL, 0, &info, &error)));
    CHECK(blames(-1, hs_expression_info("a", 0, NULL, &error)));
    EXPECT(HS_COMPILER_ERROR, hs_expression_info("a", 0, &info, NULL));
    OK(hs_free_compile_error(NULL));
}

static void bad_search_arguments(void) {
    const char *chunks[] = {"ab", NULL};
    const unsigned lengths[] = {2, 0};
    hs_stream_t *stream;
    size_t size;
    EXPECT(HS_INVALID, hs_scan(NULL, "ab", 2, 0, scratch, note, &heard));
    EXPECT(HS_INVALID, hs_scan(block, NULL, 0, 0, scratch, note, &heard));
    EXPECT(HS_INVALID, hs_scan(block, "ab", 2, 0, NULL, note, &heard));
    EXPECT(HS_INVALID, hs_scan_vector(NULL, chunks, lengths, 1, 0, scratch, note, &heard));
    EXPECT(HS_INVALID, hs_scan_vector(vectored, NULL, lengths, 1, 0, scratch, note, &heard));
    EXPECT(HS_INVALID, hs_scan_vector(vectored, chunks, NULL, 1, 0, scratch, note, &heard));
    EXPECT(HS_INVALID, hs_scan_vector(vectored, chunks, lengths, 1, 0, NULL, note, &heard));
    EXPECT(HS_INVALID, hs_scan_vector(vectored, chunks, lengths, 2, 0, scratch, NULL, NULL));
    OK(hs_scan_vector(vectored, chunks, lengths, 0, 0, scratch, note, &heard));
    OK(hs_scan(block, "ab", 2, 0, scratch, NULL, NULL));

    EXPECT(HS_DB_MODE_ERROR, hs_scan(streaming, "ab", 2, 0, scratch, note, &heard));
    EXPECT(HS_DB_MODE_ERROR, hs_scan(vectored, "ab", 2, 0, scratch, note, &heard));
    EXPECT(HS_DB_MODE_ERROR, hs_scan_vector(block, chunks, lengths, 1, 0, scratch, note, &heard));
    EXPECT(HS_DB_MODE_ERROR, hs_open_stream(block, 0, &stream));
    EXPECT(HS_DB_MODE_ERROR, hs_open_stream(vectored, 0, &stream));
    EXPECT(HS_DB_MODE_ERROR, hs_stream_size(block, &size));
    CHECK(stream == NULL && heard_just(&heard, ""));
}

static void what_is_no_handle(void) {
    void *zeros = aligned_alloc(64, 4096);
    hs_scratch_t *other = memset(zeros, 0, 4096);
    char *bytes;
    size_t size;
    EXPECT(HS_INVALID, hs_scan(zeros, "ab", 2, 0, scratch, note, &heard));
    EXPECT(HS_INVALID, hs_scan(block, "ab", 2, 0, zeros, note, &heard));
    EXPECT(HS_INVALID, hs_scan((void *)scratch, "ab", 2, 0, scratch, note, &heard));
    EXPECT(HS_INVALID, hs_alloc_scratch(block, &other));
    EXPECT(HS_INVALID, hs_clone_scratch(zeros, &other));
    EXPECT(HS_INVALID, hs_scratch_size(zeros, &size));
    EXPECT(HS_INVALID, hs_free_scratch(zeros));
    EXPECT(HS_INVALID, hs_database_size(zeros, &size));
    EXPECT(HS_INVALID, hs_database_info(zeros, &bytes));
    EXPECT(HS_INVALID, hs_serialize_database(zeros, &bytes, &size));
    EXPECT(HS_INVALID, hs_free_database(zeros));
    free(zeros);
}

static int come_back(unsigned id, unsigned long long from, unsigned long long to, unsigned flags,
                     void *context) {
    hs_scratch_t *same = scratch, *clone;
    size_t size;
    EXPECT(HS_SCRATCH_IN_USE, hs_scan(block, "ab", 2, 0, scratch, NULL, NULL));
    EXPECT(HS_SCRATCH_IN_USE, hs_alloc_scratch(block, &same));
    EXPECT(HS_SCRATCH_IN_USE, hs_free_scratch(scratch));
    OK(hs_scratch_size(scratch, &size));
    OK(hs_clone_scratch(scratch, &clone));
    OK(hs_scan(block, "..ab", 4, 0, clone, note, context));
    OK(hs_free_scratch(clone));
    return note(id, from, to, flags, context);
}

static void scratches(void) {
    hs_scratch_t *other = NULL;
    size_t size = 0;
    EXPECT(HS_INVALID, hs_alloc_scratch(NULL, &other));
    EXPECT(HS_INVALID, hs_alloc_scratch(block, NULL));
    EXPECT(HS_INVALID, hs_clone_scratch(NULL, &other));
    EXPECT(HS_INVALID, hs_clone_scratch(scratch, NULL));
    EXPECT(HS_INVALID, hs_scratch_size(NULL, &size));
    EXPECT(HS_INVALID, hs_scratch_size(scratch, NULL));
    OK(hs_free_scratch(NULL));
    OK(hs_scratch_size(scratch, &size));
    CHECK(size > 0);
    OK(hs_scan(block, "ab", 2, 0, scratch, come_back, &heard));
    CHECK(heard_just(&heard, "0:0-4 0:0-2 "));
}

static void streams(void) {
    hs_database_t *at_end = compiled("ab\\z", 0, HS_MODE_STREAM);
    hs_stream_t *stream, *copy, *foreign;
    size_t size = 0;
    OK(hs_alloc_scratch(at_end, &scratch));
    OK(hs_stream_size(at_end, &size));
    CHECK(size > 0);
    OK(hs_open_stream(at_end, 0, &stream));
    OK(hs_open_stream(streaming, 0, &foreign));
    OK(hs_scan_stream(stream, "xab", 3, 0, scratch, note, &heard));
    OK(hs_copy_stream(&copy, stream));

    EXPECT(HS_INVALID, hs_stream_size(at_end, NULL));
    EXPECT(HS_INVALID, hs_open_stream(at_end, 0, NULL));
    EXPECT(HS_INVALID, hs_scan_stream(NULL, "a", 1, 0, scratch, note, &heard));
    EXPECT(HS_INVALID, hs_scan_stream(stream, NULL, 0, 0, scratch, note, &heard));
    EXPECT(HS_INVALID, hs_scan_stream(stream, "a", 1, 0, NULL, note, &heard));
    EXPECT(HS_INVALID, hs_close_stream(NULL, scratch, note, &heard));
    EXPECT(HS_INVALID, hs_close_stream(stream, NULL, note, &heard));
    EXPECT(HS_INVALID, hs_reset_stream(NULL, 0, scratch, note, &heard));
    EXPECT(HS_INVALID, hs_reset_stream(stream, 0, NULL, note, &heard));
    EXPECT(HS_INVALID, hs_copy_stream(NULL, stream));
    EXPECT(HS_INVALID, hs_reset_and_copy_stream(NULL, stream, scratch, note, &heard));
    EXPECT(HS_INVALID, hs_reset_and_copy_stream(stream, NULL, scratch, note, &heard));
    EXPECT(HS_INVALID, hs_reset_and_copy_stream(stream, stream, scratch, note, &heard));
    EXPECT(HS_INVALID, hs_reset_and_copy_stream(stream, foreign, scratch, note, &heard));
    EXPECT(HS_INVALID, hs_reset_and_copy_stream(stream, copy, NULL, note, &heard));
    CHECK(heard_just(&heard, ""));

    /* Each way of ending a text reports the match that waited. */
    OK(hs_reset_stream(stream, 0, scratch, note, &heard));
    OK(hs_scan_stream(stream, "ab", 2, 0, scratch, note, &heard));
    OK(hs_reset_and_copy_stream(stream, copy, scratch, note, &heard));
    OK(hs_close_stream(stream, scratch, note, &heard));
    CHECK(heard_just(&heard, "0:0-3 0:0-2 0:0-3 "));
    OK(hs_close_stream(copy, NULL, NULL, NULL));
    OK(hs_free_database(at_end));

    notes stopping = {.stops = -5};
    EXPECT(HS_SCAN_TERMINATED, hs_scan_stream(foreign, "abab", 4, 0, scratch, note, &stopping));
    EXPECT(HS_SCAN_TERMINATED, hs_scan_stream(foreign, "ab", 2, 0, scratch, note, &stopping));
    EXPECT(HS_SCAN_TERMINATED, hs_scan_stream(foreign, "", 0, 0, scratch, note, &stopping));
    OK(hs_reset_stream(foreign, 0, scratch, note, &stopping));
    OK(hs_scan_stream(foreign, ".ab", 3, 0, scratch, note, &heard));
    CHECK(heard_just(&stopping, "0:0-2 ") && heard_just(&heard, "0:0-3 "));
    OK(hs_close_stream(foreign, scratch, note, &heard));
}

static void describing(const hs_database_t *described, const char *mode) {
    char *info, *serialized_info, *bytes;
    size_t size = 0, length;
    OK(hs_database_size(described, &size));
    OK(hs_database_info(described, &info));
    OK(hs_serialize_database(described, &bytes, &length));
    OK(hs_serialized_database_info(bytes, length, &serialized_info));
    CHECK(size > 0 && strcmp(info, serialized_info) == 0);
    CHECK(strncmp(info, "Version: 5.4.", 13) == 0 && strcmp(strstr(info, "Mode: ") + 6, mode) == 0);
    free(info), free(serialized_info), free(bytes);
}

static void serializing(void) {
    char *bytes, *info;
    size_t length, size;
    EXPECT(HS_INVALID, hs_database_size(NULL, &size));
    EXPECT(HS_INVALID, hs_database_size(block, NULL));
    EXPECT(HS_INVALID, hs_database_info(NULL, &info));
    EXPECT(HS_INVALID, hs_database_info(block, NULL));
    EXPECT(HS_INVALID, hs_serialize_database(NULL, &bytes, &length));
    EXPECT(HS_INVALID, hs_serialize_database(block, NULL, &length));
    EXPECT(HS_INVALID, hs_serialize_database(block, &bytes, NULL));
    OK(hs_free_database(NULL));

    OK(hs_serialize_database(block, &bytes, &length));
    EXPECT(HS_INVALID, hs_deserialize_database(NULL, length, &db));
    EXPECT(HS_INVALID, hs_deserialize_database(bytes, length, NULL));
    EXPECT(HS_INVALID, hs_deserialize_database(bytes, length - 1, &db));
    EXPECT(HS_INVALID, hs_serialized_database_size(bytes, length, NULL));
    EXPECT(HS_INVALID, hs_serialized_database_info(bytes, length, NULL));
    EXPECT(HS_INVALID, hs_deserialize_database_at(bytes, length, NULL));

    OK(hs_serialized_database_size(bytes, length, &size));
    char *place = malloc(size);
    EXPECT(HS_BAD_ALIGN, hs_deserialize_database_at(bytes, length, (void *)(place + 4)));
    for (int again = 0; again < 2; again++) {
        OK(hs_deserialize_database_at(bytes, length, (void *)place));
        CHECK(finds((void *)place, "abab", "0:0-2 0:0-4 "));
    }
    /* The reference says not to free it this way, but for a block from malloc it works. */
    OK(hs_free_database((void *)place));
    free(bytes);
}

/* These hooks give blocks that `free` would choke on, and count those that are out. */
static int blocks_out;
static size_t skew = 16;

static void *hooked_allocate(size_t size) {
    blocks_out++;
    return (char *)malloc(size + skew) + skew;
}

static void hooked_free(void *block) {
    blocks_out--;
    free((char *)block - skew);
}

static void allocators(void) {
    enum { DATABASE = 1, SCRATCH = 2, STREAM = 4, MISC = 8, ALL = 15 };
    const struct {
        hs_error_t (*set)(hs_alloc_t, hs_free_t);
        int covers;
    } hooks[] = {
        {hs_set_database_allocator, DATABASE}, {hs_set_scratch_allocator, SCRATCH},
        {hs_set_stream_allocator, STREAM},     {hs_set_misc_allocator, MISC},
        {hs_set_allocator, ALL},
    };
    for (size_t i = 0; i < COUNT(hooks); i++) {
        int before;
#define ALLOCATES(kind, call) \
    (before = blocks_out, call, CHECK((blocks_out > before) == !!(hooks[i].covers & kind)))
        hs_database_t *made, *loaded;
        hs_scratch_t *first, *clone;
        hs_stream_t *stream, *copy;
        hs_expr_info_t *expression_info;
        char *bytes, *info;
        size_t length;
        OK(hooks[i].set(hooked_allocate, hooked_free));
        ALLOCATES(DATABASE, made = compiled("ab", 0, HS_MODE_STREAM));
        ALLOCATES(MISC, OK(hs_serialize_database(made, &bytes, &length)));
        ALLOCATES(DATABASE, OK(hs_deserialize_database(bytes, length, &loaded)));
        ALLOCATES(MISC, OK(hs_database_info(made, &info)));
        ALLOCATES(MISC, OK(hs_expression_info("ab", 0, &expression_info, &error)));
        ALLOCATES(MISC, EXPECT(HS_COMPILER_ERROR, hs_compile("(", 0, 1, NULL, &db, &error)));
        ALLOCATES(SCRATCH, first = scratch_for(made));
        ALLOCATES(SCRATCH, OK(hs_clone_scratch(first, &clone)));
        ALLOCATES(STREAM, OK(hs_open_stream(made, 0, &stream)));
        ALLOCATES(STREAM, OK(hs_copy_stream(&copy, stream)));

        hs_free_t release = hooks[i].covers & MISC ? hooked_free : free;
        release(bytes), release(info), release(expression_info);
        OK(hs_free_compile_error(error));
        OK(hs_close_stream(stream, NULL, NULL, NULL) | hs_close_stream(copy, NULL, NULL, NULL));
        OK(hs_free_scratch(first) | hs_free_scratch(clone));
        OK(hs_free_database(made) | hs_free_database(loaded));
        CHECK(blocks_out == 0);
        OK(hooks[i].set(NULL, NULL));
    }
}

static void *no_memory(size_t size) { return (void)size, NULL; }

static void bad_allocators(void) {
    hs_scratch_t *other = NULL;
    char *bytes;
    size_t length;
    skew = 1;
    for (int is_skewed = 0; is_skewed < 2; is_skewed++) {
        hs_error_t status = is_skewed ? HS_BAD_ALLOC : HS_NOMEM;
        hs_alloc_t allocate = is_skewed ? hooked_allocate : no_memory;
        hs_free_t release = is_skewed ? hooked_free : free;
        OK(hs_set_database_allocator(allocate, release));
        CHECK(blames(-1, hs_compile("ab", 0, HS_MODE_BLOCK, NULL, &db, &error)));
        OK(hs_set_allocator(allocate, release));
        EXPECT(HS_COMPILER_ERROR, hs_compile("ab", 0, HS_MODE_BLOCK, NULL, &db, &error));
        CHECK(strstr(error->message, "memory"));
        OK(hs_free_compile_error(error));
        EXPECT(status, hs_alloc_scratch(block, &other));
        EXPECT(status, hs_serialize_database(block, &bytes, &length));
        EXPECT(status, hs_database_info(block, &bytes));
        CHECK(blocks_out == 0 && other == NULL);
        OK(hs_set_allocator(NULL, NULL));
    }
}

int main(void) {
    block = compiled("ab", 0, HS_MODE_BLOCK);
    streaming = compiled("ab", 0, HS_MODE_STREAM);
    vectored = compiled("ab", 0, HS_MODE_VECTORED);
    scratch = scratch_for(block);
    OK(hs_alloc_scratch(streaming, &scratch));
    OK(hs_alloc_scratch(vectored, &scratch));

    bad_compile_arguments();
    bad_expressions();
    compiling();
    bad_search_arguments();
    what_is_no_handle();
    scratches();
    streams();
    describing(block, "BLOCK");
    describing(streaming, "STREAM");
    describing(vectored, "VECTORED");
    serializing();
    allocators();
    bad_allocators();

    OK(hs_free_scratch(scratch));
    OK(hs_free_database(block) | hs_free_database(streaming) | hs_free_database(vectored));
    return 0;
}
