/* Fails the first allocation, then the second, and so on, through every call that allocates.
   Each failure must give a status, and leak nothing. It needs glibc. */

#include "check.h"
#include <errno.h>

void *__libc_malloc(size_t), *__libc_calloc(size_t, size_t), *__libc_realloc(void *, size_t);
void *__libc_memalign(size_t, size_t), __libc_free(void *);

/* Allocations are numbered from 1. */
static long asked, refused, held;

static int refuses(void) { return ++asked == refused; }
static void *counted(void *block) { return held += block != NULL, block; }

void *malloc(size_t size) { return refuses() ? NULL : counted(__libc_malloc(size)); }
void *calloc(size_t n, size_t size) { return refuses() ? NULL : counted(__libc_calloc(n, size)); }
void *realloc(void *block, size_t size) { return refuses() ? NULL : __libc_realloc(block, size); }
void free(void *block) { held -= block != NULL, __libc_free(block); }

int posix_memalign(void **block, size_t alignment, size_t size) {
    if (refuses()) return ENOMEM;
    *block = counted(__libc_memalign(alignment, size));
    return 0;
}

static hs_compile_error_t *error;

/* Whether the call just made ran out of memory, which it must say exactly when it was refused. */
static int ran_out(hs_error_t status) {
    if (refused == 0 || asked < refused) return OK(status), 0;
    refused = 0;
    if (status != HS_COMPILER_ERROR) return EXPECT(HS_NOMEM, status), 1;
    CHECK(strstr(error->message, "memory"));
    OK(hs_free_compile_error(error));
    return 1;
}

#define RETRY(call) \
    if (ran_out(call)) OK(call)

/* A search that failed may have reported some matches. */
#define SEARCH(call) \
    if (ran_out(call)) heard.text[0] = 0, OK(call)

static hs_database_t *compile_and_reload(unsigned mode) {
    const char *expressions[] = {"ab", "b", "c", "ab\\z"};
    const unsigned flags[] = {HS_FLAG_CASELESS, 0, HS_FLAG_SINGLEMATCH, 0}, ids[] = {1, 1, 2, 3};
    hs_database_t *db;
    char *bytes, *info;
    size_t length;
    RETRY(hs_compile_multi(expressions, flags, ids, 4, mode, NULL, &db, &error));
    RETRY(hs_database_info(db, &info));
    RETRY(hs_serialize_database(db, &bytes, &length));
    OK(hs_free_database(db));
    RETRY(hs_deserialize_database(bytes, length, &db));
    free(bytes), free(info);
    return db;
}

/* A stream that ran out of memory says so until it is reset. */
static hs_error_t feed(hs_stream_t *stream, hs_scratch_t *scratch, notes *heard) {
    hs_error_t status = hs_scan_stream(stream, "Abccab", 6, 0, scratch, note, heard);
    if (status != HS_SUCCESS) {
        EXPECT(status, hs_scan_stream(stream, "c", 1, 0, scratch, note, heard));
        OK(hs_reset_stream(stream, 0, NULL, NULL, NULL));
    }
    return status;
}

static void search(unsigned mode) {
    hs_database_t *db = compile_and_reload(mode);
    hs_scratch_t *first = NULL, *scratch;
    notes heard = {0};
    RETRY(hs_alloc_scratch(db, &first));
    RETRY(hs_clone_scratch(first, &scratch));
    if (mode == HS_MODE_BLOCK) {
        SEARCH(hs_scan(db, "Abccab", 6, 0, scratch, note, &heard));
    } else if (mode == HS_MODE_VECTORED) {
        const char *chunks[] = {"A", "bccab"};
        SEARCH(hs_scan_vector(db, chunks, (unsigned[]){1, 5}, 2, 0, scratch, note, &heard));
    } else {
        hs_stream_t *stream, *copy;
        RETRY(hs_open_stream(db, 0, &stream));
        SEARCH(feed(stream, scratch, &heard));
        RETRY(hs_copy_stream(&copy, stream));
        RETRY(hs_reset_and_copy_stream(stream, copy, NULL, NULL, NULL));
        OK(hs_close_stream(copy, NULL, NULL, NULL));
        RETRY(hs_close_stream(stream, first, note, &heard));
    }
    CHECK(heard_just(&heard, "1:0-2 2:0-3 1:0-6 3:0-6 "));
    OK(hs_free_scratch(first) | hs_free_scratch(scratch) | hs_free_database(db));
}

static void explain(void) {
    hs_database_t *db;
    hs_expr_info_t *info;
    RETRY(hs_expression_info("ab", 0, &info, &error));
    free(info);
    EXPECT(HS_COMPILER_ERROR, hs_compile("a*", 0, HS_MODE_BLOCK, NULL, &db, &error));
    CHECK(strlen(error->message) > 0);
    OK(hs_free_compile_error(error));
}

int main(void) {
    long before = held, turn = 0;
    do {
        asked = 0, refused = ++turn;
        search(HS_MODE_BLOCK), search(HS_MODE_STREAM), search(HS_MODE_VECTORED), explain();
        CHECK(held == before);
    } while (asked >= turn);
    CHECK(turn > 100);
    return 0;
}
