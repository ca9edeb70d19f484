/* Threads share databases, clone one scratch and copy one stream, while each compiles its own. */

#include "check.h"
#include <pthread.h>

enum { THREADS = 4, ROUNDS = 200 };

static hs_database_t *block, *streaming;
static hs_scratch_t *prototype;
static hs_stream_t *begun;

/* They share an id, so a search needs its scratch. */
static hs_database_t *compile_shared(unsigned mode) {
    const char *expressions[] = {"ab", "b", "c"};
    const unsigned flags[] = {0, 0, HS_FLAG_SINGLEMATCH}, ids[] = {1, 1, 2};
    hs_database_t *db;
    hs_compile_error_t *error;
    OK(hs_compile_multi(expressions, flags, ids, 3, mode, NULL, &db, &error));
    OK(hs_alloc_scratch(db, &prototype));
    return db;
}

static void *work(void *unused) {
    hs_scratch_t *scratch;
    notes heard = {0};
    OK(hs_clone_scratch(prototype, &scratch));
    for (int round = 0; round < ROUNDS; round++) {
        OK(hs_scan(block, "abcabc", 6, 0, scratch, note, &heard));
        CHECK(heard_just(&heard, "1:0-2 2:0-3 1:0-5 "));

        hs_stream_t *stream;
        OK(hs_copy_stream(&stream, begun));
        OK(hs_scan_stream(stream, "bcc", 3, 0, scratch, note, &heard));
        OK(hs_close_stream(stream, scratch, note, &heard));
        CHECK(heard_just(&heard, "1:0-2 2:0-3 "));

        hs_database_t *own = compiled("own", HS_FLAG_CASELESS, HS_MODE_BLOCK);
        CHECK(finds(own, "my OWN", "0:0-6 "));
        OK(hs_free_database(own));
    }
    OK(hs_free_scratch(scratch));
    return unused;
}

int main(void) {
    block = compile_shared(HS_MODE_BLOCK);
    streaming = compile_shared(HS_MODE_STREAM);
    OK(hs_open_stream(streaming, 0, &begun));
    OK(hs_scan_stream(begun, "a", 1, 0, prototype, NULL, NULL));

    pthread_t threads[THREADS];
    for (int i = 0; i < THREADS; i++) CHECK(pthread_create(&threads[i], NULL, work, NULL) == 0);
    for (int i = 0; i < THREADS; i++) CHECK(pthread_join(threads[i], NULL) == 0);

    OK(hs_close_stream(begun, NULL, NULL, NULL));
    OK(hs_free_scratch(prototype));
    OK(hs_free_database(block) | hs_free_database(streaming));
    return 0;
}
