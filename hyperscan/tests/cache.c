/* Keeps a database in a file, as a sensor does, so that the libraries can be given each other's.

   Usage: cache save >FILE
          cache load <FILE     prints what the file is */

#include "check.h"

static void save(void) {
    const char *expressions[] = {"^get ", "\\.exe\\z", "ab", "b", "once"};
    const unsigned flags[] = {HS_FLAG_CASELESS, HS_FLAG_SOM_LEFTMOST, 0, 0, HS_FLAG_SINGLEMATCH};
    const unsigned ids[] = {1, 2, 3, 3, 4};
    const hs_expr_ext_t late = {.flags = HS_EXT_FLAG_MIN_OFFSET, .min_offset = 13};
    const hs_expr_ext_t *exts[] = {NULL, NULL, NULL, NULL, &late};
    hs_database_t *db;
    hs_compile_error_t *error;
    char *bytes;
    size_t length;
    OK(hs_compile_ext_multi(expressions, flags, ids, exts, 5, HS_MODE_BLOCK, NULL, &db, &error));
    OK(hs_serialize_database(db, &bytes, &length));
    CHECK(fwrite(bytes, 1, length, stdout) == length);
    free(bytes);
    OK(hs_free_database(db));
}

static const char *load(void) {
    static char bytes[1 << 20];
    size_t length = fread(bytes, 1, sizeof bytes, stdin), size;
    hs_database_t *db;
    char *info;
    hs_error_t status = hs_deserialize_database(bytes, length, &db);
    if (status == HS_DB_VERSION_ERROR) {
        EXPECT(status, hs_serialized_database_size(bytes, length, &size));
        EXPECT(status, hs_serialized_database_info(bytes, length, &info));
        return "another version";
    }
    OK(status);
    CHECK(finds(db, "GET ab once once once a.exe.exe", "1:0-4 3:0-6 4:0-16 2:27-31 "));
    OK(hs_free_database(db));
    return "the database";
}

int main(int argc, char **argv) {
    CHECK(argc == 2);
    if (strcmp(argv[1], "save") == 0) save();
    else puts(load());
    return 0;
}
