/* Stands in front of the system's allocator, to count what is held and to refuse on request.
   It needs _GNU_SOURCE, and is for programs with one thread. */

#ifndef ALLOCATOR_H
#define ALLOCATOR_H

#include "check.h"
#include <dlfcn.h>
#include <errno.h>

static struct {
    /* Allocations are numbered from 1. Those from `first_refused` to `last_refused` fail. */
    long asked, first_refused, last_refused;
    /* How many blocks have not been freed. */
    long held;
} heap;

static int refuses(void) {
    heap.asked++;
    return heap.first_refused <= heap.asked && heap.asked <= heap.last_refused;
}

static void *counted(void *block) {
    heap.held += block != NULL;
    return block;
}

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

#endif
