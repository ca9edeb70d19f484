/* Stands in front of the system's allocator, to count what is held and to refuse on request.
   It needs _GNU_SOURCE, and is for programs with one thread. */

#ifndef ALLOCATOR_H
#define ALLOCATOR_H

#include "check.h"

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

#ifdef _WIN32
#include "allocator_windows.h"
#else
#include "allocator_posix.h"
#endif

#endif
