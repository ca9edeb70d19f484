/* Saving and loading, on disks that fill up and in processes that die. Writes to its own folder. */

#define _XOPEN_SOURCE 700
#include "check.h"
#include <dirent.h>
#include <errno.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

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

/* Whether the child that `fork` made ended well. */
static int succeeded(pid_t child) {
    int status;
    CHECK(child > 0 && waitpid(child, &status, 0) == child);
    return status == 0;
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
    odd[8]++;
    refused_everywhere(ACMATCH_ERROR_NEWER_FILE, odd, size);
    free(room);
    SAME(found(a, "old new"), is_old);
    acmatch_free(a);
}

static void errno_has_the_cause(loader *load) {
    static char long_path[10000];
    acmatch_automaton *a;
    memset(long_path, 'x', sizeof long_path - 1);
    FAILS_WITH(ENOENT, load("absent", &a));
    FAILS_WITH(EISDIR, load(".", &a));
    FAILS_WITH(ENAMETOOLONG, load(long_path, &a));
    EXPECT(ACMATCH_ERROR_TRUNCATED_FILE, load("/dev/null", &a));
    EXPECT(ACMATCH_ERROR_FOREIGN_FILE, load("/dev/zero", &a));

    int files = count_files();
    FAILS_WITH(ENOENT, acmatch_save(old, "absent/file"));
    FAILS_WITH(ENOENT, acmatch_save(old, ""));
    FAILS_WITH(EISDIR, acmatch_save(old, "."));
    FAILS_WITH(ENAMETOOLONG, acmatch_save(old, long_path));
    CHECK(count_files() == files);
}

static void through_a_pipe(loader *load) {
    struct stat status;
    CHECK(mkfifo("pipe", 0600) == 0);
    pid_t child = fork();
    if (child == 0) _exit(acmatch_save(old, "pipe") != ACMATCH_OK);
    holds(load, "pipe", is_old);
    CHECK(succeeded(child));
    CHECK(stat("pipe", &status) == 0 && S_ISFIFO(status.st_mode) && unlink("pipe") == 0);
}

static void die(int number) {
    (void)number;
    _exit(EXIT_FAILURE);
}

/* Past `room` bytes a write fails, as on a full disk, unless `on_full` ends the process first. */
static acmatch_status save_new_within(rlim_t room, void (*on_full)(int)) {
    struct rlimit before, limit;
    CHECK(getrlimit(RLIMIT_FSIZE, &before) == 0 && signal(SIGXFSZ, on_full) != SIG_ERR);
    limit = before;
    limit.rlim_cur = room;
    CHECK(setrlimit(RLIMIT_FSIZE, &limit) == 0);
    acmatch_status status = acmatch_save(new, "file");
    CHECK(setrlimit(RLIMIT_FSIZE, &before) == 0);
    return status;
}

static void a_failed_save_leaves_the_old_file_whole(void) {
    size_t size;
    OK(acmatch_save_memory(new, NULL, 0, &size));
    OK(acmatch_save(old, "file"));
    const size_t rooms[] = {0, 10, size / 2, size - 1};
    for (size_t i = 0; i < COUNT(rooms); i++) {
        int files = count_files();
        FAILS_WITH(EFBIG, save_new_within(rooms[i], SIG_IGN));
        CHECK(count_files() == files);
        holds(acmatch_load, "file", is_old);

        pid_t child = fork();
        if (child == 0) save_new_within(rooms[i], die), _exit(0);
        CHECK(!succeeded(child));
        holds(acmatch_load, "file", is_old);
    }
    OK(save_new_within(size, SIG_IGN));
    holds(acmatch_load, "file", is_new);
}

static void links_and_permissions_stay(void) {
    struct stat status;
    CHECK(mkdir("folder", 0700) == 0 && symlink("target", "folder/link") == 0);
    CHECK(symlink("folder/link", "link") == 0 && symlink("loop", "loop") == 0);
    OK(acmatch_save(old, "link"));
    CHECK(chmod("folder/target", 0662) == 0);
    OK(acmatch_save(new, "link"));
    holds(acmatch_load, "folder/target", is_new);
    CHECK(stat("folder/target", &status) == 0 && (status.st_mode & 0777) == 0662);
    FAILS_WITH(ELOOP, acmatch_save(old, "loop"));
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

int main(void) {
    old = built(0, "old");
    new = built(ACMATCH_COMPACT, "new");
    memory_and_bad_files();
    errno_has_the_cause(acmatch_load);
    errno_has_the_cause(acmatch_load_mapped);
    through_a_pipe(acmatch_load);
    through_a_pipe(acmatch_load_mapped);
    a_failed_save_leaves_the_old_file_whole();
    links_and_permissions_stay();
    a_mapped_file_can_be_replaced();
    acmatch_free(old);
    acmatch_free(new);
    return 0;
}
