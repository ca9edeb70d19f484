/* Where the stand-in differs from Hyperscan on purpose. */

#include "check.h"

static hs_database_t *db;
static hs_compile_error_t *error;

static void refused_as_no_literal(const char *expression, unsigned flags, hs_expr_ext_t ext) {
    const char *expressions[] = {"fine", expression};
    const hs_expr_ext_t *exts[] = {NULL, &ext};
    EXPECT(HS_COMPILER_ERROR, hs_compile_ext_multi(expressions, (unsigned[]){0, flags}, NULL, exts,
                                                   2, HS_MODE_BLOCK, NULL, &db, &error));
    CHECK(db == NULL && error->expression == 1);
    CHECK(strstr(error->message, expression) && strstr(error->message, "takes only literals"));
    OK(hs_free_compile_error(error));
}

static void only_literals(void) {
    const hs_expr_ext_t none = {0};
    const char *const expressions[] = {
        "a.c",  "a*",   "a+",    "a?",   "a{2}", "a{2,}", "a{2,3}", "a|b", "[a]",    "(a)",
        "(?i)a", "a$",  "a\\Z",  "a^",   "\\za", "a\\b",  "\\d",    "\\v", "\\p{L}", "\\1",
        "^",    "^\\z", "\\Q\\E", "\\xg", "(*UTF8)a",
    };
    for (size_t i = 0; i < COUNT(expressions); i++) {
        refused_as_no_literal(expressions[i], HS_FLAG_ALLOWEMPTY, none);
        refused_as_no_literal(expressions[i], HS_FLAG_PREFILTER, none);
    }
    refused_as_no_literal("^a", HS_FLAG_MULTILINE, none);
    refused_as_no_literal("0", HS_FLAG_COMBINATION, none);
    refused_as_no_literal("a", HS_FLAG_QUIET, none);
    refused_as_no_literal("\\xe9", HS_FLAG_UTF8 | HS_FLAG_CASELESS, none);
    refused_as_no_literal("k", HS_FLAG_UTF8 | HS_FLAG_CASELESS, none);
    hs_expr_ext_t edit = {.flags = HS_EXT_FLAG_EDIT_DISTANCE, .edit_distance = 1};
    hs_expr_ext_t hamming = {.flags = HS_EXT_FLAG_HAMMING_DISTANCE, .hamming_distance = 1};
    refused_as_no_literal("abc", 0, edit);
    refused_as_no_literal("abc", 0, hamming);
}

/* So that refusing too much does not pass for being careful. */
static void each_kind_of_literal(void) {
    const char *const spellings[][2] = {
        {"a b#]}{,1}{1", "a b#]}{,1}{1"},
        {"\\.\\/\\<\\\\", "./<\\"},
        {"\\x2e\\x{2E}\\x9", "..\t"},
        {"\\056\\56\\o{56}", "..."},
        {"\\a\\e\\f\\n\\r\\t\\cA", "\a\033\f\n\r\t\001"},
        {"\\Qa.*\\E\\Q\\z", "a.*\\z"},
        {"^\xe9\\z", "\xe9"},
        {"\\Aa\\\\z", "a\\z"},
    };
    for (size_t i = 0; i < COUNT(spellings); i++) {
        char whole[32];
        snprintf(whole, sizeof whole, "0:0-%zu ", strlen(spellings[i][1]));
        db = compiled(spellings[i][0], HS_FLAG_SOM_LEFTMOST, HS_MODE_BLOCK);
        CHECK(finds(db, spellings[i][1], whole));
        OK(hs_free_database(db));
    }
    db = compiled("a\\x{732b}", HS_FLAG_UTF8 | HS_FLAG_UCP | HS_FLAG_CASELESS, HS_MODE_BLOCK);
    CHECK(finds(db, "A\xe7\x8c\xab", "0:0-4 "));
    OK(hs_free_database(db));
}

static void messages(void) {
    EXPECT(HS_COMPILER_ERROR, hs_compile("\033GET .*", 0, HS_MODE_BLOCK, NULL, &db, &error));
    CHECK(!strcmp(error->message, "Cannot compile expression 0, /\\x1bGET .*/: no fixed string at "
                                  "offset 5. This library (acmatch) takes only literals."));
    OK(hs_free_compile_error(error));

    char long_one[5000] = {0};
    memset(long_one, '\n', sizeof long_one - 1);
    EXPECT(HS_COMPILER_ERROR, hs_compile(long_one, HS_FLAG_QUIET, 1, NULL, &db, &error));
    CHECK(strstr(error->message, "\\x0a/...: ") && strstr(error->message, "takes only literals."));
    OK(hs_free_compile_error(error));

    const char *with_null[] = {"a", NULL};
    EXPECT(HS_COMPILER_ERROR, hs_compile_multi(with_null, NULL, NULL, 2, 1, NULL, &db, &error));
    CHECK(error->expression == 1);
    OK(hs_free_compile_error(error));
    EXPECT(HS_COMPILER_ERROR, hs_compile_lit("a", 0, SIZE_MAX, HS_MODE_BLOCK, NULL, &db, &error));
    OK(hs_free_compile_error(error));
}

static void literals_that_vectorscan_refuses(void) {
    static char text[100000] = {0, 'a'};
    const char *literals[] = {text, text};
    const size_t lengths[] = {2, sizeof text};
    notes heard = {0};
    OK(hs_compile_lit_multi(literals, NULL, (unsigned[]){1, 2}, lengths, 2, 1, NULL, &db, &error));
    hs_scratch_t *scratch = scratch_for(db);
    OK(hs_scan(db, text, sizeof text, 0, scratch, note, &heard));
    CHECK(heard_just(&heard, "1:0-2 2:0-100000 "));
    OK(hs_free_scratch(scratch) | hs_free_database(db));
}

static int close_own_stream(unsigned id, unsigned long long from, unsigned long long to,
                            unsigned flags, void *stream) {
    (void)id, (void)from, (void)to, (void)flags;
    EXPECT(HS_INVALID, hs_close_stream(stream, NULL, NULL, NULL));
    return 1;
}

static void streams(void) {
    hs_stream_t *stream, *expanded;
    notes heard = {0};
    char buffer[1000] = {0};
    size_t used = 1;
    db = compiled("ab", 0, HS_MODE_STREAM);
    hs_scratch_t *scratch = scratch_for(db);
    OK(hs_open_stream(db, 0, &stream));
    OK(hs_scan_stream(stream, "a", 1, 0, scratch, note, &heard));
    EXPECT(HS_INVALID, hs_compress_stream(stream, buffer, sizeof buffer, &used));
    EXPECT(HS_INVALID, hs_expand_stream(db, &expanded, buffer, sizeof buffer));
    EXPECT(HS_INVALID, hs_reset_and_expand_stream(stream, buffer, 9, scratch, note, &heard));
    OK(hs_scan_stream(stream, "b", 1, 0, scratch, note, &heard));
    CHECK(used == 0 && expanded == NULL && heard_just(&heard, "0:0-2 "));
    EXPECT(HS_SCAN_TERMINATED, hs_scan_stream(stream, "ab", 2, 0, scratch, close_own_stream, stream));
    OK(hs_close_stream(stream, NULL, NULL, NULL));
    OK(hs_free_scratch(scratch) | hs_free_database(db));
}

static void every_damaged_byte_is_noticed(void) {
    char *bytes;
    size_t length;
    hs_database_t *whole = compiled("ab", HS_FLAG_SINGLEMATCH, HS_MODE_BLOCK);
    OK(hs_serialize_database(whole, &bytes, &length));
    for (size_t at = 0; at < length; at++) {
        EXPECT(HS_INVALID, hs_deserialize_database(bytes, at, &db));
        bytes[at] ^= 1;
        EXPECT(at / 4 == 1 ? HS_DB_VERSION_ERROR : HS_INVALID,
               hs_deserialize_database(bytes, length, &db));
        bytes[at] ^= 1;
        CHECK(db == NULL);
    }
    free(bytes);
    OK(hs_free_database(whole));
}

int main(void) {
    CHECK(strcmp(hs_version(), "5.4.0 acmatch") == 0);
    only_literals();
    each_kind_of_literal();
    messages();
    literals_that_vectorscan_refuses();
    streams();
    every_damaged_byte_is_noticed();
    return 0;
}
