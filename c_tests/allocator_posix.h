/* The part of allocator.h that needs POSIX. The program's functions come before the system's. */

#include <dlfcn.h>
#include <errno.h>

/* Declares `next` as the system's function of this name. */
#define NEXT(name, result, ...)          \
    static result (*next)(__VA_ARGS__); \
    if (!next) *(void **)&next = dlsym(RTLD_NEXT, name)

void *malloc(size_t size) {
    NEXT("malloc", void *, size_t);
    return refuses() ? NULL : counted(next(size));
}

/* Some systems call this from dlsym, and expect it to fail then. */
void *calloc(size_t count, size_t size) {
    static int finding;
    if (finding) return NULL;
    finding = 1;
    NEXT("calloc", void *, size_t, size_t);
    finding = 0;
    return refuses() ? NULL : counted(next(count, size));
}

void *realloc(void *block, size_t size) {
    NEXT("realloc", void *, void *, size_t);
    return !block ? malloc(size) : refuses() ? NULL : next(block, size);
}

int posix_memalign(void **block, size_t alignment, size_t size) {
    NEXT("posix_memalign", int, void **, size_t, size_t);
    int error = refuses() ? ENOMEM : next(block, alignment, size);
    heap.held += !error;
    return error;
}

void free(void *block) {
    NEXT("free", void, void *);
    heap.held -= block != NULL;
    next(block);
}

#ifdef __linux__
#include <sys/mman.h>
#include <unistd.h>

/* The library maps large tables itself. Each page counts as a block. */
static struct {
    char *start, *end;
} last_mapping;

static long pages(size_t len) {
    return ((long)len - 1) / sysconf(_SC_PAGESIZE) + 1;
}

static void *counted_pages(void *start, size_t len) {
    if (start == MAP_FAILED) return errno = ENOMEM, start;
    heap.held += pages(len);
    last_mapping.start = start, last_mapping.end = last_mapping.start + len;
    return start;
}

void *mmap(void *at, size_t len, int access, int flags, int file, off_t offset) {
    NEXT("mmap", void *, void *, size_t, int, int, int, off_t);
    return counted_pages(refuses() ? MAP_FAILED : next(at, len, access, flags, file, offset), len);
}

#ifdef __GLIBC__
void *mmap64(void *at, size_t len, int access, int flags, int file, off64_t offset) {
    return mmap(at, len, access, flags, file, (off_t)offset);
}
#endif

int munmap(void *start, size_t len) {
    NEXT("munmap", int, void *, size_t);
    heap.held -= pages(len);
    return next(start, len);
}

/* Advice on memory from malloc would stay with it after it is freed. */
int madvise(void *start, size_t len, int advice) {
    NEXT("madvise", int, void *, size_t, int);
    CHECK(last_mapping.start <= (char *)start && (char *)start + len <= last_mapping.end);
    return next(start, len, advice);
}
#endif
