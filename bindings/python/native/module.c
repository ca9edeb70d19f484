// The module, and its exceptions.

#include "native.h"

static PyObject *Error;

PyObject *raise_status(acmatch_status status) {
    // The callbacks of this module stop a search for one reason only.
    if (status == ACMATCH_STOPPED || status == ACMATCH_ERROR_OUT_OF_MEMORY) {
        PyErr_SetString(PyExc_MemoryError, acmatch_status_message(ACMATCH_ERROR_OUT_OF_MEMORY));
    } else if (status == BINARY_PATTERN) {
        PyErr_SetString(Error, "a pattern is not UTF-8, so it cannot be found in a str: search bytes");
    } else {
        PyErr_SetString(Error, acmatch_status_message(status));
    }
    return NULL;
}

PyObject *raise_file_status(acmatch_status status, int cause, PyObject *path) {
    if (status != ACMATCH_ERROR_IO) return raise_status(status);
    errno = cause;
    return PyErr_SetFromErrnoWithFilenameObject(PyExc_OSError, path);
}

static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "acmatch._native", .m_size = -1};

#define ADD_FLAG(name) PyModule_AddIntConstant(module, #name, ACMATCH_##name)

PyMODINIT_FUNC PyInit__native(void) {
    Error = PyErr_NewExceptionWithDoc(
        "acmatch.Error", "The library refused a call. The message says what to change.",
        PyExc_ValueError, NULL);
    PyObject *module = Error ? PyModule_Create(&definition) : NULL;
    if (!module || PyModule_AddObjectRef(module, "Error", Error) ||
        PyModule_AddType(module, &MatchType) || PyModule_AddType(module, &CoreType) ||
        PyModule_AddType(module, &StreamType) ||
        PyModule_AddStringConstant(module, "VERSION", acmatch_version()) ||
        ADD_FLAG(LEFTMOST_LONGEST) || ADD_FLAG(LEFTMOST_FIRST) || ADD_FLAG(FOLD_ASCII) ||
        ADD_FLAG(FOLD_UNICODE) || ADD_FLAG(WHOLE_WORDS) || ADD_FLAG(COMPACT)) {
        Py_CLEAR(module);
    }
    return module;
}
