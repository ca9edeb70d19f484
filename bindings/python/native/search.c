// The searches of one whole text.

#include "native.h"

// What a search does once it has the lock. It must not touch Python.
typedef acmatch_status Search(const acmatch_automaton *automaton, const Text *text, void *result);

// Returns false with an exception set.
static inline bool run(PyObject *self, PyObject *object, Search *search, void *result) {
    Core *core = (Core *)self;
    Text text;
    if (!text_open(&text, object)) return false;

    Access access;
    acmatch_status status = access_search(core, &text, &access);
    if (!status) status = search(core->automaton, &text, result);
    access_end(access);
    text_close(&text);
    if (status) raise_status(status);
    return !status;
}

static PyObject *run_for_matches(PyObject *self, PyObject *text, Search *search) {
    Found found = {0};
    if (run(self, text, search, &found)) return found_result(&found, ACMATCH_OK);
    found_free(&found);
    return NULL;
}

static acmatch_status in_units_of(const Text *text, Found *found) {
    if (!text->is_wide) return ACMATCH_OK;
    return found_to_characters(found, 0, found->count, text->data, text->len);
}

static acmatch_status find_all(const acmatch_automaton *automaton, const Text *text, void *found) {
    acmatch_status status = acmatch_scan(automaton, text->data, text->len, found_add, found);
    return status ? status : in_units_of(text, found);
}

PyObject *core_find_all(PyObject *self, PyObject *text) {
    return run_for_matches(self, text, find_all);
}

static acmatch_status find_distinct(const acmatch_automaton *automaton, const Text *text,
                                    void *found) {
    size_t capacity = acmatch_pattern_count(automaton);
    acmatch_match *matches = malloc(Py_MAX(capacity, 1) * sizeof *matches);
    if (!matches) return ACMATCH_ERROR_OUT_OF_MEMORY;
    uint64_t total;
    acmatch_status status =
        acmatch_query_distinct(automaton, text->data, text->len, matches, capacity, &total);
    if (!status && found_add(found, matches, total)) status = ACMATCH_ERROR_OUT_OF_MEMORY;
    free(matches);
    return status ? status : in_units_of(text, found);
}

PyObject *core_find_distinct(PyObject *self, PyObject *text) {
    return run_for_matches(self, text, find_distinct);
}

static acmatch_status contains(const acmatch_automaton *automaton, const Text *text, void *found) {
    return acmatch_contains(automaton, text->data, text->len, found);
}

PyObject *core_contains(PyObject *self, PyObject *text) {
    int found;
    return run(self, text, contains, &found) ? PyBool_FromLong(found) : NULL;
}

static acmatch_status count(const acmatch_automaton *automaton, const Text *text, void *total) {
    return acmatch_query(automaton, text->data, text->len, NULL, 0, total);
}

PyObject *core_count(PyObject *self, PyObject *text) {
    uint64_t total;
    return run(self, text, count, &total) ? PyLong_FromUnsignedLongLong(total) : NULL;
}

static acmatch_status count_each(const acmatch_automaton *automaton, const Text *text,
                                 void *buffer) {
    size_t capacity = acmatch_pattern_count(automaton);
    uint64_t *counts = buffer_extend(buffer, capacity * sizeof *counts);
    if (!counts) return ACMATCH_ERROR_OUT_OF_MEMORY;
    return acmatch_count_each(automaton, text->data, text->len, counts, capacity);
}

PyObject *core_count_each(PyObject *self, PyObject *text) {
    Buffer buffer = {0};
    bool is_counted = run(self, text, count_each, &buffer);
    const uint64_t *counts = (uint64_t *)buffer.data;
    Py_ssize_t len = (Py_ssize_t)(buffer.len / sizeof *counts);
    PyObject *list = is_counted ? PyList_New(len) : NULL;
    for (Py_ssize_t i = 0; list && i < len; i++) {
        PyObject *number = PyLong_FromUnsignedLongLong(counts[i]);
        PyList_SET_ITEM(list, i, number);
        if (!number) Py_CLEAR(list);
    }
    buffer_free(&buffer);
    return list;
}
