/* The part of saving.c that needs POSIX. */

#include <fcntl.h>
#include <grp.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

/* Whether the child that `fork` made ended well. */
static int succeeded(pid_t child) {
    int status;
    CHECK(child > 0 && waitpid(child, &status, 0) == child);
    return status == 0;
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

static int belongs(const char *path, uid_t owner, gid_t group, mode_t mode) {
    struct stat status;
    CHECK(stat(path, &status) == 0);
    return status.st_uid == owner && status.st_gid == group && (status.st_mode & 0777) == mode;
}

enum { SERVICE = 4321, SERVICES = 4322, COLLEAGUE = 4323 };

/* Saves over a file of SERVICE and SERVICES, as COLLEAGUE, who is also in `group`. */
static void save_as_colleague(gid_t group) {
    CHECK(chown("open/file", SERVICE, SERVICES) == 0 && chmod("open/file", 0664) == 0);
    pid_t child = fork();
    if (child == 0) {
        CHECK(chdir("open") == 0 && setgroups(1, &group) == 0);
        CHECK(setgid(COLLEAGUE) == 0 && setuid(COLLEAGUE) == 0);
        _exit(acmatch_save(new, "file") != ACMATCH_OK);
    }
    CHECK(succeeded(child));
}

static void owner_and_group_stay_where_allowed(void) {
    if (geteuid() != 0) {
        puts("not root, so files of other owners were not tested");
        return;
    }
    CHECK(mkdir("open", 0) == 0 && chmod("open", 0777) == 0);
    OK(acmatch_save(old, "open/file"));
    CHECK(chown("open/file", SERVICE, SERVICES) == 0 && chmod("open/file", 0600) == 0);
    OK(acmatch_save(new, "open/file"));
    CHECK(belongs("open/file", SERVICE, SERVICES, 0600));
    save_as_colleague(SERVICES);
    CHECK(belongs("open/file", COLLEAGUE, SERVICES, 0664));
    save_as_colleague(COLLEAGUE);
    CHECK(belongs("open/file", COLLEAGUE, COLLEAGUE, 0644));
}

#ifdef __linux__
#include <sys/xattr.h>

static void the_access_list_stays(void) {
    const char *name = "system.posix_acl_access";
    /* A version, then pairs of permissions << 16 | kind, and an id. One more user may read. */
    const uint32_t list[] = {2, 0x60001, -1u, 0x40002, geteuid(), 0x4, -1u, 0x40010, -1u, 0x20, -1u};
    char kept[sizeof list];
    OK(acmatch_save(old, "listed"));
    if (setxattr("listed", name, list, sizeof list, 0) != 0) {
        CHECK(errno == ENOTSUP);
        puts("this file system has no access lists, so they were not tested");
        return;
    }
    OK(acmatch_save(new, "listed"));
    CHECK(getxattr("listed", name, kept, sizeof kept) == sizeof kept);
    CHECK(memcmp(kept, list, sizeof list) == 0);
}
#endif

/* Each link can be read, but the system will not follow so many in one path. */
static void a_link_that_the_system_refuses_is_not_followed(void) {
    char far[200] = "";
    for (int i = 0; i < 25; i++) strcat(far, "here/");
    char *name = far + strlen(far);
    CHECK(symlink(".", "here") == 0);
    OK(acmatch_save(old, "guarded"));
    char folder[1024], whole[sizeof folder + sizeof far];
    CHECK(getcwd(folder, sizeof folder));
    strcpy(name, "guarded");
    CHECK(snprintf(whole, sizeof whole, "%s/%s", folder, far) > 0 && symlink(whole, "second") == 0);
    strcpy(name, "second");
    CHECK(symlink(far, "first") == 0);
    FAILS_WITH(ELOOP, acmatch_save(new, "first"));
    holds(acmatch_load, "guarded", is_old);
}

/* Reads to the end, which must give `before`, the bytes of `a`, and `after`. */
static void gives(int descriptor, const char *before, const acmatch_automaton *a, const char *after) {
    size_t size, start = strlen(before);
    OK(acmatch_save_memory(a, NULL, 0, &size));
    size_t len = start + size + strlen(after);
    char *expected = malloc(len + 1), *got = malloc(len + 1);
    FILE *file = fdopen(descriptor, "rb");
    CHECK(expected && got && file);
    strcpy(expected, before);
    OK(acmatch_save_memory(a, expected + start, size, &size));
    strcpy(expected + start + size, after);
    CHECK(fread(got, 1, len + 1, file) == len && memcmp(got, expected, len) == 0);
    fclose(file), free(expected), free(got);
}

/* A child with `descriptor` as its output writes "<", saves to `path`, and writes ">". */
static pid_t save_as_output(const acmatch_automaton *a, int descriptor, const char *path) {
    pid_t child = fork();
    if (child == 0) {
        CHECK(dup2(descriptor, STDOUT_FILENO) >= 0 && write(STDOUT_FILENO, "<", 1) == 1);
        OK(acmatch_save(a, path));
        _exit(write(STDOUT_FILENO, ">", 1) != 1);
    }
    return child;
}

static void a_descriptor_is_written_and_not_replaced(const char *path) {
    for (int append = 0; append <= O_APPEND; append += O_APPEND) {
        write_file("log", TEXT("log"));
        int log = open("log", O_RDWR | append);
        CHECK(lseek(log, append ? 0 : 3, SEEK_SET) >= 0 && succeeded(save_as_output(old, log, path)));
        CHECK(lseek(log, 0, SEEK_SET) == 0);
        gives(log, "log<", old, ">");
    }
}

static void a_socket_that_does_not_block(void) {
    static char long_pattern[20000];
    int ends[2], room = 1;
    memset(long_pattern, 'x', sizeof long_pattern - 1);
    acmatch_automaton *large = built(0, long_pattern);
    CHECK(socketpair(AF_UNIX, SOCK_STREAM, 0, ends) == 0);
    CHECK(setsockopt(ends[1], SOL_SOCKET, SO_SNDBUF, &room, sizeof room) == 0);
    pid_t child = fork();
    if (child == 0) {
        CHECK(fcntl(ends[1], F_SETFL, O_NONBLOCK) == 0 && dup2(ends[1], STDOUT_FILENO) >= 0);
        OK(acmatch_save(large, "/dev/stdout"));
        acmatch_free(large);
        _exit(0);
    }
    close(ends[1]);
    usleep(100000);
    gives(ends[0], "", large, "");
    CHECK(succeeded(child));
    acmatch_free(large);
}

#ifdef __linux__
static void a_descriptor_of_another_process(void) {
    char path[64];
    write_file("log", TEXT("log"));
    int log = open("log", O_RDWR | O_APPEND);
    sprintf(path, "/proc/%ld/fd/%d", (long)getpid(), log);
    CHECK(succeeded(save_as_output(old, log, path)) && lseek(log, 0, SEEK_SET) == 0);
    gives(log, "log<", old, ">");
}
#endif

static void ignore(int number) {
    (void)number;
}

/* One end of a pipe waits for the other, while a timer keeps interrupting it. */
static void signals_do_not_cut_a_call_short(int is_loading) {
    struct sigaction without_restart = {.sa_handler = ignore};
    const struct itimerval often = {{0, 10000}, {0, 10000}}, never = {{0, 0}, {0, 0}};
    CHECK(mkfifo("pipe", 0600) == 0 && sigaction(SIGALRM, &without_restart, NULL) == 0);
    pid_t child = fork();
    if (child == 0) usleep(100000), is_loading = !is_loading;
    CHECK(child == 0 || setitimer(ITIMER_REAL, &often, NULL) == 0);
    if (is_loading) holds(acmatch_load, "pipe", is_old);
    else OK(acmatch_save(old, "pipe"));
    if (child == 0) _exit(0);
    CHECK(setitimer(ITIMER_REAL, &never, NULL) == 0 && succeeded(child) && unlink("pipe") == 0);
}

/* The header of a sparse file tells the truth, which is more than 32 bits can hold. */
static void a_file_too_large_for_32_bits(uint64_t len) {
    acmatch_automaton *a;
    OK(acmatch_save(old, "huge"));
    int file = open("huge", O_WRONLY);
    CHECK(pwrite(file, &len, sizeof len, 16) == sizeof len && ftruncate(file, (off_t)len) == 0);
    EXPECT(ACMATCH_ERROR_TOO_LARGE, acmatch_load("huge", &a));
    EXPECT(ACMATCH_ERROR_TOO_LARGE, acmatch_load_mapped("huge", &a));
    OK(acmatch_save(old, "huge"));
    close(file);
}

static void on_this_system(void) {
    errno_has_the_cause(acmatch_load);
    errno_has_the_cause(acmatch_load_mapped);
    through_a_pipe(acmatch_load);
    through_a_pipe(acmatch_load_mapped);
    a_failed_save_leaves_the_old_file_whole();
    links_and_permissions_stay();
    a_link_that_the_system_refuses_is_not_followed();
    a_descriptor_is_written_and_not_replaced("/dev/stdout");
    a_descriptor_is_written_and_not_replaced("/dev/fd/1");
    a_socket_that_does_not_block();
    signals_do_not_cut_a_call_short(1);
    signals_do_not_cut_a_call_short(0);
    if (sizeof(size_t) == 4) {
        a_file_too_large_for_32_bits(UINT64_C(3) << 30);
        a_file_too_large_for_32_bits((UINT64_C(1) << 32) + 4096);
    }
    /* What these print must not wait in a buffer while the process forks. */
    setvbuf(stdout, NULL, _IONBF, 0);
#ifdef __linux__
    a_descriptor_of_another_process();
    the_access_list_stays();
#endif
    owner_and_group_stay_where_allowed();
}
