/* Saving and loading, on disks that fill up and in processes that die. Writes to its own folder. */

#define _XOPEN_SOURCE 700
#define _DEFAULT_SOURCE
#define _DARWIN_C_SOURCE
#define _FILE_OFFSET_BITS 64
#include "check.h"
#include <dirent.h>
#include <errno.h>

#define FAILS_WITH(cause, call) (errno = 0, EXPECT(ACMATCH_ERROR_IO, call), CHECK(errno == cause))

typedef acmatch_status loader(const char *path, acmatch_automaton **out);

static acmatch_automaton *old, *new;
static const char is_old[] = "0:0-3 ", is_new[] = "0:4-7 ";

static void holds(loader *load, const char *path, const char *matches) {
    acmatch_automaton *a;
    OK(load(path, &a));
    SAME(found(a, "old new"), matches);
    acmatch_free(a);
}

static void write_file(const char *path, const void *data, size_t len) {
    FILE *file = fopen(path, "wb");
    CHECK(file && fwrite(data, 1, len, file) == len && fclose(file) == 0);
}

static int count_files(void) {
    DIR *folder = opendir(".");
    int count = 0;
    CHECK(folder);
    while (readdir(folder)) count++;
    closedir(folder);
    return count;
}

static void refused_everywhere(acmatch_status status, const char *data, size_t len) {
    acmatch_automaton *a = old;
    write_file("bad", data, len);
    EXPECT(status, acmatch_load_memory(data, len, &a));
    EXPECT(status, acmatch_load("bad", &a));
    EXPECT(status, acmatch_load_mapped("bad", &a));
    CHECK(a == NULL);
}

static void memory_and_bad_files(void) {
    acmatch_automaton *a;
    size_t size, needed;
    OK(acmatch_save_memory(old, NULL, 0, &size));
    char *room = calloc(size + 2, 1), *odd = room + 1;
    CHECK(room);
    EXPECT(ACMATCH_ERROR_BUFFER_TOO_SMALL, acmatch_save_memory(old, odd, size - 1, &needed));
    CHECK(needed == size && odd[0] == 0);
    OK(acmatch_save_memory(old, odd, size, &needed));
    OK(acmatch_load_memory(odd, size, &a));

    refused_everywhere(ACMATCH_ERROR_FOREIGN_FILE, TEXT("a list of words, one on each line\n"));
    refused_everywhere(ACMATCH_ERROR_TRUNCATED_FILE, odd, 0);
    refused_everywhere(ACMATCH_ERROR_TRUNCATED_FILE, odd, 10);
    refused_everywhere(ACMATCH_ERROR_TRUNCATED_FILE, odd, size - 1);
    refused_everywhere(ACMATCH_ERROR_DAMAGED_FILE, odd, size + 1);
    odd[size / 2] ^= 1;
    refused_everywhere(ACMATCH_ERROR_DAMAGED_FILE, odd, size);
    odd[9]++;
    refused_everywhere(ACMATCH_ERROR_NEWER_FILE, odd, size);
    free(room);
    SAME(found(a, "old new"), is_old);
    acmatch_free(a);
}

static void a_mapped_file_can_be_replaced(void) {
    acmatch_automaton *a;
    acmatch_stream *s;
    notes all = {0};
    OK(acmatch_save(old, "file"));
    OK(acmatch_load_mapped("file", &a));
    OK(acmatch_save(a, "file"));
    OK(acmatch_save(new, "file"));
    OK(acmatch_stream_open(a, &s));
    acmatch_free(a);
    OK(acmatch_stream_feed(s, TEXT("old new"), note_matches, &all));
    SAME(taken(&all), is_old);
    acmatch_stream_free(s);
    holds(acmatch_load_mapped, "file", is_new);
}

#ifdef _WIN32
#include "saving_windows.h"
#else
#include "saving_posix.h"
#endif

int main(void) {
    old = built(0, "old");
    new = built(ACMATCH_COMPACT, "new");
    memory_and_bad_files();
    a_mapped_file_can_be_replaced();
    on_this_system();
    acmatch_free(old);
    acmatch_free(new);
    return 0;
}
