// Sharing an automaton between threads. No thread waits for a lock with the GIL in hand, or for
// the GIL with a lock in hand, so there is no deadlock.

#include "native.h"

// A shorter text is searched in less time than it takes to hand the GIL over and get it back.
enum { WORTH_RELEASING_GIL = 1024 };

PyThreadState *gil_release_for(size_t work) {
    return work >= WORTH_RELEASING_GIL ? PyEval_SaveThread() : NULL;
}

void gil_restore(PyThreadState *thread) {
    if (thread) PyEval_RestoreThread(thread);
}

static void release_gil(Access *access) {
    if (!access->thread) access->thread = PyEval_SaveThread();
}

void access_init(Core *core) {
    // With the default lock, searches that overlap would keep an edit waiting for ever.
#ifdef PTHREAD_RWLOCK_WRITER_NONRECURSIVE_INITIALIZER_NP
    core->lock = (pthread_rwlock_t)PTHREAD_RWLOCK_WRITER_NONRECURSIVE_INITIALIZER_NP;
#else
    core->lock = (pthread_rwlock_t)PTHREAD_RWLOCK_INITIALIZER;
#endif
}

Access access_read(Core *core, size_t work) {
    Access access = {core, gil_release_for(work)};
    if (pthread_rwlock_tryrdlock(&core->lock) != 0) {
        release_gil(&access);
        pthread_rwlock_rdlock(&core->lock);
    }
    return access;
}

Access access_edit(Core *core, size_t work) {
    Access access = {core, gil_release_for(work)};
    if (pthread_rwlock_trywrlock(&core->lock) != 0) {
        release_gil(&access);
        pthread_rwlock_wrlock(&core->lock);
    }
    return access;
}

acmatch_status access_built(Core *core, size_t work, Access *access) {
    *access = access_read(core, work);
    if (core->is_ready) return ACMATCH_OK;

    // This search keeps the lock that it builds under, so that no edit can come between the two.
    pthread_rwlock_unlock(&core->lock);
    release_gil(access);
    pthread_rwlock_wrlock(&core->lock);
    if (core->is_ready) return ACMATCH_OK;
    acmatch_status status = acmatch_build(core->automaton);
    core->is_ready = status == ACMATCH_OK;
    core->takes_str = core->is_ready && all_patterns_are_utf8(core->automaton);
    return status;
}

acmatch_status access_search(Core *core, const Text *text, Access *access) {
    acmatch_status status = access_built(core, text->len, access);
    return !status && text->is_str && !core->takes_str ? BINARY_PATTERN : status;
}

void access_end(Access access) {
    pthread_rwlock_unlock(&access.core->lock);
    gil_restore(access.thread);
}
