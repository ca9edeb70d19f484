// Saving and loading. acmatch_load_mapped is left out: cutting its file would kill the interpreter.

#include "native.h"

PyObject *core_save(PyObject *self, PyObject *path) {
    Core *core = (Core *)self;
    PyObject *encoded;
    if (!PyUnicode_FSConverter(path, &encoded)) return NULL;
    const char *name = PyBytes_AS_STRING(encoded);

    Access access;
    acmatch_status status = access_built(core, LONG_WORK, &access);
    if (!status) status = acmatch_save(core->automaton, name);
    int cause = errno;
    access_end(access);
    Py_DECREF(encoded);
    return status ? raise_file_status(status, cause, path) : Py_NewRef(Py_None);
}

PyObject *core_load(PyObject *Py_UNUSED(unused), PyObject *path) {
    PyObject *encoded;
    if (!PyUnicode_FSConverter(path, &encoded)) return NULL;
    const char *name = PyBytes_AS_STRING(encoded);

    acmatch_automaton *automaton;
    PyThreadState *thread = gil_release_for(LONG_WORK);
    acmatch_status status = acmatch_load(name, &automaton);
    int cause = errno;
    gil_restore(thread);
    Py_DECREF(encoded);
    return status ? raise_file_status(status, cause, path) : core_wrap(automaton);
}

PyObject *core_to_bytes(PyObject *self, PyObject *Py_UNUSED(unused)) {
    Core *core = (Core *)self;
    Buffer saved = {0};
    size_t size;
    Access access;
    acmatch_status status = access_built(core, LONG_WORK, &access);
    if (!status) status = acmatch_save_memory(core->automaton, NULL, 0, &size);
    if (!status && !buffer_extend(&saved, size)) status = ACMATCH_ERROR_OUT_OF_MEMORY;
    if (!status) status = acmatch_save_memory(core->automaton, saved.data, size, &size);
    access_end(access);
    return text_result(&saved, false, status);
}

PyObject *core_from_bytes(PyObject *Py_UNUSED(unused), PyObject *saved) {
    char *data;
    Py_ssize_t len;
    if (PyBytes_AsStringAndSize(saved, &data, &len) < 0) return NULL;

    acmatch_automaton *automaton;
    PyThreadState *thread = gil_release_for((size_t)len);
    acmatch_status status = acmatch_load_memory(data, (size_t)len, &automaton);
    gil_restore(thread);
    return status ? raise_status(status) : core_wrap(automaton);
}
