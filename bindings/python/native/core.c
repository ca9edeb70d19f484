// Core, the handle inside an acmatch.Automaton: making it and editing it.

#include "native.h"

PyObject *core_wrap(acmatch_automaton *automaton) {
    Core *core = PyObject_New(Core, &CoreType);
    if (!core) {
        acmatch_free(automaton);
        return NULL;
    }
    core->automaton = automaton;
    core->is_ready = core->takes_str = false;
    access_init(core);
    return (PyObject *)core;
}

static PyObject *construct(PyTypeObject *Py_UNUSED(type), PyObject *arguments,
                           PyObject *Py_UNUSED(keywords)) {
    unsigned int flags;
    const char *ignored;
    Py_ssize_t len;
    if (!PyArg_ParseTuple(arguments, "Iy#", &flags, &ignored, &len)) return NULL;

    acmatch_automaton *automaton;
    acmatch_status status = acmatch_create(flags, &automaton);
    if (!status) status = acmatch_ignore(automaton, ignored, (size_t)len);
    if (!status) return core_wrap(automaton);
    acmatch_free(automaton);
    return raise_status(status);
}

static void destroy(PyObject *self) {
    Core *core = (Core *)self;
    acmatch_free(core->automaton);
    pthread_rwlock_destroy(&core->lock);
    PyObject_Free(self);
}

// An integer out of range becomes a number that no pattern has.
static bool pattern_number(PyObject *object, uint32_t *number) {
    Py_ssize_t wide = PyNumber_AsSsize_t(object, NULL);
    *number = wide < 0 || wide > UINT32_MAX ? UINT32_MAX : (uint32_t)wide;
    return !PyErr_Occurred();
}

static PyObject *none_result(acmatch_status status) {
    return status ? raise_status(status) : Py_NewRef(Py_None);
}

static PyObject *core_insert(PyObject *self, PyObject *pattern) {
    Core *core = (Core *)self;
    char *data;
    Py_ssize_t len;
    if (PyBytes_AsStringAndSize(pattern, &data, &len) < 0) return NULL;

    Access access = access_edit(core, (size_t)len);
    size_t number = acmatch_pattern_count(core->automaton);
    acmatch_status status = acmatch_insert(core->automaton, data, (size_t)len, 0);
    if (!status) core->is_ready = false;
    access_end(access);
    return status ? raise_status(status) : PyLong_FromSize_t(number);
}

static PyObject *core_remove(PyObject *self, PyObject *pattern) {
    Core *core = (Core *)self;
    uint32_t number;
    if (!pattern_number(pattern, &number)) return NULL;

    Access access = access_edit(core, 0);
    acmatch_status status = acmatch_remove(core->automaton, number);
    if (!status) core->is_ready = false;
    access_end(access);
    return none_result(status);
}

static PyObject *core_set_memory_limit(PyObject *self, PyObject *limit) {
    Core *core = (Core *)self;
    Py_ssize_t bytes = PyNumber_AsSsize_t(limit, NULL);
    if (PyErr_Occurred()) return NULL;

    Access access = access_edit(core, 0);
    acmatch_status status = acmatch_set_memory_limit(core->automaton, (size_t)bytes);
    access_end(access);
    return none_result(status);
}

static PyObject *core_build(PyObject *self, PyObject *Py_UNUSED(unused)) {
    Access access;
    acmatch_status status = access_built((Core *)self, 0, &access);
    access_end(access);
    return none_result(status);
}

static PyObject *core_pattern(PyObject *self, PyObject *pattern) {
    Core *core = (Core *)self;
    uint32_t number, value;
    if (!pattern_number(pattern, &number)) return NULL;

    const char *data;
    size_t len;
    Buffer copy = {0};
    Access access = access_read(core, 0);
    acmatch_status status = acmatch_pattern(core->automaton, number, &data, &len, &value);
    if (!status && !buffer_append(&copy, data, len)) status = ACMATCH_ERROR_OUT_OF_MEMORY;
    access_end(access);
    return text_result(&copy, false, status);
}

static PyObject *core_pattern_count(PyObject *self, PyObject *Py_UNUSED(unused)) {
    Core *core = (Core *)self;
    Access access = access_read(core, 0);
    size_t count = acmatch_pattern_count(core->automaton);
    access_end(access);
    return PyLong_FromSize_t(count);
}

static PyMethodDef methods[] = {
    {"insert", core_insert, METH_O, NULL},
    {"remove", core_remove, METH_O, NULL},
    {"set_memory_limit", core_set_memory_limit, METH_O, NULL},
    {"build", core_build, METH_NOARGS, NULL},
    {"pattern", core_pattern, METH_O, NULL},
    {"pattern_count", core_pattern_count, METH_NOARGS, NULL},
    {"find_all", core_find_all, METH_O, NULL},
    {"find_distinct", core_find_distinct, METH_O, NULL},
    {"contains", core_contains, METH_O, NULL},
    {"count", core_count, METH_O, NULL},
    {"count_each", core_count_each, METH_O, NULL},
    {"find_all_batch", core_find_all_batch, METH_O, NULL},
    {"replace", core_replace, METH_VARARGS, NULL},
    {"mask", core_mask, METH_VARARGS, NULL},
    {"stream", core_stream, METH_NOARGS, NULL},
    {"save", core_save, METH_O, NULL},
    {"load", core_load, METH_O | METH_STATIC, NULL},
    {"to_bytes", core_to_bytes, METH_NOARGS, NULL},
    {"from_bytes", core_from_bytes, METH_O | METH_STATIC, NULL},
    {0},
};

PyTypeObject CoreType = {
    PyVarObject_HEAD_INIT(NULL, 0).tp_name = "acmatch._native.Core",
    .tp_basicsize = sizeof(Core),
    .tp_new = construct,
    .tp_dealloc = destroy,
    .tp_methods = methods,
};
