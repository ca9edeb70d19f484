// Replacing and masking.

#include "native.h"

// The replacements, held open. They come from a tuple, which no other thread can change.
typedef struct {
    PyObject *tuple;
    bool is_one_for_all;
    Text *texts;
    acmatch_bytes *bytes;
    size_t count;
} Replacements;

static bool replacements_open(Replacements *all, PyObject *object, const Text *text) {
    all->is_one_for_all = PyUnicode_Check(object) || PyObject_CheckBuffer(object);
    // A dict would give its keys, and a set has no order.
    if (!all->is_one_for_all && !PySequence_Check(object)) {
        PyErr_Format(PyExc_TypeError, "replacement must be a string or a list of them, not %.100s",
                     Py_TYPE(object)->tp_name);
        return false;
    }
    all->tuple = all->is_one_for_all ? PyTuple_Pack(1, object) : PySequence_Tuple(object);
    if (!all->tuple) return false;

    size_t wanted = (size_t)PyTuple_GET_SIZE(all->tuple);
    all->texts = PyMem_New(Text, wanted);
    all->bytes = PyMem_New(acmatch_bytes, wanted);
    if (!all->texts || !all->bytes) {
        PyErr_NoMemory();
        return false;
    }
    for (; all->count < wanted; all->count++) {
        PyObject *item = PyTuple_GET_ITEM(all->tuple, all->count);
        if (text->is_str && !PyUnicode_Check(item)) {
            PyErr_Format(PyExc_TypeError, "a replacement in a str must be a str, not %.100s",
                         Py_TYPE(item)->tp_name);
            return false;
        }
        Text *one = &all->texts[all->count];
        if (!text_open(one, item)) return false;
        all->bytes[all->count] = (acmatch_bytes){one->data, one->len};
    }
    return true;
}

static void replacements_close(Replacements *all) {
    for (size_t i = 0; i < all->count; i++) text_close(&all->texts[i]);
    PyMem_Free(all->texts);
    PyMem_Free(all->bytes);
    Py_XDECREF(all->tuple);
}

static int add_output(void *buffer, const char *data, size_t len) {
    return !buffer_append(buffer, data, len);
}

static acmatch_status replace(const acmatch_automaton *automaton, const Text *text,
                              const Replacements *all, Buffer *output) {
    // The library would take a list of one as one for all.
    if (!all->is_one_for_all && all->count != acmatch_pattern_count(automaton)) {
        return ACMATCH_ERROR_REPLACEMENT_COUNT;
    }
    return acmatch_replace(automaton, text->data, text->len, all->bytes, all->count, add_output,
                           output);
}

PyObject *core_replace(PyObject *self, PyObject *arguments) {
    Core *core = (Core *)self;
    PyObject *object, *replacement;
    Text text;
    if (!PyArg_ParseTuple(arguments, "OO", &object, &replacement)) return NULL;
    if (!text_open(&text, object)) return NULL;

    Replacements all = {0};
    Buffer output = {0};
    acmatch_status status = ACMATCH_OK;
    bool is_open = replacements_open(&all, replacement, &text);
    if (is_open) {
        Access access;
        status = access_search(core, &text, &access);
        if (!status) status = replace(core->automaton, &text, &all, &output);
        access_end(access);
    }
    replacements_close(&all);
    text_close(&text);
    return is_open ? text_result(&output, text.is_str, status) : NULL;
}

PyObject *core_mask(PyObject *self, PyObject *arguments) {
    Core *core = (Core *)self;
    PyObject *object;
    int mask;
    Text text;
    if (!PyArg_ParseTuple(arguments, "OC:mask", &object, &mask)) return NULL;
    if (!text_open(&text, object)) return NULL;

    Buffer output = {0};
    Access access;
    acmatch_status status = access_search(core, &text, &access);
    if (!status) {
        status = acmatch_mask(core->automaton, text.data, text.len, (uint32_t)mask, add_output,
                              &output);
    }
    access_end(access);
    text_close(&text);
    return text_result(&output, text.is_str, status);
}
