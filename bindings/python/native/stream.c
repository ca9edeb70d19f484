// acmatch.Stream.
//
// To give character offsets, a stream of str keeps the text in which a match may yet begin. Ignored
// characters put no bound on its length, so the library is asked: a masking rewriter is fed too,
// and gives out one character for each that is settled.

#include "native.h"

typedef enum { NO_CHUNK_YET, STR_CHUNKS, BYTES_CHUNKS } Kind;

// How far a text has come. Zeroed, it is at the start.
typedef struct {
    Kind kind;
    // What a feed failed with, which later feeds repeat until the finish.
    acmatch_status failure;
    // The end of a str, its length in characters, and how much came before it.
    Buffer window;
    uint64_t window_characters, bytes_before, characters_before;
} Progress;

typedef struct {
    PyObject_HEAD
    acmatch_stream *stream;
    acmatch_rewriter *settler;
    bool takes_str;
    pthread_mutex_t lock;
    Progress progress;
} Stream;

static int count_characters(void *context, const char *data, size_t len) {
    uint64_t count = 0;
    for (size_t i = 0; i < len; i++) count += !is_continuation(data[i]);
    *(uint64_t *)context += count;
    return 0;
}

static acmatch_status to_characters(const Progress *progress, Found *found) {
    found_shift(found, -progress->bytes_before);
    acmatch_status status =
        found_to_characters(found, 0, found->count, progress->window.data, progress->window.len);
    found_shift(found, progress->characters_before);
    return status;
}

static void forget(Progress *progress, uint64_t characters) {
    if (characters == 0) return;
    Buffer *window = &progress->window;
    progress->window_characters -= characters;
    size_t cut = window->len;
    for (uint64_t kept = 0; kept < progress->window_characters && cut > 0;) {
        kept += !is_continuation(window->data[--cut]);
    }
    window->len -= cut;
    memmove(window->data, window->data + cut, window->len);
    progress->bytes_before += cut;
    progress->characters_before += characters;
}

static acmatch_status feed_text(Stream *self, const Text *chunk, size_t characters, Found *found) {
    acmatch_status status =
        acmatch_stream_feed(self->stream, chunk->data, chunk->len, found_add, found);
    if (status || !chunk->is_str) return status;

    Progress *progress = &self->progress;
    if (!buffer_append(&progress->window, chunk->data, chunk->len)) {
        return ACMATCH_ERROR_OUT_OF_MEMORY;
    }
    progress->window_characters += characters;
    uint64_t settled = 0;
    status = to_characters(progress, found);
    if (status) return status;
    status =
        acmatch_rewriter_feed(self->settler, chunk->data, chunk->len, count_characters, &settled);
    if (!status) forget(progress, settled);
    return status;
}

static PyThreadState *enter(Stream *self, size_t work) {
    PyThreadState *thread = gil_release_for(work);
    if (pthread_mutex_trylock(&self->lock) != 0) {
        if (!thread) thread = gil_release_for(LONG_WORK);
        pthread_mutex_lock(&self->lock);
    }
    return thread;
}

static void leave(Stream *self, PyThreadState *thread) {
    pthread_mutex_unlock(&self->lock);
    gil_restore(thread);
}

static PyObject *feed(PyObject *object, PyObject *argument) {
    Stream *self = (Stream *)object;
    Progress *progress = &self->progress;
    Text chunk;
    if (PyUnicode_Check(argument) && !self->takes_str) return raise_status(BINARY_PATTERN);
    if (!text_open(&chunk, argument)) return NULL;
    size_t characters = chunk.is_str ? (size_t)PyUnicode_GET_LENGTH(argument) : 0;
    Kind kind = chunk.is_str ? STR_CHUNKS : BYTES_CHUNKS;

    Found found = {0};
    PyThreadState *thread = enter(self, chunk.len);
    if (progress->kind == NO_CHUNK_YET) progress->kind = kind;
    bool is_mixed = progress->kind != kind;
    if (!is_mixed && !progress->failure) {
        progress->failure = feed_text(self, &chunk, characters, &found);
    }
    acmatch_status status = progress->failure;
    leave(self, thread);
    text_close(&chunk);

    if (!is_mixed) return found_result(&found, status);
    PyErr_SetString(PyExc_TypeError, "the chunks of a text must be all str or all bytes-like");
    return NULL;
}

static PyObject *finish(PyObject *object, PyObject *Py_UNUSED(unused)) {
    Stream *self = (Stream *)object;
    Progress *progress = &self->progress;
    Found found = {0};
    uint64_t settled = 0;

    PyThreadState *thread = enter(self, 0);
    acmatch_status status = acmatch_stream_finish(self->stream, found_add, &found);
    if (progress->failure) status = progress->failure;
    if (progress->kind == STR_CHUNKS) {
        if (!status) status = to_characters(progress, &found);
        // This only readies it for the next text, which it does whatever it returns.
        acmatch_rewriter_finish(self->settler, count_characters, &settled);
    }
    buffer_free(&progress->window);
    *progress = (Progress){0};
    leave(self, thread);
    return found_result(&found, status);
}

PyObject *core_stream(PyObject *object, PyObject *Py_UNUSED(unused)) {
    Core *core = (Core *)object;
    Stream *self = (Stream *)PyType_GenericAlloc(&StreamType, 0);
    if (!self) return NULL;
    self->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;

    Access access;
    acmatch_status status = access_built(core, 0, &access);
    self->takes_str = core->takes_str;
    if (!status) status = acmatch_stream_open(core->automaton, &self->stream);
    if (!status) status = acmatch_rewriter_open_mask(core->automaton, '*', &self->settler);
    access_end(access);
    if (!status) return (PyObject *)self;
    Py_DECREF(self);
    return raise_status(status);
}

static void destroy(PyObject *object) {
    Stream *self = (Stream *)object;
    acmatch_stream_free(self->stream);
    acmatch_rewriter_free(self->settler);
    buffer_free(&self->progress.window);
    pthread_mutex_destroy(&self->lock);
    PyObject_Free(self);
}

static PyMethodDef methods[] = {
    {"feed", feed, METH_O,
     "feed($self, chunk, /)\n--\n\n"
     "The matches that this chunk decides, with offsets from the start of the text."},
    {"finish", finish, METH_NOARGS,
     "finish($self, /)\n--\n\n"
     "Ends the text, gives the matches that were held back, and gets ready for a new text."},
    {0},
};

PyTypeObject StreamType = {
    PyVarObject_HEAD_INIT(NULL, 0).tp_name = "acmatch.Stream",
    .tp_doc = "A search of a text that may be cut anywhere. Automaton.stream makes one.",
    .tp_basicsize = sizeof(Stream),
    .tp_dealloc = destroy,
    .tp_methods = methods,
};
