// acmatch._native: the C API as Python objects.
//
// One rule keeps it safe from threads, signal handlers and finalisers: no Python code runs while
// a lock is held. A search gathers its results in plain memory, and they become objects after it.

#ifndef NATIVE_H
#define NATIVE_H

#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include <acmatch.h>
#include <pthread.h>
#include <stdbool.h>

// module.c

// A status of this module's own: a str is searched for patterns that are not all UTF-8. Such a
// pattern can match part of a character, which has no offset in a str.
#define BINARY_PATTERN INT32_MIN

// Raises the exception for a status, and returns NULL.
PyObject *raise_status(acmatch_status status);

// The same, for a call that took `path` and left `cause` in errno.
PyObject *raise_file_status(acmatch_status status, int cause, PyObject *path);

// buffer.c: needs no GIL, which PyMem_RawMalloc would take when tracemalloc is on.

// Bytes that grow. Zeroed, it is empty.
typedef struct {
    char *data;
    size_t len, capacity;
} Buffer;

// Adds `len` bytes for the caller to fill, and returns them, or NULL if memory has run out.
void *buffer_extend(Buffer *buffer, size_t len);
bool buffer_append(Buffer *buffer, const void *data, size_t len);
void buffer_free(Buffer *buffer);

// text.c

// The bytes of a str or a bytes-like object, which stay in place until text_close.
typedef struct {
    const char *data;
    size_t len;
    bool is_str;
    // Whether it is a str whose characters are not one byte each.
    bool is_wide;
    Py_buffer view;
} Text;

bool text_open(Text *text, PyObject *object);
void text_close(Text *text);

// Frees `buffer`, and gives its contents as a str or as bytes, or else raises `status`.
PyObject *text_result(Buffer *buffer, bool is_str, acmatch_status status);

// utf8.c: needs no GIL.

static inline bool is_continuation(char byte) { return (byte & 0xc0) == 0x80; }
bool all_patterns_are_utf8(const acmatch_automaton *automaton);

// match.c

extern PyTypeObject MatchType;
PyObject *match_new(uint64_t start, uint64_t end, uint32_t pattern);

// found.c

// Matches in plain memory. Starts and ends are together, as acmatch_convert_offsets takes them.
typedef struct {
    Buffer spans, patterns;
    size_t count;
} Found;

// An acmatch_on_matches that adds to a Found. It stops the search if memory runs out.
int found_add(void *found, const acmatch_match *matches, size_t count);

// Turns the byte offsets of `count` matches from `first` on into characters of `text`.
acmatch_status found_to_characters(Found *found, size_t first, size_t count, const char *text,
                                   size_t len);

// Moves every match by `distance`, which wraps around to move them back.
void found_shift(Found *found, uint64_t distance);

// Makes `count` matches from `first` on into objects, in the slots of a new list or tuple.
bool found_fill(const Found *found, size_t first, size_t count, PyObject **slots);

// Frees `found`, and gives its matches as a list, or else raises `status`.
PyObject *found_result(Found *found, acmatch_status status);
void found_free(Found *found);

// access.c

typedef struct {
    PyObject_HEAD
    acmatch_automaton *automaton;
    // Searches share it, and an edit or a build has it alone.
    pthread_rwlock_t lock;
    // Whether it has been built since the last edit, and if so, whether a str may be searched.
    bool is_ready, takes_str;
} Core;

// The `work` of a call that may take long, whatever its arguments.
#define LONG_WORK SIZE_MAX

// A hold on a Core's lock. Until access_end the GIL may be released, so Python is out of reach.
typedef struct {
    Core *core;
    PyThreadState *thread;
} Access;

// `work` is the number of bytes that the call will go through.
Access access_read(Core *core, size_t work);
Access access_edit(Core *core, size_t work);

// Like access_read, but first builds what was edited. It needs access_end even if it fails.
acmatch_status access_built(Core *core, size_t work, Access *access);

// The same, and checks that the patterns suit the text.
acmatch_status access_search(Core *core, const Text *text, Access *access);
void access_end(Access access);

void access_init(Core *core);

// Releases the GIL if `work` is worth it, and returns what gil_restore needs.
PyThreadState *gil_release_for(size_t work);
void gil_restore(PyThreadState *thread);

// core.c

extern PyTypeObject CoreType;

// Takes over a handle, or frees it and fails.
PyObject *core_wrap(acmatch_automaton *automaton);

// The methods of Core, in search.c, batch.c, rewrite.c, store.c and stream.c.

PyObject *core_find_all(PyObject *self, PyObject *text);
PyObject *core_find_distinct(PyObject *self, PyObject *text);
PyObject *core_contains(PyObject *self, PyObject *text);
PyObject *core_count(PyObject *self, PyObject *text);
PyObject *core_count_each(PyObject *self, PyObject *text);
PyObject *core_find_all_batch(PyObject *self, PyObject *texts);
PyObject *core_replace(PyObject *self, PyObject *arguments);
PyObject *core_mask(PyObject *self, PyObject *arguments);
PyObject *core_save(PyObject *self, PyObject *path);
PyObject *core_load(PyObject *unused, PyObject *path);
PyObject *core_to_bytes(PyObject *self, PyObject *unused);
PyObject *core_from_bytes(PyObject *unused, PyObject *saved);
PyObject *core_stream(PyObject *self, PyObject *unused);

extern PyTypeObject StreamType;

#endif
