// Between Python's texts and the library's bytes.

#include "native.h"

// A lone surrogate becomes three bytes that count as one character and are no valid UTF-8.
static const char SURROGATES[] = "surrogatepass";

// While the view is held, a bytearray cannot be resized, nor a memory map closed.
static bool borrow(Text *text, PyObject *object) {
    if (PyObject_GetBuffer(object, &text->view, PyBUF_SIMPLE) < 0) return false;
    text->data = text->view.buf;
    text->len = (size_t)text->view.len;
    return true;
}

bool text_open(Text *text, PyObject *object) {
    text->is_str = PyUnicode_Check(object);
    text->is_wide = false;
    if (!text->is_str) {
        if (PyObject_CheckBuffer(object)) return borrow(text, object);
        PyErr_Format(PyExc_TypeError, "expected a str or a bytes-like object, not %.100s",
                     Py_TYPE(object)->tp_name);
        return false;
    }
    if (PyUnicode_IS_COMPACT_ASCII(object)) {
        text->data = PyUnicode_DATA(object);
        text->len = (size_t)PyUnicode_GET_LENGTH(object);
        text->view.obj = NULL;
        return true;
    }
    // PyUnicode_AsUTF8 would leave its copy in the caller's string for good.
    PyObject *encoded = PyUnicode_AsEncodedString(object, "utf-8", SURROGATES);
    bool is_open = encoded && borrow(text, encoded);
    Py_XDECREF(encoded);
    text->is_wide = is_open && text->len != (size_t)PyUnicode_GET_LENGTH(object);
    return is_open;
}

void text_close(Text *text) {
    if (text->view.obj) PyBuffer_Release(&text->view);
}

PyObject *text_result(Buffer *buffer, bool is_str, acmatch_status status) {
    Py_ssize_t len = (Py_ssize_t)buffer->len;
    PyObject *result = status != ACMATCH_OK ? raise_status(status)
                       : is_str             ? PyUnicode_DecodeUTF8(buffer->data, len, SURROGATES)
                                            : PyBytes_FromStringAndSize(buffer->data, len);
    buffer_free(buffer);
    return result;
}
