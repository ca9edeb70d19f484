// Searching many texts in one call.

#include "native.h"

typedef struct {
    // The texts end to end, where each begins and the last ends, and the numbers of the wide ones.
    Buffer data, offsets, wide;
    size_t count;
    bool has_str;
    Found found;
    // For each match, the number of its text.
    Buffer owners;
} Batch;

static bool mark_offset(Batch *batch) {
    uint64_t *offset = buffer_extend(&batch->offsets, sizeof *offset);
    if (offset) *offset = batch->data.len;
    return offset != NULL;
}

static bool add_text(Batch *batch, PyObject *object) {
    Text text;
    if (!text_open(&text, object)) return false;
    bool is_added = buffer_append(&batch->data, text.data, text.len) && mark_offset(batch) &&
                    (!text.is_wide || buffer_append(&batch->wide, &batch->count, sizeof(size_t)));
    text_close(&text);
    batch->count++;
    batch->has_str |= text.is_str;
    if (!is_added) PyErr_NoMemory();
    return is_added;
}

static bool gather(Batch *batch, PyObject *texts) {
    PyObject *iterator = mark_offset(batch) ? PyObject_GetIter(texts) : PyErr_NoMemory();
    if (!iterator) return false;
    for (PyObject *text; (text = PyIter_Next(iterator));) {
        bool is_added = add_text(batch, text);
        Py_DECREF(text);
        if (!is_added) break;
    }
    Py_DECREF(iterator);
    return !PyErr_Occurred();
}

static int add_matches(void *context, const acmatch_match *matches, const size_t *texts,
                       size_t count) {
    Batch *batch = context;
    return !buffer_append(&batch->owners, texts, count * sizeof *texts) ||
           found_add(&batch->found, matches, count);
}

// The first match, from `match` on, that belongs to `text` or a later one.
static size_t skip_to_text(const Batch *batch, size_t match, size_t text) {
    const size_t *owners = (size_t *)batch->owners.data;
    while (match < batch->found.count && owners[match] < text) match++;
    return match;
}

static acmatch_status scan(const acmatch_automaton *automaton, Batch *batch) {
    const uint64_t *offsets = (uint64_t *)batch->offsets.data;
    acmatch_status status = acmatch_scan_batch(automaton, batch->data.data, batch->data.len,
                                               offsets, batch->count, add_matches, batch);
    const size_t *wide = (size_t *)batch->wide.data;
    for (size_t i = 0, end = 0; !status && i < batch->wide.len / sizeof *wide; i++) {
        size_t text = wide[i], first = skip_to_text(batch, end, text);
        end = skip_to_text(batch, first, text + 1);
        status = found_to_characters(&batch->found, first, end - first,
                                     batch->data.data + offsets[text],
                                     offsets[text + 1] - offsets[text]);
    }
    return status;
}

static PyObject *tuple_of_matches(const Found *found, size_t first, size_t count) {
    PyObject *tuple = PyTuple_New((Py_ssize_t)count);
    if (!tuple || count == 0) return tuple;
    // Matches can be in no cycle.
    PyObject_GC_UnTrack(tuple);
    if (!found_fill(found, first, count, PySequence_Fast_ITEMS(tuple))) Py_CLEAR(tuple);
    return tuple;
}

// Tuples, not lists: the texts without a match then share one object.
static PyObject *tuples_by_text(const Batch *batch) {
    PyObject *list = PyList_New((Py_ssize_t)batch->count);
    if (!list) return NULL;
    // Making a tuple can start a collection, which must not come upon the empty slots.
    PyObject_GC_UnTrack(list);
    for (size_t text = 0, first = 0; text < batch->count; text++) {
        size_t end = skip_to_text(batch, first, text + 1);
        PyObject *tuple = tuple_of_matches(&batch->found, first, end - first);
        if (!tuple) {
            Py_DECREF(list);
            return NULL;
        }
        PyList_SET_ITEM(list, (Py_ssize_t)text, tuple);
        first = end;
    }
    PyObject_GC_Track(list);
    return list;
}

PyObject *core_find_all_batch(PyObject *self, PyObject *texts) {
    Core *core = (Core *)self;
    Batch batch = {0};
    PyObject *result = NULL;
    if (gather(&batch, texts)) {
        Text all = {.data = batch.data.data, .len = batch.data.len, .is_str = batch.has_str};
        Access access;
        acmatch_status status = access_search(core, &all, &access);
        if (!status) status = scan(core->automaton, &batch);
        access_end(access);
        result = status ? raise_status(status) : tuples_by_text(&batch);
    }
    buffer_free(&batch.data);
    buffer_free(&batch.offsets);
    buffer_free(&batch.wide);
    buffer_free(&batch.owners);
    found_free(&batch.found);
    return result;
}
